"""From the wins that a player collected during the search to Skolem or Herbrand functions."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from qbf.circuit import Circuit


class Win(NamedTuple):
    """If the cube of outer levels is true, this move at `level` wins."""

    level: int
    cube: Collection[int]
    move: Sequence[int]


def decision_list(circuit: Circuit, wins: Sequence[Win]) -> dict[int, int]:
    """Witnesses for one block: play the move of the first win whose cube is true, or the last."""
    reached = [circuit.true]  # for each win: no earlier cube is true
    for win in wins[:-1]:
        reached.append(circuit.all([reached[-1], -circuit.all(win.cube)]))
    reached.append(circuit.false)
    witnesses = {}
    for column in zip(*(win.move for win in wins), strict=True):
        # Moves change little from one win to the next, so a witness is a few runs of wins.
        changes = [k for k in range(1, len(wins)) if column[k] != column[k - 1]]
        changes.append(len(wins))
        runs = zip(changes[::2], changes[1::2], strict=False)
        changed = circuit.any([circuit.all([reached[a], -reached[b]]) for a, b in runs])
        witnesses[abs(column[0])] = -changed if column[0] > 0 else changed
    return witnesses
