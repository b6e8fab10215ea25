"""An AIGER file as written, and the strategy that it stands for once the formula is known."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import ClassVar

import attrs

from derived.trusted.errors import CertificateError, InputError
from qbf.certificates.strategy import Strategy
from qbf.strategies.compaction import compacted
from sat_replay.circuits.gate import And, Gate
from sat_replay.naming import named
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula

_PORT_BY_ABC = re.compile(r"[io]\d+")
_Reading = Callable[[str], int | None]
"""The formula's variable for a symbol, or None for one to pass over."""


class _UnknownSymbolError(InputError):
    """A port's name that one reading of the symbols does not understand."""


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
    source: str = attrs.field(default="the circuit", eq=False, kw_only=True)
    """The file's name, for messages."""

    def strategy(self, formula: Formula, tseitin: Mapping[int, Gate] | None = None) -> Strategy:
        """The circuit as Skolem or as Herbrand functions.

        `tseitin` has the gates of a formula that we turned into clauses. The circuit may then be
        for those clauses, or an outside solver's for the file itself. Either way the gates get
        their definitions as functions.
        """
        functions = self._functions()
        if tseitin is None:
            return self._strategy(formula, functions, _by_number(formula, self.source), None)
        readings = [_by_number(formula, self.source), _by_name(formula)]
        symbols = {*(symbol for _, symbol in functions), *self._inputs().values()}
        if not symbols.issuperset(map(str, formula.level.keys() - tseitin.keys())):
            readings.reverse()
        try:
            return self._strategy(formula, functions, readings[0], tseitin)
        except (CertificateError, _UnknownSymbolError):
            with suppress(CertificateError, _UnknownSymbolError):
                return self._strategy(formula, functions, readings[1], tseitin)
            raise

    def _inputs(self) -> dict[int, str]:
        return {literal: name or str(literal // 2) for literal, name in self.inputs}

    def _functions(self) -> list[tuple[int, str]]:
        """The literal of each function and the symbol of its variable, in any of three dialects."""
        if not self.outputs and not any(name for _, name in self.inputs):
            return [(gate, str(gate // 2)) for gate in self.gates]  # no outputs: gate n defines n
        by_symbol_table = [(literal, name) for literal, name in self.outputs if name]
        unnamed = [literal & ~1 for literal, name in self.outputs if not name]
        as_in_qbfcert = [(gate, str(gate // 2)) for gate in unnamed if gate in self.gates]
        return by_symbol_table + as_in_qbfcert

    def _strategy(
        self,
        formula: Formula,
        functions: list[tuple[int, str]],
        variable: _Reading,
        tseitin: Mapping[int, Gate] | None,
    ) -> Strategy:
        outputs: dict[int, int] = {}
        for literal, symbol in functions:
            if (v := variable(symbol)) and outputs.setdefault(v, literal) != literal:
                raise CertificateError(f"the circuit has two functions for variable {named(v)}")
        offered = any(symbol != "result" for _, symbol in functions)
        if self.outputs and offered and not outputs and formula.level and tseitin is None:
            raise CertificateError("none of the circuit's outputs is a variable of the formula")
        outputs = {v: literal for v, literal in outputs.items() if v not in (tseitin or ())}
        true = max((*formula.level, *(gate // 2 for gate in self.gates)), default=0) + 1
        # A gate keeps its number, for the sake of messages, unless the formula has that too.
        numbers = {gate: gate // 2 for gate in self.gates}
        numbers |= {gate: n + true for gate, n in numbers.items() if n in formula.level}
        numbers[1] = true
        numbers |= {literal: v for literal, name in self._inputs().items() if (v := variable(name))}
        numbers |= {literal ^ 1: -number for literal, number in numbers.items()}
        try:
            gates: dict[int, Gate] = {
                numbers[gate]: And((numbers[left], numbers[right]))
                for gate, (left, right) in self.gates.items()
            }
            witnesses = {v: numbers[literal] for v, literal in outputs.items()}
        except KeyError as error:
            stranger = self._inputs().get(error.args[0] & ~1, "")[:30]
            raise CertificateError(f"the circuit reads {stranger}, not in the formula") from None
        gates[true] = And(())
        verdict = _side(formula, outputs) if outputs else self._silent_side(formula, tseitin)
        strategy = compacted(formula, Strategy(verdict, gates, witnesses))
        return _with_definitions(formula, strategy, tseitin) if tseitin and verdict else strategy

    def _silent_side(self, formula: Formula, tseitin: Mapping[int, Gate] | None) -> bool:
        """Whose strategy a circuit with no functions is. The player's variables are all true."""
        only_gates = tseitin and len(formula.level) == len(formula.universals) + len(tseitin)
        if only_gates and (formula.universals or self.outputs):
            return True
        return all(
            is_tautology(clause) or any(a > 0 and a not in formula.universals for a in clause)
            for clause in formula.clauses
        )

    def __repr__(self) -> str:
        return (
            f"<Aiger: {len(self.inputs):,} inputs, {len(self.outputs):,} outputs, "
            f"{len(self.gates):,} gates>"
        )


def _by_number(formula: Formula, source: str) -> _Reading:
    """Symbols are the numbers of the QDIMACS file, or the formula's names."""
    numbers = {name: number for number, name in formula.names.items()}

    def variable(symbol: str) -> int | None:
        if symbol not in numbers and _PORT_BY_ABC.fullmatch(symbol):
            symbol = symbol[1:]
        if symbol.isascii() and symbol.isdigit() and len(symbol) < 20:
            return int(symbol) if int(symbol) in formula.level else None
        if symbol not in numbers and symbol != "result":
            cause = f"the symbol {symbol[:30]!r} is no variable of the formula"
            advice = "name each port by its variable's number, or by its name"
            raise _UnknownSymbolError(f"{source}: {cause}: {advice}")
        return numbers.get(symbol)

    return variable


def _by_name(formula: Formula) -> _Reading:
    """Symbols are the words of a QCIR file, whose 7 is our x7. Its own gates are passed over."""
    numbers = {formula.variable(number).name: number for number in formula.level}
    return lambda symbol: (
        numbers.get(symbol) or numbers.get(f"x{symbol}" if symbol.isdigit() else "")
    )


def _side(formula: Formula, outputs: Iterable[int]) -> bool:
    kinds = {v not in formula.universals: v for v in outputs}
    if len(kinds) > 1:
        raise CertificateError(
            f"the circuit has functions for the existential {named(kinds[True])} and for the "
            f"universal {named(kinds[False])}: it must be the strategy of one side"
        )
    return True in kinds


def _with_definitions(
    formula: Formula, strategy: Strategy, tseitin: Mapping[int, Gate]
) -> Strategy:
    first = max((*formula.level, *strategy.gates)) + 1
    gates = {**strategy.gates, **dict(enumerate(tseitin.values(), first))}
    witnesses = {**strategy.witnesses, **{v: number for number, v in enumerate(tseitin, first)}}
    return Strategy(True, gates, witnesses)
