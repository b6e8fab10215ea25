"""Long-distance resolution, QRAT and expansion, against brute force and known unsound steps."""

import random
import shutil
import warnings
from functools import partial

import pytest

from derived import CertificateError, InputWarning
from derived.host.limits import all_steps
from derived.host.processes.runner import isolated
from derived.trusted.comparison import decided
from derived.trusted.files import from_bytes
from qbf import (
    Block,
    Formula,
    check,
    decide,
    extract_strategy,
    preprocess,
    prove_invalid,
    prove_valid,
    read_certificate,
    reconstruct,
    verdict,
    write_certificate,
)
from qbf.calculi.qresolution.checking import check_proof
from qbf.solving.outside import LONG_DISTANCE, run_outside
from tests.oracle import is_true
from tests.qbf.calculi.writers import (
    equality,
    expansion_rows,
    long_distance_steps,
    qrat_rows,
    trace_rows,
)
from tests.qbf.resolution_proofs import layered_formula, needs_depqbf
from tests.rounds import rounds
from tests.sat_replay.solvers import text


def formulas(count, blocks=4, width=2):
    rng = random.Random(count)
    for _ in rounds(count):
        size, first = rng.randint(2, blocks), rng.random() < 0.5
        prefix = [
            Block((k % 2 == 0) == first, range(k * width + 1, k * width + width + 1))
            for k in range(size)
        ]
        variables = range(1, size * width + 1)
        mine = [v for block in prefix if not block.universal for v in block.variables]
        rows = (
            {*rng.sample(mine, 2), *rng.sample(variables, 1 + k % 2)}
            for k in range(rng.randint(3, 14))
        )
        yield Formula(prefix, [[v * rng.choice([1, -1]) for v in row] for row in rows]), rng


def record(rows):
    return read_certificate(from_bytes(text(rows)))


def check_with_strategy(formula, proof):
    for certificate in proof, extract_strategy(formula, proof):
        assert decided(formula.term, check(formula, certificate)) == is_true(formula)


def test_qrat():
    for formula, rng in formulas(500):
        proof = record([*qrat_rows(formula, rng), ["d 99 0 no such clause"]])
        check_with_strategy(formula, proof)


def test_qrat_that_reads_as_drat():
    copy = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])
    assert verdict(copy, prove_valid(copy, ["d -2 1 0", "d 2 -1 0"]))
    with pytest.raises(CertificateError, match="call prove_valid"):
        prove_invalid(copy, ["d -2 1 0", "d 2 -1 0"])
    unit = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [1, 2]])
    with warnings.catch_warnings(action="error"):
        assert not verdict(unit, prove_invalid(unit, ["1 0"]))


def test_the_strategy_of_qrat_that_reads_as_drat():
    unit = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [1, 2]])
    check_with_strategy(unit, record([[1, 0]]))


def test_a_lemma_that_is_wrong_after_a_universal_unit_gives_a_warning():
    unit = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [1, 2]])
    with pytest.warns(InputWarning, match="holds only as QRAT"):
        assert not verdict(unit, check(unit, ["1 0", "0"]))


def test_a_wrong_satisfaction_proof_that_refutes_gives_a_warning():
    formula = Formula([Block(True, [1]), Block(False, [2])], [[2], [-2, 1]])
    with pytest.warns(InputWarning, match="holds only as a refutation .* line 1"):
        assert not verdict(formula, check(formula, ["d 2 0 pure", "d -2 1 0"]))


def test_all_steps_warns_of_deleting_a_clause_that_is_not_there():
    copy = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])
    with all_steps(), pytest.warns(InputWarning, match=r"line 2: \(-2 1\) is deleted, but"):
        assert verdict(copy, check(copy, ["d -2 1 0 blocked", "d -2 1 0", "d 2 -1 0"]))


def test_origins_that_do_not_match_the_axioms_give_a_warning():
    formula = Formula([Block(False, [2]), Block(True, [1])], [[1, -2], [-1, 2]])
    with pytest.warns(InputWarning, match="1 origins for 2 axioms"):
        assert not verdict(
            formula, check(formula, ["x 1 0 2 0 0", "o 2 0", "e 1 0", "e -1 0", "0"])
        )


@pytest.mark.parametrize(
    ("content", "place"),
    [(b"c a comment\n\nd -2 1 0\nd 2 -1 0\n", "line 3"), (b"d\x05\x02\0d\x04\x03\0", "step 1")],
)
def test_qrat_that_reads_as_drat_is_rejected_at_its_place(content, place):
    foresee = Formula([Block(False, [2]), Block(True, [1])], [[1, -2], [-1, 2]])
    with pytest.raises(CertificateError, match=f"^p, {place}: "):
        check(foresee, from_bytes(content, "p"))


def test_a_new_variable_keeps_its_block_alive():
    copy = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])
    with pytest.raises(CertificateError, match=r"line 3: .* the existential 3 comes later"):
        check(copy, ["3 -1 0", "-3 1 0", "u -1 3 0", "u 1 -3 0", "0"])


@pytest.mark.parametrize(
    ("lines", "error", "message"),
    [
        (["u 1 -2 0", "u -1 2 0"], CertificateError, r"line \d: .* the existential 2 comes later"),
        (["u -2 1 0", "u 1 0"], CertificateError, "cannot lose -2, which is existential"),
        (["1 0 blocked"], CertificateError, "neither an asymmetric tautology nor QRAT"),
        (["d -2 1 0 blocked"], CertificateError, "no conflict, and 1 clauses are left"),
    ],
)
def test_wrong_qrat(lines, error, message):
    with pytest.raises(error, match=message):
        check(Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]]), lines)


