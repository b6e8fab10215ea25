"""A prover for small propositional problems, by semantic tableaux.

It takes exponential time. Its job is the lemmas that other rules instantiate; for anything large
there is `sat_replay.prove_tautology`.
"""

from collections.abc import Iterable, Mapping
from typing import Protocol

from derived.host.limits import check_time
from derived.rules.connectives import (
    CONJ,
    CONJUNCT1,
    CONJUNCT2,
    CONTR,
    DISJ1,
    DISJ2,
    DISJ_CASES,
    EXCLUDED_MIDDLE,
    IFF_INTRO,
    NOT_ELIM,
    NOT_INTRO,
    NOT_NOT_ELIM,
    TRUTH,
    P,
    Q,
    R,
)
from derived.rules.equality import AP_TERM, SYM
from derived.rules.text import public_rule
from derived.trusted.syntax.terms import as_negation, complement
from kernel import (
    ASSUME,
    CCONTR,
    DEFINITION,
    DISCH,
    EQ_MP,
    FALSE,
    IF,
    IFF,
    INST,
    MP,
    NOT,
    TRUE,
    App,
    RuleError,
    Term,
    Theorem,
    as_binary,
    neg,
)

Facts = list[Theorem]


class Extension(Protocol):
    """A decision procedure for the atoms, as in an SMT solver."""

    def consequences(self, fact: Theorem) -> Facts:
        """Return the facts that follow from one literal."""

    def examine(self, known: Mapping[Term, Theorem], last: bool) -> Facts:
        """Return more facts for a branch, such as ⊥. `last` says that no case split is left."""


def REFUTE(facts: Facts, extension: Extension) -> Theorem:
    """Derive ⊥ from the facts, with a decision procedure for their atoms."""
    return _close(facts[::-1], {}, [], extension)


@public_rule
def TAUT(conclusion: Term, hypotheses: Iterable[Term] = ()) -> Theorem:
    """Prove a small propositional consequence. Hypotheses that are not needed may be left out.

    >>> TAUT(implies(implies(implies(p, q), p), p))
    ⊢ ((p ⇒ q) ⇒ p) ⇒ p
    >>> TAUT(q, [disj(p, q), neg(p)])
    p ∨ q, ¬p ⊢ q
    """
    facts = [ASSUME(hypothesis) for hypothesis in hypotheses]
    if conclusion is not FALSE:
        facts.append(ASSUME(neg(conclusion)))
    try:
        contradiction = _close(facts, {}, [])
    except RecursionError:
        raise RuleError(f"TAUT: {conclusion} is too large: use prove_tautology") from None
    return contradiction if conclusion is FALSE else CCONTR(conclusion, contradiction)


def _close(
    new: Facts,
    known: dict[Term, Theorem],
    forks: list[tuple[Theorem, Term]],
    extension: Extension | None = None,
) -> Theorem:
    """Derive ⊥ on one branch. `forks` has each fact that awaits a case split, with its pivot."""
    known, forks = dict(known), list(forks)
    while new:
        check_time()
        if absurd := _absorb(new, known, forks, extension):
            return absurd
        new = extension.examine(known, last=not forks) if extension else []
    if not forks:
        literals = sorted(str(p) for p in known if not _consequences(known[p]) and not _pivot(p))
        raise RuleError(f"TAUT: it fails where {', '.join(literals) or '⊤'}")
    # A fork whose case is known already has one branch that closes at once, so take it first.
    fork = max(forks, key=lambda fork: fork[1] in known or complement(fork[1]) in known)
    forks.remove(fork)
    (fact, pivot), cases = fork, []
    for case in pivot, neg(pivot):
        cases.append(_close([*_given(fact, ASSUME(case)), ASSUME(case)], known, forks, extension))
        if extension and case not in cases[-1].hypotheses:  # backjumping: the split was of no use
            return cases[-1]
    return DISJ_CASES(EXCLUDED_MIDDLE(pivot), *cases)


