"""Check a QRAT proof outside the kernel, and find the needed steps with their hints."""

from array import array
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple

from derived.host.compiled import compiled_version
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError, InputError
from qbf.certificates.qrat import Qrat, QratStep
from sat_replay.naming import clause_text, named
from sat_replay.proof.elaboration import Elaborator
from sat_replay.proof.packed import Packed, pack
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import Deletion, Ids, Lemma, is_tautology
from sat_replay.proof.redundancy import OccurrenceLists
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class Levels(dict[int, int]):
    """The level of each variable: even for an existential, and odd for a universal.

    A new variable is existential. As in qrat-trim, it is as deep as the deepest of its clauses up
    to the first that has it in the other sign.
    """

    def __init__(self, formula: Formula, proof: Qrat) -> None:
        shift = 1 if formula.blocks and formula.blocks[0].universal else 0
        super().__init__({v: level + shift for v, level in formula.level.items()})
        seen: dict[int, int] = {}  # the level so far for each literal of a new variable
        for step in proof.steps:
            if all(map(self.__contains__, map(abs, step.literals))):
                continue
            deepest = max((self.get(abs(a), 0) for a in step.literals), default=0)
            for literal in step.literals:
                if abs(literal) not in self:
                    if -literal in seen:
                        self[abs(literal)] = seen[-literal]
                    else:
                        seen[literal] = max(seen.get(literal, 0), deepest + deepest % 2)
        self.last = len(formula.blocks) + shift
        """The level after the formula's innermost block."""
        for literal in seen:
            self.setdefault(abs(literal), self.last + self.last % 2)
        self.blocks: dict[int, list[int]] = {}
        """The variables at each level, with the new ones."""
        for variable, level in self.items():
            self.blocks.setdefault(level, []).append(variable)

    def is_universal(self, literal: int) -> bool:
        return bool(self[abs(literal)] % 2)


class Rule(NamedTuple):
    """The justification of a lemma that is not RUP. The lemma's first literal is the pivot."""

    kind: str
    """`qrat` adds the lemma. `reduction` and `qratu` derive it, and then remove the pivot."""
    level: int
    """The deepest level that belongs to the outer part of a clause."""


