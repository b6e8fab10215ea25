"""A proof that has been checked, with every pivot and every reduction spelt out."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs


class Input(NamedTuple):
    """The formula's clause at this position, from 0."""

    clause: int


Cover = tuple[int, ...]
"""A true literal for each clause of one segment of the matrix, or 0 for a tautology."""


class Initial(NamedTuple):
    """A cube that satisfies the matrix."""

    literals: tuple[int, ...]
    covers: Sequence[tuple[int, Cover]]
    """By number, the segments that it does not cover as the initial cube before it did."""


class Resolvent(NamedTuple):
    """The line `first`, resolved with other lines in turn."""

    first: int
    others: Sequence[tuple[int, int]]
    """The literal that leaves the resolvent, and the line that holds its complement."""


class Reduction(NamedTuple):
    """The line `parent`, less the moves that the player makes after all of the opponent's in it."""

    parent: int
    condition: tuple[int, ...]
    """The literals that stay."""
    moves: Sequence[tuple[int, tuple[int, ...]]]
    """The literals that go, by the level of their block."""


class Merge(NamedTuple):
    """A merged move, whose number is past those of the variables.

    It is to play `then` if the literal `pivot` is true, and else `otherwise`. Each of those is a
    literal of the `variable`, or a merged move of it.
    """

    variable: int
    pivot: int
    then: int
    otherwise: int


class Unmerging(NamedTuple):
    """The line which says that a merged move and this side of its pivot give that side's move."""

    merged: int
    then: bool


Line = Input | Initial | Resolvent | Reduction | Unmerging


def premises(line: Line) -> list[int]:
    """The lines that this one is derived from."""
    if isinstance(line, Resolvent):
        return [line.first, *[other for _, other in line.others]]
    return [line.parent] if isinstance(line, Reduction) else []


@attrs.frozen
class Derivation:
    """Lines refer to earlier ones by position, and the last one is empty."""

    verdict: bool
    lines: Sequence[Line]
    merges: Mapping[int, Merge] = attrs.field(factory=dict)
    """By number, each after those that it is made of."""

    def variable(self, move: int) -> int:
        return self.merges[move].variable if move in self.merges else abs(move)
