"""Run a circuit on many inputs at once: bit k of each value belongs to the kth run."""

from collections.abc import Mapping, Sequence

from sat_replay.circuits.gate import Gate, Ite


class _Values(dict[int, int]):
    """The value of each literal. A gate's negation is computed on demand, to save memory."""

    def __init__(self, inputs: Mapping[int, int], true: int) -> None:
        super().__init__(inputs)
        self.update({-v: true ^ bits for v, bits in inputs.items()})
        self._true = true

    def __missing__(self, literal: int) -> int:
        if literal >= 0:
            raise KeyError(literal)
        return self._true ^ self[-literal]


def simulated(gates: Mapping[int, Gate], inputs: Mapping[int, int], true: int) -> dict[int, int]:
    """Return the value of each literal of the circuit. `true` has a bit set for each run."""
    values = _Values(inputs, true)
    for number, gate in gates.items():
        if isinstance(gate, Ite):
            otherwise = values[gate.otherwise]
            bits = otherwise ^ values[gate.condition] & (values[gate.then] ^ otherwise)
        else:
            bits = true
            for literal in gate.operands:
                bits &= values[literal]
        values[number] = bits
    return values


def truth_tables(gates: Mapping[int, Gate], inputs: Sequence[int]) -> dict[int, int]:
    """Return the truth table of each literal, as an integer.

    Bit k is the literal's value where input i has the value of bit i of k.

    >>> bin(truth_tables({4: And((1, -2))}, [1, 2])[-4])
    '0b1101'
    """
    true = (1 << (1 << len(inputs))) - 1
    return simulated(gates, dict(zip(inputs, columns(len(inputs)), strict=True)), true)


def columns(count: int) -> list[int]:
    """Return the truth table of each of `count` inputs, as a function of them all."""
    true = (1 << (1 << count)) - 1
    return [true // ((1 << (1 << i)) + 1) << (1 << i) for i in range(count)]
