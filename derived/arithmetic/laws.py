"""The lemmas that binary arithmetic, normalisation and linear reasoning instantiate."""

from collections.abc import Callable

from derived.rewriting.matching import SPEC_ALL
from derived.rules.connectives import UNDISCH
from derived.rules.equality import SYM
from derived.rules.lemmas import lemma
from derived.syntax.structure import split_block
from derived.tactics.applying import APPLY_TAC, MP_ALL
from derived.tactics.basic import (
    CCONTR_TAC,
    DISCH_TAC,
    EQ_TAC,
    EXISTS_TAC,
    GEN_TAC,
    STRIP_ASSUME_TAC,
    STRIP_TAC,
    SUBGOAL_TAC,
)
from derived.tactics.goals import Goal, Outcome, Tactic
from derived.tactics.induction import CASES_TAC, INDUCT_TAC, substituting
from derived.tactics.rewriting import ASM_REWRITE_TAC, REWRITE_TAC, RW_TAC
from derived.tactics.tacticals import REPEAT, THEN
from derived.theories.constructors import constructor_laws
from derived.theories.naturals import shared_naturals
from derived.theories.theory import Theory
from derived.trusted.theories.datatypes import NATURALS
from kernel import ASSUME, INST, RuleError, Term, Theorem, Var, as_binary

_ALGEBRA = {
    "one": "S 0 = S (0 + 0)",
    "succ_odd": "∀a c. S a = c ⇒ S (S (a + a)) = c + c",
    "add_even_even": "∀a b c. a + b = c ⇒ a + a + (b + b) = c + c",
    "add_even_odd": "∀a b c. a + b = c ⇒ a + a + S (b + b) = S (c + c)",
    "add_odd_even": "∀a b c. a + b = c ⇒ S (a + a) + (b + b) = S (c + c)",
    "add_odd_odd": "∀a b c d. a + b = c ⇒ S c = d ⇒ S (a + a) + S (b + b) = d + d",
    "mul_unit": "∀b. S (0 + 0) * b = b",
    "mul_even": "∀a b c. a * b = c ⇒ (a + a) * b = c + c",
    "mul_odd": "∀a b c d. a * b = c ⇒ c + c + b = d ⇒ S (a + a) * b = d",
    "count_even": "∀x y z a. y = x + a ⇒ z = y + a ⇒ z = x + (a + a)",
    "count_odd": "∀x y z a. y = x + a ⇒ z = y + a ⇒ S z = x + S (a + a)",
    "atom": "∀x. x = S (0 + 0) * (x * 1) + 0",
    "constant": "∀c. c = c * 1 + 0",
    "sum_left": "∀a p q r. p + q = r ⇒ a + p + q = a + r",
    "sum_right": "∀a p q r. p + q = r ⇒ p + (a + q) = a + r",
    "sum_both": "∀a b c m p q r. a + b = c ⇒ p + q = r ⇒ a * m + p + (b * m + q) = c * m + r",
    "factor_left": "∀x m n k. m * n = k ⇒ x * m * n = x * k",
    "factor_right": "∀x m n k. m * n = k ⇒ m * (x * n) = x * k",
    "scale": "∀a b c m n k p q. a * b = c ⇒ m * n = k ⇒ a * m * p = q ⇒ "
    "a * m * (b * n + p) = c * k + q",
    "product": "∀a p q r s t. a * q = s ⇒ p * q = t ⇒ s + t = r ⇒ (a + p) * q = r",
}


def law(name: str, terms: tuple[Term, ...], *premises: Theorem) -> Theorem:
    """Instantiate the law of this name with terms, and discharge its first premises by theorems."""
    variables, theorem = _proved(name)
    return MP_ALL(INST(dict(zip(variables, terms, strict=True)), theorem), *premises)


@lemma
def _proved(name: str) -> tuple[list[Var], Theorem]:
    """Prove a law on first use, and return its variables and the theorem without its ∀s."""
    N = shared_naturals()
    if name in N.theorems:
        theorem = N.theorems[name]
    elif name in _ALGEBRA:
        theorem = N.prove(
            _ALGEBRA[name], THEN(REPEAT(STRIP_TAC), REPEAT(_substitute_variable), _by_algebra(N))
        )
    else:
        theorem = N.prove(*_ORDER[name](N))
    return split_block("∀", theorem.conclusion)[0], SPEC_ALL(theorem)


def law_itself(name: str) -> Theorem:
    """Return the law of this name, with its variables free."""
    return _proved(name)[1]


