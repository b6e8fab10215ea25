"""Skolem and Herbrand functions as a circuit: the one record for every format that holds them."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

import attrs

from derived.runtime.arguments import checked
from derived.runtime.errors import CertificateError, InputError
from derived.runtime.ordering import in_postorder
from qbf.formulas.formula import Formula
from qbf.frontend.objects import FormulaLike
from qbf.frontend.problem import as_problem
from sat_replay.gate import And as And
from sat_replay.gate import Gate
from sat_replay.gate import Ite as Ite


@checked
@attrs.frozen(repr=False)
class Strategy:
    """How one player wins: a function for each of that player's variables.

    A literal is a variable of the formula or a gate, negative if negated. A variable of the player
    stands for its witness, and one with no witness is true.
    """

    verdict: bool
    """True for Skolem functions of the existentials, False for Herbrand ones of the universals."""
    gates: Mapping[int, Gate]
    """The extension variables, in any order. Their numbers are not the formula's."""
    witnesses: Mapping[int, int]
    """The literal that gives each variable of the player its value."""

    @checked
    def evaluate(self, formula: FormulaLike, moves: Mapping[int, bool]) -> dict[int, bool]:
        """The player's answer to the opponent's `moves`, as far as these moves determine it.

        With moves for the outer blocks only, the result has at least the variables that the player
        must choose before the opponent's next move.

        >>> from qbf.formulas.formula import Block
        >>> formula = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
        >>> Strategy(True, {}, {2: -1}).evaluate(formula, {1: True})
        {2: False}
        """

        formula = as_problem(formula).formula
        for variable in moves:
            if variable not in formula.level or (variable in formula.universals) != self.verdict:
                raise InputError(f"{variable!r} is not one of the opponent's variables")
        normal = self.normalised(formula)
        values = {variable: bool(value) for variable, value in moves.items()}

        def value(literal: int) -> bool:
            return values[abs(literal)] == (literal > 0)

        for number, gate in normal.gates.items():
            if all(abs(literal) in values for literal in gate.operands):
                if isinstance(gate, And):
                    values[number] = all(map(value, gate.operands))
                else:
                    values[number] = value(gate.then if value(gate.condition) else gate.otherwise)
        return {v: value(w) for v, w in normal.witnesses.items() if abs(w) in values}

    @checked
    def normalised(self, formula: Formula) -> "Strategy":
        """The same functions, checked to be well formed for `formula`, and in normal form.

        Every variable of the player has a witness. Gates and witnesses read only the opponent's
        variables and earlier gates, and no gate is unused.
        """
        return _Normaliser(self, formula).strategy()

    resolved = normalised  # its name in the first release

    def __repr__(self) -> str:
        kind = "Skolem" if self.verdict else "Herbrand"
        return f"<Strategy: {len(self.witnesses):,} {kind} functions, {len(self.gates):,} gates>"


def with_every_gate(strategy: Strategy, formula: Formula) -> Strategy:
    """`normalised`, but unused gates are checked and kept."""
    return _Normaliser(strategy, formula).strategy(strategy.gates)


class _Normaliser:
    def __init__(self, strategy: Strategy, formula: Formula) -> None:
        self.given = strategy
        self.level = formula.level
        self.mine = [v for v in formula.level if (v in formula.universals) != strategy.verdict]
        self.opponent = "universal" if strategy.verdict else "existential"
        theirs = formula.level.keys() - self.mine
        self.meaning = {v: v for v in theirs}  # the literal that each finished number stands for
        self.latest = {v: v for v in theirs}  # the opponent's innermost variable that it reads
        self.gates: dict[int, Gate] = {}
        self.true = max((*formula.level, *strategy.gates), default=0) + 1

    def strategy(self, further: Iterable[int] = ()) -> Strategy:
        """The `further` gates are kept even if no witness reads them."""
        for number in self.given.gates.keys() & self.level.keys():
            raise CertificateError(f"extension {number} is a variable of the formula")
        for variable in self.given.witnesses:
            if variable not in self.level:
                raise CertificateError(f"{variable} has a witness, but is not in the formula")
            if variable in self.meaning:
                raise CertificateError(f"variable {variable} has a witness, but is {self.opponent}")
        for number in in_postorder([*self.mine, *further], self.unfinished, self.cycle):
            self.finish(number)
        for variable in self.mine:
            latest = self.latest[variable]
            if latest and self.level[latest] > self.level[variable]:
                raise CertificateError(
                    f"the witness of variable {variable} reads the {self.opponent} variable "
                    f"{latest}{self.route(variable)}, which is quantified later"
                )
        return Strategy(self.given.verdict, self.gates, {v: self.meaning[v] for v in self.mine})

    def reads(self, number: int) -> tuple[int, ...]:
        if number in self.given.gates:
            return self.given.gates[number].operands
        return (self.given.witnesses[number],) if number in self.given.witnesses else ()

    def unfinished(self, number: int) -> list[int]:
        """The gates and the player's variables that a number reads."""
        reads = [n for n in map(abs, self.reads(number)) if n not in self.meaning]
        for read in reads:
            if read not in self.given.gates and read not in self.level:
                raise CertificateError(f"{self.title(number)} reads {read}, which is undefined")
        return reads

    def finish(self, number: int) -> None:
        meaning, level, latest = self.meaning, self.level, 0
        operands = []
        for literal in self.reads(number):
            operands.append(meaning[literal] if literal > 0 else -meaning[-literal])
            candidate = self.latest[abs(literal)]
            if candidate and (not latest or level[candidate] > level[latest]):
                latest = candidate
        self.latest[number] = latest
        if (gate := self.given.gates.get(number)) is not None:
            self.gates[number] = Ite(*operands) if isinstance(gate, Ite) else And(tuple(operands))
            meaning[number] = number
        elif operands:
            meaning[number] = operands[0]
        else:
            self.gates[self.true] = And(())
            meaning[number] = self.true

    def title(self, number: int) -> str:
        return (
            f"the witness of variable {number}" if number in self.level else f"extension {number}"
        )

    def cycle(self, numbers: list[int]) -> CertificateError:
        names = [f"{'variable' if n in self.level else 'extension'} {n}" for n in numbers]
        if len(names) > 20:
            variables = [name for name in names if name.startswith("variable")]
            names = [*(variables or names)[:20], "…"]
        return CertificateError(f"the definitions form a cycle: {' → '.join([*names, names[0]])}")

    def route(self, variable: int) -> str:
        """The player's other variables through which `variable` reads its latest one."""
        latest, number, through = self.latest[variable], variable, []
        while number != latest:
            number = next(n for n in map(abs, self.reads(number)) if self.latest[n] == latest)
            if number in self.level and number != latest:
                through.append(str(number))
        return f" (through variable {', '.join(through[:10])})" if through else ""


@attrs.frozen
class Countermodel:
    """Values of universals that make a formula false. One that is left out is false."""

    verdict: ClassVar[bool] = False

    literals: frozenset[int]
