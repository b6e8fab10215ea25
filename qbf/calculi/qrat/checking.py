"""Check a QRAT proof outside the kernel, and find the needed steps with their hints."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import chain, filterfalse
from typing import NamedTuple

from derived.host.compiled import compiled_version
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import needed_by
from qbf.calculi.qrat.levels import Levels
from qbf.calculi.qrat.paths import Paths, illegal_reduction
from qbf.certificates.qrat import Qrat, QratStep
from sat_replay.naming import named
from sat_replay.proof.elaboration import Elaborator
from sat_replay.proof.packed import Packed, pack
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import Deletion, Ids, Lemma, is_tautology
from sat_replay.proof.redundancy import OccurrenceLists
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula

_NO_SUCH_CLAUSE = "is not one of the clauses, so it cannot lose a literal"


class Kind(Enum):
    """A kind of step that is not RUP. All but the first derive a clause, and remove its pivot."""

    QRAT = auto()
    REDUCTION = auto()
    QRATU = auto()
    EXTENDED = auto()
    """Extended universal reduction, whose one hint is the clause. `in_stages` checks its paths."""


class Rule(NamedTuple):
    """The justification of a lemma that is not RUP. The lemma's first literal is the pivot."""

    kind: Kind
    level: int
    """The deepest level that belongs to the outer part of a clause."""
    step: QratStep


class Checked(NamedTuple):
    """Lemmas that the goals need. Each follows from earlier ones, and from the `inputs`."""

    inputs: Mapping[int, Clause]
    lemmas: Sequence[Lemma]
    rules: Mapping[int, Rule]
    goals: Collection[int]
    """The clauses that must last to the end."""

    def conclusion(self, lemma: Lemma) -> Clause:
        """Return the clause that one of the lemmas adds."""
        rule = self.rules.get(lemma.id)
        return lemma.literals if rule is None or rule.kind is Kind.QRAT else lemma.literals[1:]


def uses(lemma: Lemma) -> Iterable[int]:
    """Return the ids of the clauses from which the lemma and its outer resolvents follow."""
    return chain(lemma.hints, *lemma.rat_hints.values()) if lemma.rat_hints else lemma.hints


def _trimmed(lemmas: Sequence[Lemma], goals: Iterable[int]) -> list[Lemma]:
    needed = needed_by(goals, ((lemma.id, uses(lemma)) for lemma in reversed(lemmas)))
    return [lemma for lemma in lemmas if lemma.id in needed]


class _StepChecker:
    """Justifies single steps that are not RUP, against the active clauses."""

    def __init__(
        self, levels: Levels, propagator: Propagator, occurrences: OccurrenceLists, proof: Qrat
    ) -> None:
        self.rules: dict[int, Rule] = {}
        self.units: list[int] = []
        """The unit clauses, if the propagator does not keep their literals true by itself."""
        self._levels = levels
        self._propagator = propagator
        self._occurrences = occurrences
        self._proof = proof

    def hints(self, literals: Iterable[int]) -> Ids | None:
        """Return the clauses by which these literals are RUP, or None if they are not."""
        assumed = array("q", literals)
        self.units = [*filter(self._propagator.is_active, self.units)]
        hints = self._propagator.refute(assumed, 0, len(assumed), self.units)
        return None if hints is None else tuple(hints)

    def addition(self, id: int, step: QratStep) -> Lemma:
        """Justify the step's clause as QRAT on one of its existentials, which is put first."""
        self._occurrences.catch_up()
        for pivot in filterfalse(self._levels.is_universal, step.literals):
            if found := self._cases(pivot, step.literals):
                level, cases = found
                self.rules[id] = Rule(Kind.QRAT, level, step)
                return Lemma(id, (pivot, *(a for a in step.literals if a != pivot)), (), cases)
        cause = "is neither an asymmetric tautology nor QRAT on an existential"
        raise self._proof.error(step, cause)

    def reduction(self, id: int, step: QratStep) -> Lemma | None:
        """Justify a `u` step by universal reduction or as QRAT on the universal, or return None."""
        levels, (pivot, *rest) = self._levels, step.literals
        if not levels.is_universal(pivot):
            raise self._proof.error(step, f"cannot lose {named(pivot)}, which is existential")
        if is_tautology(step.literals):
            raise self._proof.error(step, f"is a tautology, and cannot lose {named(pivot)}")
        self._occurrences.catch_up()
        if not any(levels.is_inner(a, pivot) for a in rest):
            kind, level, cases = Kind.REDUCTION, levels[abs(pivot)], dict[int, Ids]()
        elif found := self._cases(pivot, rest):
            kind, (level, cases) = Kind.QRATU, found
        else:
            return None
        if (hints := self.hints(step.literals)) is None:
            raise self._proof.error(step, _NO_SUCH_CLAUSE)
        self.rules[id] = Rule(kind, level, step)
        return Lemma(id, step.literals, hints, cases)

    def _cases(self, pivot: int, clause: Sequence[int]) -> tuple[int, dict[int, Ids]] | None:
        """Return the deepest outer level and each outer resolvent's hints, if they are all RUP."""
        levels, level = self._levels, self._levels[abs(pivot)]
        candidates = self._occurrences[-pivot]
        while True:
            cases = {}
            for other in candidates:
                if pivot not in (literals := self._propagator.literals(other)):
                    outer = (a for a in literals if a != -pivot and levels[abs(a)] <= level)
                    if (hints := self.hints((*clause, *outer))) is None:
                        break
                    cases[other] = hints
            else:
                return level, cases
            # Where the next block no longer occurs, the one after it is outer too.
            between = levels.blocks.get(level + 1, ())
            if level >= levels.last or any(
                self._occurrences[a] or a in clause for v in between for a in (v, -v)
            ):
                return None
            level += 2


