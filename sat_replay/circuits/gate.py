"""The gates of circuits, on literals that are numbers."""

from typing import NamedTuple


class And(NamedTuple):
    """The conjunction of literals, which is true if there are none."""

    operands: tuple[int, ...]


class Ite(NamedTuple):
    """`if condition then then else otherwise`, on literals."""

    condition: int
    then: int
    otherwise: int

    @property
    def operands(self) -> tuple[int, ...]:
        return self


Gate = And | Ite
