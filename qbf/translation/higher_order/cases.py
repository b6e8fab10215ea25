"""Split a formula on the two values of a Boolean variable."""

from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2, EQF_INTRO, EQT_INTRO
from derived.rules.quantifiers import LEIBNIZ
from derived.rules.schemas import A, B, C, D, Schema
from derived.trusted.syntax.terms import right_side
from kernel import (
    ASSUME,
    DEDUCT_ANTISYM,
    DISCH,
    FALSE,
    GEN,
    SPEC,
    TRUE,
    Term,
    Theorem,
    Var,
    equals,
    forall,
    implies,
    ite,
    neg,
)

_EITHER = Schema([implies(A, equals(B, C)), implies(neg(A), equals(B, D))], equals(B, ite(A, C, D)))
_BOTH = Schema([equals(B, ite(A, C, D)), C, D], B)


def SHANNON(x: Var, p: Term) -> Theorem:
    """Shannon's expansion: `⊢ p ⇔ if x then p[⊤/x] else p[⊥/x]`.

    >>> SHANNON(p, conj(p, q))
    ⊢ p ∧ q ⇔ if p then ⊤ ∧ q else ⊥ ∧ q
    """
    high = LEIBNIZ([x], p, [EQT_INTRO(ASSUME(x))])
    low = LEIBNIZ([x], p, [EQF_INTRO(ASSUME(neg(x)))])
    letters = [x, p, right_side(high), right_side(low)]
    return _EITHER(letters, DISCH(x, high), DISCH(neg(x), low))


def BOTH_CASES(x: Var, p: Term) -> Theorem:
    """Universal expansion: `⊢ (∀x. p) ⇔ p[⊥/x] ∧ p[⊤/x]`.

    >>> BOTH_CASES(p, disj(p, q))
    ⊢ (∀p. p ∨ q) ⇔ (⊥ ∨ q) ∧ (⊤ ∨ q)
    """
    low, high = (SPEC(value, ASSUME(forall(x, p))) for value in (FALSE, TRUE))
    cases = CONJ(low, high)
    both = ASSUME(cases.conclusion)
    letters = [x, p, high.conclusion, low.conclusion]
    general = _BOTH(letters, SHANNON(x, p), CONJUNCT2(both), CONJUNCT1(both))
    return DEDUCT_ANTISYM(GEN(x, general), cases)
