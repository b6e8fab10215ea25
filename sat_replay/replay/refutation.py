"""The one replay, for the refutations of all solvers: Section 2.3.2.4 of Weber and Amjad."""

from collections.abc import Callable

from derived.rules.resolution import CLASH
from derived.runtime.errors import CertificateError
from derived.runtime.progress import phase
from derived.syntax.builders import Literals
from kernel import Theorem
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.record import Chain, Ids, Lemma
from sat_replay.proof.trimming import Clauses, Refutation
from sat_replay.replay.database import ClauseDatabase, Proved
from sat_replay.replay.rat import Redefinitions


def REPLAY(
    refutation: Refutation, clauses: Clauses, literals: Literals, premise: Callable[[int], Theorem]
) -> Theorem:
    """`Γ ⊢ ⊥` if the refutation is right. If not: an error, or literals among the hypotheses.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. Each clause is proved once, and
    dropped after its last use.
    """
    live = ClauseDatabase(clauses, refutation.inputs, literals, premise)
    proved, done, others = live.proved, list[int](), _OtherLemmas(live)
    with phase("replay resolution") as progress:
        for step, spent in zip(progress.over(refutation.steps), refutation.spent, strict=True):
            if isinstance(step, Chain):
                clause = Proved((), live.CHAIN(step))
            else:
                false = set(step.literals)
                trail: list[Theorem] = []
                if (theorem := live.RUP(false, step.hints, trail)) is None:
                    try:
                        theorem = others.prove(step, false, trail, spent, done)
                    except CertificateError as error:
                        raise_first_fault(refutation, clauses, until=len(done) + 1)
                        raise refutation.error(step, error) from None
                clause = Proved(step.literals, theorem)
            for id in spent:
                if proved.pop(id, None) is None:
                    del live.unproved[id]
            proved[step.id] = clause
            done.append(step.id)
    return clause.theorem


class _OtherLemmas:
    """Lemmas whose hints reach no conflict. A proof that has none pays nothing for them."""

    def __init__(self, live: ClauseDatabase) -> None:
        self._indexed = 0
        self._live = live
        self._redefinitions: Redefinitions | None = None

    def prove(
        self, step: Lemma, false: set[int], trail: list[Theorem], spent: Ids, done: list[int]
    ) -> Theorem:
        """A tautology or a RAT step. `done` has the ids of the steps before it."""
        if not step.literals:
            raise CertificateError("its hints reach no conflict")
        members = set(step.literals)
        for literal in members:
            if -literal in members:
                return CLASH(self._live.literals, literal)
        self._redefinitions = self._redefinitions or Redefinitions(self._live)
        self._redefinitions.index(done[self._indexed :])
        self._indexed = len(done)
        return self._redefinitions.RAT(step, false, trail, spent)
