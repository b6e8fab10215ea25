"""Taking apart and rebuilding terms that are deep and shared."""

from collections.abc import Mapping, Sequence

from derived.trusted.builders import applied
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import spine
from kernel import (
    AND,
    BOOL,
    FALSE,
    IF,
    IFF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    Abs,
    App,
    Term,
    Var,
    as_quantified,
)

CONNECTIVES = frozenset({TRUE, FALSE, NOT, AND, OR, IMPLIES, IFF, IF})
OTHER = {"∀": "∃", "∃": "∀"}


def quantifier_of(term: Term) -> str | None:
    """Return "∀" or "∃" if the term starts with that quantifier, and otherwise None."""
    return "∀" if as_quantified("∀", term) else "∃" if as_quantified("∃", term) else None


def split_block(quantifier: str, term: Term) -> tuple[list[Var], Term]:
    """Return the distinct variables of the term's leading block of this quantifier, and the body.

    >>> split_block("∀", parse("∀p q. ∃r. p"))
    ([p, q], ∃r. p)
    """
    variables: dict[Var, None] = {}
    while (parts := as_quantified(quantifier, term)) and parts[0] not in variables:
        variables[parts[0]], term = None, parts[1]
    return list(variables), term


def replaced(replacements: Mapping[Term, Term], term: Term) -> Term:
    """Return the term with some subterms replaced. Only arguments are searched, and no λ.

    >>> replaced({neg(p): q}, conj(p, neg(p)))
    p ∧ q
    """
    done = dict(replacements)
    for part in postorder(term, lambda part: [] if part in done else spine(part)[1]):
        if part not in done:
            head, arguments = spine(part)
            done[part] = applied(head, map(done.__getitem__, arguments))
    return done[term]


def subterms(term: Term) -> list[Term]:
    """Return each subterm once, after its own. In `f x y`, f counts as one, but `f x` does not.

    >>> subterms(parse("∀p. q ∧ q"))
    [((∀) : (bool → bool) → bool), p, (∧), q, q ∧ q, λp. q ∧ q, ∀p. q ∧ q]
    """
    return postorder(term, _parts)


def _parts(term: Term) -> Sequence[Term]:
    if type(term) is App:
        head, arguments = spine(term)
        return head, *arguments
    return (term.variable, term.body) if type(term) is Abs else ()


def is_boolean(formula: Term) -> bool:
    """Return whether the formula has only Boolean variables, connectives and quantifiers."""
    return all(
        term.type is BOOL
        if type(term) is Var
        else quantifier_of(term) or spine(term)[0] in CONNECTIVES
        for term in postorder(formula, _subformulas)
    )


def _subformulas(term: Term) -> Sequence[Term]:
    return as_quantified("∀", term) or as_quantified("∃", term) or spine(term)[1]
