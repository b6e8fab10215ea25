"""Arrays that are indexed by literal, for the compiled loops of the checker and of the replay."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar

from derived.host.compiled import compiled_version
from sat_replay.trusted.formula import Formula

_SPARE = 1 << 20  # unused numbers that a table may have room for in any case
Plain = TypeVar("Plain")


class Tables:
    """Makes the tables for one formula. The entry of a literal is at `offset + literal`.

    If the formula has a few variables with huge numbers, arrays would waste memory. The same loops
    then run in plain Python, on dictionaries and lists. They do so too if `packed` is False.
    """

    def __init__(self, formula: Formula, packed: bool = True) -> None:
        self.offset = max(formula.level, default=0)
        self._packed = packed and self.offset <= 16 * len(formula.level) + _SPARE

    def by_literal(self) -> Any:
        """Return a table with 0 for each literal."""
        return array("i", [0]) * (2 * self.offset + 1) if self._packed else defaultdict(int)

    def numbers(self, items: Iterable[int]) -> Any:
        """Return the items as a sequence that the loops take. An array or a view is not copied."""
        if isinstance(items, array | memoryview):
            return items
        return array("i", items) if self._packed else list(items)

    def version(self, plain: Plain) -> Plain:
        """Return the version of a class or function that works on these tables."""
        return compiled_version(plain) if self._packed else plain
