import random

import pytest

from derived import InputError, LimitError, limits, parse, parse_type
from kernel import Var, forall
from tests.qbf.random_terms import closed, holds, random_boolean
from tests.qbf.translation.higher_order.programs import Apply, If, Lambda, LetRec, evaluate
from tests.qbf.translation.higher_order.translation import translate


def size(program):
    return 1 if isinstance(program, bool | str) else 1 + sum(map(size, program))


def test_boolean_formulas_agree_with_brute_force():
    rng = random.Random(0)
    terms = [closed(rng, random_boolean(rng, 8)) for _ in range(100)]
    assert [evaluate(translate(term)) for term in terms] == [holds(term, {}) for term in terms]


@pytest.mark.parametrize(
    "text",
    [
        "∀x. ∃y. ∀z. (x ∨ y ∨ z) ∧ (¬x ∨ ¬y ∨ ¬z)",
        "∀f : bool → bool. ∃g z. f (g z) ⇔ z",
        # The enumeration reaches every value.
        "∀a b c d. ∃f. (f ⊥ ⊥ ⇔ a) ∧ (f ⊥ ⊤ ⇔ b) ∧ (f ⊤ ⊥ ⇔ c) ∧ (f ⊤ ⊤ ⇔ d)",
        "∀a b c d. ∃k. (k (λx. ⊥) ⇔ a) ∧ (k (λx. x) ⇔ b) ∧ (k (¬) ⇔ c) ∧ (k (λx. ⊤) ⇔ d)",
        "(∃) (λf. f = (¬))",
    ],
)
def test_true_formulas_and_their_negations(text):
    assert evaluate(translate(parse(text))) is True
    assert evaluate(translate(parse(f"¬({text})"))) is False


def test_the_program_grows_in_step_with_the_type():
    def at_order(order):
        text = "(" * (order - 2) + "bool → bool" + ") → bool" * (order - 2)
        return size(translate(forall(Var("f", parse_type(text)), parse("⊤"))))

    assert at_order(30) - at_order(20) == at_order(20) - at_order(10) > 0


def test_a_program_that_never_ends_stops_at_the_limit():
    forever = LetRec("f", Lambda("x", Apply("f", "x")), Apply("f", True))
    with limits(nesting=5000), pytest.raises(LimitError, match="nest too deep"):
        evaluate(forever)


@pytest.mark.parametrize(
    "program",
    ["x", Apply(True, True), If(Lambda("x", "x"), True, True), LetRec("x", "x", True)],
)
def test_ill_formed_programs_are_refused(program):
    with pytest.raises(InputError, match="the program"):
        evaluate(program)
