"""Replay a refutation in the kernel, whichever solver found it: Section 2.3.2.4 of [WA09]."""

from collections.abc import Callable
from typing import cast

import attrs

from derived.host.compiled import compiled_version
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.resolution import Meanings
from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.terms import as_negation
from kernel import Theorem
from sat_replay.proof.blocks import LINE, step_end, survey
from sat_replay.proof.hints import check_hints_exist, check_step
from sat_replay.proof.packed import Arriving, Block, Packed, deleted_at, step_at
from sat_replay.proof.record import (
    Chain,
    Clauses,
    Deletion,
    EndsWithModelError,
    Lemma,
    Model,
    Trace,
    place,
    warn,
)
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.database import ClauseDatabase
from sat_replay.replay.definitions import Definer
from sat_replay.replay.rat import Redefinitions


def REPLAY(
    refutation: Refutation, clauses: Clauses, literals: Literals, premise: Callable[[int], Theorem]
) -> Theorem:
    """Derive each clause of a SAT solver's refutation, up to the empty one: `Γ ⊢ ⊥`.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. Each clause is proved once, and
    dropped after its last use. A wrong step raises `CertificateError`, or gives an `InputWarning`
    if ⊥ follows all the same and the refutation is not for `all_steps`. The caller must still
    compare the hypotheses with Γ.
    """
    meanings = Meanings(literals)
    database = compiled_version(ClauseDatabase)(
        clauses, refutation.inputs, meanings, premise, refutation.all_steps
    )
    replay = _Replay(refutation, database, Definer(database, clauses, refutation.inputs))
    replay.take_all()
    theorem = database.theorem(replay.last_id())
    if replay.fault:
        atoms = {*literals.values(), *meanings.values()}
        if any((as_negation(h) or h) in atoms for h in theorem.hypotheses):
            raise replay.fault
        warn(f"{replay.fault}. The step is wrong, but the rest of the proof makes up for it")
    return theorem


class _Replay:
    """Drives the database, and handles the steps that it does not take by itself."""

    def __init__(self, refutation: Refutation, database: ClauseDatabase, definer: Definer) -> None:
        self.fault: CertificateError | None = None
        """The error for the first wrong step that was passed."""
        self._refutation = refutation
        self._database = database
        self._definer = definer
        self._redefinitions = Redefinitions(database)

    def take_all(self) -> None:
        steps = self._refutation.steps
        name = Phase.CHECK_ALL_STEPS if self._refutation.all_steps else Phase.REPLAY_RESOLUTION
        with phase(name, len(steps) or None) as progress:
            for block in steps.blocks():
                start = 0
                while (start := self._database.replay(block, start)) < len(block):
                    start = self._take_step(block, start)
                progress.advance(compiled_version(survey)(block)[0])
        if isinstance(steps, Arriving) and steps.rest is not None:
            self._take_rest(steps.rest)

    def _take_rest(self, rest: Trace | Model) -> None:
        """Go on with the end of a file that could not be decoded while it arrived."""
        if isinstance(rest, Model):
            raise EndsWithModelError(rest)
        if rest.xors:
            from sat_replay.proof.xors import without_xors

            live = [*self._database.proved, *self._database.unproved]
            rest = without_xors(rest, {id: self._database[id] for id in live}, all_steps=True)
        steps = Packed.of(rest.steps)
        steps.last_id = steps.last_id or self._refutation.steps.last_id
        self._refutation = attrs.evolve(self._refutation, steps=steps)
        self.take_all()

    def last_id(self) -> int:
        """Return the id of the last step. With `all_steps`, check that it is the empty clause."""
        refutation, id = self._refutation, self._refutation.steps.last_id
        if refutation.all_steps and (id not in self._database or self._database[id]):
            label = refutation.labels.get(id, f"step {id}")
            last = f"every step is right, but {label} is the last"
            what = last if id or refutation.steps else "the trace has no steps"
            raise CertificateError(f"{what}, and the empty clause has not come: is the file cut?")
        return id

    def _take_step(self, block: Block, start: int) -> int:
        """Handle the step at `start`, and return the offset at which the database goes on."""
        if (end := self._definer.take(block, start)) > start:
            return end
        database, refutation = self._database, self._refutation
        step, end = cast(Chain | Lemma | Deletion, step_at(block, start)), step_end(block, start)
        if isinstance(step, Deletion):
            where = place(refutation.source, block[start + LINE]) or f"{refutation.source}: "
            warn(f"{where}clause {database.absent} is deleted, but is not there")
            return end
        if refutation.all_steps:
            try:
                check_hints_exist(step, database, self._was_live)
            except CertificateError as error:
                raise refutation.error(step, error) from None
        self._judge_if_doubtful(step)
        if isinstance(step, Chain):
            database.forgiving = True
            return start
        try:
            spent = () if refutation.all_steps else deleted_at(block, end)
            clause, theorem = self._redefinitions.derive(step, spent)
        except CertificateError as error:
            self._judge_if_doubtful(step)
            raise self.fault or refutation.error(step, error) from None
        self._judge_if_doubtful(step)  # for the hints of its cases
        database.put(step.id, clause, theorem)
        return end

    def _was_live(self, id: int) -> bool:
        return id in self._refutation.inputs or self._database.was_derived(id)

    def _judge_if_doubtful(self, step: Chain | Lemma) -> None:
        """Raise at a wrong step if all must be right. Otherwise note the first, and go on."""
        if self._database.doubtful and not self.fault:
            try:
                check_step(step, self._database)
            except CertificateError as error:
                self.fault = self._refutation.error(step, error)
                if self._refutation.all_steps:
                    raise self.fault from None
                self._database.forgiving = True
        self._database.doubtful = False
