"""From the wins that a player collected during the search to Skolem or Herbrand functions.

The functions play the move of the first win whose cube is true. If the opponent could beat them,
then by induction on the wins no cube would be true: under a win's move and its cube the opponent's
goal and the earlier wins have no solution. But the last cube is empty.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from qbf.circuit import Circuit


class Win(NamedTuple):
    """Where the cube of outer literals is true, this move wins."""

    cube: Sequence[int]
    move: Sequence[int]
    """For each variable of the block, its value: a constant of the circuit or an outer literal."""


def decision_list(circuit: Circuit, wins: Sequence[Win]) -> list[int]:
    """A witness for each variable of a block: its value in the first win that applies, or the last.

    >>> circuit = Circuit(10)
    >>> decision_list(circuit, [Win([1], [10, 10]), Win([-1], [-10, 10])])
    [1, 10]
    """
    if not wins[-1].cube:
        wins = wins[-1:]
    reached = [circuit.true]  # for each win: no earlier cube is true
    for win in wins[:-1]:
        reached.append(circuit.all([reached[-1], -circuit.all(win.cube)]))
    reached.append(circuit.false)
    columns = zip(*(win.move for win in wins), strict=True)
    return [_witness(circuit, reached, column) for column in columns]


def _witness(circuit: Circuit, reached: list[int], values: Sequence[int]) -> int:
    """Moves change little from one win to the next, so a witness has one case for each run."""
    sign = -1 if values[0] == circuit.true else 1  # the first run then needs no case
    cases, start = [], 0
    for value, run in groupby(values):
        end = start + len(list(run))
        cases.append(circuit.all([reached[start], -reached[end], sign * value]))
        start = end
    return sign * circuit.any(cases)
