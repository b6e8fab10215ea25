"""The numbered variables, clauses and gates of plain records, as the printer's tokens."""

from collections.abc import Iterable, Sequence

from derived.trusted.syntax.printer import written_name
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import Gate, Ite
from sat_replay.trusted.formula import Formula

_MOST = 24  # literals in one clause or gate


class Numbering:
    """Writes variables as the theorem does: by the formula's names or as xn, and gates as vn.

    >>> "".join(Numbering().clause([1, -2]))
    'x1 ∨ ¬x2'
    """

    def __init__(self, formula: Formula | None = None, strategy: Strategy | None = None) -> None:
        self._formula = formula or Formula((), ())
        self._gates = strategy.gates if strategy else {}

    def name(self, number: int) -> str:
        if number in self._gates:
            return written_name(self._formula.fresh(f"v{number}").name)
        return written_name(self._formula.variable(number).name)

    def literal(self, literal: int) -> list[str]:
        return ["¬", self.name(-literal)] if literal < 0 else [self.name(literal)]

    def joined(self, separator: str, literals: Sequence[int]) -> list[str]:
        return separated(separator, map(self.literal, literals[:_MOST]), len(literals) > _MOST)

    def clause(self, literals: Sequence[int]) -> list[str]:
        return self.joined(" ∨ ", literals) or ["⊥"]

    def cube(self, literals: Sequence[int]) -> list[str]:
        return self.joined(" ∧ ", literals) or ["⊤"]

    def gate(self, gate: Gate) -> list[str]:
        if not isinstance(gate, Ite):
            return self.cube(gate.operands)
        condition, then, otherwise = map(self.literal, gate)
        return ["if ", *condition, " then ", *then, " else ", *otherwise]


def separated(separator: str, items: Iterable[Sequence[str]], more: bool = False) -> list[str]:
    """Join the items' tokens with a separator, and end with an ellipsis if there are `more`."""
    pieces = [token for item in items for token in (*item, separator)]
    return [*pieces, "…"] if more else pieces[:-1]
