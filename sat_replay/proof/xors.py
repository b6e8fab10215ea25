"""Check a trace's steps about XORs on plain numbers, and replace them by clausal lemmas.

A step is checked before `parity` derives it. So the lemmas that are made up here never fail, and
no message speaks of their variables.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs

from derived.host.limits import check_time, current_limits
from derived.trusted.errors import CertificateError, InputError
from sat_replay.naming import clause_text
from sat_replay.proof.packed import InputClause, Packed, Step
from sat_replay.proof.parity import DerivedXor, Parities, Xor
from sat_replay.proof.record import (
    ClauseSet,
    Deletion,
    Ids,
    Lemma,
    Trace,
    XorRule,
    XorStep,
    is_tautology,
    place,
    warn,
)
from sat_replay.proof.resolution import in_unit_order

_WIDEST = 16  # an XOR that clauses imply takes a step for each assignment of its variables
_FIRST_ID = 1 << 48  # past any solver's


def without_xors(trace: Trace, clauses: dict[int, Sequence[int]], all_steps: bool) -> Trace:
    """Return the trace with clausal steps alone. XORs that no clause rests on are dropped.

    With `all_steps` those are checked too, and deletions count. `clauses` has those that are live
    at the start, by id, and is changed.
    """
    needed = _needed(trace.xors)
    if not needed and not all_steps:
        return attrs.evolve(trace, xors=())
    steps = _Translation(trace, clauses, all_steps).steps(needed)
    return attrs.evolve(trace, steps=Packed.with_lines(steps), xors=())


def _needed(steps: Sequence[XorStep]) -> set[int]:
    """Return the indices of the steps that derive a clause, and of those that they rest on."""
    needed, wanted = set(), set[int]()
    for index, step in reversed(list(enumerate(steps))):
        if step.rule is not XorRule.CLAUSE:
            if step.rule is XorRule.DELETION or step.id not in wanted:
                continue
            wanted.remove(step.id)
        needed.add(index)
        if step.rule is not XorRule.IMPLIED:
            wanted.update(step.hints)
    return needed


class _Translation:
    """One pass over a trace, which keeps its clauses and its XORs by id."""

    def __init__(self, trace: Trace, clauses: dict[int, Sequence[int]], all_steps: bool) -> None:
        self._trace = trace
        self._all_steps = all_steps
        self._clauses = clauses
        self._xors: dict[int, Xor] = {}
        self._derived: dict[int, DerivedXor] = {}
        self._parities = Parities(_FIRST_ID, current_limits().variable + 1)

    def steps(self, needed: set[int]) -> Iterator[tuple[int, Step]]:
        """Yield the clausal steps with their lines, and between them the new lemmas."""
        before = defaultdict(list)
        for index, xor_step in enumerate(self._trace.xors):
            if self._all_steps or index in needed:
                before[xor_step.position].append((xor_step, index in needed))
        steps = Packed.of(self._trace.steps).every_with_line()
        for position, (line, step) in enumerate(steps):
            for xor_step, is_needed in before.pop(position, ()):
                hints = self._take(xor_step, is_needed)
                yield from ((0, lemma) for lemma in self._parities.lemmas)
                self._parities.lemmas.clear()
                if xor_step.rule is XorRule.CLAUSE:
                    step = Lemma(xor_step.id, xor_step.literals, hints)
            if isinstance(step, Lemma | InputClause):
                self._clauses[step.id] = step.literals
            elif isinstance(step, Deletion) and self._all_steps:
                for id in step.ids:
                    self._clauses.pop(id, None)
            yield line, step
        for last in before.values():  # in a trace that is cut
            for xor_step, _ in last:
                self._take(xor_step, derive=False)

    def _take(self, step: XorStep, derive: bool) -> Ids:
        """Check a step, and perhaps derive it. If it gives a clause, return that clause's hints."""
        check_time()
        if step.rule is XorRule.CLAUSE:
            return self._clause_hints(step)
        if step.rule is XorRule.DELETION:
            for id in step.hints:
                if self._xors.pop(id, None) is None:
                    warn(f"{self._place(step)}XOR {id} is deleted, but is not there")
            return ()
        if step.rule is XorRule.INPUT:
            cause = "is of the input, and XOR lines are not read: give clauses"
            raise InputError(f"{self._name(step)} {cause}")
        xor = Xor.of(step.literals)
        if step.rule is XorRule.IMPLIED:
            hints = self._implying_hints(step, xor)
            if derive:
                self._derived[step.id] = self._parities.implied(xor, hints)
        else:
            units = self._summed_units(step, xor)
            if derive:
                summands = [self._derived[id] for id in step.hints]
                for literal, id in units.items():
                    hints = {frozenset([literal]): (id,)}
                    summands.append(self._parities.implied(Xor.of([literal]), hints))
                self._derived[step.id] = self._parities.sum(summands)
        self._xors[step.id] = xor
        return ()

    def _implying_hints(self, step: XorStep, xor: Xor) -> dict[ClauseSet, Ids]:
        """Return the hints for each clause of an XOR that clauses imply."""
        if len(xor.variables) > _WIDEST:
            cause = f"comes from clauses, and is wider than {_WIDEST} variables"
            raise InputError(f"{self._name(step)} {cause}")
        exact = {self._clause(step, id): (id,) for id in step.hints}
        found = {}
        for clause in xor.clauses():
            check_time()
            hints = exact.get(frozenset(clause)) or in_unit_order(clause, step.hints, self._clauses)
            if hints is None:
                cause = f"they do not give {clause_text(clause[::-1])}"
                raise self._error(step, f"does not follow from the clauses that it names: {cause}")
            found[frozenset(clause)] = hints
        return found

    def _summed_units(self, step: XorStep, xor: Xor) -> dict[int, int]:
        """Check a sum. Return the literals of the unit clauses that it needs, with their ids."""
        difference, units = Xor.sum([xor, self._sum(step)]), {}
        for id in step.units:
            if len(clause := self._clause(step, id)) != 1:
                raise self._error(step, f"uses clause {id}, which is not a unit")
            [literal] = clause
            if abs(literal) in difference.variables:
                units[literal], difference = id, Xor.sum([difference, Xor.of(clause)])
        if difference.variables or difference.odd:
            raise self._error(step, "is not the sum of the XORs that it names")
        return units

    def _clause_hints(self, step: XorStep) -> Ids:
        """Check that a clause follows from a sum of XORs, derive the sum, and return the hints."""
        total = self._sum(step)
        if is_tautology(step.literals):
            return ()
        false = {literal for literal in step.literals if abs(literal) in total.variables}
        if len(false) < len(total.variables) or not total.fails_where_false(false):
            cause = f"{clause_text(step.literals)} does not follow from the sum of the XORs"
            raise self._error(step, f"is wrong: {cause} that it names")
        premise = self._parities.sum([self._derived[id] for id in step.hints])
        return self._parities.hints_for(step.literals, premise)

    def _sum(self, step: XorStep) -> Xor:
        for id in step.hints:
            if id not in self._xors:
                raise self._error(step, f"uses XOR {id}, which is not there")
        return Xor.sum(map(self._xors.__getitem__, step.hints))

    def _clause(self, step: XorStep, id: int) -> ClauseSet:
        if id not in self._clauses:
            raise self._error(step, f"uses clause {id}, which is not there")
        return frozenset(self._clauses[id])

    def _error(self, step: XorStep, cause: str) -> CertificateError:
        return CertificateError(f"{self._name(step)} {cause}")

    def _name(self, step: XorStep) -> str:
        return f"{self._place(step)}{'step' if step.rule is XorRule.CLAUSE else 'XOR'} {step.id}"

    def _place(self, step: XorStep) -> str:
        return place(self._trace.source, step.line) or f"{self._trace.source}: "
