"""Formulas in which a predicate is strictly positive, and which are thus monotone in it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import cast

from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2, DISJ1, DISJ2, DISJ_CASES, UNDISCH
from derived.syntax.structure import quantifier_of
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import spine
from kernel import (
    AND,
    ASSUME,
    CHOOSE,
    CUT,
    DISCH,
    EXISTS,
    GEN,
    IMPLIES,
    OR,
    SPEC,
    Abs,
    RuleError,
    Term,
    Theorem,
    Var,
    exists,
    is_free,
)


def occurrences(predicate: Var, term: Term) -> Iterator[Term]:
    """Yield each application of the predicate.

    Raise `RuleError` if one is not strictly positive.
    """
    if not is_free(predicate, term):
        return
    head, parts = spine(term)
    if head is predicate and not any(is_free(predicate, part) for part in parts):
        yield term
    elif quantifier_of(term):
        yield from occurrences(predicate, cast(Abs, parts[0]).body)
    elif head in (AND, OR) or (head is IMPLIES and not is_free(predicate, parts[0])):
        for part in parts:
            yield from occurrences(predicate, part)
    else:
        where = "only under ∧, ∨, ∀ and ∃, and to the right of ⇒"
        cause = f"in a premise, {predicate.name} can stand {where}"
        raise RuleError(f"`{plainly(term)}` may not be monotone: {cause}")


def mapped(predicate: Var, replace: Callable[[Term], Term], term: Term) -> Term:
    """Return the term with `replace(occurrence)` for each application of the predicate."""
    head, parts = spine(term)
    if head is predicate or not is_free(predicate, term):
        return replace(term) if head is predicate else term
    if isinstance(binder := parts[0], Abs):
        return head(Abs(binder.variable, mapped(predicate, replace, binder.body)))
    return head(*(mapped(predicate, replace, part) for part in parts))


def MONO(predicate: Var, weaken: Callable[[Theorem], Theorem], fact: Theorem) -> Theorem:
    """Derive the fact with each application of the predicate replaced by what `weaken` derives."""
    term = fact.conclusion
    head, parts = spine(term)
    if head is predicate or not is_free(predicate, term):
        return weaken(fact) if head is predicate else fact
    inside = partial(MONO, predicate, weaken)
    if head is AND:
        return CONJ(inside(CONJUNCT1(fact)), inside(CONJUNCT2(fact)))
    if head is OR:
        left, right = (inside(ASSUME(part)) for part in parts)
        return DISJ_CASES(fact, DISJ1(left, right.conclusion), DISJ2(left.conclusion, right))
    if head is IMPLIES:
        return CUT([fact], DISCH(parts[0], inside(UNDISCH(ASSUME(term)))))
    binder = cast(Abs, parts[0])
    x = binder.variable
    if quantifier_of(term) == "∀":
        return CUT([fact], GEN(x, inside(SPEC(x, ASSUME(term)))))
    body = inside(ASSUME(binder.body))
    return CHOOSE(x, fact, EXISTS(exists(x, body.conclusion), x, body))
