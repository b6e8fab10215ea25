"""Builds the gates of a strategy, with constants propagated and equal gates shared."""

from collections.abc import Iterable, Mapping

from derived.ordering import needed_by
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, Gate, Ite


class Circuit:
    """Each method takes literals and returns one. Gates are numbered from `first`.

    >>> circuit = Circuit(10)
    >>> circuit.all([1, 2]), circuit.all([2, circuit.true, 1]), circuit.any([1, -1])
    (11, 11, 10)
    """

    def __init__(self, first: int) -> None:
        self.true = first
        self.false = -first
        self.gates: dict[int, Gate] = {first: And(())}
        self._numbers: dict[Gate, int] = {}

    def all(self, literals: Iterable[int]) -> int:
        operands = set(literals) - {self.true}
        if self.false in operands or any(-literal in operands for literal in operands):
            return self.false
        if len(operands) < 2:
            return operands.pop() if operands else self.true
        return self._gate(And(tuple(sorted(operands))))

    def any(self, literals: Iterable[int]) -> int:
        return -self.all(-literal for literal in literals)

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == self.true or then == otherwise:
            return then
        if then in (self.true, condition):
            return self.any([condition, otherwise])
        if then in (self.false, -condition):
            return self.all([-condition, otherwise])
        if otherwise in (self.true, -condition):
            return self.any([-condition, then])
        if otherwise in (self.false, condition):
            return self.all([condition, then])
        if then < 0:
            return -self._gate(Ite(condition, -then, -otherwise))
        return self._gate(Ite(condition, then, otherwise))

    def copy(self, gate: Gate, meaning: Mapping[int, int]) -> int:
        """Another circuit's gate, where `meaning` has our literal for each of its operands."""
        operands = [meaning[literal] for literal in gate.operands]
        return self.ite(*operands) if isinstance(gate, Ite) else self.all(operands)

    def _gate(self, gate: Gate) -> int:
        number = self._numbers.setdefault(gate, self.true + len(self.gates))
        self.gates[number] = gate
        return number

    def strategy(self, verdict: bool, witnesses: Mapping[int, int]) -> Strategy:
        """A strategy with these witnesses, and the gates that they need."""
        operands = ((number, gate.operands) for number, gate in reversed(self.gates.items()))
        needed = needed_by(witnesses.values(), operands)
        gates = {number: gate for number, gate in self.gates.items() if number in needed}
        return Strategy(verdict, gates, dict(witnesses))
