"""SAT sweeping: merge the gates of a strategy that compute the same function.

Gates that agree on random inputs are candidates. A SAT solver then shows two of them equal, or
gives an input that tells them apart, and that input joins the simulation.
"""

import random
import time
from collections import defaultdict

from pysat.solvers import Minisat22

from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from sat_replay.circuits.building import LiteralMap
from sat_replay.circuits.gate_clauses import gate_clauses
from sat_replay.circuits.simulation import simulated
from sat_replay.trusted.formula import Formula

_RUNS = 1024
_CONFLICTS = 1000  # for one pair of gates
_CANDIDATES = 8  # for one gate
_BATCH = 32  # counterexamples that are simulated together


def swept(formula: Formula, strategy: Strategy, seconds: float) -> Strategy:
    """Return a normalised strategy with equal gates merged, as far as `seconds` allow."""
    with Minisat22() as solver:
        sweep = _Sweep(formula, strategy, solver, time.monotonic() + seconds)
        for number in _outermost_first(formula, strategy):
            sweep.add(number)
    witnesses = {v: sweep.images[witness] for v, witness in strategy.witnesses.items()}
    return sweep.circuit.strategy(strategy.verdict, witnesses)


def _outermost_first(formula: Formula, strategy: Strategy) -> list[int]:
    """Sort the gates by the innermost variable that they read.

    A gate is only replaced by an earlier one, so no function comes to read a later variable.
    """
    level = dict(formula.level)
    for number, gate in strategy.gates.items():
        level[number] = max((level[abs(a)] for a in gate.operands), default=-1)
    return sorted(strategy.gates, key=level.__getitem__)


class _Sweep:
    """Copies a circuit gate by gate, and reuses an earlier gate where that is shown equal."""

    def __init__(self, formula: Formula, given: Strategy, solver: Minisat22, end: float) -> None:
        self._gates, self._solver, self._end = given.gates, solver, end
        read = {abs(a) for gate in given.gates.values() for a in gate.operands}
        self._inputs = [v for v in formula.level if v in read]
        self.circuit = StrategyBuilder.for_formula(formula)
        self.images = LiteralMap()
        """The copy of each literal of the given circuit."""
        self._numbers: dict[int, int] = defaultdict(lambda: len(self._numbers) + 1)  # the solver's
        self._encoded: set[int] = set()
        rng = random.Random(0)
        self._patterns = {v: rng.getrandbits(_RUNS) for v in self._inputs}
        self._runs = self._simulated_runs = _RUNS
        self._representatives = [sign * v for v in self._inputs for sign in (1, -1)]
        self._simulate()

    def _simulate(self) -> None:
        """Run the circuit on all patterns, and group the representatives by their values."""
        true = (1 << self._runs) - 1
        self._simulated_runs = self._runs
        self._values = simulated(self._gates, self._patterns, true)
        self._classes = defaultdict(list, {true: [self.circuit.true], 0: [self.circuit.false]})
        for literal in self._representatives:
            self._classes[self._values[literal]].append(self.images[literal])

    def add(self, number: int) -> None:
        """Copy a gate whose operands have been copied."""
        literal = self.circuit.copy(self._gates[number], self.images)
        candidates = self._classes[self._values[number]][:_CANDIDATES]
        equal = next((other for other in candidates if self._are_equal(literal, other)), None)
        self.images.assign(number, equal or literal)
        if equal is None:
            for own in number, -number:
                self._representatives.append(own)
                self._classes[self._values[own]].append(self.images[own])
        if self._runs >= self._simulated_runs + _BATCH:
            self._simulate()

    def _are_equal(self, a: int, b: int) -> bool:
        """Return whether the SAT solver shows two literals equal. Keep any counterexample."""
        if a == b or time.monotonic() > self._end:
            return a == b
        self._encode([a, b])
        for difference in (a, -b), (-a, b):
            self._solver.conf_budget(_CONFLICTS)
            outcome = self._solver.solve_limited(list(map(self._literal, difference)))
            if outcome:
                self._add_pattern(set(self._solver.get_model()))
            if outcome is not False:
                return False
        return True

    def _add_pattern(self, model: set[int]) -> None:
        for v in self._inputs:
            self._patterns[v] <<= 1
            if self._numbers.get(v) in model:
                self._patterns[v] |= 1
        self._runs += 1

    def _encode(self, literals: list[int]) -> None:
        """Give the solver the clauses of these gates, and of all that they read."""
        while literals:
            number = abs(literals.pop())
            if number not in self._encoded and number in self.circuit.gates:
                self._encoded.add(number)
                literals += (gate := self.circuit.gates[number]).operands
                for clause in gate_clauses(number, gate):
                    self._solver.add_clause(list(map(self._literal, clause)))

    def _literal(self, literal: int) -> int:
        return self._numbers[literal] if literal > 0 else -self._numbers[-literal]
