"""Formulas that share their parts, written with a name for each part that is shared or long."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import partial
from itertools import count
from types import MappingProxyType
from typing import Any

from derived.host.limits import check_time
from derived.trusted.builders import applied
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import free_in_order, spine
from kernel import AND, FALSE, IF, IFF, IMPLIES, NOT, OR, TRUE, Term, Var, conjunction, disjunction

_SHARED = 4  # a part of this many variables gets a name if it comes twice
_LONG = 24  # and one of this many, if it is inside another
_NEST = 40  # operands of one connective
_NESTS: dict[Term, Callable[[list[Term]], Term]] = {AND: conjunction, OR: disjunction}
_MEANINGS: dict[Term, Callable[[list[bool]], bool]] = {
    TRUE: all,
    FALSE: any,
    AND: all,
    OR: any,
    NOT: lambda values: not values[0],
    IMPLIES: lambda values: not values[0] or values[1],
    IFF: lambda values: values[0] == values[1],
    IF: lambda values: values[1] if values[0] else values[2],
}


class Sharing:
    """Short forms of some formulas, with a name for each subformula that is shared or long.

    A subformula among `names` always goes by that name. New names are `stem` and a number.

    >>> big = parse("a ∧ b ∨ c ∧ d")
    >>> shared = Sharing([equals(p, big), conj(big, q)], Var)
    >>> shared.short[conj(big, q)], shared.definitions
    (g1 ∧ q, {g1: a ∧ b ∨ c ∧ d})
    """

    def __init__(
        self,
        roots: Sequence[Term],
        fresh: Callable[[str], Var],
        names: Mapping[Term, Var] = MappingProxyType({}),
        stem: str = "g",
    ) -> None:
        self.short: dict[Term, Term] = {}
        """The short form of each subformula, which has names in place of parts."""
        self.definitions: dict[Var, Term] = {}
        """What each name stands for. A definition uses only earlier names."""
        order = in_order(roots, names)
        uses = Counter(operand for term in order for operand in operands_of(term, names))
        taken = set(names.values())
        new = (x for k in count(1) if (x := fresh(f"{stem}{k}")) not in taken)
        sizes: dict[Term, int] = {}
        used_as: dict[Term, Term] = {}
        for term in order:
            check_time()
            head, parts = spine(term)[0], operands_of(term, names)
            shorter = [used_as[part] for part in parts]
            self.short[term] = used_as[term] = _NESTS.get(head, partial(applied, head))(shorter)
            sizes[term] = sum(sizes[part] for part in parts) or 1
            worth_a_name = _SHARED if uses[term] > 1 else _LONG
            if term in names or (head is not NOT and uses[term] and sizes[term] >= worth_a_name):
                used_as[term], sizes[term] = (name := names.get(term) or next(new)), 1
                self.definitions[name] = self.short[term]

    def used_by(self, terms: Iterable[Term]) -> list[Var]:
        """Return the names that the short forms of these terms need, nearest first."""
        found: dict[Var, None] = {}
        queue = [self.short[term] for term in terms] if self.definitions else []
        for term in queue:  # the list grows
            for x in free_in_order(term):
                if x in self.definitions and x not in found:
                    found[x] = None
                    queue.append(self.definitions[x])
        return list(found)


def operands_of(term: Term, named: Container[Term] = ()) -> list[Term]:
    """Return a connective's operands. A short nest of ∧ or of ∨ counts as one connective.

    A nest ends at a `named` term. A long one is cut, since its tail may be shared.
    """
    head, parts = spine(term)
    while head in _NESTS and len(parts) < _NEST and parts[-1] not in named:
        inner, operands = spine(parts[-1])
        if inner is not head:
            break
        parts[-1:] = operands
    return parts


def in_order(roots: Sequence[Term], named: Container[Term] = ()) -> list[Term]:
    """Return each subformula of the roots once, after its operands."""
    top: Any = object()
    return postorder(top, lambda term: roots if term is top else operands_of(term, named))[:-1]


def value_in(term: Term, values: dict[Term, bool]) -> bool:
    """Return a quantifier-free formula's value, given those of its variables."""
    for part in in_order([term]):
        if part not in values:
            operands = [values[operand] for operand in operands_of(part)]
            values[part] = _MEANINGS[spine(part)[0]](operands)
    return values[term]
