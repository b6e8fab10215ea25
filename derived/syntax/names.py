"""Fresh variables."""

from collections import Counter
from collections.abc import Iterator
from itertools import count

from derived.syntax.structure import subterms
from kernel import BOOL, Term, Type, Var, occurring


class Names:
    """A supply of variables whose names are not used, even by a binder, in some terms.

    >>> names = Names(parse("∀p_1. p"))
    >>> names.fresh("p"), names.fresh("p")
    (p_2, p_3)
    """

    def __init__(self, *terms: Term) -> None:
        self._taken = {x.name for term in terms for x in subterms(term) if type(x) is Var}
        self._counts: Counter[str] = Counter()

    def fresh(self, stem: str, type: Type = BOOL) -> Var:
        while True:
            self._counts[stem] += 1
            if (name := f"{stem}_{self._counts[stem]}") not in self._taken:
                return Var(name, type)


def fresh_variables(stem: str, term: Term) -> Iterator[Var]:
    """Yield the variables stem1, stem2, …, skipping names that occur in the term."""
    taken = {variable.name for variable in occurring(term)}
    yield from (Var(name) for k in count(1) if (name := f"{stem}{k}") not in taken)
