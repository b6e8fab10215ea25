"""Cut the moves of a line into groups of neighbours in the prefix. This module is also compiled.

A proof's lines are long and much alike, so the same groups come again and again, and whatever is
built for one group serves many lines.

Each move has a *slot*: first the two literals of each variable, in the order of the prefix, and
then the merged moves. A group is a set of moves within one *window* of slots, and is found as a bit
mask.
"""

from array import array
from typing import Any

from qbf.calculi.qresolution.derivation import Derivation
from qbf.calculi.qresolution.tables import Tables
from sat_replay.trusted.formula import Formula

WINDOW = 32  # slots


class Grouper:
    """Groups the moves of one derivation, and gives each distinct group a number from 0."""

    def __init__(self, formula: Formula, derivation: Derivation, tables: Tables) -> None:
        self.members: list[list[int]] = []
        """The moves of each group."""
        self._numbers: dict[int, int] = {}  # by window and mask
        self._tables = tables
        self._variables = formula.variables
        self._offset = tables.offset
        self._slots = tables.by_literal()
        for place, variable in enumerate(self._variables):
            self._set_slots(variable, place)
        self._first_merged_slot = 2 * len(self._variables)
        windows = (self._first_merged_slot + len(derivation.merges)) // WINDOW + 1
        self._masks = array("q", [0]) * windows  # all 0 between calls

    def _set_slots(self, variable: int, place: int) -> None:
        self._slots[self._offset + variable] = 2 * place
        self._slots[self._offset - variable] = 2 * place + 1

    def groups(self, moves: Any) -> list[int]:
        """Return the numbers of the groups that make up these moves, outermost first."""
        numbers, windows = self._tables.numbers(moves), []
        for k in range(len(numbers)):
            slot = self._slot(numbers[k])
            window, bit = slot // WINDOW, 1
            if not self._masks[window]:
                windows.append(window)
            self._masks[window] |= bit << slot % WINDOW
        return [self._take_group(window) for window in sorted(windows)]

    def _take_group(self, window: int) -> int:
        """Return the number of the group in a window's mask, and clear the mask."""
        mask, self._masks[window] = self._masks[window], 0
        key = window << WINDOW | mask
        if key not in self._numbers:
            self._numbers[key] = len(self.members)
            first = window * WINDOW
            self.members.append([self._move(first + k) for k in range(WINDOW) if mask >> k & 1])
        return self._numbers[key]

    def _slot(self, move: int) -> int:
        if move > self._offset:  # merged moves are numbered on from the last variable
            return self._first_merged_slot + (move - self._offset - 1)
        slot: int = self._slots[self._offset + move]
        return slot

    def _move(self, slot: int) -> int:
        if slot >= self._first_merged_slot:
            return self._offset + 1 + (slot - self._first_merged_slot)
        return -self._variables[slot // 2] if slot % 2 else self._variables[slot // 2]