class _Forwards(Elaborator):
    """DRAT elaboration, with QRAT in the place of RAT. A universal unit is a conflict.

    If there are `goals`, the proof gets an empty clause as its last step, which "uses" them.
    """

    def __init__(
        self,
        formula: Formula,
        proof: Qrat,
        goals: Sequence[Clause] | None,
        levels: Levels,
        all_steps: bool,
    ) -> None:
        super().__init__(formula.clauses, proof.source, all_steps=all_steps)
        self._formula, self._proof, self._levels = formula, proof, levels
        self._all_steps = all_steps
        self._goals = goals or ()
        self._goal_ids: list[int] | None = None  # it stays None if a conflict comes first
        # With all steps: the clauses as the backward pass meets them, and for each pivot the
        # literals that may lead to its complement, with how many of those clauses that covers.
        self._activated: list[int] = []
        self._leading: dict[int, tuple[set[int], int]] = {}
        self._end = QratStep("a", (), 0)
        self._steps = [*proof.steps] if goals is None else [*proof.steps, self._end]
        self._checker = _StepChecker(levels, self.propagator, self.occurrences, proof)

    def checked(self) -> Checked:
        lemmas = list(self.run(Packed.of(self._clausal())))
        inputs = dict(enumerate(self._formula.clauses, 1))
        goals = [lemmas[-1].id] if self._goal_ids is None else self._goal_ids
        return Checked(inputs, _trimmed(lemmas, goals), self._checker.rules, goals)

    def _clausal(self) -> Iterator[Lemma | Deletion]:
        """Yield the steps as DRAT. A `u` step adds the shorter clause, and deletes the longer."""
        for k, step in enumerate(self._steps, 1):
            if step.kind != "d":
                yield Lemma(k, step.added)
            if step.kind != "a":
                yield Deletion(step.literals)

    def after_propagation(self, length: int) -> int:
        """If a universal has become a unit, reduce that clause to the empty one."""
        for literal in filter(self._levels.is_universal, self.propagator.falsified(length)):
            self._steps.append(QratStep("u", (-literal,), 0))
            return self.take(array("q", pack(Lemma(len(self._steps), ()))))
        return 0

    def touched(self, id: int, literals: Sequence[int]) -> Sequence[int]:
        return self._steps[id - 1].literals

    def justified(self, clause: int, id: int, literals: Sequence[int]) -> Lemma:
        step = self._steps[id - 1]
        if self._all_steps:
            self._activated += self.propagator.core
        if step is self._end:
            self._goal_ids = [*map(self._used, self._goals)]
            return Lemma(clause, ())
        if step.kind == "a":
            return self._checker.addition(clause, step)
        return self._checker.reduction(clause, step) or self._extended(clause, step)

    def _extended(self, id: int, step: QratStep) -> Lemma:
        """Take a `u` step as extended reduction, and check it here if it may prove unneeded."""
        if not (parent := self._used(step.literals)):
            raise self._proof.error(step, _NO_SUCH_CLAUSE)
        if self._all_steps:
            self._check_paths(step)
        self._checker.rules[id] = Rule(Kind.EXTENDED, self._levels[abs(step.literals[0])], step)
        return Lemma(id, step.literals, (parent,))

    def _check_paths(self, step: QratStep) -> None:
        """Check an extended reduction against all the active clauses.

        A search for each would be quadratic. So the last result for the pivot is extended by the
        clauses that have become active since, and the search is repeated only if that objects.
        """
        pivot, literals = step.literals[0], self.propagator.literals
        paths = Paths(self._levels, pivot, lambda a: map(literals, self.occurrences[a]))
        leading, known = self._leading.get(pivot, (set(step.literals), len(self._activated)))
        paths.extend(leading, -pivot, map(literals, self._activated[known:]))
        if not leading.isdisjoint(step.literals):
            leading = paths.leading_to(-pivot)
        self._leading[pivot] = leading, len(self._activated)
        if not leading.isdisjoint(step.literals):
            raise illegal_reduction(self._proof, step, leading)

    def _used(self, clause: Clause) -> int:
        """Mark an active clause with just these literals as needed. Return its id, or 0."""
        if id := next(filter(self.propagator.is_active, self._ids[frozenset(clause)]), 0):
            self.propagator.use(id)
        return id

    @cached_property
    def _ids(self) -> Mapping[frozenset[int], list[int]]:
        ids = defaultdict(list)
        for id in range(1, self.propagator.count + 1):
            ids[frozenset(self.propagator.literals(id))].append(id)
        return ids


