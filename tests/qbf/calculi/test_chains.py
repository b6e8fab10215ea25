"""One QBF from another: the rule, a preprocessor's proof, and a certificate for what it leaves."""

import io
import random
from collections import Counter

import pytest

from derived.trusted.files import from_bytes
from kernel import ASSUME, RuleError, Var, equals, implies
from minilcf import (
    QBF_IMPLIES,
    TAUT,
    Block,
    CertificateError,
    Formula,
    InputError,
    all_steps,
    check,
    extract_strategy,
    find_certificate,
    parse,
    preprocess,
    prove_preprocessing,
    saving_proof,
    verdict,
)
from qbf.calculi.qrat.levels import Levels
from qbf.calculi.qrat.plan import deciding_plan, simplifying_plan
from qbf.calculi.qrat.simplified import misplaced
from qbf.formats.qrat import parse_qrat
from tests.oracle import is_true
from tests.qbf.calculi.writers import Preprocessor, layered_formula, preprocessed, qrat_rows
from tests.qbf.preprocessing.reference import refutation, winning_strategy
from tests.rounds import rounds
from tests.sat_replay.solvers import text

x, y, u, v = map(Var, "xyuv")
ALL_SOME = [Block(True, [1]), Block(False, [2, 3])]
APART = Formula(ALL_SOME, [[1, 2], [-1, 3]])
COPYING = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])


def qrat(*lines):
    return parse_qrat(from_bytes("\n".join(lines).encode(), "p"))


def record(rows):
    return parse_qrat(from_bytes(text(rows), "p"))


def certificate_for(formula, rng):
    return (winning_strategy if is_true(formula) else refutation)(formula, rng)


def test_the_rule_interleaves_the_prefixes():
    premise, conclusion = parse("∃x. ∀y. x ⇔ y"), parse("∀v. ∃u. u ⇔ v")
    matrices = TAUT(equals(u, v), [equals(y, v), equals(u, x), equals(x, y)])
    theorem = QBF_IMPLIES(premise, conclusion, {y: v, u: x}, matrices)
    assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), implies(premise, conclusion))


@pytest.mark.parametrize(
    ("premise", "conclusion", "definitions", "message"),
    [
        ("∀y. ∃x. x ⇔ y", "∃u. ∀v. u ⇔ v", {y: v, u: x}, "given too late"),
        ("∃x. ∀y. x ⇔ y", "∀v. ∃u. u ⇔ v", {x: u}, "x is defined, but"),
        ("∀y. x ⇔ y", "∀v. ∃u. u ⇔ v", {x: u}, "x is defined, but"),
        ("∃u. ∀y. u ⇔ y", "∀v. ∃u. u ⇔ v", {}, "u is bound twice"),
        ("∃x. ∀y. x ⇔ y", "∀v. ∃u. u ∨ v", {}, "must prove the matrix"),
    ],
)
def test_the_rule_refuses(premise, conclusion, definitions, message):
    with pytest.raises(RuleError, match=message):
        QBF_IMPLIES(parse(premise), parse(conclusion), definitions, ASSUME(equals(u, v)))


def test_sound_steps_give_both_implications_and_the_verdict():
    rng, met = random.Random(1), Counter()
    for _ in rounds(150):
        formula = layered_formula(rng)
        rows, left = preprocessed(formula, rng)
        proof = record(rows)
        forth = prove_preprocessing(formula, proof, left)
        back = prove_preprocessing(formula, proof, left, converse=True)
        assert forth.conclusion is implies(formula.term, left.term)
        assert back.conclusion is implies(left.term, formula.term)
        theorem = check(formula, certificate_for(left, rng), preprocessing=proof, simplified=left)
        assert verdict(formula, theorem) == is_true(formula)
        met[is_true(formula)] += 1
        met["cut"] += len(simplifying_plan(formula, proof, left, False).stages.earlier)
    assert all(met[kind] for kind in (True, False, "cut")), met


def test_unsound_steps_give_a_true_implication_or_are_rejected_by_line():
    rng, rejections = random.Random(2), []
    for _ in rounds(150):
        formula = layered_formula(rng)
        rows, left = preprocessed(formula, rng, sound=False)
        for converse, (premise, conclusion) in enumerate([(formula, left), (left, formula)]):
            try:
                prove_preprocessing(formula, record(rows), left, converse=converse)
            except CertificateError as error:
                rejections.append(error)
            else:
                assert is_true(conclusion) or not is_true(premise)
    assert len(rejections) > 5
    assert all(str(error).startswith(f"p, line {error.step}: ") for error in rejections)


def test_all_steps_judges_each_extended_reduction_as_a_plain_search_does():
    rng, outcomes = random.Random(4), Counter()
    for _ in rounds(200):
        preprocessor, illegal = Preprocessor(formula := layered_formula(rng), rng), []
        for old in [clause for clause in preprocessor.clauses if len(clause) > 3]:
            for pivot in [a for a in old if abs(a) in formula.universals][:1]:
                is_qratu = preprocessor.is_qrat(set(old) - {pivot}, pivot, preprocessor.clauses)
                if preprocessor.has_path(old, pivot) and not is_qratu:
                    illegal.append(len(preprocessor.rows) + 1)
                preprocessor.reduce(old, pivot)
        line = None
        try:
            with all_steps():
                prove_preprocessing(formula, record(preprocessor.rows), preprocessor.simplified())
        except CertificateError as error:
            line = error.step
        assert line == min(illegal, default=None)
        outcomes[line is None] += 1
    assert len(outcomes) == 2


