"""Renumber variables without gaps, since solvers allocate for every number up to the largest."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count, filterfalse

from sat_replay.trusted.clauses import Clause


class Dense:
    """A renumbering of some variables as 1, 2, …, in ascending order.

    >>> dense = Dense([900, 5])
    >>> dense.forth([-900, 5]), dense.back([-2, 3])
    ((-2, 1), (-900, 1))
    """

    def __init__(self, variables: Iterable[int]) -> None:
        ordered = sorted(variables)
        self.changes = bool(ordered) and ordered[-1] != len(ordered)
        self._new = {sign * v: sign * k for k, v in enumerate(ordered, 1) for sign in (1, -1)}
        unused = filterfalse(self._new.__contains__, count(1))
        self._old = defaultdict(unused.__next__, enumerate(ordered, 1))

    def forth(self, literals: Iterable[int]) -> Clause:
        return tuple(map(self._new.__getitem__, literals))

    def back(self, literals: Iterable[int]) -> Clause:
        """Return the old literals. A variable that the solver added gets an unused number."""
        return tuple([self._old[a] if a > 0 else -self._old[-a] for a in literals])
