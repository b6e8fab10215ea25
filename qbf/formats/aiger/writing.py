"""Write a strategy as AIGER, with the formula's variables as the names of inputs and outputs."""

from itertools import count
from typing import IO

from derived.varints import varint
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import Ite
from sat_replay.trusted.formula import Formula

MARK = b"minilcf certificate"
"""Opens the comment section, with `VERSION`. It says that the symbols are QDIMACS numbers."""
VERSION = 1


class _Graph:
    """Conjunctions of two AIGER literals, with constants propagated and equal ones shared."""

    def __init__(self, first: int) -> None:
        self._literals = count(2 * first, 2)
        self.gates: dict[tuple[int, int], int] = {}

    def both(self, left: int, right: int) -> int:
        """Return the literal of `left ∧ right`."""
        low, high = sorted((left, right))
        if low == 0 or low == high ^ 1:
            return 0
        if low in (1, high):
            return high
        if (high, low) not in self.gates:
            self.gates[high, low] = next(self._literals)
        return self.gates[high, low]

    def outputs(self, strategy: Strategy, inputs: dict[int, int]) -> list[int]:
        """Add the strategy's gates, and return the AIGER literal of each witness."""
        literals = dict(inputs)

        def literal(signed: int) -> int:
            return literals[signed] if signed > 0 else literals[-signed] ^ 1

        for number, gate in strategy.gates.items():
            if isinstance(gate, Ite):
                c, then, otherwise = map(literal, gate)
                result = self.both(self.both(c, then) ^ 1, self.both(c ^ 1, otherwise) ^ 1) ^ 1
            else:
                result = 1
                for operand in gate.operands:
                    result = self.both(result, literal(operand))
            literals[number] = result
        return list(map(literal, strategy.witnesses.values()))


def print_aiger(stream: IO[bytes], formula: Formula, strategy: Strategy, binary: bool) -> None:
    """Write the strategy as `aig` or `aag`, with a symbol table and the `MARK`.

    In `aag`, AIGER variable n is also the formula's, as QBFcert's CertCheck needs.
    """
    strategy = strategy.normalised(formula)
    read = [v for v in formula.level if v not in strategy.witnesses]
    inputs = {v: 2 * (k if binary else v) for k, v in enumerate(read, 1)}
    reserved = len(read) if binary else max(formula.level, default=0)
    graph = _Graph(reserved + 1)
    outputs = graph.outputs(strategy, inputs)
    gates = [(gate, high, low) for (high, low), gate in graph.gates.items()]
    if not binary:
        gates += [(2 * v, output, 1) for v, output in zip(strategy.witnesses, outputs, strict=True)]
        outputs = [2 * v for v in strategy.witnesses]
    counts = reserved + len(graph.gates), len(read), 0, len(outputs), len(gates)
    stream.write(b"%s %d %d %d %d %d\n" % (b"aig" if binary else b"aag", *counts))
    stream.writelines(b"%d\n" % n for n in (outputs if binary else (*inputs.values(), *outputs)))
    if binary:
        stream.writelines(varint(gate - high) + varint(high - low) for gate, high, low in gates)
    else:
        stream.writelines(b"%d %d %d\n" % gate for gate in gates)
    stream.writelines(b"i%d %d\n" % symbol for symbol in enumerate(read))
    stream.writelines(b"o%d %d\n" % symbol for symbol in enumerate(strategy.witnesses))
    stream.write(b"c\n%s %d\n" % (MARK, VERSION))
