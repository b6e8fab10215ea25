"""A formula as a game on a circuit, and the position that play has reached."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import chain, groupby
from typing import NamedTuple

from derived.ordering import needed_by
from qbf.solving.definitions.recovery import DefinedMatrix
from qbf.strategies.builder import StrategyBuilder
from sat_replay.trusted.formula import Block, Formula


class Split(NamedTuple):
    """The operands of a gate that reads variables both of its own level and of outer ones."""

    outer: int
    """The conjunction of the operands of outer levels."""
    local: tuple[int, ...]
    """The operands that read this level only."""
    mixed: tuple[int, ...]
    """The operands that are split themselves."""


class Game:
    """A QBF as a game: players set the blocks in turn, and ∃ wins if `goal` ends up true.

    Every gate is a conjunction, and its level is that of the innermost variable that it reads. Its
    operands of outer levels are gathered in one gate. So "an outer block has satisfied this clause"
    is a literal, and a player can learn about that and not about the variables behind it.
    """

    def __init__(self, formula: Formula, matrix: DefinedMatrix) -> None:
        self.circuit = StrategyBuilder.for_formula(formula)
        needed = _needed(matrix)
        inputs = needed.difference(map(abs, matrix.definitions))
        kept = (v for v in formula.level if v in inputs)
        self.blocks = [Block(*run) for run in groupby(kept, formula.universals.__contains__)]
        self.level = {self.circuit.true: -1, self.circuit.false: -1}
        """The level of each literal."""
        self.true = {self.circuit.true}
        """The literals that are true now. Those of levels yet to be played mean nothing."""
        self.operands: dict[int, tuple[int, ...]] = {}
        self.splits: dict[int, Split] = {}
        self._stale: list[set[int]] = [set() for _ in self.blocks]  # gates that may have changed
        self._readers: dict[int, list[tuple[int, set[int]]]] = {}  # each with its level's `_stale`
        self.gates: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in self.blocks]
        """For each level, its gates with their operands. A gate comes after those it reads."""
        self.moves: list[Sequence[int]] = [() for _ in self.blocks]
        """For each level, the last move: a literal for each variable of the block."""
        for level, block in enumerate(self.blocks):
            for variable in block.variables:
                self._add(variable, level, False)
        self.meaning = {a: a for v in formula.level for a in (v, -v)}
        """The literal of the circuit for each literal of the formula."""
        for literal, body in matrix.definitions.items():
            gate = self._conjoin_clauses(body, played=abs(literal) in needed)
            self.meaning[literal], self.meaning[-literal] = gate, -gate
        self.goal = self._conjoin_clauses(matrix.constraints, played=True)

    def _conjoin_clauses(self, clauses: Iterable[Iterable[int]], played: bool) -> int:
        """Return a literal for the clauses. Only if they are `played` do its gates get levels."""
        conjoin, meaning = self.conjunction if played else self.circuit.all, self.meaning
        return conjoin([-conjoin([-meaning[a] for a in clause]) for clause in clauses])

    def conjunction(self, literals: list[int]) -> int:
        """Return a literal for the conjunction, built one level at a time."""
        if len(literals) == 1:
            return literals[0]
        level_of = self.level.__getitem__
        gate = self.circuit.true
        for _, group in groupby(sorted(literals, key=level_of), level_of):
            gate = self.circuit.all([gate, *group])
            if gate not in self.level:
                self._add_gate(gate)
        return gate

    def _add_gate(self, gate: int) -> None:
        """Give a new gate of the circuit its level, its present value and its `Split`."""
        operands = self.operands[gate] = self.circuit.gates[gate].operands
        level = self.innermost(operands)
        outer, local, mixed = self.circuit.true, [], []
        reader = gate, self._stale[level]
        for operand in operands:
            self._readers[abs(operand)].append(reader)
            if self.level[operand] < level:
                outer = operand
            elif abs(operand) in self.splits:
                mixed.append(operand)
            else:
                local.append(operand)
        if len(local) < len(operands):
            self.splits[gate] = Split(outer, tuple(local), tuple(mixed))
        self._add(gate, level, self.true.issuperset(operands))
        self.gates[level].append((gate, operands))

    def _add(self, number: int, level: int, value: bool) -> None:
        self.level[number] = self.level[-number] = level
        self._readers[number] = []
        self.true.add(number if value else -number)

    def innermost(self, literals: Iterable[int]) -> int:
        """Return the highest level among the literals, or -1 if they are all constant."""
        return max(map(self.level.__getitem__, literals), default=-1)

    def play(self, level: int, move: Sequence[int]) -> None:
        """Set the variables of a block, and work out the gates of its level.

        A move differs little from the last, so only gates with a changed operand are looked at.
        """
        self.moves[level], true, stale = move, self.true, self._stale[level]
        queue = sorted(stale)

        def make_true(literal: int) -> None:
            true.remove(-literal)
            true.add(literal)
            for gate, marked in self._readers[abs(literal)]:
                if gate not in marked:
                    marked.add(gate)
                    if marked is stale:
                        heappush(queue, gate)

        for literal in set(move) - true:
            make_true(literal)
        while queue:
            gate = heappop(queue)
            if true.issuperset(self.operands[gate]) != (gate in true):
                make_true(-gate if gate in true else gate)
        stale.clear()


def _needed(matrix: DefinedMatrix) -> set[int]:
    """Return the variables that the constraints read, directly or through definitions."""
    bodies = ((abs(a), chain(*body)) for a, body in reversed(matrix.definitions.items()))
    return needed_by(chain(*matrix.constraints), bodies)
