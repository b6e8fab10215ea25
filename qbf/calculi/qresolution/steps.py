"""From a derivation back to a proof that other checkers take."""

from itertools import count
from operator import neg

from derived.ordering import needed_by
from qbf.calculi.qresolution.derivation import Derivation, Initial, Input, Resolvent, Unmerging
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from sat_replay.trusted.formula import Formula


def single_steps(formula: Formula, derivation: Derivation) -> ResolutionProof:
    """Return a proof in which each step applies one rule, and states its literals.

    Input clauses keep their numbers, and the other steps follow the formula's last clause.
    """
    position = {v: k for k, v in enumerate(formula.level)}
    steps: dict[int, ResolutionStep] = {}
    ids: list[int] = []  # the step of each line
    fresh = count(len(formula.clauses) + 1)

    def add(literals: set[int], *parents: int) -> int:
        ordered = sorted(literals, key=lambda literal: position[abs(literal)])
        steps[identifier := next(fresh)] = ResolutionStep(tuple(ordered), parents)
        return identifier

    for line in derivation.lines:
        if isinstance(line, Input):
            last = line.clause + 1
            steps[last] = ResolutionStep(formula.clauses[line.clause], ())
        elif isinstance(line, Initial):
            last = add(set(line.literals))
        elif isinstance(line, Resolvent):
            last = ids[line.first]
            for pivot, other in line.others:
                if isinstance(derivation.lines[other], Unmerging):
                    continue
                both = {*(steps[last].literals or ()), *(steps[ids[other]].literals or ())}
                last = add(both - {pivot, -pivot}, last, ids[other])
        elif isinstance(line, Unmerging):
            last = 0  # a proof writes a merged literal as both signs, which the resolvent has
        else:
            merged = [
                derivation.variable(move) for move in line.condition if move in derivation.merges
            ]
            plain = (
                move if derivation.verdict else -move
                for move in line.condition
                if move not in derivation.merges
            )
            kept = {*plain, *merged, *map(neg, merged)}
            last = add(kept, ids[line.parent])
        ids.append(last)
    # A step that was subsumed by one parent does not need the other.
    needed = needed_by(ids[-1:], ((n, step.parents) for n, step in reversed(steps.items())))
    return ResolutionProof(derivation.verdict, {n: steps[n] for n in sorted(needed)}, ids[-1])
