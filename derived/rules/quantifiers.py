"""The quantifier rules, for a whole prefix at once.

Every variable is its own witness or instance, so nothing is substituted, and each quantifier costs
a few inferences however large the body is. Use INST for other witnesses.
"""

from collections.abc import Sequence
from functools import reduce

from derived.rules.equality import ABS, AP_TERM, AP_THM, SYM, TRANS
from derived.trusted.builders import Prefix, abstracted, quantified
from derived.trusted.syntax.terms import expect_binary, right_side, spine
from kernel import (
    ASSUME,
    BETA,
    CHOOSE,
    CUT,
    EXISTS,
    GEN,
    INST,
    MK_COMB,
    REFL,
    SPEC,
    App,
    Term,
    Theorem,
    Var,
    exists,
    forall,
)


def BIND_CONCLUSION(prefix: Prefix, theorem: Theorem) -> Theorem:
    """Quantify the conclusion.

          Γ ⊢ p
        ──────────  no universal of the prefix Π is free in Γ
        Γ ⊢ Π. p

    >>> BIND_CONCLUSION([("∀", q), ("∃", p)], ASSUME(p))
    p ⊢ ∀q. ∃p. p
    """
    for quantifier, x in reversed(prefix):
        if quantifier == "∀":
            theorem = GEN(x, theorem)
        else:
            theorem = EXISTS(exists(x, theorem.conclusion), x, theorem)
    return theorem


def BIND_HYPOTHESIS(prefix: Prefix, p: Term, theorem: Theorem) -> Theorem:
    """Quantify the hypothesis p.

          Γ, p ⊢ q
        ───────────  no existential of the prefix Π is free in Γ or q
        Γ, Π. p ⊢ q

    >>> BIND_HYPOTHESIS([("∃", q), ("∀", p)], p, ASSUME(p))
    ∃q. ∀p. p ⊢ p
    """
    for quantifier, x in reversed(prefix):
        if quantifier == "∀":
            theorem = CUT([SPEC(x, ASSUME(p := forall(x, p)))], theorem)
        else:
            theorem = CHOOSE(x, ASSUME(p := exists(x, p)), theorem)
    return theorem


def BIND_BOTH(before: Prefix, p: Term, after: Prefix, theorem: Theorem) -> Theorem:
    """Quantify both the hypothesis p and the conclusion. The prefixes may differ where vacuous.

            Γ, p ⊢ q
        ────────────────  no variable of the prefix Π is free in Γ
        Γ, Π. p ⊢ Π. q

    >>> BIND_BOTH([("∃", p)], conj(p, q), [("∃", p)], CONJUNCT1(ASSUME(conj(p, q))))
    ∃p. p ∧ q ⊢ ∃p. p
    """
    for left, right in zip(reversed(before), reversed(after), strict=True):
        if left[0] == "∀":
            theorem = BIND_CONCLUSION([right], BIND_HYPOTHESIS([left], p, theorem))
        else:
            theorem = BIND_HYPOTHESIS([left], p, BIND_CONCLUSION([right], theorem))
        p = quantified([left], p)
    return theorem


def BIND_EQUATION(prefix: Prefix, equation: Theorem) -> Theorem:
    """Quantify both sides.

            Γ ⊢ p ⇔ q
        ─────────────────  no variable of the prefix Π is free in Γ
        Γ ⊢ Π. p ⇔ Π. q

    >>> BIND_EQUATION([("∀", p)], REFL(p))
    ⊢ (∀p. p) ⇔ ∀p. p
    """
    for quantifier, x in reversed(prefix):
        constant, _ = spine(quantified([(quantifier, x)], right_side(equation)))
        equation = AP_TERM(constant, ABS(x, equation))
    return equation


def APPLY_TO_OWN(variables: Sequence[Var], body: Term) -> Theorem:
    """Prove `⊢ (λx1 … xn. body) x1 … xn = body`. One INST of it does n β-steps in one walk.

    >>> APPLY_TO_OWN([p, q], conj(q, p))
    ⊢ (λp q. q ∧ p) p q ⇔ q ∧ p
    """
    equation = REFL(abstracted(variables, body))
    for x in variables:
        equation = TRANS(AP_THM(equation, x), BETA(App(right_side(equation), x)))
    return equation


def LEIBNIZ(variables: Sequence[Var], body: Term, equations: Sequence[Theorem]) -> Theorem:
    """Substitute equals for equals in a term.

        Γ ⊢ s1 = t1   …   Γ ⊢ sn = tn
        ─────────────────────────────
          Γ ⊢ body[s/x] = body[t/x]

    >>> LEIBNIZ([p], neg(p), [ASSUME(equals(q, r))])
    q ⇔ r ⊢ ¬q ⇔ ¬r
    """
    application = APPLY_TO_OWN(variables, body)
    sides = (expect_binary("LEIBNIZ", "=", equation.conclusion) for equation in equations)
    left, right = (
        INST(dict(zip(variables, terms, strict=True)), application)
        for terms in zip(*sides, strict=True)
    )
    same = reduce(MK_COMB, equations, REFL(abstracted(variables, body)))
    return TRANS(SYM(left), TRANS(same, right))
