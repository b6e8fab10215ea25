"""Formulas that share their parts, written with a name for each part that is shared or long."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any

from derived.trusted.builders import applied
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import spine
from kernel import AND, NOT, OR, Term, Var, conjunction, disjunction

_SHARED = 4  # a part of this many variables gets a name if it comes twice
_LONG = 24  # and one of this many, if it is inside another
_NEST = 40  # operands of one connective
_NESTS: dict[Term, Callable[[list[Term]], Term]] = {AND: conjunction, OR: disjunction}


class Sharing:
    """Short forms of some formulas, with a name for each subformula that is shared or long.

    >>> big = parse("a ∧ b ∨ c ∧ d")
    >>> shared = Sharing([equals(p, big), conj(big, q)], Var)
    >>> shared.short[conj(big, q)], shared.definitions
    (g1 ∧ q, {g1: a ∧ b ∨ c ∧ d})
    """

    def __init__(self, roots: Sequence[Term], fresh: Callable[[str], Var]) -> None:
        self.short: dict[Term, Term] = {}
        """The short form of each subformula, which has names in place of parts."""
        self.definitions: dict[Var, Term] = {}
        """What each name stands for. A definition uses only earlier names."""
        order = in_order(roots)
        uses = Counter(operand for term in order for operand in operands_of(term))
        names = (fresh(f"g{k}") for k in count(1))
        sizes: dict[Term, int] = {}
        used_as: dict[Term, Term] = {}
        for term in order:
            head, parts = spine(term)[0], operands_of(term)
            shorter = [used_as[part] for part in parts]
            self.short[term] = used_as[term] = _NESTS.get(head, partial(applied, head))(shorter)
            sizes[term] = sum(sizes[part] for part in parts) or 1
            worth_a_name = _SHARED if uses[term] > 1 else _LONG
            if head is not NOT and uses[term] and sizes[term] >= worth_a_name:
                used_as[term], sizes[term] = (name := next(names)), 1
                self.definitions[name] = self.short[term]


def operands_of(term: Term) -> list[Term]:
    """Return a connective's operands. A short nest of ∧ or of ∨ counts as one connective.

    A long nest is cut, since its tail may be shared.
    """
    head, parts = spine(term)
    while head in _NESTS and len(parts) < _NEST and spine(parts[-1])[0] is head:
        parts[-1:] = spine(parts[-1])[1]
    return parts


def in_order(roots: Sequence[Term]) -> list[Term]:
    """Return each subformula of the roots once, after its operands."""
    top: Any = object()
    return postorder(top, lambda term: roots if term is top else operands_of(term))[:-1]
