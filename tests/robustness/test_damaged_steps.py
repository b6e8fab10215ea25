"""Damage to a needed step is rejected, warned of, or harmless by an independent checker.

`test_mutated_certificates` shows that no damage leads to a wrong verdict. Here the verdict is right
anyway, and the question is whether a wrong certificate passes in silence. Our own two formats are
left out, since no one else's checker says what they mean.
"""

import random
import re
import warnings
from collections import Counter
from typing import NamedTuple

import pytest

from derived import CertificateError, InputError, InputWarning
from derived.trusted.files import from_bytes
from qbf import Block, Formula, check
from tests.oracle import is_true
from tests.qbf.calculi.writers import expansion_rows
from tests.robustness.certificates import cases
from tests.robustness.referees import clausal, quantified
from tests.rounds import rounds
from tests.sat_replay import dialects, solvers


def text_rows(content):
    """Each line as numbers and words. XLRUP's two letters are one word."""
    lines = (re.findall(r"^i c?x|^x d|\S+", line) for line in content.decode().splitlines())
    return [[int(w) if re.fullmatch(r"-?\d+", w) else w for w in words] for words in lines if words]


def minisat_rows(content):
    rows = [[]]
    for code in re.findall(rb"(?s)[\0-\x7f]|[\x80-\x9f].|[\xa0-\xbf]..", content):
        rows[-1].append(int.from_bytes(code) & ((1 << 8 * len(code) - 3) - 1 if code[1:] else 127))
        if rows[-1][1:][-1:] == [0]:
            rows.append([])
    return rows[:-1]


def binary_minisat(rows):
    return b"".join(solvers.big_endian(abs(number)) for row in rows for number in row)


def minisat_referee(formula, rows):
    return clausal.minisat(formula.clauses, minisat_rows(binary_minisat(rows)))  # with no signs


class Format(NamedTuple):
    cases: str
    """The key of `MAKERS`."""
    referee: object
    write: object = solvers.text
    read: object = text_rows


def on_clauses(referee):
    return lambda formula, rows: referee(formula.clauses, rows)


DRAT, LRAT = on_clauses(clausal.drat), on_clauses(clausal.lrat)
FORMATS = {
    **{name: Format(name, LRAT) for name in ("lrat", "lrat-rat", "pr-hinted", "sr-hinted")},
    **{name: Format(name, DRAT) for name in ("drat", "drat-rat", "pr", "sr")},
    "binary lrat": Format("lrat-rat", LRAT, solvers.binary),
    "binary drat": Format("drat-rat", DRAT, solvers.binary),
    "binary lsr": Format("sr-hinted", LRAT, lambda rows: dialects.binary_sr(rows, True)),
    "frat": Format("frat", on_clauses(clausal.frat)),
    "binary frat": Format("frat", on_clauses(clausal.frat), solvers.binary_frat),
    "xlrup": Format("xlrup", on_clauses(clausal.xlrup)),
    "binary xlrup": Format("xlrup", on_clauses(clausal.xlrup), dialects.binary_xlrup),
    "tracecheck": Format("tracecheck", on_clauses(clausal.tracecheck)),
    "compact tracecheck": Format("tracecheck-compact", on_clauses(clausal.tracecheck)),
    "zchaff": Format("zchaff", on_clauses(clausal.zchaff)),
    "zchaff's units": Format("zchaff-units", on_clauses(clausal.zchaff)),
    "minisat": Format("minisat-binary", minisat_referee, binary_minisat, minisat_rows),
    "model": Format("model", on_clauses(clausal.model)),
    "qrp": Format("qrp", quantified.qrp),
    "long-distance qrp": Format("qrp-long-distance", quantified.qrp),
    "qute": Format("qute", quantified.qute),
    "qbc refutation": Format("qbc-refutation", quantified.qbc_refutation),
    "qbc model": Format("qbc-model", quantified.qbc_model),
    "aiger": Format("aiger", quantified.aiger),
    "values": Format("values", quantified.values),
    "qrat refutation": Format("qrat-refutation", quantified.qrat_refutation),
    "qrat satisfaction": Format("qrat-satisfaction", quantified.qrat_satisfaction),
    "ferat with drat": Format("expansion-drat", quantified.ferat),
    "ferat with lrat": Format("expansion-lrat", quantified.ferat),
    "ferp": Format("expansion-ferp", quantified.ferp),
}


