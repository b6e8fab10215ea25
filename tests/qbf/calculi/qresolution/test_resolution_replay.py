"""Good proofs give the theorem of their verdict."""

import gc
import random
import weakref

import pytest

from derived.trusted.files import from_bytes
from qbf import Block, Formula, ResolutionProof, prove_invalid, prove_valid, read_certificate
from qbf.calculi.qresolution import conditions, covering, decision_lists, matrix_proofs, stages
from qbf.certificates.resolution_proof import ResolutionStep
from tests.oracle import is_true, random_formula
from tests.qbf.resolution_proofs import (
    depqbf_trace,
    layered_formula,
    needs_depqbf,
    proved,
    search_proof,
)
from tests.rounds import rounds


def refutation(*steps, first=100):
    numbered = {first + k: ResolutionStep(*step) for k, step in enumerate(steps)}
    return ResolutionProof(False, numbered, max(numbered))


def cubes(*steps):
    return ResolutionProof(
        True, {k: ResolutionStep(*step) for k, step in enumerate(steps, 1)}, len(steps)
    )


@pytest.fixture(params=["as tuned", "eager", "plain"])
def tuning(request, monkeypatch):
    """Small proofs reach the sharing that is meant for large ones, or have none of it."""
    if request.param != "as tuned":
        eager = request.param == "eager"
        monkeypatch.setattr(stages, "_NAME", 0 if eager else 10**9)
        monkeypatch.setattr(conditions, "_COMMON", 1 if eager else 10**9)
        monkeypatch.setattr(decision_lists, "_GROUP", 3)
        for module in covering, matrix_proofs:
            monkeypatch.setattr(module, "SEGMENT", 2 if eager else 10**9)
            monkeypatch.setattr(module, "REMEMBERED", 2 if eager else 1)


def test_proofs_by_search_agree_with_brute_force(tuning):
    rng = random.Random(1)
    for _ in rounds(200):
        formula = random_formula(rng)
        true = is_true(formula)
        assert proved(formula, search_proof(formula, rng), true) == true


def test_proofs_with_many_reductions(tuning):
    rng, verdicts = random.Random(2), set()
    for _ in range(25):
        formula = layered_formula(rng, blocks=rng.randint(4, 6), width=2)
        proof = search_proof(formula, rng)
        assert proved(formula, proof, proof.verdict) == proof.verdict
        verdicts.add(proof.verdict)
    assert verdicts == {True, False}


@needs_depqbf
@pytest.mark.parametrize("format", ["qrp", "bqrp"])
def test_depqbf_traces_give_the_theorem_of_its_verdict(format):
    rng, verdicts = random.Random(format), set()
    for k in rounds(120):
        formula = random_formula(rng) if k % 4 else layered_formula(rng, rng.randint(4, 7))
        true, trace = depqbf_trace(formula, f"--trace={format}")
        assert proved(formula, from_bytes(trace), true) == true
        verdicts.add(true)
    assert verdicts == {True, False}


def test_resolution_on_a_universal():
    formula = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, 2], [-2]])
    assert proved(formula, refutation(((2,), (1, 2)), ((), (100, 3))), False) is False


def test_resolution_on_a_universal_that_reduction_has_taken():
    formula = Formula([Block(False, [1, 2]), Block(True, [3])], [[1, 3], [2, -3], [-1], [-2]])
    for stated in (1, 2), None:
        proof = refutation((stated, (1, 2)), (None, (100, 3)), ((), (101, 4)))
        assert proved(formula, proof, False) is False
    assert proved(formula, refutation(((), (1, 2, 3, 4))), False) is False


def test_cube_resolution_on_an_existential():
    formula = Formula([Block(False, [1]), Block(True, [2])], [[1, -1, 2]])
    proof = cubes(((1, 2), ()), ((-1, 2), ()), ((2,), (1, 2)), ((-2,), ()), ((), (3, 4)))
    assert proved(formula, proof, True) is True


