"""The strategy that a proof holds: Balabanov and Jiang's decision lists.

Each reduction says "under this condition, make these moves". The player follows the first one, in
the order of the proof, whose condition is true. There is one list for each of the player's blocks.

The lists are kept short in two ways. Neighbours whose moves agree form one *stage*. And a variable
keeps its value from stage to stage until a move *turns* it, which in a solver's proofs few do.
"""

from collections.abc import Mapping
from itertools import groupby
from operator import neg
from typing import cast

from derived.host.phases import Phase
from derived.host.progress import phase
from qbf.calculi.qresolution.derivation import Derivation, Reduction
from sat_replay.trusted.formula import Formula

_GROUP = 16  # this many neighbours in the prefix form a group

Group = tuple[int, ...]


class DecisionList:
    """The list of one block.

    A variable starts with the value in `first`. For each of its `turns` s, in order: if a condition
    of stage s or an earlier one is true, that is its value, and otherwise it goes on, negated.
    """

    def __init__(self) -> None:
        self.stages: list[list[int]] = [[]]
        """The reductions of each stage, as lines. No function reads those of the last."""
        self.first: dict[int, int] = {}
        """The first literal of each variable that is moved at all."""
        self.turns: dict[int, list[int]] = {}
        """For each of those, the stages after which it changes."""
        self.turning: list[int] = []
        """How many variables change after each stage but the last."""
        self.merged: dict[int, list[tuple[int, int]]] = {}
        """A variable that is ever merged is in no stage.

        It has each of its lines and moves here.
        """
        self._values: set[int] = set()
        self._stage: set[int] = set()  # the moves of the last stage

    def staged(self, derivation: Derivation, moves: tuple[int, ...]) -> tuple[int, ...]:
        """Those of the moves that are the stages' business."""
        if not self.merged:
            return moves
        return tuple([move for move in moves if derivation.variable(move) not in self.merged])

    def append(self, line: int, moves: tuple[int, ...]) -> None:
        changed = set(moves) - self._values
        if not self._stage.isdisjoint(map(neg, changed)):
            self.stages.append([])
            self.turning.append(0)
            self._stage = set()
        for literal in changed:
            if -literal in self._values:
                self._values.remove(-literal)
                self.turns[abs(literal)].append(len(self.stages) - 2)
                self.turning[-1] += 1
            else:
                self.first[abs(literal)], self.turns[abs(literal)] = literal, []
        self._values |= changed
        self._stage.update(moves)
        self.stages[-1].append(line)


def decision_lists(derivation: Derivation) -> dict[int, DecisionList]:
    """The list of each block that has one, by level, outermost first."""
    lists: dict[int, DecisionList] = {}
    merged = {merge.variable for merge in derivation.merges.values()}
    with phase(Phase.BUILD_DECISION_LISTS) as progress:
        for number, line in enumerate(progress.over(derivation.lines)):
            if isinstance(line, Reduction):
                for level, moves in line.moves:
                    if level not in lists:
                        lists[level] = DecisionList()
                    for move in moves if merged else ():
                        if (variable := derivation.variable(move)) in merged:
                            lists[level].merged.setdefault(variable, []).append((number, move))
                    if moves := lists[level].staged(derivation, moves):
                        lists[level].append(number, moves)
    return dict(sorted(lists.items()))


def grouped_conditions(
    formula: Formula, derivation: Derivation, lists: Mapping[int, DecisionList]
) -> dict[int, list[Group]]:
    """The conditions that some function reads, by line, cut into groups in the prefix's order.

    Conditions are long and much alike, so the same groups come again and again.
    """
    read = {line for moves in lists.values() for stage in moves.stages[:-1] for line in stage}
    read |= {
        n for moves in lists.values() for cases in moves.merged.values() for n, _ in cases[:-1]
    }
    used = set[int]().union(*(cast(Reduction, derivation.lines[line]).condition for line in read))
    places = {v: k for k, v in enumerate(formula.level if used else ())}
    position = {move: places[derivation.variable(move)] for move in used}
    group = {literal: k // _GROUP for literal, k in position.items()}
    shared: dict[Group, Group] = {}
    conditions = {}
    with phase(Phase.BUILD_DECISION_LISTS) as progress:
        for number, line in enumerate(progress.over(derivation.lines)):
            if number in read and isinstance(line, Reduction):
                ordered = sorted(line.condition, key=position.__getitem__)
                runs = [tuple(run) for _, run in groupby(ordered, group.__getitem__)]
                conditions[number] = list(map(shared.setdefault, runs, runs))
    return conditions
