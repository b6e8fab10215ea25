"""LRAT that is written from another trace passes the strictest reading, and outside checkers."""

import os
import random
import re
import shutil
import subprocess

import pytest

from derived import CertificateError, InputError
from derived.trusted.files import from_bytes
from qbf import Block, Formula, write_certificate
from sat_replay import write_dimacs
from tests.robustness.certificates import cases
from tests.robustness.command import run
from tests.sat_replay.solvers import WRITERS, drat_rows, pigeonhole, propagation, text

FORMATS = ["lrat", "lrat-rat", "lrat-binary", "drat", "drat-rat", "drat-binary", "frat"]
FORMATS += ["frat-binary", "tracecheck", "tracecheck-compact", "zchaff", "zchaff-units"]
FORMATS += ["minisat-binary", "minisat-hol-binary", "xlrup", "xlrup-binary"]


def conflicts(false, hints, live):
    """Each hint but the last must be unit and not yet satisfied."""
    for k, id in enumerate(hints):
        if not (rest := live[id] - false):
            assert k == len(hints) - 1
            return True
        (unit,) = rest
        assert -unit not in false
        false.add(-unit)
    return False


def check_strictly(clauses, content):
    """Check LRAT by its definition, and that it is trimmed. Return the number of RAT steps."""
    live, unused, rats, last = dict(enumerate(map(set, clauses), 1)), set(), 0, len(clauses)
    for id, *words in map(str.split, content.splitlines()):
        if words[0] == "d":
            for deleted in words[1:-1]:
                del live[int(deleted)]
            continue
        assert int(id) > last
        last, numbers = int(id), [*map(int, words[:-1])]
        clause, groups = numbers[: numbers.index(0)], [[]]
        for hint in numbers[len(clause) + 1 :]:
            groups += [[]] if hint < 0 else []
            groups[-1].append(hint)
            unused.discard(hint)
        assert max(map(abs, clause), default=0) < 10_000
        if not conflicts(false := set(clause), groups[0], live):
            rats, pivot = rats + 1, clause[0]
            assert [-group[0] for group in groups[1:]] == [k for k in live if -pivot in live[k]]
            for case, *hints in groups[1:]:
                rest = live[-case] - {-pivot}
                assert any(-a in false for a in rest) or conflicts(false | rest, hints, live)
        live[last] = set(clause)
        unused.add(last)
    assert (unused, live[last]) == ({last}, set())
    return rats


def rat_proof(rng):
    """Pigeons, and DRAT that opens with random RAT lemmas on the formula's own variables."""
    clauses, rows = pigeonhole(3), []
    for _ in range(150):
        lemma = [v * rng.choice([1, -1]) for v in rng.sample(range(1, 15), 2)]
        known = [*clauses, *rows]
        resolvents = ([*lemma, *(set(c) - {-lemma[0]})] for c in known if -lemma[0] in c)
        if all(propagation(known, resolvent) is not None for resolvent in resolvents):
            rows.append(lemma)
    return clauses, text([*([*row, 0] for row in rows), *drat_rows([*rows, *clauses])])


def examples():
    for format in FORMATS:
        yield from ((case.formula.clauses, case.certificate) for case in cases(format))
    rng = random.Random(0)
    yield from (rat_proof(rng) for _ in range(6))
    yield [[1], []], b""


def test_every_format_that_lrat_can_express(tmp_path):
    rats = 0
    for clauses, proof in examples():
        write_certificate(tmp_path / "f.lrat", clauses, from_bytes(proof))
        rats += check_strictly(clauses, (tmp_path / "f.lrat").read_text())
    assert rats > 10


@pytest.mark.slow
@pytest.mark.parametrize("checker", ["cake_lpr", "lrat-check"])
def test_an_outside_checker_accepts_it(tmp_path, checker):
    if not shutil.which(checker):
        pytest.skip(f"needs {checker}")
    small = os.environ | {"CML_HEAP_SIZE": "50", "CML_STACK_SIZE": "50"}  # for cake_lpr, in MB
    for clauses, proof in examples():
        write_dimacs(clauses, tmp_path / "f.cnf")
        write_certificate(tmp_path / "f.lrat", clauses, from_bytes(proof))
        words = [checker, "f.cnf", "f.lrat"]
        done = subprocess.run(words, cwd=tmp_path, env=small, capture_output=True, text=True)
        assert any(line[1:].startswith(" VERIFIED") for line in done.stdout.splitlines())


def test_what_lrat_cannot_express(tmp_path):
    causes = set()
    for formula, proof, _ in [*cases("pr-hinted"), *cases("sr-hinted"), *cases("sr")]:
        try:
            write_certificate(tmp_path / "f.lrat", formula, from_bytes(proof))
            check_strictly(formula.clauses, (tmp_path / "f.lrat").read_text())
        except InputError as error:
            causes.add(str(error))
    assert causes
    assert all(re.fullmatch("<bytes>: .* which LRAT cannot express", cause) for cause in causes)
    with pytest.raises(InputError, match="a model cannot"):
        write_certificate(tmp_path / "g.lrat", [[1]], [1])
    with pytest.raises(InputError, match="a QBF's certificate cannot"):
        write_certificate(tmp_path / "g.lrat", Formula([Block(True, [2])], [[1], [-1]]), ["0"])
    with pytest.raises(CertificateError, match="step 3: its hints reach no conflict"):
        write_certificate(tmp_path / "g.lrat", [[1], [-1]], ["3 0 1 0"])
    assert not (tmp_path / "g.lrat").exists()


def test_the_command(tmp_path):
    write_dimacs(clauses := pigeonhole(3), tmp_path / "f.cnf")
    (tmp_path / "f.drat").write_bytes(WRITERS["binary DRAT"](clauses))
    done = run("extract", "f.cnf", "f.drat", "-o", "f.lrat", cwd=tmp_path)
    assert done == (0, "s VERIFIED FALSE\n", "")
    check_strictly(clauses, (tmp_path / "f.lrat").read_text())
