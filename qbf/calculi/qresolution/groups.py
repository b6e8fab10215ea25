"""Cut the moves of a line into groups of neighbours in the prefix.

A proof's lines are long and much alike, so the same groups come again and again, and whatever is
built for one group serves many lines.
"""

from collections.abc import Iterable
from itertools import groupby

from qbf.calculi.qresolution.derivation import Derivation
from sat_replay.trusted.formula import Formula

WIDTH = 16  # this many neighbouring variables share a group

Group = tuple[int, ...]


class Grouper:
    """Groups the moves of one derivation. Equal groups are one object."""

    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._derivation = derivation
        self._places = {v: place for place, v in enumerate(formula.level)}
        self._place_of: dict[int, int] = {}  # for the moves that have been met
        self._group_of: dict[int, int] = {}
        self._shared: dict[Group, Group] = {}

    def groups(self, moves: Iterable[int]) -> list[Group]:
        """Return the moves in groups, all in the order of the prefix."""
        members = set(moves)
        for move in members.difference(self._place_of):
            place = self._place_of[move] = self._places[self._derivation.variable(move)]
            self._group_of[move] = place // WIDTH
        ordered = sorted(members, key=self._place_of.__getitem__)
        groups = [tuple(group) for _, group in groupby(ordered, self._group_of.__getitem__)]
        return list(map(self._shared.setdefault, groups, groups))