def test_a_blocked_clause_must_be_blocked_by_outer_literals():
    foresee = Formula([Block(False, [2]), Block(True, [1])], [[1, -2], [-1, 2]])
    with pytest.raises(CertificateError, match="line 1"):
        prove_valid(foresee, ["d -2 1 0 blocked", "d 2 -1 0"])


@pytest.mark.parametrize("form", ["drat", "lrat", "ferp"])
def test_expansion(form):
    for formula, rng in formulas(200, blocks=5):
        if not is_true(formula):
            assert not verdict(
                formula, prove_invalid(formula, record(expansion_rows(formula, rng, form)))
            )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["x 1 0 2 0 0", "e 1 0", "e -1 0", "0"], "copy 1, whose annotation lacks a universal"),
        (["x 1 0 2 0 1 0", "o 1 2 0", "e -1 0", "e 1 0", "0"], "line 3: .*both true and false"),
        (["x 1 0 1 0 0", "e 1 0", "e -1 0", "0"], "a copy of 1, which is no existential"),
        (["x 1 0 2 0 1 0", "e 2 0", "e -2 0", "0"], "has 2, which no `x` line names"),
    ],
)
def test_wrong_expansion(lines, message):
    with pytest.raises(CertificateError, match=message):
        prove_invalid(Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]]), lines)


@pytest.mark.parametrize("qute", [False, True])
def test_long_distance(qute, tmp_path):
    for formula, rng in [(equality(2), random.Random(0)), *formulas(100, blocks=3)]:
        true = is_true(formula)
        proof = record(trace_rows(formula, true, long_distance_steps(formula, true, rng), qute))
        check_with_strategy(formula, proof)


@pytest.mark.parametrize("qute", [False, True])
@pytest.mark.parametrize("true", [False, True])
def test_a_merge_in_clauses_and_in_cubes(true, qute, tmp_path):
    lines = [(1, 2, -3), (-1, -2, -3), (3,)]
    prefix = [Block(true, [1]), Block(not true, [2]), Block(true, [3])]
    formula = Formula(prefix, [[3, 1, -2], [3, -1, 2]] if true else lines)
    steps = [*((line, ()) for line in lines), ((2, -2, -3), (1, 2)), ((), (4, 3))]
    proof = record(trace_rows(formula, true, steps, qute))
    assert len(check_proof(formula, proof).merges) == 1
    check_with_strategy(formula, proof)
    write_certificate(tmp_path / "a.qrp", formula, proof)
    assert verdict(formula, check(formula, tmp_path / "a.qrp")) == true


@pytest.mark.parametrize(
    ("prefix", "steps"),
    [
        ("ae", [((1, -1), (1, 2)), ((), (3,))]),  # the merged universal comes before the pivot
        ("ee", [((1, -1), (1, 2)), ((), (3,))]),  # an existential is merged
    ],
)
def test_unsound_merges(prefix, steps):
    blocks = [Block(kind == "a", [v]) for v, kind in enumerate(prefix, 1)]
    formula = Formula(blocks, [[1, -2], [-1, 2]])
    rows = trace_rows(formula, False, [*((c, ()) for c in formula.clauses), *steps], False)
    with pytest.raises(CertificateError, match="step 3 has a tautological resolvent"):
        prove_invalid(formula, record(rows))


def test_a_merged_literal_cannot_be_merged_again_after_a_later_pivot():
    prefix = [Block(False, [1]), Block(True, [2]), Block(False, [3])]
    formula = Formula(prefix, [[1, 2, 3], [-1, -2, 3], [2, -3]])
    steps = [*((c, ()) for c in formula.clauses), ((2, -2, 3), (1, 2)), ((), (4, 3))]
    with pytest.raises(CertificateError, match=r"step 5 .* only what comes after the pivot 3"):
        prove_invalid(formula, record(trace_rows(formula, False, steps, True)))


@needs_depqbf
def test_depqbf_with_long_distance_resolution():
    rng = random.Random(1)
    for formula in equality(6), *(layered_formula(rng) for _ in rounds(60)):
        proof = isolated("DepQBF", partial(run_outside, LONG_DISTANCE, formula))
        for certificate in proof, extract_strategy(formula, proof):
            assert verdict(formula, check(formula, certificate)) == proof.verdict
    simple = preprocess(formula := equality(5), techniques=["subsumption"])
    proof = isolated("DepQBF", partial(run_outside, LONG_DISTANCE, simple.formula))
    assert not verdict(formula, prove_invalid(formula, reconstruct(formula, simple.trace, proof)))


@pytest.mark.skipif(not shutil.which("qute"), reason="there is no qute")
def test_qute():
    for formula, _ in [(equality(30), None), *formulas(300, blocks=5)]:
        theorem = decide(formula, solver="qute", preprocess=False)
        assert len(formula.level) > 20 or verdict(formula, theorem) == is_true(formula)


def test_a_merge_that_is_made_twice_has_one_phase_and_still_its_side_condition():
    clauses = [[s, 2 * s, t, 4] for t in (3, -3) for s in (1, -1)] + [[-4]]
    steps = [f"{k} {' '.join(map(str, clause))} 0 0" for k, clause in enumerate(clauses, 1)]
    steps += "6 2 -2 3 4 0 1 2 0", "7 2 -2 -3 4 0 4 3 0", "8 2 -2 4 0 6 7 0", "9 0 8 5 0"
    proof = record([[line] for line in ("p qrp 4 5", *steps, "r UNSAT")])
    early = Formula([Block(False, [1, 3]), Block(True, [2]), Block(False, [4])], clauses)
    assert len(check_proof(early, proof).merges) == 1
    check_with_strategy(early, proof)
    late = Formula([Block(False, [1]), Block(True, [2]), Block(False, [3, 4])], clauses)
    with pytest.raises(CertificateError, match="step 8"):
        check(late, proof)