def deep_cnf(rng):
    """Unsatisfiable clauses of three literals, so that a refutation needs most of its lemmas."""
    clauses = []
    while not clauses or is_true(Formula((), clauses)):
        clauses.append([v * rng.choice([1, -1]) for v in rng.sample(range(1, 10), 3)])
    return Formula((), clauses)


DEEPER = {
    "lrat": lambda cnf, rng: solvers.lrat_rows(cnf.clauses),
    "drat": lambda cnf, rng: solvers.drat_rows(cnf.clauses),
    "frat": lambda cnf, rng: solvers.frat_rows(cnf.clauses, rng),
    "qrat-refutation": lambda cnf, rng: solvers.drat_rows(cnf.clauses),
    "expansion-drat": lambda cnf, rng: expansion_rows(cnf, rng, "drat"),
}


def samples(format, rng):
    """Formulas with their certificates' rows. Short ones need no step, and are left out."""
    by_length = sorted(cases(format.cases, 24), key=lambda case: case.certificate.count(b"\n"))
    for formula, certificate, _ in by_length[-4:]:
        yield formula, format.read(certificate)
    for _ in range(2) if format.cases in DEEPER else ():
        formula = deep_cnf(rng)
        rows = DEEPER[format.cases](formula, rng)
        if format.cases == "qrat-refutation":  # with a universal that the proof reduces first
            first, *rest = formula.clauses
            formula = Formula([Block(True, [10])], [(10, *first), *rest])
            rows = [["u", 10, *first, 0], *rows]
        yield formula, rows


def damaged(rng, rows):
    """Drop, negate or replace one number of a step. The first word and the zeros stay."""
    places = [
        (r, k)
        for r, row in enumerate(rows)
        if row[0] not in ("o", "f")  # FRAT's copies of the input clauses are no steps
        for k, word in enumerate(row)
        if isinstance(word, int) and word and (k or len(row) == 1 or row.count(0) == 1)
    ]
    if not places:
        return rows
    (r, k), (other_row, other) = rng.choice(places), rng.choice(places)
    new = rng.choice([[], [], [-rows[r][k]], [rows[other_row][other]]])
    return [*rows[:r], [*rows[r][:k], *new, *rows[r][k + 1 :]], *rows[r + 1 :]]


def outcome(format, formula, rows):
    try:
        with warnings.catch_warnings(action="error", category=InputWarning):
            check(formula, from_bytes(format.write(rows)))
    except (CertificateError, InputError):
        return "rejected"
    except InputWarning:
        return "warned of"
    return "harmless" if format.referee(formula, rows) else "passed in silence"


@pytest.mark.parametrize("name", FORMATS)
def test_no_damage_to_a_needed_step_passes_in_silence(name):
    format, rng, outcomes = FORMATS[name], random.Random(name), Counter()
    for formula, rows in samples(format, rng):
        assert outcome(format, formula, rows) == "harmless"
        for _ in rounds(50):
            changed = damaged(rng, rows)
            outcomes[result := outcome(format, formula, changed)] += 1
            change = [(old, new) for old, new in zip(rows, changed, strict=True) if old != new]
            assert result != "passed in silence", f"{change} in {rows} for {formula.clauses}"
    assert outcomes["harmless"] < outcomes.total()


@pytest.mark.parametrize("name", FORMATS)
def test_the_referee_rejects_some_damage(name):
    """Were it to accept everything, the test above would show nothing."""
    format, rng = FORMATS[name], random.Random(name)

    def rejects(formula, rows):
        try:
            return not format.referee(formula, rows)
        except (LookupError, ValueError, TypeError, RecursionError):  # it reads only what parses
            return False

    assert any(
        rejects(formula, damaged(rng, rows))
        for formula, rows in reversed(list(samples(format, rng)))  # the deepest first
        for _ in range(200)
    )