def test_steps_may_come_before_their_parents():
    formula = Formula([], [[1, 2], [-1], [-2]])
    proof = ResolutionProof(
        False, {4: ResolutionStep((), (9, 3)), 9: ResolutionStep((2,), (1, 2))}, 4
    )
    assert proved(formula, proof, False) is False


def test_input_clauses_may_be_reduced_and_renumbered():
    formula = Formula([Block(False, [1]), Block(True, [2])], [[1, -1], [2, 1, 1], [-1, 2]])
    proof = refutation(((1,), ()), ((-1,), ()), ((), (1, 2)), first=1)
    assert proved(formula, proof, False) is False


@pytest.mark.parametrize(
    "rest",
    [
        [[2, 3], [-2, -3]],
        [[2, 3], [-2, 4], [-2, -4], [-3, 5]],  # the greedy choice of 2 fails
    ],
)
def test_initial_cubes_are_completed(rest):
    formula = Formula([Block(True, [1]), Block(False, [2, 3, 4, 5])], [[1, 5], [-1, 5], *rest])
    assert proved(formula, cubes(((1,), ()), ((-1,), ()), ((), (1, 2))), True) is True


@pytest.mark.parametrize("clauses", [[], [[1]], [[-1]], [[1, -1]], [[1], [1]], [[2, -2], [1]]])
def test_the_smallest_true_matrices(clauses):
    formula = Formula([Block(False, [1]), Block(True, [2])], clauses)
    assert proved(formula, cubes(((), ())), True) is True


@pytest.mark.parametrize("clause", [[], [1], [-1], [1, 1]])
def test_an_input_clause_may_be_the_whole_refutation(clause):
    assert (
        proved(Formula([Block(True, [1])], [clause]), ResolutionProof(False, {}, 1), False) is False
    )


def test_names_do_not_clash_with_the_formulas(tuning):
    rng = random.Random(4)
    plain = layered_formula(rng, 4, 2)
    taken = ["p", "q", "r", "p0", "group1", "stage1_0", "stage2_0", "stage3_0"]
    formula = Formula(plain.prefix, plain.clauses, dict(enumerate(taken, 1)))
    proof = search_proof(formula, rng)
    assert proved(formula, proof, proof.verdict) == proof.verdict


def test_a_long_proof_needs_no_recursion():
    n = 3000
    prefix = [Block(k % 2 == 0, [k]) for k in range(1, 2 * n + 2)]
    clauses = [[1], *([-k, k + 1, k + 2] for k in range(1, 2 * n, 2)), [-(2 * n + 1)]]
    proof = refutation((None, tuple(range(n + 2, 0, -1))), first=n + 3)
    assert proved(Formula(prefix, clauses), proof, False) is False


def test_a_replay_leaves_no_cycles_behind():
    rng = random.Random(5)
    formula = layered_formula(rng, 4, 2)
    proof, matrix = search_proof(formula, rng), weakref.ref(formula.matrix)
    gc.collect()  # search_proof's own closures are a cycle that holds the formula
    gc.disable()
    try:
        (prove_valid if proof.verdict else prove_invalid)(formula, proof)
        del formula
        assert matrix() is None
    finally:
        gc.enable()


def test_squolem_refutation(tmp_path):
    formula = Formula(
        [Block(False, [1]), Block(True, [2]), Block(False, [3])], [[1, 2, 3], [-3], [-1]]
    )
    path = tmp_path / "a.qbc"
    path.write_text("QBCertificate\n4 1 0 1 2 0\n5 * 4 3 0\nCONCLUDE INVALID 5\n")
    assert str(prove_invalid(formula, path)) == "⊢ ¬∃x1. ∀x2. ∃x3. (x1 ∨ x2 ∨ x3) ∧ ¬x3 ∧ ¬x1"
    assert read_certificate(path).verdict is False
