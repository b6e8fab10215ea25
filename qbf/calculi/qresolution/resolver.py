"""Resolution and reduction on one line at a time, in place. This module is also compiled.

A solver derives a line by a long chain of resolutions. So one line is *current*, and is resolved
with lines that were *kept* before, each in time that depends only on the size of the kept one.
A merged literal of long-distance resolution is held as both signs of its variable.
"""

from typing import Any

from qbf.calculi.qresolution.tables import Tables
from sat_replay.trusted.formula import Formula

NO_LEVEL = 0  # levels count from 1 here, so that 0 marks a literal that the formula lacks


class Resolver:
    """The current line and the kept ones of a proof of this verdict.

    `stated` holds the literals that the proof states, for `is_within_stated`.
    """

    def __init__(self, formula: Formula, verdict: bool, tables: Tables, stated: Any) -> None:
        self._sign = 1 if verdict else -1
        self._stated = stated
        self._offset = tables.offset
        self._level = tables.by_literal()
        for variable, level in formula.level.items():
            self._set_level(variable, level + 1)
        opposed = [block.universal == verdict for block in formula.blocks]
        self._is_opponents = tables.numbers([False, *opposed])  # by level

        self.size = 0
        self._members = self._member_array = tables.numbers([0]) * (2 * len(formula.level) + 1)
        self._place = tables.by_literal()  # in `_members` and from 1, or 0 for no member
        self._top = NO_LEVEL  # the innermost level among the opponent's literals
        self._at_top = 0  # how many literals are at that level
        self._counted = tables.by_literal()  # the last call of `is_within_stated` that met each
        self._calls = 0
        self.clashing: list[int] = []
        """The variables other than the pivot on which `find_pivot` saw the two lines clash."""

        self._kept = self._kept_array = tables.numbers([0]) * 1024  # all kept lines, end to end
        self._kept_starts = [0]
        self._out = self._out_array = self._member_array[:]
        self._dropped = 0  # how many literals the last reduction put into `_out`

    # The current line

    def start(self, literals: Any) -> bool:
        """Make these literals the current line. False if one is unknown, or two are complements."""
        self._clear()
        for k in range(len(literals)):
            literal = literals[k]
            if not self._is_known(literal) or self.holds(-literal):
                return False
            self._add(literal)
        return True

    def start_from(self, line: int) -> None:
        """Make a copy of a kept line the current one."""
        self._clear()
        self._add_kept(line)

    def holds(self, literal: int) -> bool:
        return bool(self._place[self._offset + literal] != 0)

    def is_within_stated(self, start: int, end: int) -> bool:
        """Return whether every literal of the current line is in `stated[start:end]`."""
        self._calls += 1
        found = 0
        for k in range(start, end):
            literal = self._stated[k]
            if -self._offset <= literal <= self._offset:
                entry = self._offset + literal
                if self._place[entry] and self._counted[entry] != self._calls:
                    self._counted[entry] = self._calls
                    found += 1
        return found == self.size

    def literals(self) -> Any:
        return self._member_array[: self.size]

    def moves(self) -> Any:
        """Return the moves of the current line. This overwrites what `dropped` would return."""
        for k in range(self.size):
            self._out[k] = self._sign * self._members[k]
        return self._out_array[: self.size]

    def _is_known(self, literal: int) -> bool:
        return -self._offset <= literal <= self._offset and self._level_of(literal) != NO_LEVEL

    def _set_level(self, variable: int, level: int) -> None:
        self._level[self._offset + variable] = self._level[self._offset - variable] = level

    def _level_of(self, literal: int) -> int:
        level: int = self._level[self._offset + literal]
        return level

    def _clear(self) -> None:
        for k in range(self.size):
            self._place[self._offset + self._members[k]] = 0
        self.size, self._top, self._at_top = 0, NO_LEVEL, 0

    def _add(self, literal: int) -> None:
        if not self.holds(literal):
            self._members[self.size] = literal
            self.size += 1
            self._place[self._offset + literal] = self.size
            self._count_towards_top(self._level_of(literal))

    def _count_towards_top(self, level: int) -> None:
        if level == self._top:
            self._at_top += 1
        elif level > self._top and self._is_opponents[level]:
            self._top, self._at_top = level, 1

    def _remove(self, literal: int) -> None:
        """Take a literal out, and put the last member in its place."""
        place, last = self._place[self._offset + literal], self._members[self.size - 1]
        self._members[place - 1] = last
        self._place[self._offset + last] = place
        self._place[self._offset + literal] = 0
        self.size -= 1
        if self._level_of(literal) == self._top:
            self._at_top -= 1

    # Kept lines

    def keep(self) -> int:
        """Keep a copy of the current line, and return its number. The first is 0."""
        start = self._kept_starts[len(self._kept_starts) - 1]
        if start + self.size > len(self._kept):
            self._kept = self._out  # an array cannot grow while compiled code has a view of it
            self._kept_array += self._member_array  # any numbers will do, and these are enough
            self._kept = self._kept_array
        for k in range(self.size):
            self._kept[start + k] = self._members[k]
        self._kept_starts.append(start + self.size)
        return len(self._kept_starts) - 2

    def kept(self, line: int) -> Any:
        """Return the literals of a kept line."""
        return self._kept_array[self._kept_starts[line] : self._kept_starts[line + 1]]

    def kept_size(self, line: int) -> int:
        return self._kept_starts[line + 1] - self._kept_starts[line]

    def _add_kept(self, line: int) -> None:
        start, end = self._kept_starts[line], self._kept_starts[line + 1]
        for k in range(start, end):
            self._add(self._kept[k])

    # The rules

    def find_pivot(self, line: int) -> int:
        """Return the literal of a kept line on which to resolve the current one with it, or 0."""
        start, end = self._kept_starts[line], self._kept_starts[line + 1]
        clashes = [self._kept[k] for k in range(start, end) if self.holds(-self._kept[k])]
        if self.clashing:
            self.clashing = []
        if len(clashes) == 1 and self._is_opponents[self._level_of(clashes[0])]:
            return int(clashes[0])  # the usual case: only the player's literals are ever merged
        return self._best_pivot(clashes, set(self.kept(line)))

    def _best_pivot(self, clashes: list[int], theirs: set[int]) -> int:
        """Choose among unmerged literals: the opponent's first, and then the outermost."""
        ranked = [
            (not self._is_opponents[self._level_of(literal)], self._level_of(literal), literal)
            for literal in clashes
            if not self.holds(literal) and -literal not in theirs
        ]
        pivot = min(ranked)[2] if ranked else 0
        self.clashing = sorted({abs(literal) for literal in clashes if literal != pivot})
        return pivot

    def may_merge(self, variable: int, pivot: int) -> bool:
        """Return whether long-distance resolution on the pivot may merge a variable."""
        level = self._level_of(variable)
        return not self._is_opponents[level] and level > self._level_of(pivot)

    def resolve(self, line: int, pivot: int) -> bool:
        """Resolve the current line with a kept one, which has the literal `pivot`.

        Return whether the resolvent may need `reduce`, given that both lines were reduced.
        """
        self._add_kept(line)
        self._remove(pivot)
        self._remove(-pivot)
        return self._at_top == 0

    def reduce(self) -> bool:
        """Drop the literals after all of the opponent's. Return whether there were any."""
        if self._at_top == 0:
            self._top = NO_LEVEL
            for k in range(self.size):
                if self._is_opponents[self._level_of(self._members[k])]:
                    self._count_towards_top(self._level_of(self._members[k]))
        staying = self._dropped = 0
        for k in range(self.size):
            literal = self._members[k]
            if self._level_of(literal) > self._top:
                self._place[self._offset + literal] = 0
                self._out[self._dropped] = self._sign * literal
                self._dropped += 1
            else:
                self._members[staying] = literal
                staying += 1
                self._place[self._offset + literal] = staying
        self.size = staying
        return self._dropped > 0

    def dropped(self) -> list[tuple[int, Any]]:
        """Return the moves that `reduce` has just dropped, by the level of their block from 0."""
        first = self._level_of(self._out[0])
        for k in range(self._dropped):
            if self._level_of(self._out[k]) != first:
                break
        else:
            return [(first - 1, self._out_array[: self._dropped])]
        by_level: dict[int, Any] = {}
        for k in range(self._dropped):
            level = self._level_of(self._out[k]) - 1
            if level not in by_level:
                by_level[level] = self._out_array[:0]
            by_level[level].append(self._out[k])
        return sorted(by_level.items())
