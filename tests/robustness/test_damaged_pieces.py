"""Damage to a proof under assumptions, to a piece or a cube, or to the proof of a tautology.

It gives a clear error, or a theorem that brute force confirms. And what passes with no warning is
right by an independent checker.
"""

import random
import warnings
from collections import Counter
from contextlib import suppress

import pytest

from derived import CertificateError, InputError, InputWarning
from derived.trusted.files import from_bytes
from kernel import neg
from qbf import check, verdict, write_certificate
from sat_replay import Cnf, CounterexampleError, prove_implied, prove_tautology
from sat_replay.provers.tautology import clauses_of_term
from tests.oracle import is_true
from tests.robustness import mutations
from tests.robustness.outcomes import NAME, clear_errors
from tests.robustness.referees import clausal
from tests.robustness.test_damaged_steps import damaged, deep_cnf
from tests.rounds import rounds
from tests.sat_replay import solvers
from tests.sat_replay.formats.test_lrat_writer import check_strictly

CUBES = [[1], [-1, 2], [-1, -2]]
FORMATS = {"lrat": (solvers.lrat_rows, clausal.lrat), "drat": (solvers.drat_rows, clausal.drat)}


def with_units(cnf, cube):
    return [*cnf.clauses, *((literal,) for literal in cube)]


def as_piece(cnf, file, _):
    others = (solvers.WRITERS["LRAT"](with_units(cnf, cube)) for cube in CUBES[1:])
    assert not verdict(cnf, check(cnf, [file, *map(from_bytes, others)], cubes=CUBES))


def as_implied(cnf, file, _):
    assert prove_implied(cnf, [-1], file).conclusion is cnf.literals[-1]


def as_tautology(cnf, file, _):
    assert prove_tautology(neg(cnf.matrix), file).conclusion is neg(cnf.matrix)


def as_lrat(cnf, file, folder):
    write_certificate(folder / "f.lrat", cnf, file)
    check_strictly(cnf.clauses, (folder / "f.lrat").read_text())


USES = {
    as_piece: lambda cnf: with_units(cnf, [1]),
    as_implied: lambda cnf: with_units(cnf, [1]),
    as_tautology: lambda cnf: clauses_of_term(neg(neg(cnf.matrix))).clauses,
    as_lrat: lambda cnf: cnf.clauses,
}
"""What is done with a proof, and the clauses that it must refute."""


def is_repeat(rows, changed):
    """A DRAT lemma's first literal may come twice, which the referee takes for a witness."""
    new = [row for row in changed if row not in rows and row.count(0) == 1]
    return any(row.count(row[0]) > 1 for row in new)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("use", USES)
def test_no_damage_to_a_needed_step_passes_in_silence(use, format, tmp_path):
    rng, outcomes, (write, referee) = random.Random(format), Counter(), FORMATS[format]
    for _ in range(4):
        cnf = deep_cnf(rng)
        rows = write(clauses := USES[use](cnf))
        use(cnf, from_bytes(solvers.text(rows)), tmp_path)
        for changed in (damaged(rng, rows) for _ in rounds(40)):
            try:
                with warnings.catch_warnings(action="error", category=InputWarning):
                    use(cnf, from_bytes(solvers.text(changed)), tmp_path)
            except (CertificateError, InputError, InputWarning):
                outcomes["noticed"] += 1
            else:  # LRAT is written without the hints that do nothing, and is checked as written
                assert use is as_lrat or referee(clauses, changed) or is_repeat(rows, changed)
    assert outcomes["noticed"]


@pytest.mark.parametrize("format", solvers.WRITERS)
def test_a_damaged_file_gives_a_clear_error_or_the_truth(format):
    """The formula has models, and none in the first cube."""
    rng, outcomes = random.Random(format), Counter()
    cnf = Cnf([[-13, *clause] for clause in solvers.pigeonhole(3)])
    proof = solvers.WRITERS[format](with_units(cnf, [13]))
    for _ in rounds(30):
        content = mutations.damaged(rng, proof)
        outcomes["tried"] += 1
        with clear_errors():
            prove_implied(cnf, [-13], from_bytes(content, NAME))
            outcomes["right clause"] += 1
        with clear_errors(), suppress(CounterexampleError):
            prove_implied(cnf, [13], from_bytes(content, NAME))
            outcomes["wrong clause"] += 1
        with clear_errors():
            proofs = [from_bytes(proof), from_bytes(content, NAME)]
            outcomes[verdict(cnf, check(cnf, proofs, cubes=[[13], [-13]]))] += 1
    assert outcomes["right clause"] < outcomes["tried"]
    assert not outcomes["wrong clause"]
    assert not outcomes[False]


def test_damaged_cubes_give_a_clear_error_or_the_truth():
    rng, verdicts = random.Random(0), []
    content = solvers.text(["a", *cube, 0] for cube in [*CUBES, [2], [1]])
    for _ in rounds(200):
        cnf = Cnf(deep_cnf(rng).clauses[: rng.choice([-1, 99])])
        with clear_errors():
            cubes = from_bytes(mutations.damaged(rng, content), NAME)
            verdicts.append(verdict(cnf, check(cnf, cubes=cubes)))
            assert verdicts[-1] == is_true(cnf)
    assert set(verdicts) == {True, False}