def test_a_proof_with_extended_reduction_gives_no_strategy():
    rng = random.Random(3)
    for _ in range(1000):
        rows, left = preprocessed(formula := layered_formula(rng), rng)
        proof = record([*rows, *qrat_rows(left, rng)])
        if not is_true(left) and deciding_plan(formula, proof).stages.earlier:
            break
    assert not verdict(formula, check(formula, proof))
    with pytest.raises(InputError, match="extended universal reduction, so it can be checked"):
        extract_strategy(formula, proof)


def test_an_illegal_extended_reduction_is_rejected_by_its_line():
    clauses = [[1, 2], [-2, 3, 4], [-2, -3, 4], [-4, 5], [-5, -1]]
    prefix = [Block(True, [1]), Block(False, [2]), Block(True, [3]), Block(False, [4, 5])]
    with pytest.raises(CertificateError, match=r"line 2: \(1 2\) cannot lose 1: .* with -1"):
        check(Formula(prefix, clauses), qrat("c", "u 1 2 0", "3 4 0", "4 0", "-1 0", "u -1 0"))


def test_all_steps_rejects_an_illegal_reduction_that_is_not_needed():
    formula = Formula(ALL_SOME, [[1, 2, 3], [-1, -2]])
    proof = qrat("1 2 3 0", "u 1 2 3 0", "d 2 3 0")
    assert prove_preprocessing(formula, proof, formula)
    with all_steps(), pytest.raises(CertificateError, match=r"line 2: .* resolution path"):
        prove_preprocessing(formula, proof, formula)


def test_a_copy_may_stand_behind_a_universal_that_its_original_precedes():
    prefix = [Block(True, [1]), Block(False, [2, 3]), Block(True, [4]), Block(False, [5])]
    formula = Formula(prefix, [[1, 2, 3], [-1, -2, 3], [2, -3], [4, 5], [-4, -5]])
    preprocessor = Preprocessor(formula, None)
    preprocessor.expand(1)
    proof, left = record(preprocessor.rows), preprocessor.simplified()
    assert misplaced(proof, left, Levels(formula, proof, backwards=True)) == (3, {6, 7})
    assert verdict(
        formula, check(formula, find_certificate(left), preprocessing=proof, simplified=left)
    )


@pytest.mark.parametrize(
    ("left", "converse", "message"),
    [
        (Formula(ALL_SOME, [[1, 2]]), True, r"lacks the clause \(-1 -2\)"),
        (Formula(ALL_SOME, [*COPYING.clauses, [3]]), False, r"has the clause \(3\)"),
        (Formula([], COPYING.clauses), True, "variable 1 should be universal"),
        (Formula(COPYING.prefix[::-1], COPYING.clauses), False, "must quantify 1 before 2"),
    ],
)
def test_the_simplified_formula_is_not_trusted(left, converse, message):
    with pytest.raises(CertificateError, match=message):
        prove_preprocessing(COPYING, qrat(), left, converse=converse)


def test_an_existential_cannot_be_moved_inwards():
    foresee = Formula(COPYING.prefix[::-1], COPYING.clauses)
    with pytest.raises(CertificateError, match="must quantify 2 before 1"):
        check(foresee, find_certificate(COPYING), preprocessing=qrat(), simplified=COPYING)


def test_a_renumbered_formula_is_refused_by_name():
    left = Formula([Block(True, [1]), Block(False, [2])], [[-1, 2]])
    with pytest.raises(InputError, match="--no-keep"):
        prove_preprocessing(APART, qrat("d 2 1 0"), left)


def test_a_saved_proof_or_no_certificate_will_do(tmp_path):
    left = Formula(ALL_SOME, [[1, 2]])
    with saving_proof(tmp_path / "left.proof"):
        check(left, winning_strategy(left, random.Random(0)))
    one = {"preprocessing": io.StringIO("d 3 -1 0"), "simplified": left}
    assert verdict(APART, check(APART, tmp_path / "left.proof", **one))
    both = {"preprocessing": qrat("d 3 -1 0", "d 2 1 0"), "simplified": Formula([], [])}
    assert verdict(APART, check(APART, **both))


def test_our_own_trace_is_taken_as_a_keyword():
    result = preprocess(APART)
    assert verdict(APART, check(APART, result.certificate, preprocessing=result.trace))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"simplified": APART}, "needs `preprocessing`"),
        ({"preprocessing": io.StringIO("c\nd 3 -1 0")}, "is a QRAT proof: give the formula"),
        ({"preprocessing": preprocess(APART).trace, "simplified": APART}, "not a QRAT proof"),
        ({"preprocessing": qrat(), "simplified": parse("∃p. p")}, "prefix and clauses"),
        ({"preprocessing": qrat(), "simplified": APART}, "a certificate is needed"),
    ],
)
def test_wrong_arguments(keywords, message):
    with pytest.raises(InputError, match=message):
        check(APART, **keywords)
