"""Turn the wins that a player collected during the search into Skolem or Herbrand functions.

The functions play the move of the first win whose cube is true. If the opponent could beat them,
then by induction on the wins no cube would be true: under a win's move and its cube the opponent's
goal and the earlier wins have no solution. But the last cube is empty.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from qbf.certificates.strategy import Strategy
from qbf.solving.builtin.game import Game
from qbf.strategies.builder import StrategyBuilder


class Win(NamedTuple):
    """A move that wins wherever a cube of outer literals is true."""

    cube: Collection[int]
    move: Sequence[int]
    """For each variable of the block, its value: a constant of the circuit or an outer literal."""


def strategy_from(game: Game, verdict: bool, wins: Mapping[int, Sequence[Win]]) -> Strategy:
    """Return the winner's functions, from the wins of each level of a decided game."""
    # A winner who moves first does so with constants, and they settle much of the circuit.
    opening = game.moves[0] if game.blocks and game.blocks[0].universal != verdict else ()
    circuit = StrategyBuilder(game.circuit.true)
    image = circuit.copy_all(game.circuit.gates, true=opening)
    witnesses = {v: image[a] for v, a in game.meaning.items() if verdict and 0 < v != a}
    witnesses |= {abs(a): image[abs(a)] for a in opening}
    for level, found in wins.items():
        if (block := game.blocks[level]).universal == verdict:
            continue
        cases = [Win({image[a] for a in cube}, [image[a] for a in move]) for cube, move in found]
        if cases := [win for win in cases if circuit.false not in win.cube]:
            witnesses.update(zip(block.variables, decision_list(circuit, cases), strict=True))
    return circuit.strategy(verdict, witnesses)


def decision_list(circuit: StrategyBuilder, wins: Sequence[Win]) -> list[int]:
    """Return each variable's witness: its value in the first win that applies, or in the last.

    >>> circuit = StrategyBuilder(10)
    >>> decision_list(circuit, [Win([1], [10, 10]), Win([-1], [-10, 10])])
    [1, 10]
    """
    wins = [win for win in wins if circuit.all(win.cube) == circuit.true][:1] or wins
    reached = [circuit.true]  # for each win: no earlier cube is true
    for win in wins[:-1]:
        reached.append(circuit.all([reached[-1], -circuit.all(win.cube)]))
    reached.append(circuit.false)
    columns = zip(*(win.move for win in wins), strict=True)
    return [_witness(circuit, reached, column) for column in columns]


def _witness(circuit: StrategyBuilder, reached: list[int], values: Sequence[int]) -> int:
    """Return one variable's witness, with one case for each run of wins that agree on it."""
    sign = -1 if values[0] == circuit.true else 1  # the first run then needs no case
    cases, start = [], 0
    for value, run in groupby(values):
        end = start + len(list(run))
        cases.append(circuit.all([reached[start], -reached[end], sign * value]))
        start = end
    return sign * circuit.any(cases)
