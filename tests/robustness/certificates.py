"""Small formulas, each with a right certificate, in every format."""

import io
import random
from functools import cache
from itertools import count, pairwise
from typing import NamedTuple

from derived.saved.saving import Writer
from derived.trusted.files import from_bytes
from qbf import Formula, check
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.formats.aiger.writing import print_aiger
from qbf.formats.qbc import print_model, print_refutation
from qbf.formats.qdimacs_writer import print_qdimacs
from qbf.formats.qrp.writing import print_qrp
from qbf.preprocessing import ALL, preprocess
from qbf.preprocessing.trace_file import print_trace
from qbf.writing import converted
from tests.oracle import is_true, quantifiers
from tests.qbf.calculi.writers import (
    equality,
    expansion_rows,
    layered_formula,
    long_distance_steps,
    preprocessed,
    qrat_rows,
    trace_rows,
)
from tests.qbf.preprocessing.reference import refutation, structured_formula, winning_strategy
from tests.sat_replay import dialects, solvers


class Case(NamedTuple):
    formula: Formula
    certificate: bytes
    preprocessing: bytes | None = None
    """With a trace, the certificate is for the simplified formula."""

    @property
    def subject(self):
        """The field that holds the format under test."""
        return "certificate" if self.preprocessing is None else "preprocessing"


class ChainCase(NamedTuple):
    """A case whose `preprocessing` is QRAT, and so comes with the simplified formula."""

    formula: Formula
    certificate: bytes
    preprocessing: bytes
    simplified: bytes
    subject = "preprocessing"


def printed(write, *arguments):
    write(stream := io.BytesIO(), *arguments)
    return stream.getvalue()


def qdimacs(formula):
    """A formula with no prefix stays a plain CNF."""
    if formula.prefix:
        return printed(print_qdimacs, formula)
    header = "p cnf", max(formula.level, default=0), len(formula.clauses)
    return solvers.text([header, *([*clause, 0] for clause in formula.clauses)])


def _qbf(rng, true=None):
    """Both players have a variable, and no clause decides the game alone."""
    true = rng.random() < 0.5 if true is None else true
    while True:
        formula = structured_formula(rng)
        playable = all({*map(abs, clause)} - formula.universals for clause in formula.clauses)
        if formula.clauses and formula.universals and playable and is_true(formula) == true:
            return formula


def cube_proof(formula):
    """One cube for each play that the existential player's winning moves allow."""
    order, steps = quantifiers(formula), {}

    def add(literals, parents=()):
        steps[len(steps) + 1] = ResolutionStep(tuple(literals), parents)
        return len(steps)

    def prove(play):
        if len(play) == len(order):
            return add(play)
        v, universal = order[len(play)]
        moves = [m for m in (v, -v) if is_true(formula, (*play, m))][: 1 + universal]
        return add(play, tuple(prove((*play, move)) for move in moves))

    return ResolutionProof(True, steps, prove(()))


def _proof(rng, true, format):
    formula = _qbf(rng, true)
    proof = cube_proof(formula) if true else refutation(formula, rng)
    if format == "qbc":
        return Case(formula, printed(print_refutation, converted(formula, proof, format)))
    proof = converted(formula, proof, format)
    return Case(formula, printed(print_qrp, formula, proof, format == "bqrp"))


def _qbc_model(rng):
    formula = _qbf(rng, True)
    return Case(formula, printed(print_model, winning_strategy(formula, rng).normalised(formula)))


def _aiger(rng, binary):
    formula = _qbf(rng)
    return Case(formula, printed(print_aiger, formula, winning_strategy(formula, rng), binary))


def _cnf(rng, true):
    formulas = (Formula([], solvers.random_cnf(rng)) for _ in count())
    return next(formula for formula in formulas if is_true(formula) == true)


def _sat_trace(rng, write):
    formula = _cnf(rng, False)
    return Case(formula, write(formula.clauses))


