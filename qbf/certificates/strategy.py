"""The records for Skolem and Herbrand functions, whatever format they were read from."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, TypeVar

import attrs

from derived.advice.arguments import checked
from derived.ordering import in_postorder
from derived.trusted.errors import CertificateError, InputError
from qbf.translation.problem import as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.circuits.gate import And as And
from sat_replay.circuits.gate import Gate
from sat_replay.circuits.gate import Ite as Ite
from sat_replay.naming import named, naming
from sat_replay.trusted.formula import Formula

Key = TypeVar("Key", int, str)


@checked
@attrs.frozen(repr=False)
class Strategy:
    """Skolem or Herbrand functions as a circuit: one for each variable of the winning player.

    A literal is a variable of the formula or a gate, negative if negated. A variable of the player
    stands for its witness, and one with no witness is true.
    """

    verdict: bool
    """True for Skolem functions of the existentials, False for Herbrand ones of the universals."""
    gates: Mapping[int, Gate]
    """The extension variables, in any order. Their numbers are not the formula's."""
    witnesses: Mapping[int, int]
    """The literal that gives each variable of the player its value."""

    def evaluate(
        self, formula: FormulaLike, moves: Mapping[Key, bool], *, names: bool = False
    ) -> dict[Key, bool]:
        """Return the values of the player's variables that the opponent's `moves` determine.

        The result is keyed by name if the moves are, and else by number. Pass `names=True` to get
        names when there are no moves yet.

        With moves for the outer blocks only, the result has at least the variables that the player
        must choose before the opponent's next move.

        >>> prefix = [Block(True, [1]), Block(False, [2])]
        >>> formula = Formula(prefix, [[1, 2], [-1, -2]], names={1: "rain", 2: "walk"})
        >>> strategy = Strategy(True, {}, {2: -1})
        >>> strategy.evaluate(formula, {1: True}), strategy.evaluate(formula, {"rain": True})
        ({2: False}, {'walk': False})
        """
        problem = as_problem(formula)
        formula, gates = problem.formula, problem.translation.gates if problem.translation else ()
        if not isinstance(moves, Mapping):
            raise InputError(f"evaluate: expected a dict of moves, not a {type(moves).__name__}")
        numbers = {formula.variable(v).name: v for v in formula.level if v not in gates}
        theirs = {}
        for key, value in moves.items():
            v = numbers.get(key, 0) if isinstance(key, str) else key
            if v not in formula.level or (v in formula.universals) != self.verdict:
                raise InputError(f"{key!r} is not one of the opponent's variables")
            theirs[v] = bool(value)
        mine: dict[Any, bool] = answers(self.normalised(formula), theirs)
        if names or any(isinstance(key, str) for key in moves):
            mine = {name: mine[v] for name, v in numbers.items() if v in mine}
        return mine

    @checked
    def normalised(self, formula: Formula) -> "Strategy":
        """Check that the functions are well formed for `formula`, and return them in normal form.

        In that form every variable of the player has a witness, gates and witnesses read only the
        opponent's variables and earlier gates, and no gate is unused.
        """
        with naming(formula.names):
            return _Normaliser(self, formula).strategy()

    resolved = normalised  # a second name, which programs may still use

    def __repr__(self) -> str:
        kind = "Skolem" if self.verdict else "Herbrand"
        return f"<Strategy: {len(self.witnesses):,} {kind} functions, {len(self.gates):,} gates>"


def answers(strategy: Strategy, moves: Mapping[int, bool]) -> dict[int, bool]:
    """Return the values of the functions that the moves determine. The strategy is normalised."""
    values = dict(moves)

    def value(literal: int) -> bool:
        return values[abs(literal)] == (literal > 0)

    for number, gate in strategy.gates.items():
        if all(abs(literal) in values for literal in gate.operands):
            if isinstance(gate, And):
                values[number] = all(map(value, gate.operands))
            else:
                values[number] = value(gate.then if value(gate.condition) else gate.otherwise)
    return {v: value(w) for v, w in strategy.witnesses.items() if abs(w) in values}


def with_every_gate(strategy: Strategy, formula: Formula) -> Strategy:
    """Return the normalised strategy, but check and keep its unused gates too."""
    return _Normaliser(strategy, formula).strategy(strategy.gates)


