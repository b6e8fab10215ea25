"""Check steps one by one, and gather them into chains. This module is also compiled.

A solver writes each resolution as a step of its own. A step that only the next one uses is never
stored: the resolver just goes on with it. So the result is a list of chains, as in a SAT proof.

Each line is reduced as far as it can be, as soon as it is derived. What is proved of a step can
therefore be a subset of what the step states.
"""

from array import array
from typing import Any

from derived.host.limits import check_time
from qbf.calculi.qresolution.claims import Claims
from qbf.calculi.qresolution.derivation import Chain, Leaf
from qbf.calculi.qresolution.faults import Fault, illegal_merge, lost_literal
from qbf.calculi.qresolution.leaves import InitialCubes, InputClauses
from qbf.calculi.qresolution.resolver import Resolver
from qbf.calculi.qresolution.tables import Tables
from qbf.certificates.resolution_proof import PackedSteps
from sat_replay.trusted.formula import Formula

NO_STEP = -1
BETWEEN_TIME_CHECKS = 1024  # resolutions


def count_uses(steps: Any, roots: Any) -> Any:
    """Return for each place how often its step is a root, or the parent of a needed step."""
    parents, starts = steps.parents, steps.parent_starts
    uses = counts = array("q", [0]) * len(steps.ids)
    pending = list(roots)
    while pending:
        place = pending.pop()
        uses[place] += 1
        if uses[place] == 1:
            for k in range(starts[place], starts[place + 1]):
                pending.append(parents[k])
    return counts


def parents_come_first(steps: Any) -> bool:
    """Return whether each step comes after those of its parents that are steps too."""
    parents, starts, count = steps.parents, steps.parent_starts, len(steps)
    for place in range(count):
        for k in range(starts[place], starts[place + 1]):
            if place <= parents[k] < count:
                return False
    return True


class Checker:
    """Checks steps as clauses, or as cubes. Give it each step after the step's parents.

    `uses` is from `count_uses`. A bad step raises a `Fault`.
    """

    def __init__(
        self, formula: Formula, steps: PackedSteps, verdict: bool, uses: Any, tables: Tables
    ) -> None:
        self.resolver = tables.version(Resolver)(formula, verdict, tables, steps.literals)
        self.chains: list[Leaf | Chain] = []
        """The resolver keeps the line that each of these gives, under its position here."""
        self._formula, self._steps, self._verdict = formula, steps, verdict
        self._leaves = (InitialCubes if verdict else InputClauses)(formula, steps, tables)
        self._claims = Claims(formula, steps, verdict)
        self._parents, self._parent_starts = steps.parents, steps.parent_starts
        self._stated, self._literal_starts = steps.stated, steps.literal_starts
        self._uses = uses
        self._line_of = array("q", [0]) * len(steps.ids)  # the kept line of each finished step
        # The step whose line is current: the line `_first`, resolved with `_others` on `_pivots`.
        self._current = NO_STEP
        self._first = 0
        self._pivots: list[int] = []
        self._others: list[int] = []
        self._is_propositional = True

    def check(self, place: int) -> None:
        """Check the step at a place."""
        start, end = self._parent_starts[place], self._parent_starts[place + 1]
        if start == end:
            self.finish()
            resolver = self.resolver
            line = self._leaves.check(place, resolver)
            dropped = resolver.dropped() if resolver.reduce() else ()
            self.chains.append(Leaf(line, resolver.moves() if dropped else (), dropped))
            self._begin_chain(resolver.keep())
        else:
            self._derive(place, start, end)
        self._current = place

    def finish(self) -> None:
        """Keep the line of the step that was checked last, for the steps that use it later."""
        if self._others:
            self.chains.append(
                Chain(self._first, self._pivots, self._others, self._is_propositional)
            )
            self._begin_chain(self.resolver.keep())
        if self._current != NO_STEP:
            self._line_of[self._current] = self._first
        self._current = NO_STEP

    def line_of(self, place: int) -> int:
        """Return the kept line of a step. `finish` must have been called since it was checked."""
        return self._line_of[place]

    def _derive(self, place: int, start: int, end: int) -> None:
        """Check a step whose parents are `parents[start:end]`."""
        first = self._parents[start]
        second = self._parents[start + 1] if end - start > 1 else NO_STEP
        # A chain may run through the second parent as well as through the first.
        from_second = len(self._others) > 0 and self._can_continue(second)
        if not from_second and not self._can_continue(first):
            self.finish()
            self._restart(self._line_of[first])
        for k in range(start + 1, end):
            if k % BETWEEN_TIME_CHECKS == 0:
                check_time()
            swapped = from_second and k == start + 1
            other = self._line_of[first if swapped else self._parents[k]]
            if not self._resolve(other, self._parents[k]):
                self._keep_one_parent(place, k - start, other, swapped)
        if self._stated[place] and not self.resolver.is_within_stated(
            self._literal_starts[place], self._literal_starts[place + 1]
        ):
            derived, stated = set(self.resolver.literals()), self._steps.literals_at(place)
            raise lost_literal(self._formula, self._verdict, derived, set(stated or ()))

    def _can_continue(self, parent: int) -> bool:
        """Return whether the parent's line is current, and no other step needs it."""
        return bool(parent == self._current and self._uses[parent] == 1)

    def _restart(self, line: int) -> None:
        self.resolver.start_from(line)
        self._begin_chain(line)

    def _begin_chain(self, line: int) -> None:
        self._first, self._pivots, self._others, self._is_propositional = line, [], [], True

    def _resolve(self, other: int, parent: int) -> bool:
        """Resolve the current line with `other`, and reduce. Return whether there was a pivot."""
        resolver = self.resolver
        pivot = resolver.find_pivot(other)
        if not pivot:
            return False
        for variable in resolver.clashing:
            self._is_propositional = False
            if not resolver.may_merge(variable, pivot):
                id = self._steps.ids[parent]
                raise illegal_merge(self._formula, self._verdict, variable, pivot, id)
        if resolver.resolve(other, pivot) and resolver.reduce():
            self._is_propositional = False
        self._pivots.append(pivot)
        self._others.append(other)
        return True

    def _keep_one_parent(self, place: int, index: int, other: int, swapped: bool) -> None:
        """Stand in for a resolution whose pivot was reduced away: the parent without it will do.

        The resolution is with the step's parent number `index`. That is the line `other`, or if
        `swapped` the current line.
        """
        steps = self._steps
        pivot = self._claims.pivot(place, index)
        if not pivot:
            id = steps.ids[self._parents[self._parent_starts[place] + index]]
            raise Fault(f"has no pivot: step {id} clashes with no literal before it")
        if swapped:
            pivot = -pivot
        ours, theirs = set(self.resolver.literals()), set(self.resolver.kept(other))
        free = [line for line, half in ((ours, -pivot), (theirs, pivot)) if half not in line]
        is_binary = self._parent_starts[place + 1] - self._parent_starts[place] == 2
        stated = set(steps.literals_at(place) or () if is_binary else ())
        fitting = [line for line in (*free, ours, theirs) if line <= stated]
        if (fitting or free or [ours])[0] is theirs:
            self._restart(other)