def _rat_trace(rng, hinted):
    """It opens with the definition of a new variable, which only RAT can justify."""
    formula = _cnf(rng, False)
    new, old, first = max(formula.level) + 1, formula.clauses[0][0], len(formula.clauses) + 1
    extended = [*formula.clauses, (new, old), (-new, -old)]
    if hinted:
        rows = [[first, new, old, 0, 0], [first + 1, -new, -old, 0, -first, 0]]
        return Case(formula, solvers.text(rows + solvers.lrat_rows(extended)))
    rows = [[new, old, 0], [-new, -old, 0]]
    return Case(formula, solvers.text(rows + solvers.drat_rows(extended)))


def _zchaff_with_units(rng):
    """A chain of implications, which zChaff refutes by `VAR:` lines alone."""
    path = [v * rng.choice([1, -1]) for v in rng.sample(range(1, 99), rng.randint(2, 6))]
    clauses = [path[:1], *([-a, b] for a, b in pairwise(path)), [-path[0], -path[-1]]]
    codes = [[2 * abs(k) + (k < 0) for k in clause] for clause in clauses]
    rows = [
        ["VAR:", abs(k), "L:", n, "V:", int(k > 0), "A:", n, "Lits:", *codes[n]]
        for n, k in enumerate(path)
    ]
    conflict = ["CONF:", len(path), "==", *codes[-1]]
    return Case(Formula([], clauses), solvers.text([*sorted(rows), conflict]))


def _model(rng):
    formula, play = _cnf(rng, True), ()
    for v, _ in quantifiers(formula):
        play += (v if is_true(formula, (*play, v)) else -v,)
    return Case(formula, solvers.text([["s SATISFIABLE"], ["v", *play[:2]], ["v", *play[2:], 0]]))


def _preprocessed(rng):
    while True:
        formula = _qbf(rng)
        result = preprocess(formula, techniques=rng.sample(ALL, rng.randint(1, 3)))
        if result.trace.steps:
            break
    simple, trace = result.formula, printed(print_trace, result.trace)
    if is_true(simple):
        model = winning_strategy(simple, rng).normalised(simple)
        return Case(formula, printed(print_model, model), trace)
    proof = converted(simple, refutation(simple, rng), "qrp")
    return Case(formula, printed(print_qrp, simple, proof, False), trace)


def _chain(rng):
    """A preprocessor's QRAT proof of several steps, and a certificate for what it leaves."""
    true = rng.random() < 0.5
    while True:
        rows, simple = preprocessed(formula := layered_formula(rng), rng)
        if len(rows) > 3 and is_true(formula) == true:
            break
    if true:
        certificate = printed(print_model, winning_strategy(simple, rng).normalised(simple))
    else:
        proof = converted(simple, refutation(simple, rng), "qrp")
        certificate = printed(print_qrp, simple, proof, False)
    return ChainCase(formula, certificate, solvers.text(rows), qdimacs(simple))


def _long_distance(rng, qute):
    formula = equality(2) if rng.random() < 0.3 else _qbf(rng)
    while len(formula.level) > 6:
        formula = _qbf(rng)
    true = is_true(formula)
    return Case(
        formula,
        solvers.text(trace_rows(formula, true, long_distance_steps(formula, true, rng), qute)),
    )


def _qbf_rows(rng, true, write, *arguments):
    formula = _qbf(rng, true)
    return Case(formula, solvers.text(write(formula, rng, *arguments)))


def _sat_rows(rng, write, *arguments, encode=solvers.text):
    formula = _cnf(rng, False)
    return Case(formula, encode(write([*map(list, formula.clauses)], rng, *arguments)))


def _saved(rng):
    formula, certificate, _ = _qbc_model(rng) if rng.random() < 0.5 else _proof(rng, False, "qbc")
    with Writer(stream := io.BytesIO(), lambda _: None).watching() as writer:
        writer.end([("", check(formula, from_bytes(certificate)))])
    return Case(formula, stream.getvalue())


def _sr(rng, hinted, binary):
    clauses, symmetry = dialects.symmetric(rng)
    while is_true(Formula([], clauses)):
        clauses, symmetry = dialects.symmetric(rng)
    rows = dialects.sr_rows(clauses, symmetry, hinted)
    written = dialects.binary_sr(rows, hinted) if binary else solvers.text(rows)
    return Case(Formula([], clauses), written)


def _xlrup(rng, encode):
    clauses, xors = dialects.xor_cycle(rng, rng.randint(2, 3))
    return Case(Formula([], clauses), encode(dialects.xlrup_rows(xors)))


