"""Functions of few variables, built anew as a binary decision diagram.

A solver's circuit may have thousands of gates over a dozen inputs, and its SAT proof is then long.
Simulate it on all inputs at once, with a truth table as one large integer. Splitting those tables
on each input in turn gives Bryant's reduced diagram, which is taken if it is much smaller.
"""

from functools import cache, reduce
from itertools import chain
from operator import and_

from qbf.certificates.circuit import Circuit
from qbf.certificates.strategy import Strategy
from qbf.formulas.formula import Formula
from sat_replay.gate import Ite

_INPUTS = 16
_BITS = 1 << 31  # in all tables together


def simplified(formula: Formula, strategy: Strategy) -> Strategy:
    """The same functions, from a normalised strategy and as one."""
    operands = (gate.operands for gate in strategy.gates.values())
    read = set(map(abs, chain(strategy.witnesses.values(), *operands)))
    inputs = [v for v in formula.level if v in read]
    if len(inputs) > _INPUTS or len(strategy.gates) << len(inputs) > _BITS:
        return strategy
    tables = _truth_tables(inputs, strategy)
    circuit, most = Circuit(max(formula.level, default=0) + 1), len(strategy.gates) // 2

    @cache
    def node(table: int, depth: int) -> int:
        """The literal for a function of the first `depth` inputs."""
        if not depth or len(circuit.gates) > most:
            return circuit.true if table else circuit.false
        half = 1 << depth - 1
        then, otherwise = table >> half, table & (1 << half) - 1
        return circuit.ite(inputs[depth - 1], node(then, depth - 1), node(otherwise, depth - 1))

    witnesses = {v: node(table, len(inputs)) for v, table in tables.items()}
    node.cache_clear()
    return strategy if len(circuit.gates) > most else circuit.strategy(strategy.verdict, witnesses)


def _truth_tables(inputs: list[int], strategy: Strategy) -> dict[int, int]:
    """Bit k of a witness's table is its value where input i has the value of bit i of k."""
    true = (1 << (1 << len(inputs))) - 1
    tables = {v: true // ((1 << (1 << i)) + 1) << (1 << i) for i, v in enumerate(inputs)}

    def table(literal: int) -> int:
        return tables[literal] if literal > 0 else true ^ tables[-literal]

    for number, gate in strategy.gates.items():
        if isinstance(gate, Ite):
            condition, then, otherwise = map(table, gate)
            tables[number] = otherwise ^ condition & (then ^ otherwise)
        else:
            tables[number] = reduce(and_, map(table, gate.operands), true)
    return {v: table(witness) for v, witness in strategy.witnesses.items()}
