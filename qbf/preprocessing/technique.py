"""The base class of the preprocessing techniques, and their priority queue."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator

from sortedcontainers import SortedList

from qbf.preprocessing.matrix import Matrix
from sat_replay.proof.record import ClauseSet


class Technique(ABC):
    """A simplification that looks only at what changed since it last ran, with bounded effort."""

    def __init__(self, matrix: Matrix, effort: int, deadline: float) -> None:
        self.matrix = matrix
        self.effort = effort
        """What it may still spend, in literals and clauses looked at."""
        self._deadline = deadline
        self._added = self._removed = 0
        self._again: list[int] = []

    @abstractmethod
    def run(self) -> Iterator[int]:
        """Simplify, and after each change yield how many uses of the rule it took.

        At each yield the matrix and the trace agree, and other techniques may change them.
        """

    def may_continue(self) -> bool:
        return self.effort > 0 and self.matrix.empty is None and time.monotonic() < self._deadline

    def added(self) -> list[int]:
        """Return the ids of the clauses added since the last call that are still there."""
        new = self.matrix.added[self._added :]
        self._added += len(new)
        new, self._again = new + self._again, []
        return list(filter(self.matrix.clauses.__contains__, dict.fromkeys(new)))

    def removed(self) -> list[ClauseSet]:
        """Return the clauses that were removed since the last call."""
        new, self._removed = self.matrix.removed[self._removed :], len(self.matrix.removed)
        return new

    def look_again(self, numbers: Iterable[int]) -> None:
        """Have the next call of `added` return these clauses too."""
        self._again += numbers


class Queue:
    """A priority queue of distinct numbers, with the cheapest first.

    >>> queue = Queue(abs)
    >>> queue.update([3, -1, 2, 3])
    >>> [queue.pop() for _ in range(len(queue))]
    [-1, 2, 3]
    """

    def __init__(self, cost: Callable[[int], int]) -> None:
        self._cost = cost
        self._costs: dict[int, int] = {}
        self._entries: SortedList[tuple[int, int]] = SortedList()

    def __len__(self) -> int:
        return len(self._costs)

    def update(self, items: Iterable[int]) -> None:
        """Add the items, or move them to where their cost now puts them."""
        for item in items:
            old, new = self._costs.get(item), self._cost(item)
            if old != new:
                if old is not None:
                    self._entries.remove((old, item))
                self._entries.add((new, item))
                self._costs[item] = new

    def pop(self) -> int:
        _, item = self._entries.pop(0)
        del self._costs[item]
        return item
