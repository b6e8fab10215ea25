"""The strategy that a proof holds: the decision lists of Balabanov and Jiang [BJ11].

Each reduction says "under this condition, make these moves". The player follows the first one, in
the order of the proof, whose condition is true. There is one list for each of the player's blocks.

The lists are kept short in two ways. Neighbouring reductions whose moves agree form one *stage*.
And a variable keeps its value from stage to stage until a move *turns* it, which few moves do.
"""

from collections import defaultdict
from collections.abc import Iterable
from operator import neg

from derived.host.phases import Phase
from derived.host.progress import phase
from qbf.calculi.qresolution.derivation import Derivation, Reduction


class DecisionList:
    """The list of one block.

    A variable starts with the value in `first`. For each of its `turns` s, in order: if a condition
    of stage s or of an earlier one is true, that is its value, and otherwise it goes on, negated.
    """

    def __init__(self) -> None:
        self.stages: list[list[Reduction]] = [[]]
        """The reductions of each stage. The last is the default, whose conditions are unused."""
        self.first: dict[int, int] = {}
        """The first literal of each variable that is moved at all."""
        self.turns: dict[int, list[int]] = {}
        """For each of those variables, the stages after which it changes."""
        self.merged: dict[int, list[tuple[Reduction, int]]] = defaultdict(list)
        """The reductions and moves of each variable that is ever merged. It is in no stage."""
        self._values: set[int] = set()  # the present literal of each variable
        self._last_stage: set[int] = set()  # the moves of the last stage

    def append(self, reduction: Reduction, moves: Iterable[int]) -> None:
        """Add a reduction, which makes these moves in this block. None of them is ever merged."""
        changed = set(moves) - self._values
        if not self._last_stage.isdisjoint(map(neg, changed)):
            self.stages.append([])
            self._last_stage = set()
        for literal in changed:
            if -literal in self._values:
                self._values.remove(-literal)
                self.turns[abs(literal)].append(len(self.stages) - 2)
            else:
                self.first[abs(literal)], self.turns[abs(literal)] = literal, []
        self._values |= changed
        self._last_stage.update(moves)
        self.stages[-1].append(reduction)


def decision_lists(derivation: Derivation) -> dict[int, DecisionList]:
    """Return the list of each block that has a reduction, by level, outermost first."""
    lists: dict[int, DecisionList] = defaultdict(DecisionList)
    merged = {merge.variable for merge in derivation.merges.values()}
    reductions = [line for line in derivation.lines if isinstance(line, Reduction)]
    with phase(Phase.BUILD_DECISION_LISTS) as progress:
        for reduction in progress.over(reductions):
            for level, moves in reduction.moves:
                plain = moves
                if merged:
                    plain = [move for move in moves if derivation.variable(move) not in merged]
                    for move in set(moves).difference(plain):
                        lists[level].merged[derivation.variable(move)].append((reduction, move))
                if plain:
                    lists[level].append(reduction, plain)
    return dict(sorted(lists.items()))
