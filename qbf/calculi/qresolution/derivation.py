"""The record of a checked proof, with every pivot, reduction and merge spelt out.

Apart from `Initial`, which holds a cube, a derivation speaks of moves: for a clause, the
complements of its literals. That makes it read the same for clauses and for cubes.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs


class Input(NamedTuple):
    """The formula's clause at this position, from 0."""

    clause: int


class Initial(NamedTuple):
    """A cube that satisfies the matrix."""

    literals: Sequence[int]


class Resolvent(NamedTuple):
    """The line `first`, resolved with other lines in turn."""

    first: int
    others: Sequence[tuple[int, int]]
    """The move that leaves the resolvent, and the line that holds its complement."""


class Reduction(NamedTuple):
    """The line `parent`, less the moves that the player makes after all of the opponent's in it."""

    parent: int
    condition: Sequence[int]
    """The moves that stay."""
    moves: Sequence[tuple[int, Sequence[int]]]
    """The moves that go, by the level of their block, outermost first."""


class Merge(NamedTuple):
    """A merged move of long-distance resolution. Its number is past those of the variables.

    It plays `then` if the variable `pivot` is true, and else `otherwise`. Each of those is a
    literal of the `variable`, or a merged move of it.
    """

    variable: int
    pivot: int
    then: int
    otherwise: int


class Unmerging(NamedTuple):
    """The line which says that a merged move and one value of its pivot give that side's move.

    Resolving with it replaces the side's move by the merged one.
    """

    merged: int
    then: bool


Line = Input | Initial | Resolvent | Reduction | Unmerging


def premises(line: Line) -> list[int]:
    """Return the lines that this one is derived from."""
    if isinstance(line, Resolvent):
        return [line.first, *[other for _, other in line.others]]
    return [line.parent] if isinstance(line, Reduction) else []


@attrs.frozen
class Derivation:
    """A checked proof. Lines refer to earlier ones by position, and the last one is empty."""

    verdict: bool
    lines: Sequence[Line]
    merges: Mapping[int, Merge] = attrs.field(factory=dict)
    """By number, each after those that it is made of."""

    def variable(self, move: int) -> int:
        """Return the variable that a move, merged or not, gives a value to."""
        return self.merges[move].variable if move in self.merges else abs(move)


# The checker finds the next two, and `elaboration` turns them into lines.


class Leaf(NamedTuple):
    """A step with no parents, and the fields of its `Reduction`. With no moves there is none."""

    line: Input | Initial
    condition: Sequence[int]
    moves: Sequence[tuple[int, Sequence[int]]]


class Chain(NamedTuple):
    """A chain of resolutions, with its reductions and merges still implicit."""

    first: int
    pivots: Sequence[int]
    """Each is a literal of the line at the same position in `others`."""
    others: Sequence[int]
    is_propositional: bool
    """True if it has no reduction and no merge."""
