"""The gates of circuits, on literals that are numbers."""

from collections.abc import Mapping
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


def renumbered(gate: Gate, literals: Mapping[int, int]) -> Gate:
    """Return the same kind of gate, on the images of its operands."""
    operands = tuple(map(literals.__getitem__, gate.operands))
    return Ite(*operands) if isinstance(gate, Ite) else And(operands)
