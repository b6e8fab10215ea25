"""The layout of a block of packed steps, and passes over one. This module is also compiled.

A block is an array of numbers that holds whole steps. Each has a header, then its literals, and
then its hints. So the lemma 7, `1 ∨ ¬2`, which follows from the clauses 3, 4 and 5, and stands
on line 2 of a text file, is

    KIND   ID  LINE  LITERALS  HINTS
    LEMMA  7   2     2         3       1 -2   3 4 5

A step that does not come from a text file has the line 0.
"""

from array import array
from typing import Any

KIND, ID, LINE, LITERALS, HINTS, HEADER = range(6)
"""The offsets of the header's fields, and its length."""
LEMMA, CHAIN, DELETION, INPUT = range(4)

_CACHE_MASK = (1 << 14) - 1


def step_end(block: Any, start: int) -> int:
    """Return the offset just past the step that begins at `start`."""
    end: int = start + HEADER + block[start + LITERALS] + block[start + HINTS]
    return end


def survey(block: Any) -> tuple[int, int, bool]:
    """Return the number of steps, the last derived clause's offset, and whether any has a witness.

    Input clauses and deletions by id are not counted. With no derived clause, the offset is -1.
    """
    start = count = 0
    last, has_witnesses = -1, False
    while start < len(block):
        kind, first = block[start + KIND], start + HEADER
        if kind == LEMMA or kind == CHAIN:  # noqa: SIM109 (it compiles to two comparisons)
            count, last = count + 1, start
        elif kind == DELETION and block[start + HINTS] == 0:
            count += 1
        if kind == LEMMA:
            for k in range(first + 1, first + block[start + LITERALS]):
                if block[k] == block[first]:
                    has_witnesses = True
        start = step_end(block, start)
    return count, last, has_witnesses


def trim(block: Any, needed: set[int]) -> Any:
    """Return the `needed` steps, each followed by a deletion of the clauses that it uses last.

    Blocks must come last first. `needed` loses the ids that are found, and gains their hints.
    """
    starts, start = [], 0
    while start < len(block):
        if block[start + KIND] == LEMMA or block[start + KIND] == CHAIN:
            starts.append(start)
        start = step_end(block, start)
    trimmer = _Trimmer(block, needed)
    for start in reversed(starts):
        if block[start + ID] in needed:
            trimmer.keep(start)
    return trimmer.result[trimmer.front :]


class _Trimmer:
    """Writes a trimmed block backwards into `result`. The written part starts at `front`."""

    def __init__(self, block: Any, needed: set[int]) -> None:
        self._block, self._needed = block, needed
        self._cached = array("q", [-1]) * (_CACHE_MASK + 1)  # spares most look-ups in `needed`
        self._hints = array("q", [0]) * len(block)
        self._out = self.result = array("q", [0]) * (2 * len(block))
        self.front = len(self.result)

    def keep(self, start: int) -> None:
        """Copy the step at `start` to the result, and mark its hints as needed."""
        id, literals = self._block[start + ID], self._block[start + LITERALS]
        self._needed.remove(id)
        self._cached[id & _CACHE_MASK] = -1
        hints = self._gather_hints(start)
        self._write_deletion(start, hints)
        self.front -= HEADER + literals + hints
        for k in range(HEADER + literals):
            self._out[self.front + k] = self._block[start + k]
        self._out[self.front + HINTS] = hints
        for k in range(hints):
            self._out[self.front + HEADER + literals + k] = self._hints[k]

    def _gather_hints(self, start: int) -> int:
        """Copy the step's hints to `_hints`, and return their number.

        A RAT step need only preserve the clauses that are used later, so other cases are left out.
        """
        count, wanted, end = 0, True, step_end(self._block, start)
        for k in range(end - self._block[start + HINTS], end):
            hint = self._block[k]
            if hint < 0 and self._block[start + KIND] == LEMMA:
                wanted = -hint in self._needed or -hint == self._block[start + ID]
            if wanted:
                self._hints[count] = hint
                count += 1
        return count

    def _write_deletion(self, start: int, hints: int) -> None:
        """Write a deletion for each hint that this step is the last to use."""
        spent, is_chain = 0, self._block[start + KIND] == CHAIN
        for k in range(hints):
            hint = self._hints[k]
            if hint <= 0 and not is_chain:  # it opens a case of a RAT step
                continue
            if hint > 0 and self._cached[hint & _CACHE_MASK] == hint:
                continue
            self._cached[hint & _CACHE_MASK] = hint
            if hint not in self._needed:
                self._needed.add(hint)
                if hint != self._block[start + ID]:  # or else the step takes that clause's place
                    spent += 1
                    self._out[self.front - spent] = hint
        if spent:
            self.front -= HEADER + spent
            self._out[self.front + KIND], self._out[self.front + HINTS] = DELETION, spent