def _substitute_variable(goal: Goal) -> Outcome:
    """Use a hypothesis `x = t` or `t = x` to replace the variable x throughout the goal."""
    for hypothesis in goal.hypotheses:
        sides = as_binary("=", hypothesis)
        if sides and isinstance(sides[1], Var):
            return substituting(SYM(ASSUME(hypothesis)))(goal)
        if sides and isinstance(sides[0], Var):
            return substituting(ASSUME(hypothesis))(goal)
    raise RuleError("no hypothesis is left to put in")


def _by_algebra(N: Theory) -> Tactic:
    """Return a tactic that proves equations by the laws of a commutative semiring."""
    sums = N.add_zero, N.zero_add, N.add_succ, N.succ_add, N.add_assoc, N.add_comm, N.add_left_comm
    products = N.mul_zero, N.zero_mul, N.mul_succ, N.succ_mul, N.mul_add, N.add_mul
    return REWRITE_TAC(*sums, *products, N.mul_assoc, N.mul_comm, N.mul_left_comm)


_Proof = tuple[str, list[Tactic]]


def _witness(N: Theory, statement: str, witness: str) -> _Proof:
    """Return a proof of a statement about ≤ that gives the difference of the sides as a witness."""
    unfolded = THEN(REWRITE_TAC(N.le_def), REPEAT(STRIP_TAC), REPEAT(_substitute_variable))
    return statement, [THEN(unfolded, EXISTS_TAC(witness), _by_algebra(N))]


def _not_le_zero(N: Theory) -> _Proof:
    return "∀a. ¬(S a ≤ 0)", [REWRITE_TAC(N.le_def, N.succ_add, constructor_laws(NATURALS))]


def _not_le(N: Theory) -> _Proof:
    laws = N.zero_le, N.succ_le_succ, law_itself("not_le_zero")
    cases = THEN(INDUCT_TAC, CASES_TAC("b"), ASM_REWRITE_TAC(*laws))
    return "∀a b. ¬(a ≤ b) ⇔ S b ≤ a", [cases]


def _equal(N: Theory) -> _Proof:
    forward = THEN(DISCH_TAC, ASM_REWRITE_TAC(N.le_refl))
    return "∀a b. a = b ⇔ a ≤ b ∧ b ≤ a", [
        GEN_TAC,
        GEN_TAC,
        EQ_TAC,
        forward,
        APPLY_TAC(N.le_antisymm),
    ]


def _cancel(N: Theory) -> _Proof:
    statement = "∀a b l r. a ≤ b ⇒ b + l = a + r ⇒ l ≤ r"
    unfolded = THEN(REWRITE_TAC(N.le_def), REPEAT(STRIP_TAC), _substitute_variable, EXISTS_TAC("d"))
    shorter = REWRITE_TAC(N.add_assoc, N.add_left_cancel, at="h1")
    return statement, [unfolded, shorter, RW_TAC("h1", backward=True), _by_algebra(N)]


def _divide(N: Theory) -> _Proof:
    """Prove the cut rule.

    If l > r, the left side exceeds the right by a multiple, not just by c.
    """
    statement = "∀c e l r. S (c + e) * l ≤ S (c + e) * r + c ⇒ l ≤ r"
    too_much = map(
        N.parse, ["S (c + e) * (S r + d)", "S (c + e) * r + c", "S (e + S (c + e) * d)", "0"]
    )
    return statement, [
        THEN(REPEAT(STRIP_TAC), CCONTR_TAC, RW_TAC(law_itself("not_le"), N.le_def, at="h2")),
        THEN(STRIP_ASSUME_TAC("h2"), _substitute_variable),
        SUBGOAL_TAC("S (e + S (c + e) * d) ≤ 0"),
        APPLY_TAC(UNDISCH(law("cancel", tuple(too_much)))),
        _by_algebra(N),
        REWRITE_TAC(law_itself("not_le_zero"), at=-1),
    ]


def _minus(N: Theory) -> _Proof:
    statement = "∀a b. a ≤ b ∧ a - b = 0 ∨ a = b + (a - b)"
    laws = N.sub_def, N.zero_le, N.succ_le_succ, N.zero_add, N.succ_add, N.succ_eq
    return statement, [THEN(INDUCT_TAC, CASES_TAC("b"), ASM_REWRITE_TAC(*laws))]


_ORDER: dict[str, Callable[[Theory], _Proof]] = {
    "combine": lambda N: _witness(
        N, "∀j k a b c e. a ≤ b ⇒ c ≤ e ⇒ j * a + k * c ≤ j * b + k * e", "j * d + k * d'"
    ),
    "not_le_zero": _not_le_zero,
    "not_le": _not_le,
    "equal": _equal,
    "cancel": _cancel,
    "divide": _divide,
    "minus": _minus,
}
