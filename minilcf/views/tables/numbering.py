"""The numbered variables, clauses and gates of plain records, as the printer's tokens."""

from collections.abc import Iterable, Sequence

import attrs

from derived.trusted.syntax.printer import written_name
from minilcf.views.tables.table import Fold
from qbf.certificates.strategy import Strategy
from qbf.translation.own_terms import OwnTerms
from sat_replay.circuits.gate import Gate, Ite
from sat_replay.trusted.formula import Formula

_MOST = 24  # literals in one clause or gate
_LISTED = 100  # items of a list, before it is folded


@attrs.frozen(repr=False)
class WithGateNames(Formula):
    """The clauses that encode a circuit, with the circuit's names, for displays only."""

    negated: frozenset[int] = frozenset()
    """The variables that stand for the negation of the gate whose name they have."""


def with_gate_names(own: OwnTerms) -> Formula:
    """Return a problem's clauses, in which each added variable has the name of the user's gate."""
    formula, literals = own.formula, own.named_literals
    if not literals:
        return formula
    names = {**formula.names, **{abs(literal): x.name for literal, x in literals.items()}}
    negated = frozenset(-literal for literal in literals if literal < 0)
    return WithGateNames(formula.prefix, formula.clauses, names, negated)


class Numbering:
    """Writes variables as the theorem does: by the formula's names or as xn, and gates as vn.

    >>> "".join(Numbering().clause([1, -2]))
    'x1 ∨ ¬x2'
    """

    def __init__(
        self, formula: Formula | None = None, strategy: Strategy | None = None, whole: bool = False
    ) -> None:
        self._most = None if whole else _MOST
        self._negated = formula.negated if isinstance(formula, WithGateNames) else ()
        self._formula = formula or Formula((), ())
        self._gates = strategy.gates if strategy else {}

    def name(self, number: int) -> str:
        if number in self._gates:
            return written_name(self._formula.fresh(f"v{number}").name)
        return written_name(self._formula.variable(number).name)

    def literal(self, literal: int) -> list[str]:
        name, is_negative = self.name(abs(literal)), literal < 0
        return ["¬", name] if is_negative != (abs(literal) in self._negated) else [name]

    def joined(self, separator: str, literals: Sequence[int]) -> list[str]:
        shown = literals[: self._most]
        return separated(separator, map(self.literal, shown), len(shown) < len(literals))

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


def listed(items: Sequence[Sequence[str]]) -> list[str]:
    """Join the items' tokens with commas, and fold all but the first hundred."""
    first, rest = items[:_LISTED], items[_LISTED:]
    fold = [Fold(f"and {len(rest):,} more"), *separated(", ", rest)] if rest else []
    return [*separated(", ", first), *fold]
