"""Carry a QU-refutation back through a trace, by putting derivations in the place of its leaves.

What is derived for a clause may differ from it in two ways. It may still have pure universal
literals, which no rule removes: they clash with nothing, and are reduced in the end. And it may be
shorter, since a `ResolutionProof` reduces after every resolution, as the preprocessor need not. A
resolution whose pivot is gone for that reason is skipped.
"""

from collections.abc import Iterable
from typing import NamedTuple

from derived.ordering import needed_by
from qbf.calculi.qresolution.derivation import Derivation, Input, Resolvent, Unmerging, premises
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.preprocessing.trace import Force, Resolve, Unfolded, reduced
from sat_replay.proof.record import ClauseSet
from sat_replay.proof.resolution import resolve
from sat_replay.trusted.formula import Formula


class _Proved(NamedTuple):
    """A step of the new proof, with the clause that it derives."""

    number: int
    clause: ClauseSet
    top: int
    """The innermost level in the clause. That is existential, since the clause is reduced."""


def carry_refutation(unfolded: Unfolded, derivation: Derivation) -> ResolutionProof:
    """Return a refutation of the original formula, from one of the simplified formula."""
    builder, kept, lines = _Builder(unfolded.original), unfolded.trace.kept, derivation.lines
    leaves = _derive(unfolded, [kept[k.clause] for k in lines if isinstance(k, Input)], builder)
    proved: list[_Proved] = []
    for line in lines:
        if isinstance(line, Input):
            proved.append(leaves[kept[line.clause]])
        elif isinstance(line, Resolvent):
            others = [
                (pivot, proved[other])
                for pivot, other in line.others
                if not isinstance(lines[other], Unmerging)
            ]
            proved.append(builder.chain(proved[line.first], others))
        elif isinstance(line, Unmerging):  # a mere placeholder: the checker merges anew
            proved.append(_Proved(0, frozenset(), -1))
        else:
            proved.append(proved[premises(line)[0]])
    return ResolutionProof(False, builder.steps, proved[-1].number)


def _derive(unfolded: Unfolded, wanted: Iterable[int], builder: "_Builder") -> dict[int, _Proved]:
    """Derive the `wanted` clauses of the trace, and only the clauses that those need."""
    trace, clauses = unfolded.trace, unfolded.clauses
    steps = (step for step in trace.steps if not isinstance(step, Force))
    parents = {
        number: step.parents if isinstance(step, Resolve) else (step.parent,)
        for number, step in enumerate(steps, trace.inputs + 1)
    }
    needed = needed_by(wanted, reversed(parents.items()))
    proved: dict[int, _Proved] = {}
    for number in sorted(needed):
        if number in parents:
            first, *rest = parents[number]
            resolvent = set(clauses[first])
            others = [(resolve(resolvent, clauses[other]), proved[other]) for other in rest]
            proved[number] = builder.chain(proved[first], others)
        else:
            proved[number] = builder.leaf(number)
    return proved


class _Builder:
    """Collects the steps of the new proof, whose ids follow those of the formula's clauses."""

    def __init__(self, formula: Formula) -> None:
        self.steps: dict[int, ResolutionStep] = {}
        self._formula = formula
        self._level = {sign * v: k for v, k in formula.level.items() for sign in (1, -1)}

    def leaf(self, number: int) -> _Proved:
        return _Proved(number, *self._reduced(self._formula.clauses[number - 1]))

    def _reduced(self, literals: Iterable[int]) -> tuple[ClauseSet, int]:
        clause = reduced(self._formula, frozenset(literals))
        return clause, max(map(self._level.__getitem__, clause), default=-1)

    def chain(self, first: _Proved, others: Iterable[tuple[int, _Proved]]) -> _Proved:
        """Resolve `first` with each of the others on its pivot, skipping pivots that are gone."""
        level = self._level.__getitem__
        parents, clause, top = [first.number], set(first.clause), first.top
        for pivot, other in others:
            if -pivot not in clause:
                continue
            if pivot not in other.clause:
                parents, clause, top = [other.number], set(other.clause), other.top
                continue
            parents.append(other.number)
            clause |= other.clause
            clause -= {pivot, -pivot}
            top = max(top, other.top)
            if level(pivot) == top and top not in map(level, clause):
                shorter, top = self._reduced(clause)
                clause = set(shorter)
        if len(parents) == 1:
            return _Proved(parents[0], frozenset(clause), top)
        number = len(self._formula.clauses) + len(self.steps) + 1
        self.steps[number] = ResolutionStep(None, tuple(parents))
        return _Proved(number, frozenset(clause), top)
