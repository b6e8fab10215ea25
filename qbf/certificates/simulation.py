"""Run a strategy's circuit on many inputs at once: bit k of each number is for the kth run."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_

from qbf.certificates.strategy import Strategy
from sat_replay.gate import Gate, Ite


def simulated(gates: Mapping[int, Gate], inputs: Mapping[int, int], true: int) -> dict[int, int]:
    """The values of the inputs and of the gates, in both signs. `true` has a bit for each run."""
    values = {**inputs, **{-v: true ^ bits for v, bits in inputs.items()}}
    for number, gate in gates.items():
        operands = map(values.__getitem__, gate.operands)
        if isinstance(gate, Ite):
            condition, then, otherwise = operands
            values[number] = otherwise ^ condition & (then ^ otherwise)
        else:
            values[number] = reduce(and_, operands, true)
        values[-number] = true ^ values[number]
    return values


def truth_tables(inputs: Sequence[int], strategy: Strategy) -> dict[int, int]:
    """Bit k of a witness's table is its value where input i has the value of bit i of k.

    >>> bin(truth_tables([1, 2], Strategy(True, {4: And((1, -2))}, {3: -4}))[3])
    '0b1101'
    """
    true = (1 << (1 << len(inputs))) - 1
    values = simulated(strategy.gates, dict(zip(inputs, columns(len(inputs)), strict=True)), true)
    return {v: values[witness] for v, witness in strategy.witnesses.items()}


def columns(count: int) -> list[int]:
    """The truth tables of this many inputs themselves."""
    true = (1 << (1 << count)) - 1
    return [true // ((1 << (1 << i)) + 1) << (1 << i) for i in range(count)]
