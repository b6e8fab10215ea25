"""Decide whether two circuits are equivalent. Either answer is a theorem that has been compared."""

import re
from typing import NamedTuple

from derived.host.progress import collector_paused
from kernel import Term, Theorem, Var, conjunction, implies, neg
from sat_replay.counterexample import CounterexampleError
from sat_replay.formats.table import TraceLike
from sat_replay.provers.equivalence import false_equation, prove_evaluation, prove_outputs_equal
from sat_replay.trusted.circuit import CircuitLike, paired
from sat_replay.trusted.question import Question


class Difference(NamedTuple):
    """Values for all inputs at which two circuits disagree on an output."""

    inputs: dict[Var, bool]
    output: str
    theorem: Theorem
    """`⊢ l1 ∧ … ∧ ln ⇒ ¬(first's output ⇔ second's)`, for the literals of the inputs."""

    @property
    def assignments(self) -> list[str]:
        """The inputs' values as words such as `a[0]=1`."""
        return [f"{quoted(x.name)}={'1' if value else '0'}" for x, value in self.inputs.items()]


def quoted(name: str) -> str:
    """Return a port's name as it is, or as a Python string if it could be misread."""
    return name if name.isprintable() and not re.search(r"[\s='\"]", name) else ascii(name)


@collector_paused()
def compare(
    a: CircuitLike, b: CircuitLike, certificate: TraceLike | None, by_position: bool
) -> Theorem | Difference:
    """Return the theorem that all outputs agree, or a proved difference."""
    inputs, equations = paired(a, b, by_position)
    question = Question(conjunction(equations.values()))
    try:
        return question.answer(prove_outputs_equal(question.term, certificate), True)
    except CounterexampleError as error:
        values = {x: bool(error.counterexample.get(x)) for x in inputs}
    output = false_equation(dict(equations), dict(values))
    assignment = conjunction([x if value else neg(x) for x, value in values.items()])
    differs = Question(implies(assignment, neg(equations[output])))
    return Difference(values, output, differs.answer(prove_evaluation(differs.term), True))


def prove_equivalent(
    a: CircuitLike,
    b: CircuitLike,
    certificate: TraceLike | None = None,
    *,
    by_position: bool = False,
) -> Theorem:
    """Return `⊢ (a1 ⇔ b1) ∧ … ∧ (an ⇔ bn)`, for the outputs of two circuits or AIGER files.

    Ports are matched by name, and by position only with `by_position` or if neither has names. A
    `certificate` is a solver's answer for the file that `write_dimacs` writes for the `miter`.
    Raises `CounterexampleError` if an output differs, and `InputError` if the ports do not match.

    >>> from io import StringIO
    >>> wire, gate = "aag 1 1 0 1 0\\n2\\n2\\n", "aag 2 1 0 1 1\\n2\\n4\\n4 2 2\\n"
    >>> prove_equivalent(StringIO(wire), StringIO(gate))
    ⊢ i0 ⇔ i0 ∧ i0
    """
    answer = compare(a, b, certificate, by_position)
    if not isinstance(answer, Difference):
        return answer
    where = f"where {' '.join(answer.assignments)}" if answer.inputs else "always"
    error = CounterexampleError(f"the output {quoted(answer.output)} differs {where}")
    error.counterexample, error.theorem = dict(answer.inputs.items()), answer.theorem
    raise error


def miter(a: CircuitLike, b: CircuitLike, *, by_position: bool = False) -> Term:
    """Return `¬((a1 ⇔ b1) ∧ … ∧ (an ⇔ bn))`, which says that some output differs."""
    _, equations = paired(a, b, by_position)
    return neg(conjunction(equations.values()))