class Checked(NamedTuple):
    """Lemmas in an order in which each follows from earlier ones, and from the `inputs`."""

    inputs: Mapping[int, Clause]
    lemmas: Sequence[Lemma]
    rules: Mapping[int, Rule]
    goals: Collection[int]
    """The lemmas that must last to the end."""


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

    def error(self, step: QratStep, cause: str) -> CertificateError:
        where = self._proof.place(step)
        return CertificateError(f"{where}: {clause_text(step.literals)} {cause}").at(step.line)

    def addition(self, id: int, step: QratStep) -> Lemma:
        """Justify the step's clause as QRAT on one of its existentials, which is put first."""
        self._occurrences.catch_up()
        for pivot in filterfalse(self._levels.is_universal, step.literals):
            if (cases := self._cases(id, "qrat", pivot, step.literals)) is not None:
                return Lemma(id, (pivot, *(a for a in step.literals if a != pivot)), (), cases)
        raise self.error(step, "is neither an asymmetric tautology nor QRAT on an existential")

    def reduction(self, id: int, step: QratStep) -> Lemma:
        """Justify a `u` step, by universal reduction or as QRAT on the universal."""
        levels, (pivot, *rest) = self._levels, step.literals
        if not levels.is_universal(pivot):
            raise self.error(step, f"cannot lose {named(pivot)}, which is existential")
        self._occurrences.catch_up()
        inner = [
            a for a in rest if levels[abs(a)] > levels[abs(pivot)] and not levels.is_universal(a)
        ]
        cases: dict[int, Ids] | None = {}
        if is_tautology(step.literals):
            raise self.error(step, f"is a tautology, and cannot lose {named(pivot)}")
        if inner:
            cases = self._cases(id, "qratu", pivot, rest)
        else:
            self.rules[id] = Rule("reduction", levels[abs(pivot)])
        if (hints := self.hints(step.literals)) is None:
            raise self.error(step, "is not one of the clauses, so it cannot lose a literal")
        if cases is not None:
            return Lemma(id, step.literals, hints, cases)
        if self._leads_to(-pivot, inner):
            raise self.error(
                step,
                f"cannot lose {named(pivot)}: the existential {named(abs(inner[0]))} comes later",
            )
        what = f"{clause_text(step.literals)} loses {named(pivot)} by extended universal reduction"
        raise InputError(f"{self._proof.place(step)}: {what}, which is not supported")

    def _cases(
        self, id: int, kind: str, pivot: int, clause: Sequence[int]
    ) -> dict[int, Ids] | None:
        """Return the hints of each outer resolvent and note the rule, or None if one is not RUP."""
        levels, level = self._levels, self._levels[abs(pivot)]
        candidates = {
            other: self._propagator.literals(other) for other in self._occurrences[-pivot]
        }
        while True:
            cases = {}
            for other, literals in candidates.items():
                if pivot not in literals:
                    outer = (a for a in literals if a != -pivot and levels[abs(a)] <= level)
                    if (hints := self.hints((*clause, *outer))) is None:
                        break
                    cases[other] = hints
            else:
                self.rules[id] = Rule(kind, level)
                return cases
            # Where the next block no longer occurs, the one after it is outer too.
            between = levels.blocks.get(level + 1, ())
            if level >= levels.last or any(
                self._occurrences[a] or a in clause for v in between for a in (v, -v)
            ):
                return None
            level += 2

    def _leads_to(self, wanted: int, start: list[int]) -> bool:
        """Return whether a resolution path through later existentials reaches `wanted`."""
        levels, seen, pending = self._levels, set(start), list(start)
        while pending:
            for other in self._occurrences[entry := -pending.pop()]:
                if wanted in (literals := self._propagator.literals(other)):
                    return True
                for a in literals:
                    if (
                        a != entry
                        and a not in seen
                        and not levels.is_universal(a)
                        and levels[abs(a)] > levels[abs(wanted)]
                    ):
                        seen.add(a)
                        pending.append(a)
        return False


class _Refuter(Elaborator):
    """DRAT elaboration, with QRAT in the place of RAT. A universal unit is a conflict."""

    def __init__(self, formula: Formula, proof: Qrat, levels: Levels, all_steps: bool) -> None:
        super().__init__(formula.clauses, proof.source, all_steps=all_steps)
        self._formula = formula
        self._steps = list(proof.steps)
        self._levels = levels
        self._checker = _StepChecker(levels, self.propagator, self.occurrences, proof)

    def checked(self) -> Checked:
        lemmas = list(self.run(Packed.of(self._clausal())))
        inputs = dict(enumerate(self._formula.clauses, 1))
        return Checked(inputs, lemmas, self._checker.rules, [lemmas[-1].id])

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
        return (self._checker.reduction if step.kind == "u" else self._checker.addition)(
            clause, step
        )


def check_refutation(formula: Formula, proof: Qrat, levels: Levels, all_steps: bool) -> Checked:
    """Check that each needed clause that is added follows, up to a conflict."""
    with phase(Phase.FIND_HINTS):
        return _Refuter(formula, proof, levels, all_steps).checked()


def check_satisfaction(formula: Formula, proof: Qrat, levels: Levels, all_steps: bool) -> Checked:
    """Check that each needed clause that is deleted follows from those that are left.

    The formula's clauses are needed, and so is any that the check of a needed one uses.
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
    left = [
        Lemma(id, tuple(propagator.literals(id)))
        for id in range(1, propagator.count + 1)
        if propagator.is_active(id)
    ]
    return Checked(
        {}, [*left, *reversed(lemmas)], checker.rules, range(1, len(formula.clauses) + 1)
    )
