"""Move the negations at the front of a formula inwards, past its quantifiers.

Prenexing could do this too, but it renames the variables of every block that it moves. The negation
of a large QBF is far cheaper this way.
"""

from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.equality import TRANS
from derived.rules.quantifiers import BIND_CONCLUSION, BIND_EQUATION, BIND_HYPOTHESIS
from derived.rules.schemas import A, Schema
from derived.syntax.structure import OTHER, quantifier_of
from derived.trusted.builders import quantified
from derived.trusted.syntax.terms import as_negation
from kernel import (
    ASSUME,
    CCONTR,
    DEDUCT_ANTISYM,
    REFL,
    Term,
    Theorem,
    Var,
    as_quantified,
    equals,
    neg,
)

DOUBLE_NEGATION = Schema([], equals(neg(neg(A)), A))


def NEGATIONS_INWARD(term: Term) -> Theorem:
    """Prove `⊢ term ⇔ Π. p`, where p does not start with ¬¬ or with a negated quantifier.

    >>> NEGATIONS_INWARD(parse("¬∀p. ¬∃q. p ∧ q"))
    ⊢ ¬(∀p. ¬∃q. p ∧ q) ⇔ ∃p q. p ∧ q
    """
    steps: list[Theorem | tuple[str, Var]] = []
    while True:
        denied = as_negation(term)
        if denied and (inner := as_negation(denied)):
            steps.append(DOUBLE_NEGATION([inner]))
            term = inner
        elif (quantifier := quantifier_of(denied or term)) is None:
            break
        elif parts := as_quantified(quantifier, denied or term):
            x, term = parts
            if denied:
                steps.append(DE_MORGAN(quantifier, x, term))
                quantifier, term = OTHER[quantifier], neg(term)
            steps.append((quantifier, x))
    while steps and not isinstance(last := steps[-1], Theorem):  # below here nothing changes
        term = quantified([last], term)
        steps.pop()
    equation = REFL(term)
    for step in reversed(steps):
        equation = (
            TRANS(step, equation) if isinstance(step, Theorem) else BIND_EQUATION([step], equation)
        )
    return equation


def DE_MORGAN(quantifier: str, x: Var, p: Term) -> Theorem:
    """Prove `⊢ ¬(∀x. p) ⇔ ∃x. ¬p`, or `⊢ ¬(∃x. p) ⇔ ∀x. ¬p`."""
    own, dual = [(quantifier, x)], [(OTHER[quantifier], x)]
    whole, moved = quantified(own, p), quantified(dual, neg(p))
    absurd = NOT_ELIM(ASSUME(neg(p)), ASSUME(p))
    if quantifier == "∀":
        backward = BIND_HYPOTHESIS(dual, neg(p), NOT_INTRO(whole, BIND_HYPOTHESIS(own, p, absurd)))
        holds = CCONTR(p, NOT_ELIM(ASSUME(neg(moved)), BIND_CONCLUSION(dual, ASSUME(neg(p)))))
        forward = CCONTR(moved, NOT_ELIM(ASSUME(neg(whole)), BIND_CONCLUSION(own, holds)))
    else:
        backward = NOT_INTRO(whole, BIND_HYPOTHESIS(own, p, BIND_HYPOTHESIS(dual, neg(p), absurd)))
        fails = NOT_INTRO(p, NOT_ELIM(ASSUME(neg(whole)), BIND_CONCLUSION(own, ASSUME(p))))
        forward = BIND_CONCLUSION(dual, fails)
    return DEDUCT_ANTISYM(backward, forward)
