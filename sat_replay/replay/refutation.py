"""Replay a refutation in the kernel, whichever solver found it: Section 2.3.2.4 of [WA09]."""

from collections.abc import Callable
from typing import cast

from derived.host.compiled import compiled_version
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.resolution import Meanings
from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError
from derived.trusted.syntax.terms import as_negation
from kernel import Theorem
from sat_replay.proof.blocks import step_end
from sat_replay.proof.hints import check_step
from sat_replay.proof.packed import Block, deleted_at, step_at
from sat_replay.proof.record import Chain, Clauses, Lemma, warn
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.database import ClauseDatabase
from sat_replay.replay.rat import Redefinitions


def REPLAY(
    refutation: Refutation, clauses: Clauses, literals: Literals, premise: Callable[[int], Theorem]
) -> Theorem:
    """Derive each clause of a SAT solver's refutation, up to the empty one: `Γ ⊢ ⊥`.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. Each clause is proved once, and
    dropped after its last use. A wrong step raises `CertificateError`, or gives an `InputWarning`
    if ⊥ follows all the same. The caller must still compare the hypotheses with Γ.
    """
    meanings = Meanings(literals)
    database = compiled_version(ClauseDatabase)(clauses, refutation.inputs, meanings, premise)
    replay = _Replay(refutation, database)
    with phase(Phase.REPLAY_RESOLUTION, refutation.steps.numbers) as progress:
        for block in refutation.steps.blocks():
            replay.take(block)
            progress.advance(len(block))
    theorem = database.theorem(refutation.steps.last_id)
    if replay.fault:
        atoms = {*literals.values(), *meanings.values()}
        if any((as_negation(h) or h) in atoms for h in theorem.hypotheses):
            raise replay.fault
        warn(f"{replay.fault}. The step is wrong, but the rest of the proof makes up for it")
    return theorem


class _Replay:
    """Drives the database, and handles the steps that it does not take by itself."""

    def __init__(self, refutation: Refutation, database: ClauseDatabase) -> None:
        self.fault: CertificateError | None = None
        """The error for the first wrong step that was passed."""
        self._refutation = refutation
        self._database = database
        self._redefinitions = Redefinitions(database)

    def take(self, block: Block) -> None:
        start = 0
        while (start := self._database.replay(block, start)) < len(block):
            start = self._take_step(block, start)

    def _take_step(self, block: Block, start: int) -> int:
        """Handle the step at `start`, and return the offset at which the database goes on."""
        database, step = self._database, cast(Chain | Lemma, step_at(block, start))
        self._judge_if_doubtful(step)
        if isinstance(step, Chain):
            database.forgiving = True
            return start
        end = step_end(block, start)
        try:
            clause, theorem = self._redefinitions.derive(step, deleted_at(block, end))
        except CertificateError as error:
            self._judge_if_doubtful(step)
            raise self.fault or self._refutation.error(step, error) from None
        self._judge_if_doubtful(step)  # for the hints of its cases
        database.put(step.id, clause, theorem)
        return end

    def _judge_if_doubtful(self, step: Chain | Lemma) -> None:
        """Note the first wrong step. The replay goes on, since ⊥ may follow all the same."""
        if self._database.doubtful and not self.fault:
            try:
                check_step(step, self._database)
            except CertificateError as error:
                self.fault = self._refutation.error(step, error)
                self._database.forgiving = True
        self._database.doubtful = False