def _values(rng):
    """As QuAbS prints them."""
    formula = _qbf(rng)
    while formula.blocks[0].universal == is_true(formula):
        formula = _qbf(rng)
    true, play = is_true(formula), ()
    for v, _ in quantifiers(formula)[: len(formula.blocks[0].variables)]:
        play += (v if is_true(formula, (*play, v)) == true else -v,)
    return Case(formula, solvers.text([["V", *play, 0], ["r SAT" if true else "r UNSAT"]]))


MAKERS = {
    "sr": lambda rng: _sr(rng, False, False),
    "sr-binary": lambda rng: _sr(rng, False, True),
    "sr-hinted": lambda rng: _sr(rng, True, False),
    "sr-hinted-binary": lambda rng: _sr(rng, True, True),
    "xlrup": lambda rng: _xlrup(rng, solvers.text),
    "xlrup-binary": lambda rng: _xlrup(rng, dialects.binary_xlrup),
    "values": _values,
    "saved-binary": _saved,
    "frat": lambda rng: _sat_rows(rng, solvers.frat_rows),
    "frat-binary": lambda rng: _sat_rows(rng, solvers.frat_rows, encode=solvers.binary_frat),
    "tracecheck": lambda rng: _sat_rows(rng, solvers.tracecheck_rows, False),
    "tracecheck-compact": lambda rng: _sat_rows(rng, solvers.tracecheck_rows, True),
    "pr": lambda rng: _sat_rows(rng, solvers.pr_rows, False),
    "pr-binary": lambda rng: _sat_rows(rng, solvers.pr_rows, False, encode=solvers.binary),
    "pr-hinted": lambda rng: _sat_rows(rng, solvers.pr_rows, True),
    "pr-hinted-binary": lambda rng: _sat_rows(rng, solvers.pr_rows, True, encode=solvers.binary),
    "qrp-long-distance": lambda rng: _long_distance(rng, False),
    "qute": lambda rng: _long_distance(rng, True),
    "qrat-refutation": lambda rng: _qbf_rows(rng, False, qrat_rows),
    "qrat-satisfaction": lambda rng: _qbf_rows(rng, True, qrat_rows),
    "expansion-drat": lambda rng: _qbf_rows(rng, False, expansion_rows, "drat"),
    "expansion-lrat": lambda rng: _qbf_rows(rng, False, expansion_rows, "lrat"),
    "expansion-ferp": lambda rng: _qbf_rows(rng, False, expansion_rows, "ferp"),
    "qbc-model": _qbc_model,
    "qbc-refutation": lambda rng: _proof(rng, False, "qbc"),
    "qrp": lambda rng: _proof(rng, rng.random() < 0.5, "qrp"),
    "qrp-binary": lambda rng: _proof(rng, rng.random() < 0.5, "bqrp"),
    "aiger": lambda rng: _aiger(rng, False),
    "aiger-binary": lambda rng: _aiger(rng, True),
    "lrat": lambda rng: _sat_trace(rng, solvers.WRITERS["LRAT"]),
    "lrat-rat": lambda rng: _rat_trace(rng, True),
    "lrat-binary": lambda rng: _sat_trace(rng, solvers.WRITERS["binary LRAT"]),
    "drat": lambda rng: _sat_trace(rng, solvers.WRITERS["DRAT"]),
    "drat-rat": lambda rng: _rat_trace(rng, False),
    "drat-binary": lambda rng: _sat_trace(rng, solvers.WRITERS["binary DRAT"]),
    "minisat-binary": lambda rng: _sat_trace(rng, solvers.WRITERS["stock MiniSat"]),
    "minisat-hol-binary": lambda rng: _sat_trace(rng, solvers.WRITERS["HOL MiniSat"]),
    "zchaff": lambda rng: _sat_trace(rng, solvers.zchaff),
    "zchaff-units": _zchaff_with_units,
    "model": _model,
    "preprocessing": _preprocessed,
    "chain": _chain,
}


@cache
def cases(format, number=8):
    """The same cases in every run."""
    rng = random.Random(format)
    return [MAKERS[format](rng) for _ in range(number)]
