"""An AIGER file as written, and the strategy that it stands for once the formula is known."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

import attrs

from derived.errors import CertificateError
from qbf.aiger.compaction import compacted
from qbf.formula import Formula
from qbf.qresolution.derivation import is_tautology
from qbf.strategy import And, Gate, Strategy


@attrs.frozen(repr=False)
class Aiger:
    """A circuit. The literal 2n is its variable n and 2n + 1 the negation; 0 is false, 1 true.

    Inputs and outputs are the formula's variables that their names say. With no name, the
    circuit's variable n is the formula's variable n.
    """

    verdict: ClassVar[None] = None
    """The file does not say: it is True if the outputs are existentials. See `strategy`."""
    inputs: tuple[tuple[int, str | None], ...]
    """The literal and the name of each."""
    outputs: tuple[tuple[int, str | None], ...]
    gates: Mapping[int, tuple[int, int]]
    """The two operands of each conjunction, by its literal."""

    def strategy(self, formula: Formula) -> Strategy:
        """The circuit as Skolem or as Herbrand functions."""
        named = {name: number for number, name in formula.names.items()}
        inputs = {literal: _variable(literal, name, named) for literal, name in self.inputs}
        outputs = self._functions(formula, named)
        true = max((*formula.level, *(gate // 2 for gate in self.gates)), default=0) + 1
        # A gate keeps its number, for the sake of messages, unless the formula has that too.
        numbers = {gate: gate // 2 + true * (gate // 2 in formula.level) for gate in self.gates}
        numbers[1] = true
        numbers |= {literal: v for literal, v in inputs.items() if v in formula.level}
        numbers |= {literal ^ 1: -number for literal, number in numbers.items()}
        try:
            gates: dict[int, Gate] = {
                numbers[gate]: And((numbers[left], numbers[right]))
                for gate, (left, right) in self.gates.items()
            }
            witnesses = {v: numbers[literal] for v, literal in outputs.items()}
        except KeyError as error:
            stranger = inputs.get(error.args[0] & ~1)
            raise CertificateError(f"the circuit reads {stranger}, not in the formula") from None
        gates[true] = And(())
        return compacted(formula, Strategy(_verdict(formula, outputs), gates, witnesses))

    def _functions(self, formula: Formula, named: Mapping[str, int]) -> dict[int, int]:
        """The literal for each variable. Those that the formula does not use are passed over."""
        functions: dict[int, int] = {}
        for literal, name in self.outputs:
            if name is None:
                literal &= ~1
            if literal in self.gates if name is None else name != "result" or name in named:
                variable = _variable(literal, name, named)
                if functions.setdefault(variable, literal) != literal:
                    raise CertificateError(f"the circuit has two functions for variable {variable}")
        if not self.outputs and all(name is None for _, name in self.inputs):
            functions = {gate // 2: gate for gate in self.gates}
        known = {v: literal for v, literal in functions.items() if v in formula.level}
        if self.outputs and functions and not known and formula.level:
            raise CertificateError("none of the circuit's outputs is a variable of the formula")
        return known

    def __repr__(self) -> str:
        return (
            f"<Aiger: {len(self.inputs):,} inputs, {len(self.outputs):,} outputs, "
            f"{len(self.gates):,} gates>"
        )


def _verdict(formula: Formula, outputs: Iterable[int]) -> bool:
    kinds = {v not in formula.universals: v for v in outputs}
    if len(kinds) > 1:
        raise CertificateError(
            f"the circuit has functions for the existential {kinds[True]} and for the "
            f"universal {kinds[False]}: it must be the strategy of one side"
        )
    if kinds:
        return True in kinds
    # With no functions, the player's variables are all true. Whether that satisfies the matrix
    # whatever the universals are can be seen clause by clause. If not, it is no Skolem certificate.
    return all(
        is_tautology(clause) or any(a > 0 and a not in formula.universals for a in clause)
        for clause in formula.clauses
    )


def _variable(literal: int, name: str | None, named: Mapping[str, int]) -> int:
    if name is None:
        return literal // 2
    if name.isascii() and name.isdigit() and len(name) < 20:
        return int(name)
    if name not in named:
        raise CertificateError(f"the circuit's symbol {name[:30]!r} is no variable of the formula")
    return named[name]
