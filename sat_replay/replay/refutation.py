"""The one replay, for the refutations of all solvers: Section 2.3.2.4 of [WA09]."""

from collections.abc import Callable

from derived.host.compiled import compiled_version
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.resolution import Meanings
from derived.trusted.builders import Literals
from derived.trusted.errors import CertificateError
from kernel import Theorem
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.packed import lemma_at
from sat_replay.proof.record import Clauses
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.database import ClauseDatabase
from sat_replay.replay.rat import Redefinitions


def REPLAY(
    refutation: Refutation, clauses: Clauses, literals: Literals, premise: Callable[[int], Theorem]
) -> Theorem:
    """Derive each clause of a SAT solver's refutation, up to the empty one: `Γ ⊢ ⊥`.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. Each clause is proved once, and
    dropped after its last use. A wrong refutation gives an error, or leaves literals among Γ.
    """
    database = compiled_version(ClauseDatabase)(
        clauses, refutation.inputs, Meanings(literals), premise
    )
    redefinitions = Redefinitions(database)
    with phase(Phase.REPLAY_RESOLUTION, refutation.steps.numbers) as progress:
        for block in refutation.steps.blocks():
            start = 0
            while (start := database.replay(block, start)) < len(block):
                lemma, spent, start = lemma_at(block, start)
                try:
                    redefinitions.add(lemma, spent)
                except CertificateError as error:
                    raise_first_fault(refutation, clauses, until=database.steps + 1)
                    raise refutation.error(lemma, error) from None
            progress.advance(len(block))
    return database.theorem(refutation.steps.last_id)
