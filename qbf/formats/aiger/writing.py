"""Write a strategy as AIGER, with the formula's variables as the names of inputs and outputs."""

from collections.abc import Mapping
from itertools import count
from typing import IO

from derived.varints import varint
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import Ite
from sat_replay.trusted.formula import Formula

MARK = b"minilcf certificate"
"""Opens the comment section, with `VERSION`. It says that the symbols are QDIMACS numbers."""
PORTS_MARK = b"minilcf ports"
"""Stands in its place if the symbols are the user's names."""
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

    def outputs(self, strategy: Strategy, inputs: dict[int, int]) -> dict[int, int]:
        """Add the strategy's gates, and return the AIGER literal of each variable's witness."""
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
        return {v: literal(witness) for v, witness in strategy.witnesses.items()}


def print_aiger(
    stream: IO[bytes],
    formula: Formula,
    strategy: Strategy,
    binary: bool,
    ports: Mapping[int, str] | None = None,
) -> None:
    """Write the strategy as `aig` or `aag`, with a symbol table and a mark.

    With `ports`, just those variables are inputs and outputs, under those names. Otherwise all are,
    by number, and in `aag` AIGER variable n is also the formula's, as QBFcert's CertCheck needs
    [NPLSB12].
    """
    strategy = strategy.normalised(formula)
    symbols = {v: str(v) for v in formula.level} if ports is None else ports
    keeps_numbers = ports is None and not binary
    read = [v for v in symbols if v not in strategy.witnesses]
    inputs = {v: 2 * (v if keeps_numbers else k) for k, v in enumerate(read, 1)}
    reserved = max(formula.level, default=0) if keeps_numbers else len(read)
    graph = _Graph(reserved + 1)
    outputs = {v: literal for v, literal in graph.outputs(strategy, inputs).items() if v in symbols}
    gates = [(gate, high, low) for (high, low), gate in graph.gates.items()]
    if keeps_numbers:
        gates += [(2 * v, literal, 1) for v, literal in outputs.items()]
        outputs = {v: 2 * v for v in outputs}
    counts = reserved + len(graph.gates), len(read), 0, len(outputs), len(gates)
    stream.write(b"%s %d %d %d %d %d\n" % (b"aig" if binary else b"aag", *counts))
    if binary:
        stream.writelines(b"%d\n" % literal for literal in outputs.values())
        stream.writelines(varint(gate - high) + varint(high - low) for gate, high, low in gates)
    else:
        stream.writelines(b"%d\n" % literal for literal in (*inputs.values(), *outputs.values()))
        stream.writelines(b"%d %d %d\n" % gate for gate in gates)
    for kind, variables in ("i", inputs), ("o", outputs):
        stream.writelines(f"{kind}{k} {symbols[v]}\n".encode() for k, v in enumerate(variables))
    stream.write(b"c\n%s %d\n" % (MARK if ports is None else PORTS_MARK, VERSION))