def check_additions(
    formula: Formula, proof: Qrat, goals: Sequence[Clause] | None, levels: Levels, all_steps: bool
) -> Checked:
    """Check that each needed clause that is added follows, up to a conflict or else to the goals.

    The goals are among the clauses that the proof leaves. With None, there must be a conflict.
    """
    with phase(Phase.FIND_HINTS):
        return _Forwards(formula, proof, goals, levels, all_steps).checked()


def check_deletions(formula: Formula, proof: Qrat, levels: Levels, all_steps: bool) -> Checked:
    """Check that each needed clause that is deleted follows from those that are left.

    The formula's clauses are the goals, and the inputs are those that the proof leaves.
    """
    propagator = compiled_version(Propagator)(eager=False)
    checker = _StepChecker(levels, propagator, OccurrenceLists(propagator), proof)
    lemmas = []

    def add(literals: Clause, needed: bool) -> None:
        propagator.add(array("q", literals), 0, len(literals))
        if len(set(literals)) < 2:
            checker.units.append(propagator.count)
        if needed:
            propagator.use(propagator.count)

    for clause in formula.clauses:
        add(clause, True)
    with phase(Phase.FIND_HINTS) as progress:
        for step in progress.over(proof.steps):
            if step.kind != "d":
                add(step.added, all_steps)
            if step.kind != "a" and (
                id := propagator.find(array("q", step.literals), 0, len(step.literals), True)
            ):
                propagator.unwatch(id)
                if propagator.in_core(id):
                    hints = checker.hints(step.literals)
                    lemmas.append(
                        checker.addition(id, step)
                        if hints is None
                        else Lemma(id, step.literals, hints)
                    )
    active = filter(propagator.is_active, range(1, propagator.count + 1))
    left = {id: tuple(propagator.literals(id)) for id in active}
    tautologies = [Lemma(id, left.pop(id)) for id in [*left] if is_tautology(left[id])]
    goals = range(1, len(formula.clauses) + 1)
    return Checked(left, _trimmed([*tautologies, *reversed(lemmas)], goals), checker.rules, goals)
