"""A SAT solver's trace as resolution chains, so that it can be carried back like any refutation."""

from collections.abc import Sequence
from typing import cast

from qbf.formula import Formula
from qbf.preprocessing.trace import Literals
from qbf.qresolution.derivation import Chain, Derivation, Input, Line
from sat_replay.refutation import Refutation, with_pivots
from sat_replay.traces import record


def as_resolution(formula: Formula, refutation: Refutation) -> Derivation | None:
    """None unless each step follows by resolution, as a RAT step or a wrong one does not."""
    if any(isinstance(step, record.Chain) for step in refutation.steps):
        refutation = with_pivots(refutation, formula.clauses)
    lines: list[Line] = [Input(index) for index in refutation.inputs.values()]
    clauses = [frozenset(formula.clauses[index]) for index in refutation.inputs.values()]
    places = {id: place for place, id in enumerate(refutation.inputs)}
    for step in refutation.steps:
        hints = [places[id] for id in step.hints]
        if isinstance(step, record.Chain):
            found = _along(hints, cast(Sequence[int], step.pivots), clauses)
        elif (conflict := _propagate(step.literals, hints, clauses)) is not None:
            found = _along(*conflict, clauses)
        else:
            return None
        places[step.id] = len(lines)
        lines.append(found[0])
        clauses.append(found[1])
        if not found[1]:
            return Derivation(False, lines)
    return None


def _propagate(
    lemma: Sequence[int], hints: list[int], clauses: list[Literals]
) -> tuple[list[int], list[int]] | None:
    """The clause in conflict and the reasons before it, last first, and their variables."""
    false, reasons = set(lemma), []
    variables: list[int] = []
    for hint in hints:
        reasons.append(hint)
        if not (rest := clauses[hint] - false):
            return reasons[::-1], variables[::-1]
        if len(rest) > 1 or -min(rest) in false:
            reasons.pop()
            continue
        false.add(-min(rest))
        variables.append(abs(min(rest)))
    return None


def _along(
    parents: list[int], variables: Sequence[int], clauses: list[Literals]
) -> tuple[Chain, Literals]:
    """Resolve on each variable in turn, where the resolvent still has it."""
    resolvent, others = set(clauses[parents[0]]), []
    for variable, parent in zip(variables, parents[1:], strict=True):
        pivot = variable if variable in clauses[parent] else -variable
        if -pivot in resolvent:
            resolvent |= clauses[parent]
            resolvent -= {pivot, -pivot}
            others.append((pivot, parent))
    return Chain(parents[0], others), frozenset(resolvent)