class _Normaliser:
    """One pass over a strategy, in the order of its dependencies, that checks and rewrites it."""

    def __init__(self, strategy: Strategy, formula: Formula) -> None:
        self.given = strategy
        self.level = formula.level
        self.mine = [v for v in formula.level if (v in formula.universals) != strategy.verdict]
        self.opponent = "universal" if strategy.verdict else "existential"
        theirs = formula.level.keys() - self.mine
        self.meaning = {v: v for v in theirs}  # the literal that each finished number stands for
        self.latest = {v: v for v in theirs}  # the opponent's innermost variable that it reads
        self.reads: dict[int, tuple[int, ...]] = dict.fromkeys(self.mine, ())
        self.reads |= {v: (witness,) for v, witness in strategy.witnesses.items()}
        self.reads |= {number: gate.operands for number, gate in strategy.gates.items()}
        self.gates: dict[int, Gate] = {}
        self.true = max((*formula.level, *strategy.gates), default=0) + 1

    def strategy(self, further: Iterable[int] = ()) -> Strategy:
        """Return the normal form. The `further` gates are kept even if no witness reads them."""
        for number in self.given.gates.keys() & self.level.keys():
            raise CertificateError(f"extension {number} is a variable of the formula")
        for variable in self.given.witnesses:
            if variable not in self.level:
                raise CertificateError(f"{variable} has a witness, but is not in the formula")
            if variable in self.meaning:
                cause = f"has a witness, but is {self.opponent}"
                raise CertificateError(f"variable {named(variable)} {cause}")
        for number in in_postorder([*self.mine, *further], self.prerequisites, self.cycle):
            self.finish(number)
        for variable in self.mine:
            latest = self.latest[variable]
            if latest and self.level[latest] > self.level[variable]:
                raise CertificateError(
                    f"{self.title(variable)} reads the {self.opponent} variable "
                    f"{named(latest)}{self.route(variable)}, which is quantified later"
                )
        return Strategy(self.given.verdict, self.gates, {v: self.meaning[v] for v in self.mine})

    def prerequisites(self, number: int) -> list[int]:
        """Return the gates and the player's variables that a gate or a witness reads."""
        found = []
        for literal in self.reads[number]:
            if (read := abs(literal)) in self.reads:
                found.append(read)
            elif read not in self.level:
                raise CertificateError(f"{self.title(number)} reads {read}, which is undefined")
        return found

    def finish(self, number: int) -> None:
        """Rewrite a gate or a witness whose operands have all been finished."""
        meaning, level, latest = self.meaning, self.level, 0
        operands = []
        for literal in (reads := self.reads[number]):
            operands.append(meaning[literal] if literal > 0 else -meaning[-literal])
            candidate = self.latest[abs(literal)]
            if candidate and (not latest or level[candidate] > level[latest]):
                latest = candidate
        self.latest[number] = latest
        if (gate := self.given.gates.get(number)) is not None:
            if tuple(operands) != reads:
                gate = Ite(*operands) if isinstance(gate, Ite) else And(tuple(operands))
            self.gates[number], meaning[number] = gate, number
        elif operands:
            meaning[number] = operands[0]
        else:
            self.gates[self.true] = And(())
            meaning[number] = self.true

    def title(self, number: int) -> str:
        if number in self.level:
            return f"the witness of variable {named(number)}"
        return f"extension {number}"

    def cycle(self, numbers: list[int]) -> CertificateError:
        names = [f"variable {named(n)}" if n in self.level else f"extension {n}" for n in numbers]
        if len(names) > 20:
            variables = [name for name in names if name.startswith("variable")]
            names = [*(variables or names)[:20], "…"]
        return CertificateError(f"the definitions form a cycle: {' → '.join([*names, names[0]])}")

    def route(self, variable: int) -> str:
        """Name the player's variables through which `variable` reads its latest one, if any."""
        latest, number, through = self.latest[variable], variable, []
        while number != latest:
            number = next(n for n in map(abs, self.reads[number]) if self.latest[n] == latest)
            if number in self.level and number != latest:
                through.append(named(number))
        return f" (through variable {', '.join(through[:10])})" if through else ""


@checked
@attrs.frozen
class Countermodel:
    """Values of the outermost universals that make a formula false, as a solver prints them."""

    verdict: ClassVar[bool] = False

    literals: frozenset[int]
    """The true literals."""
    source: str = attrs.field(default="the certificate", eq=False, kw_only=True)
    """The file's name, for messages."""