def _absorb(
    new: Facts,
    known: dict[Term, Theorem],
    forks: list[tuple[Theorem, Term]],
    extension: Extension | None,
) -> Theorem | None:
    """Add to `known` all that follows from `new` with no case split. Return ⊥ if that follows."""
    while new:
        fact = new.pop()
        p = fact.conclusion
        if p is FALSE:
            return fact
        if p is neg(TRUE):
            return NOT_ELIM(fact, TRUTH())
        if neg(p) in known:
            return NOT_ELIM(known[neg(p)], fact)
        if (denied := as_negation(p)) in known:
            return NOT_ELIM(fact, known[denied])
        if p not in known:
            known[p] = fact
            if (pivot := _pivot(p)) is None:
                new += _consequences(fact) or (extension.consequences(fact) if extension else [])
            else:
                forks.append((fact, pivot))
    return None


def _iff(p: Term) -> tuple[Term, Term] | None:
    match p:
        case App(App(relation, left), right) if relation is IFF:
            return left, right
    return None


def _pivot(p: Term) -> Term | None:
    """Return the left operand of a formula that needs a case split on it, and otherwise None."""
    if (denied := as_negation(p)) is None:
        parts = as_binary("∨", p) or as_binary("⇒", p) or _iff(p)
    else:
        parts = as_binary("∧", denied) or _iff(denied)
    return parts[0] if parts else None


def _deny(p: Term, fact: Theorem, opposite: Theorem) -> Theorem:
    """Derive ¬p from `⊢ ¬q` and `p ⊢ q`."""
    return NOT_INTRO(p, NOT_ELIM(fact, opposite))


def _consequences(fact: Theorem) -> Facts:
    """Return what follows from a fact with no case split."""
    denied = as_negation(fact.conclusion)
    match denied or fact.conclusion:
        case App(App(App(operator, p), q), r) if operator is IF:
            unfolding = INST({P: p, Q: q, R: r}, DEFINITION(IF))
            return [EQ_MP(AP_TERM(NOT, unfolding) if denied else unfolding, fact)]
    if denied is None:
        return [CONJUNCT1(fact), CONJUNCT2(fact)] if as_binary("∧", fact.conclusion) else []
    if as_negation(denied):
        return [NOT_NOT_ELIM(fact)]
    if parts := as_binary("∨", denied):
        p, q = parts
        return [_deny(p, fact, DISJ1(ASSUME(p), q)), _deny(q, fact, DISJ2(p, ASSUME(q)))]
    if parts := as_binary("⇒", denied):
        p, q = parts
        vacuous = _vacuous(p, q, ASSUME(neg(p)))
        return [CCONTR(p, NOT_ELIM(fact, vacuous)), _deny(q, fact, DISCH(p, ASSUME(q)))]
    return []


def _vacuous(p: Term, q: Term, not_p: Theorem) -> Theorem:
    """Derive `p ⇒ q` from ¬p."""
    return DISCH(p, CONTR(q, NOT_ELIM(not_p, ASSUME(p))))


def _given(fact: Theorem, case: Theorem) -> Facts:
    """Return what a fact says of its right operand, given the `case` for its left one."""
    denied = as_negation(fact.conclusion)
    formula = denied or fact.conclusion
    name, (p, q) = next((n, parts) for n in "∧∨⇒=" if (parts := as_binary(n, formula)))
    match name, denied is None, case.conclusion is p:
        case "∨", _, False:
            return [DISJ_CASES(fact, CONTR(q, NOT_ELIM(case, ASSUME(p))), ASSUME(q))]
        case "⇒", _, True:
            return [MP(fact, case)]
        case "∧", _, True:
            return [_deny(q, fact, CONJ(case, ASSUME(q)))]
        case "=", True, True:
            return [EQ_MP(fact, case)]
        case "=", True, False:
            return [_deny(q, case, EQ_MP(SYM(fact), ASSUME(q)))]
        case "=", False, True:
            return [_deny(q, fact, IFF_INTRO(DISCH(p, ASSUME(q)), DISCH(q, case)))]
        case "=", False, False:
            both_false = IFF_INTRO(_vacuous(p, q, case), _vacuous(q, p, ASSUME(neg(q))))
            return [CCONTR(q, NOT_ELIM(fact, both_false))]
    return []
