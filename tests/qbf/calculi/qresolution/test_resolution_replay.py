"""Good proofs give the theorem of their verdict."""

import gc
import random
import weakref

import pytest

from derived import limits
from derived.trusted.files import from_bytes
from kernel import observing
from qbf import (
    Block,
    Formula,
    ResolutionProof,
    prove_invalid,
    prove_valid,
    read_certificate,
    write_certificate,
)
from qbf.calculi.qresolution import clause_lemmas, denials, elaboration, reductions
from qbf.calculi.qresolution import cubes as initial_cubes
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.derivation import Reduction, Resolvent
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
        monkeypatch.setattr(denials, "COMMON", 2 if eager else 10**9)
        monkeypatch.setattr(denials, "LONG", 2 if eager else 10**9)
        monkeypatch.setattr(reductions, "FEW_BINDERS", -(10**9) if eager else 10**9)
        monkeypatch.setattr(reductions, "FLAT", 1 if eager else 10**9)
        monkeypatch.setattr(initial_cubes, "FEW", 0 if eager else 10**9)
        monkeypatch.setattr(initial_cubes, "batch_size", lambda _: 3 if eager else 10**9)
        monkeypatch.setattr(initial_cubes, "SEGMENT", 2 if eager else 10**9)
        monkeypatch.setattr(clause_lemmas, "_REACH", 1 if eager else 16)
        monkeypatch.setattr(elaboration, "LONG_CHAIN", 1 if eager else 10**9)
        monkeypatch.setattr(elaboration, "REPEATS", 1)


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
@pytest.mark.parametrize("options", ["--trace=qrp", "--trace=bqrp --long-dist-res"])
def test_depqbf_traces_give_the_theorem_of_its_verdict(options, tuning):
    rng, verdicts = random.Random(options), set()
    for k in rounds(60):
        formula = random_formula(rng) if k % 4 else layered_formula(rng, rng.randint(4, 7))
        true, trace = depqbf_trace(formula, *options.split())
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
    taken = ["p", "q", "r", "d0", "x7'", "x8'", "x3'", "x7''"]
    formula = Formula(plain.prefix, plain.clauses, dict(enumerate(taken, 1)))
    proof = search_proof(formula, rng)
    assert proved(formula, proof, proof.verdict) == proof.verdict


@pytest.mark.parametrize("factor", [10**8, 10**12])
def test_variables_with_huge_numbers(factor, tuning, tmp_path):
    rng = random.Random(8)
    for _ in range(4):
        small = layered_formula(rng, 4, 2)
        with limits(variable=10**15):
            prefix = [Block(b.universal, [factor * v for v in b.variables]) for b in small.prefix]
            formula = Formula(prefix, [[factor * a for a in clause] for clause in small.clauses])
            proof = search_proof(formula, rng)
            assert proved(formula, proof, proof.verdict) == proof.verdict
            write_certificate(tmp_path / "a.bqrp", formula, proof)
            assert proved(formula, tmp_path / "a.bqrp", proof.verdict) == proof.verdict


def ladder(rungs, last):
    """Each rung's variables a and b are implied by both of the next rung's, under one universal.

    Resolving away the latest literal first, as a solver does, takes 2^rungs steps.
    """
    prefix, clauses, reasons = [], [[-1, -2]], {}
    for a in range(1, 3 * rungs, 3):
        prefix += Block(False, [a, a + 1]), Block(True, [a + 2])
        for v in a, a + 1:
            clauses.append([v, a + 2, -a - 3, -a - 4] if a + 3 < 3 * rungs else [v, *last])
            reasons[v] = len(clauses)
    parents, clause = [1], {-1, -2}
    while pivots := [-a for a in clause if -a in reasons]:
        parents.append(reasons[pivot := max(pivots)])
        clause = clause.union(clauses[parents[-1] - 1]) - {pivot, -pivot}
    return prefix, clauses, tuple(parents)


def test_a_chain_derives_each_reason_once():
    prefix, clauses, parents = ladder(10, last=[])
    formula, proof = Formula(prefix, clauses), refutation((None, parents))
    lines = check_proof(formula, proof).lines
    assert len(parents) > 2000
    assert sum(len(line.others) for line in lines if isinstance(line, Resolvent)) <= 40
    assert sum(isinstance(line, Reduction) for line in lines) <= 20
    assert proved(formula, proof, False) is False


def test_a_shortened_chain_serves_the_steps_after_it():
    prefix, clauses, parents = ladder(8, last=[99])
    formula = Formula(prefix, [*clauses, [-99, 98], [-99, -98]])
    units = len(clauses) + 1, len(clauses) + 2
    proof = refutation((None, parents), ((98,), (100, units[0])), ((), (101, units[1], 100)))
    assert proved(formula, proof, False) is False


def test_initial_cubes_take_few_inferences_however_wide():
    """∀u ∃e. e ⇔ u, with 40 copies of each e."""
    us = range(1, 9)
    copies = {u: range(100 * u, 100 * u + 40) for u in us}
    prefix = [Block(True, us), Block(False, [e for u in us for e in copies[u]])]
    formula = Formula(prefix, [[s * u, -s * e] for u in us for e in copies[u] for s in (1, -1)])
    steps = []

    def prove(moves):
        if len(moves) == len(us):
            steps.append(
                ((*moves, *(e if u > 0 else -e for u in moves for e in copies[abs(u)])), ())
            )
        else:
            steps.append((moves, tuple(prove((*moves, s * (len(moves) + 1))) for s in (1, -1))))
        return len(steps)

    prove(())
    inferences = []
    with observing(lambda *inference: inferences.append(inference)):
        assert proved(formula, cubes(*steps), True) is True
    literals_in_cubes = 2 ** len(us) * 40 * len(us)
    assert len(inferences) < literals_in_cubes / 8


def test_innermost_variables_that_are_opposite_in_every_cube(tuning):
    prefix = [Block(True, [1]), Block(False, [2, 3, 4])]
    clauses = [[1, -2], [-1, 2], [2, 3], [-2, -3], [3, -3], [-3, 4], [3, -4]]
    proof = cubes(((1, 2, -3, -4), ()), ((-1, -2, 3, 4), ()), ((), (1, 2)))
    assert proved(Formula(prefix, clauses), proof, True) is True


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
