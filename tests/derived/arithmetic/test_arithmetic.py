"""ARITH_TAC and EVAL against Python's own integers."""

import random
import re
from collections import Counter
from itertools import product

import pytest

from minilcf import *
from tests.rounds import rounds


def random_term(rng, depth, products=False):
    """As text for us, and for Python."""
    if not depth or rng.random() < 0.3:
        text = rng.choice(
            ["x", "y", "z", str(rng.randint(0, 9)), f"({rng.randint(2, 7)} * {rng.choice('xyz')})"]
        )
        return text, text
    (a, p), (b, q) = random_term(rng, depth - 1, products), random_term(rng, depth - 1, products)
    sign = rng.choice("+*" if products else "+++-")
    return f"({a} {sign} {b})", f"max({p} {sign} {q}, 0)"


def random_formula(rng, depth):
    if not depth:
        (a, p), (b, q) = random_term(rng, 2), random_term(rng, 1)
        ours, theirs = rng.choice(
            [("=", "=="), ("≠", "!="), ("≤", "<="), ("<", "<"), (">", ">"), ("≥", ">=")]
        )
        return f"({a} {ours} {b})", f"({p} {theirs} {q})"
    (a, p), (b, q) = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    ours, theirs = rng.choice(
        [("∧", "&"), ("∨", "|"), ("∨", "|"), ("⇒", "<="), ("⇒", "<="), ("⇔", "==")]
    )
    return f"({a} {ours} {b})", f"({p} {theirs} {q})"


def test_a_linear_goal_is_proved_or_gets_a_true_counterexample():
    rng, N, outcomes = random.Random(0), naturals(), Counter()
    for _ in rounds(250):
        ours, theirs = random_formula(rng, 2)
        holds = eval(f"lambda x=0, y=0, z=0: {theirs}")
        try:
            N.prove(ours, ARITH_TAC)
        except RuleError as error:
            message = str(error)
        else:
            assert all(holds(*values) for values in product(range(5), repeat=3))
            outcomes["proved"] += 1
            continue
        assert "is false" in message, (ours, message)
        assert not holds(**{x: int(n) for x, n in re.findall(r"(\w) = (\d+)", message)})
        outcomes["refuted"] += 1
    assert min(outcomes["proved"], outcomes["refuted"]) >= 5


def test_identities_and_closed_terms():
    rng, N = random.Random(1), naturals()
    for _ in rounds(50):
        (a, p), (b, _), (c, _) = (random_term(rng, 2, products=True) for _ in range(3))
        N.prove(f"{a} * ({b} + {c}) = {c} * {a} + {b} * {a}", ARITH_TAC)
        closed = a.translate(str.maketrans("xyz", "120"))
        value = as_binary("=", EVAL(N, closed).conclusion)[1]
        assert value is N.parse(str(eval(p, {"x": 1, "y": 2, "z": 0})))


@pytest.mark.parametrize(
    "goal",
    [
        "2 * x ≠ 2 * y + 1",
        "3 * x + 5 * y ≠ 7",
        "¬(27 ≤ 11*x + 13*y ∧ 11*x + 13*y ≤ 45 ∧ 9*y ≤ 7*x + 10 ∧ 7*x ≤ 9*y + 4)",
        "x - y - z = x - (y + z)",
        "(if p then x else y) ≤ x + y",
        "f (x : nat) ≤ f y, f y < 3 ⊢ f x ≠ 3",
        "(∃k. n = 2 * k) ⇒ n ≠ 7",
    ],
)
def test_goals_that_need_cuts_cases_or_atoms(goal):
    N = naturals(laws=False)
    assert N.prove(goal, ARITH_TAC).conclusion is N.proof(goal).goals[0].conclusion


@pytest.mark.parametrize(
    ("goal", "tactic"),
    [("10000 * x + 9999 < 10000 * (x + 1)", ARITH_TAC), ("100 * 100 - 4321 = 5679", EVAL_TAC)],
)
def test_the_inferences_follow_the_digits_and_not_the_number(goal, tactic):
    N = naturals()
    N.prove("2 * (3 - x) < 7 + x * x", ARITH_TAC)  # most of the laws are proved by now
    with measuring() as statistics:
        N.prove(goal, tactic)
    assert statistics.inferences.total() < 30_000


def test_a_true_goal_that_is_not_linear_is_not_called_false():
    with pytest.raises(RuleError, match="does not follow, for a product"):
        naturals().prove("x ≤ x * x", ARITH_TAC)
