import pickle
import random
import subprocess
import sys
from functools import reduce
from itertools import product

import pytest

from derived import InputError, LimitError, conjunction, disjunction, free_variables, limits, parse
from derived.trusted.builders import block, quantified
from kernel import TRUE, Var, conj, disj, equals, exists, forall, neg
from qbf import prove_invalid, prove_valid, read_qdimacs, verdict, write_qdimacs
from qbf.finding import find_certificate
from qbf.translation.problem import as_problem
from qbf.trusted.proving import decide
from sat_replay.counterexample import CounterexampleError
from tests.qbf.random_terms import closed, holds, random_boolean

p, q = Var("p"), Var("q")


def decided(term):
    return verdict(term, decide(term, solver="builtin", preprocess=False))


def variables(stem, count):
    return [Var(f"{stem}{index}") for index in range(count)]


@pytest.mark.parametrize("seed", range(6))
def test_random_formulas_agree_with_brute_force(seed):
    rng = random.Random(seed)
    terms = [closed(rng, random_boolean(rng)) for _ in range(20)]
    expected = [holds(term, {}) for term in terms]
    assert [decided(term) for term in terms] == expected
    assert set(expected) == {True, False}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("⊤", True),
        ("⊥", False),
        ("¬⊥ ∧ ¬¬⊤", True),
        ("∀x. ∃x. x", True),
        ("∃x. ∀x. x", False),
        ("∀x y. ∃z. ⊥", False),
        ("∃x. x ⇒ ∀x. x", True),
        ("∀p. (∃x. x ∧ p) ⇔ p", True),
        ("∀p. (∀x. x ∨ p) ⇔ ¬p", False),
        ("∀p. if ∀x y. x ∨ y ∨ p then p else ¬p", True),
        ("(∀x. ∃y. x ⇔ y) ⇔ ∃y. ∀x. x ⇔ y", False),
        ("¬¬¬∃x. ¬∀y. ¬(x ∧ y)", False),
    ],
)
def test_the_theorem_is_about_the_term(text, expected):
    assert decided(parse(text)) is expected


@pytest.mark.parametrize("seed", range(3))
def test_free_variables_are_universal(seed):
    rng = random.Random(seed)
    for term in (random_boolean(rng, 8) for _ in range(15)):
        free = sorted(free_variables(term), key=lambda x: x.name)
        rows = [
            dict(zip(free, row, strict=True)) for row in product([False, True], repeat=len(free))
        ]
        if all(holds(term, row) for row in rows):
            assert decided(term)
        elif free:
            with pytest.raises(CounterexampleError) as caught:
                decided(term)
            assert caught.value.counterexample.keys() == set(free)
            assert not holds(term, dict(caught.value.counterexample))


def test_a_counterexample_is_shown_and_comes_with_the_refutation():
    with pytest.raises(CounterexampleError, match="false where ¬p ∧ q") as caught:
        decide(term := parse("(∃x. x ∧ q) ⇒ p"))
    assert verdict(forall(p, forall(q, term)), caught.value.theorem) is False
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_free_function_is_falsified_by_its_entries():
    with pytest.raises(CounterexampleError) as caught:
        decide(parse("f ⊥ ⇒ f ⊤"))
    assert caught.value.counterexample == {parse("f ⊥"): True, parse("f ⊤"): False}


@pytest.mark.parametrize(
    ("text", "prove"),
    [("∀p. (∃x. x ∧ p) ⇔ p", prove_valid), ("∃f. ∀x. f x ⇔ ¬f ⊤", prove_invalid)],
)
def test_a_certificate_for_the_written_file_decides_the_term(tmp_path, text, prove):
    write_qdimacs(term := parse(text), path := tmp_path / "term.qdimacs")
    theorem = prove(term, find_certificate(read_qdimacs(path), solver="builtin"))
    assert verdict(term, theorem) is (prove is prove_valid)


def test_every_run_writes_the_same_file(tmp_path):
    text = "(∀x y. x ∨ f y ∨ a) ⇔ (∃z. z ∧ b ∧ c) ∨ ∀g. g d ⇒ e"
    write_qdimacs(parse(text), tmp_path / "here")
    script = "import sys, derived, qbf; _, text, path = sys.argv; "
    script += "qbf.write_qdimacs(derived.parse(text), path)"
    subprocess.run([sys.executable, "-c", script, text, tmp_path / "there"], check=True)
    assert (tmp_path / "here").read_bytes() == (tmp_path / "there").read_bytes()


def test_clauses_at_the_top_need_no_gates():
    formula = as_problem(parse("∀a. ∃b c. ((a ⇒ b) ∧ ¬(b ∧ c)) ∧ ((a ∨ b) ∨ c)")).formula
    assert formula.clauses == ((-1, 2), (-2, -3), (1, 2, 3))


def test_independent_blocks_share_their_turns():
    term = conjunction([forall(x, exists(q, equals(x, q))) for x in variables("v", 20)])
    assert [b.universal for b in as_problem(term).formula.blocks] == [True, False]


def test_nested_equivalences_are_not_copied():
    x, term = variables("v", 31), TRUE
    for i in range(30, 0, -1):  # each level is ∃y. (y ⇔ x) ⇔ inner, which is true
        term = exists(x[i], equals(equals(x[i], x[i - 1]), term))
    assert len(as_problem(forall(x[0], term)).formula.clauses) < 30 * 30
    assert decided(forall(x[0], term))


@pytest.mark.parametrize("negated", [False, True])
def test_shared_subformulas_stay_shared(negated):
    term = p  # as a tree it has 2^60 leaves
    for x, y in zip(variables("v", 60), variables("w", 60), strict=True):
        term = conj(exists(x, conj(x, term)), forall(y, disj(y, term)))
    term = neg(exists(p, term)) if negated else exists(p, term)
    assert len(as_problem(term).formula.clauses) < 60 * 10
    assert decided(term) is not negated


def test_sharing_under_different_binders_stops_at_the_limit():
    term = conjunction(x := variables("v", 40))
    for variable in x:
        term = disj(exists(variable, term), forall(variable, term))
    with limits(expansion=1000), pytest.raises(LimitError, match="is copied for each"):
        as_problem(term)


def test_depth_needs_no_recursion():
    depth = sys.getrecursionlimit() + 200
    x = variables("v", depth)
    assert decided(forall(p, equals(p, reduce(lambda t, _: neg(t), range(2 * depth), p))))
    assert not decided(neg(quantified(block("∃", x), reduce(conj, x))))
    assert not decided(disjunction([forall(y, y) for y in x]))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (parse("λx. x"), "is not a formula"),
        (parse("∀x : person. x = x"), "only types made of bool"),
        (parse("$rain ∨ ¬$rain"), "constant rain has no fixed meaning"),
        (7, "expected a formula"),
    ],
)
def test_what_cannot_be_decided_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        decide(given)
