"""Derived rules for equality."""

from collections.abc import Mapping
from typing import cast

from derived.rules.text import TypeHint, public_rule
from derived.trusted.syntax.terms import expect_binary, right_side
from kernel import (
    BETA,
    EQ_MP,
    EXT,
    INST,
    MK_COMB,
    REFL,
    Abs,
    App,
    FunctionType,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    as_binary,
    is_free,
)


@public_rule
def AP_TERM(function: Term, equation: Theorem) -> Theorem:
    """Apply a function to both sides.

          Γ ⊢ s = t
        ─────────────
        Γ ⊢ f s = f t

    >>> AP_TERM(NOT, ASSUME(equals(p, q)))
    p ⇔ q ⊢ ¬p ⇔ ¬q
    """
    return MK_COMB(REFL(function), equation)


def _domain_of_sides(equation: Term) -> Type | None:
    sides = as_binary("=", equation)
    return sides[0].type.domain if sides and isinstance(sides[0].type, FunctionType) else None


@TypeHint("argument", "equation", _domain_of_sides).rule
def AP_THM(equation: Theorem, argument: Term) -> Theorem:
    """Apply both sides to an argument.

          Γ ⊢ f = g
        ─────────────
        Γ ⊢ f t = g t

    >>> AP_THM(REFL(NOT), p)
    ⊢ ¬p ⇔ ¬p
    """
    return MK_COMB(equation, REFL(argument))


@public_rule
def SYM(equation: Theorem) -> Theorem:
    """Swap the sides of an equation.

        Γ ⊢ s = t
        ─────────
        Γ ⊢ t = s

    >>> SYM(ASSUME(equals(p, q)))
    p ⇔ q ⊢ q ⇔ p
    """
    s, _ = expect_binary("SYM", "=", equation.conclusion)
    reflexive = REFL(s)
    relation = _operator(_operator(equation.conclusion))
    return EQ_MP(MK_COMB(AP_TERM(relation, equation), reflexive), reflexive)


@public_rule
def TRANS(first: Theorem, second: Theorem) -> Theorem:
    """Chain two equations.

        Γ ⊢ r = s    Δ ⊢ s = t
        ──────────────────────
            Γ ∪ Δ ⊢ r = t

    >>> TRANS(ASSUME(equals(p, q)), ASSUME(equals(q, r)))
    p ⇔ q, q ⇔ r ⊢ p ⇔ r
    """
    _, s = expect_binary("TRANS", "=", first.conclusion)
    start, _ = expect_binary("TRANS", "=", second.conclusion)
    if not alpha_equal(s, start):
        raise RuleError(f"TRANS: the first equation ends in {s}, but the second starts at {start}")
    return EQ_MP(AP_TERM(_operator(first.conclusion), second), first)


@public_rule
def ABS(x: Var, equation: Theorem) -> Theorem:
    """Abstract both sides of an equation over a variable.

              Γ ⊢ s = t
        ─────────────────────  x not free in Γ
        Γ ⊢ (λx. s) = (λx. t)

    >>> ABS(p, REFL(neg(p)))
    ⊢ (λp. ¬p) = λp. ¬p
    """
    s, t = expect_binary("ABS", "=", equation.conclusion)
    for hypothesis in equation.hypotheses:
        if is_free(x, hypothesis):
            raise RuleError(f"ABS: {x} is free in {hypothesis}")
    left, right = BETA(App(Abs(x, s), x)), BETA(App(Abs(x, t), x))
    return EXT(TRANS(TRANS(left, equation), SYM(right)))


@public_rule
def ALPHA(term: Term, theorem: Theorem) -> Theorem:
    """Restate a theorem as `term`, which differs only in the names of bound variables.

    >>> ALPHA(forall(q, q), ASSUME(forall(p, p)))
    ∀p. p ⊢ ∀q. q
    """
    return theorem if theorem.conclusion is term else EQ_MP(REFL(term), theorem)


def _operator(application: Term) -> Term:
    return cast(App, application).function


def substituted(substitution: Mapping[Var, Term], term: Term) -> Term:
    """Return the term with the substitution applied, exactly as INST would apply it.

    >>> substituted({p: q}, forall(q, disj(p, q)))
    ∀q'. q ∨ q'
    """
    return right_side(INST(substitution, REFL(term)))
