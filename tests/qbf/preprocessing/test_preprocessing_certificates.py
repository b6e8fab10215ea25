"""Certificates of each kind, for the simplified formula."""

import random
from itertools import product

import pytest

from derived.trusted.comparison import decided
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import from_bytes
from qbf import Block, Formula, Strategy
from qbf.calculi.table import replay
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.preprocessing import ALL, preprocess, reconstruct
from qbf.preprocessing.trace import PreprocessingTrace, Resolve, digest
from qbf.writing import write_certificate
from sat_replay.circuits.gate import And
from sat_replay.proof.record import Chain, Trace
from tests.oracle import is_true
from tests.qbf.preprocessing.reference import (
    check,
    formula_of,
    structured_formula,
    winning_strategy,
)

# Unit propagation leaves the first two clauses of the one, and the first four of the other.
TRUE = formula_of("a1 e2,3", [1, 2], [-1, -2], [3])
FALSE = formula_of("e1,2,3", [1, 2], [1, -2], [-1, 2], [-1, -2, -3], [3])


def back(formula, certificate):
    if isinstance(certificate, str):
        certificate = from_bytes(certificate.encode())
    found = reconstruct(formula, preprocess(formula, techniques=["units"]).trace, certificate)
    assert decided(formula.term, replay(formula, found)) == is_true(formula)
    return found


def test_a_proof_by_cubes_becomes_a_model():
    steps = {
        1: ResolutionStep((1, -2), ()),
        2: ResolutionStep((-1, 2), ()),
        3: ResolutionStep((), (1, 2)),
    }
    assert back(TRUE, ResolutionProof(True, steps, 3)).evaluate(TRUE, {1: True}) == {
        2: False,
        3: True,
    }


def test_a_gate_may_have_the_number_of_a_removed_variable():
    check(TRUE, back(TRUE, Strategy(True, {3: And((1, 1))}, {2: -3})))


@pytest.mark.parametrize("format", ["aag", "aig", "qbc"])
def test_files_of_functions(format, tmp_path):
    rng = random.Random(format)
    for _ in range(25):
        formula = structured_formula(rng)
        result = preprocess(formula, techniques=rng.sample(ALL, 2))
        given = winning_strategy(result.formula, rng)
        if given.witnesses and (given.verdict or format != "qbc"):
            write_certificate(tmp_path / "c", result.formula, given, format)
            check(formula, reconstruct(formula, result.trace, tmp_path / "c"))


@pytest.mark.parametrize(
    "trace",
    [
        "1 0\n0\n",
        "5 1 0 1 2 0\n6 0 5 3 4 0\n",
        Trace("zChaff", [Chain(5, (1, 2)), Chain(6, (3, 4, 5))]),
    ],
)
def test_a_sat_trace_becomes_a_refutation(trace):
    proof = back(FALSE, trace)
    assert isinstance(proof, ResolutionProof)
    check(FALSE, proof)


def test_a_sat_trace_may_resolve_on_universals():
    prefix = [Block(False, [1]), Block(True, [2]), Block(False, [3])]
    formula = Formula(prefix, FALSE.clauses)
    check(formula, back(formula, "1 0\n0\n"))


def test_random_sat_traces():
    """Lemmas that are all the clauses of a decision tree, so that the hints have to be found."""
    rng, refuted = random.Random(7), 0
    for _ in range(300):
        formula = structured_formula(rng)
        result = preprocess(formula, techniques=rng.sample(ALL, rng.randint(0, 2)))
        variables = list(result.formula.level)
        if not is_true(Formula([], result.formula.clauses)):
            lemmas = [
                [sign * v for sign, v in zip(signs, variables, strict=False)]
                for depth in reversed(range(len(variables) + 1))
                for signs in product([1, -1], repeat=depth)
            ]
            text = "".join(" ".join(map(str, [*lemma, "0\n"])) for lemma in lemmas)
            check(formula, reconstruct(formula, result.trace, from_bytes(text.encode())))
            refuted += 1
    assert refuted >= 15


def test_a_trace_with_a_rat_step():
    check(FALSE, back(FALSE, "5 9 0 0\n6 1 -9 0 1 2 0\n7 0 5 6 3 4 0\n"))


def test_a_sat_model():
    formula = formula_of("e1,2,3", [1, 2], [-1, -2], [3])
    assert back(formula, "s SATISFIABLE\nv -1 2 0\n").evaluate(formula, {}) == {
        1: False,
        2: True,
        3: True,
    }


def test_a_refutation_on_a_pivot_that_reduction_took_early():
    """The trace derives (2 5), but a proof reduces (1 2) first, and so derives (5)."""
    formula = formula_of("e1 a2 e4,5", [1, 2], [-1, 5], [-2, 4], [-4], [-5])
    kept = (6, 3, 4, 5)
    simplified = formula_of("a2 e4,5", [2, 5], [-2, 4], [-4], [-5])
    trace = PreprocessingTrace(digest(formula), 5, (Resolve((1, 2)),), kept, digest(simplified))
    given = ResolutionProof(False, {5: ResolutionStep((), (1, 2, 3, 4))}, 5)
    check(formula, reconstruct(formula, trace, given))


@pytest.mark.parametrize(
    ("formula", "certificate", "message"),
    [
        (
            FALSE,
            ResolutionProof(False, {9: ResolutionStep((), (1, 2))}, 9),
            "simplified formula: step 9",
        ),
        (FALSE, "5 0 1 2 0\n", "simplified formula: .*step 5"),
        (TRUE, Strategy(True, {}, {3: 1}), "simplified formula: 3 has a witness"),
        (TRUE, Strategy(True, {}, {2: 1}), "the model is wrong"),
    ],
)
def test_a_wrong_certificate_is_not_mended(formula, certificate, message):
    with pytest.raises(CertificateError, match=message):
        back(formula, certificate)


def test_a_certificate_is_needed_unless_the_formula_is_decided():
    with pytest.raises(InputError, match="a certificate is needed"):
        back(TRUE, None)
