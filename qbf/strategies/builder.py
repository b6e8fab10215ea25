"""Build a strategy gate by gate."""

from collections.abc import Mapping

from derived.ordering import needed_by
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.building import CircuitBuilder
from sat_replay.trusted.formula import Formula


class StrategyBuilder(CircuitBuilder):
    """A growing circuit whose outputs are to be Skolem or Herbrand functions."""

    @classmethod
    def for_formula(cls, formula: Formula) -> "StrategyBuilder":
        """Return an empty circuit whose gates are numbered after the formula's variables."""
        return cls(max(formula.level, default=0) + 1)

    def copy_witnesses(self, strategy: Strategy) -> dict[int, int]:
        """Copy the gates of a normalised strategy, and return its witnesses in this circuit."""
        images = self.copy_all(strategy.gates)
        return {v: images[witness] for v, witness in strategy.witnesses.items()}

    def strategy(self, verdict: bool, witnesses: Mapping[int, int]) -> Strategy:
        """Return the strategy with these witnesses, and just the gates that they need."""
        operands = ((number, gate.operands) for number, gate in reversed(self.gates.items()))
        needed = needed_by(witnesses.values(), operands)
        gates = {number: gate for number, gate in self.gates.items() if number in needed}
        return Strategy(verdict, gates, dict(witnesses))
