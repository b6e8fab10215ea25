"""Theorems that relate a quantified formula to its instances, for use as propositional facts.

With enough of these, any first-order theorem becomes a tautology in which the quantified formulas
are atoms. That is Herbrand's theorem in Henkin's form, and it needs no choice operator.
"""

from typing import cast

from derived.rules.connectives import CONTR, NOT_ELIM
from derived.rules.equality import ALPHA
from derived.trusted.syntax.terms import right_side
from kernel import (
    ASSUME,
    BETA,
    CCONTR,
    CHOOSE,
    DISCH,
    EXISTS,
    GEN,
    SPEC,
    Abs,
    App,
    Term,
    Theorem,
    Var,
    as_quantified,
    exists,
    implies,
    neg,
)


def INSTANCE(formula: Term, t: Term) -> Theorem:
    """Prove `⊢ (∀x. p) ⇒ p[t/x]`, or `⊢ p[t/x] ⇒ ∃x. p`.

    >>> INSTANCE(exists(p, neg(p)), q)
    ⊢ ¬q ⇒ ∃p. ¬p
    """
    if as_quantified("∀", formula):
        return DISCH(formula, SPEC(t, ASSUME(formula)))
    instance = _at(formula, t)
    return DISCH(instance, EXISTS(formula, t, ASSUME(instance)))


def DRINKER(formula: Term, v: Var) -> Theorem:
    """Prove `⊢ ∃v. p[v/x] ⇒ ∀x. p`, or `⊢ ∃v. (∃x. p) ⇒ p[v/x]`, for a v that is not free in it.

    Someone is such that if they drink, everyone does: anyone who does not, if there is one.

    >>> DRINKER(forall(p, p), q)
    ⊢ ∃q. q ⇒ ∀p. p
    """
    at_v, universal = _at(formula, v), as_quantified("∀", formula)
    claim = exists(v, implies(at_v, formula) if universal else implies(formula, at_v))

    def shown(proof: Theorem) -> Theorem:
        return EXISTS(claim, v, DISCH(at_v if universal else formula, proof))

    def absurd(proof: Theorem) -> Theorem:
        return NOT_ELIM(ASSUME(neg(claim)), shown(proof))

    if universal:
        vacuous = CONTR(formula, NOT_ELIM(ASSUME(neg(at_v)), ASSUME(at_v)))
        all_do = ALPHA(formula, GEN(v, CCONTR(at_v, absurd(vacuous))))
        return CCONTR(claim, absurd(all_do))
    none = CHOOSE(v, ASSUME(formula), absurd(ASSUME(at_v)))
    return CCONTR(claim, absurd(CONTR(at_v, none)))


def witness_property(existence: Theorem) -> Term:
    """Return the body of a `DRINKER` theorem, which is the hypothesis that CHOOSE discharges."""
    return cast(Abs, cast(App, existence.conclusion).argument).body


def _at(formula: Term, t: Term) -> Term:
    """Return the body of a quantified formula, with t for its variable."""
    return right_side(BETA(App(cast(App, formula).argument, t)))
