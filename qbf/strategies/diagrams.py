"""Rebuild functions of few variables as a binary decision diagram.

A solver's circuit may have thousands of gates over a dozen inputs, and its SAT proof is then long.
Simulate it on all inputs at once, with a truth table as one large integer. Splitting those tables
on each input in turn gives Bryant's reduced diagram, which is taken if it is much smaller.
"""

from functools import cache
from itertools import chain

from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from sat_replay.circuits.simulation import truth_tables
from sat_replay.trusted.formula import Formula

_INPUTS = 16
_BITS = 1 << 31  # the most for the truth tables of all gates together


def as_diagram(formula: Formula, strategy: Strategy) -> Strategy:
    """Return a normalised strategy as a decision diagram, or unchanged if that is not smaller."""
    operands = (gate.operands for gate in strategy.gates.values())
    read = set(map(abs, chain(strategy.witnesses.values(), *operands)))
    inputs = [v for v in formula.level if v in read]
    if len(inputs) > _INPUTS or len(strategy.gates) << len(inputs) > _BITS:
        return strategy
    tables = truth_tables(strategy.gates, inputs)
    circuit, most = StrategyBuilder.for_formula(formula), len(strategy.gates) // 2

    @cache
    def node(table: int, depth: int) -> int:
        """Return the literal for a function of the first `depth` inputs."""
        if not depth or len(circuit.gates) > most:
            return circuit.true if table else circuit.false
        half = 1 << depth - 1
        then, otherwise = table >> half, table & (1 << half) - 1
        return circuit.ite(inputs[depth - 1], node(then, depth - 1), node(otherwise, depth - 1))

    witnesses = {v: node(tables[witness], len(inputs)) for v, witness in strategy.witnesses.items()}
    node.cache_clear()
    return strategy if len(circuit.gates) > most else circuit.strategy(strategy.verdict, witnesses)
