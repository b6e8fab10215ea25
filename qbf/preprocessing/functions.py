"""Carry Skolem and Herbrand functions back through a trace, from its last step to its first.

Each step may give one variable a new function. What has read the old function goes on reading it.
"""

from collections.abc import Iterable
from itertools import groupby

from qbf.certificates.strategy import Strategy
from qbf.preprocessing.trace import Drop, Force, Reduce, Unfolded
from qbf.strategies.builder import StrategyBuilder
from sat_replay.circuits.building import LiteralMap


def carry_functions(unfolded: Unfolded, strategy: Strategy) -> Strategy:
    """Return a strategy for the original formula, from a normalised one for the simplified."""
    functions = _Functions(unfolded, strategy)
    (_repair_skolem if strategy.verdict else _repair_herbrand)(unfolded, functions)
    return functions.strategy()


def _repair_skolem(unfolded: Unfolded, functions: "_Functions") -> None:
    """Apply the `Force` steps, which make the removed clauses true."""
    repairs = (step for step in reversed(unfolded.trace.steps) if isinstance(step, Force))
    for literal, run in groupby(repairs, lambda step: step.literal):
        functions.force(literal, [functions.all_false(step.guard) for step in run])


def _repair_herbrand(unfolded: Unfolded, functions: "_Functions") -> None:
    """Make the universals that a clause has lost false wherever the shortened clause is false.

    A resolvent needs no repair: where it is false, so is one of its parents.
    """
    steps = [step for step in unfolded.trace.steps if not isinstance(step, Force)]
    for step, clause in zip(reversed(steps), reversed(unfolded.clauses), strict=False):
        if isinstance(step, Reduce | Drop):
            where = functions.all_false(clause if isinstance(step, Reduce) else ())
            for literal in unfolded.clauses[step.parent] - clause:
                functions.force(-literal, [where])


class _Functions:
    """The function of each literal at one point of the trace, as a literal of a circuit.

    A variable of the player that has none yet does not occur in the formula at this point of the
    trace. Any function will do for it, so it gets the constant that saves a gate.
    """

    def __init__(self, unfolded: Unfolded, given: Strategy) -> None:
        formula = unfolded.original
        self._verdict = given.verdict
        self._circuit = circuit = StrategyBuilder.for_formula(formula)
        self._mine = [v for v in formula.level if (v in formula.universals) != given.verdict]
        theirs = formula.level.keys() - self._mine
        self._functions = LiteralMap({literal: literal for v in theirs for literal in (v, -v)})
        for variable, witness in circuit.copy_witnesses(given).items():
            self._functions.assign(variable, witness)

    def all_false(self, literals: Iterable[int]) -> int:
        """Return the circuit's literal for the condition that these literals are all false."""
        negations = []
        for literal in literals:
            if literal not in self._functions:
                self._functions.assign(literal, self._circuit.true)
                return self._circuit.false
            negations.append(self._functions[-literal])
        return self._circuit.all(negations)

    def force(self, literal: int, conditions: list[int]) -> None:
        """Make the literal true where one of the conditions holds, and leave it alone elsewhere."""
        if any(condition != self._circuit.false for condition in conditions):
            old = self._functions.get(literal, self._circuit.true)
            self._functions.assign(literal, self._circuit.any([old, *conditions]))

    def strategy(self) -> Strategy:
        witnesses = {v: self._functions.get(v, self._circuit.true) for v in self._mine}
        return self._circuit.strategy(self._verdict, witnesses)
