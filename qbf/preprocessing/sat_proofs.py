"""Turn a SAT solver's trace into resolution chains, which can be carried back like any others."""

from qbf.calculi.qresolution.derivation import Derivation, Input, Line, Resolvent
from sat_replay.proof.record import Chain
from sat_replay.proof.resolution import propagate
from sat_replay.proof.trimming import Refutation, with_pivots
from sat_replay.trusted.formula import Formula


def as_resolution(formula: Formula, refutation: Refutation) -> Derivation | None:
    """Return the refutation as resolution chains, or None if a step is RAT or wrong."""
    if any(isinstance(step, Chain) for step in refutation.steps):
        refutation = with_pivots(refutation, formula.clauses)
    lines: list[Line] = [Input(index) for index in refutation.inputs.values()]
    clauses = {id: frozenset(formula.clauses[index]) for id, index in refutation.inputs.items()}
    places = {id: place for place, id in enumerate(refutation.inputs)}
    for step in refutation.steps:
        if isinstance(step, Chain):
            first, links = step.hints[0], list(zip(step.hints[1:], step.pivots or (), strict=True))
        else:
            used = list(propagate(set(step.literals), step.hints, clauses))
            if not used or used[-1][1]:
                return None
            first, links = used[-1][0], [(id, rest[0]) for id, rest in used[::-1] if len(rest) == 1]
        resolvent, others = set(clauses[first]), []
        for parent, variable in links:
            pivot = variable if variable in clauses[parent] else -variable
            if -pivot in resolvent:
                resolvent |= clauses[parent]
                resolvent -= {pivot, -pivot}
                others.append((pivot, places[parent]))
        places[step.id], clauses[step.id] = len(lines), frozenset(resolvent)
        lines.append(Resolvent(places[first], others))
        if not resolvent:
            return Derivation(False, lines)
    return None
