"""Carry a QU-refutation back through a trace, by putting derivations in the place of its leaves.

What is derived for a clause of the trace may differ from it in two ways. It may have pure
universal literals still, which no rule removes: they clash with nothing, and are reduced in the
end. And it may be shorter, since a `ResolutionProof` reduces after every resolution, as the
preprocessor need not. A resolution whose pivot is gone for that reason is skipped.
"""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from derived.errors import CertificateError
from qbf.formula import Formula
from qbf.preprocessing.trace import Force, Literals, Resolve, Unfolded, reduced, resolve
from qbf.resolution_proof import ResolutionProof, Step


class _Line(NamedTuple):
    """A step of the new proof, and its clause once reduced."""

    number: int
    clause: Literals


def carry_refutation(unfolded: Unfolded, proof: ResolutionProof) -> ResolutionProof:
    """A refutation of the original formula. The given steps keep their ids where they can."""
    steps, leaves = _needed(unfolded, proof)
    builder = _Builder(unfolded.original, max(*steps, *leaves, unfolded.trace.inputs) + 1)
    derived = _derive(unfolded, leaves.values(), builder)
    lines = {leaf: derived[number] for leaf, number in leaves.items()}
    stated = {leaf: reduced(unfolded.original, unfolded.clauses[n]) for leaf, n in leaves.items()}
    if not all(stated[leaf] <= line.clause for leaf, line in lines.items()):
        _follow(steps, stated, lines, builder)
        return ResolutionProof(False, builder.steps, lines[proof.root].number)
    if any(stated[leaf] != line.clause for leaf, line in lines.items()):
        steps = {number: Step(None, step.parents) for number, step in steps.items()}
    steps.update({leaf: Step(None, (line.number,)) for leaf, line in lines.items()})
    return ResolutionProof(False, builder.steps | steps, proof.root)


def _needed(unfolded: Unfolded, proof: ResolutionProof) -> tuple[dict[int, Step], dict[int, int]]:
    """The derived steps that the root needs, and for each leaf the trace's id of its clause."""
    formula, kept = unfolded.original, unfolded.trace.kept
    by_clause = {reduced(formula, unfolded.clauses[number]): number for number in kept}
    steps: dict[int, Step] = {}
    leaves: dict[int, int] = {}
    stack = [proof.root]
    while stack:
        if (number := stack.pop()) in steps or number in leaves:
            continue
        step = proof.steps.get(number, Step(None, ()))
        if step.parents:
            steps[number] = step
            stack += step.parents
        elif step.literals is None and 0 < number <= len(kept):
            leaves[number] = kept[number - 1]
        elif step.literals is None:
            raise CertificateError(f"the refutation uses clause {number}, which is not defined")
        else:
            known = all(abs(literal) in formula.level for literal in step.literals)
            if not known or (clause := reduced(formula, frozenset(step.literals))) not in by_clause:
                cause = "has no parents, and is not a clause of the simplified formula"
                raise CertificateError(f"step {number} {cause}")
            leaves[number] = by_clause[clause]
    return steps, leaves


def _derive(unfolded: Unfolded, wanted: Iterable[int], builder: "_Builder") -> dict[int, _Line]:
    """Derive these clauses of the trace, and only what they need."""
    trace, clauses = unfolded.trace, unfolded.clauses
    parents = dict(
        enumerate(
            (
                step.parents if isinstance(step, Resolve) else (step.parent,)
                for step in trace.steps
                if not isinstance(step, Force)
            ),
            trace.inputs + 1,
        )
    )
    needed = set(wanted)
    for number in reversed(parents):
        if number in needed:
            needed.update(parents[number])
    lines: dict[int, _Line] = {}
    for number in sorted(needed):
        if number not in parents:
            lines[number] = builder.leaf(number)
            continue
        first, *others = parents[number]
        resolvent = set(clauses[first])
        chain = [(resolve(resolvent, clauses[other]), lines[other]) for other in others]
        lines[number] = builder.chain(lines[first], chain)
    return lines


def _follow(
    steps: Mapping[int, Step],
    stated: dict[int, Literals],
    lines: dict[int, _Line],
    builder: "_Builder",
) -> None:
    """Take the given proof's steps on shorter clauses. Its own clauses, `stated`, tell the pivots."""
    try:
        order = list(TopologicalSorter({n: s.parents for n, s in steps.items()}).static_order())
    except CycleError as cycle:
        raise CertificateError(f"step {cycle.args[1][0]} is derived from itself") from None
    for number in filter(steps.__contains__, order):
        first, *others = steps[number].parents
        clause, chain = stated[first], []
        for other in others:
            resolvent = set(clause)
            if not (pivot := resolve(resolvent, stated[other])):
                raise CertificateError(
                    f"step {number}: there is no single pivot for clause {other}"
                )
            chain.append((pivot, lines[other]))
            clause = reduced(builder.formula, frozenset(resolvent))
        stated[number], lines[number] = clause, builder.chain(lines[first], chain)


class _Builder:
    """The new proof's steps, with ids from `first`."""

    def __init__(self, formula: Formula, first: int) -> None:
        self.formula = formula
        self.steps: dict[int, Step] = {}
        self._first = first

    def _add(self, step: Step, clause: Literals) -> _Line:
        number = self._first + len(self.steps)
        self.steps[number] = step
        return _Line(number, clause)

    def leaf(self, number: int) -> _Line:
        literals = self.formula.clauses[number - 1]
        return self._add(Step(literals, ()), reduced(self.formula, frozenset(literals)))

    def chain(self, first: _Line, others: Sequence[tuple[int, _Line]]) -> _Line:
        """Resolve with each of the others in turn. Each comes with the pivot that it should have."""
        parents, clause = [first.number], set(first.clause)
        universal = not self.formula.universals.isdisjoint(map(abs, clause))
        for pivot, other in others:
            if -pivot not in clause:
                continue
            universal |= not self.formula.universals.isdisjoint(map(abs, other.clause))
            if pivot not in other.clause:
                parents, clause = [other.number], set(other.clause)
                continue
            parents.append(other.number)
            resolve(clause, other.clause)
            if universal:
                clause = set(reduced(self.formula, frozenset(clause)))
        if len(parents) == 1:
            return _Line(parents[0], frozenset(clause))
        return self._add(Step(None, tuple(parents)), frozenset(clause))
