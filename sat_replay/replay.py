"""The one replay, for the refutations of all solvers: Section 2.3.2.4 of Weber and Amjad."""

from collections.abc import Callable, Sequence

from derived.errors import CertificateError
from derived.progress import phase
from derived.resolution import Literals
from kernel import Theorem
from sat_replay.live import CLASH, LiveClauses
from sat_replay.rat import Redefinitions
from sat_replay.refutation import Clauses, Refutation
from sat_replay.traces.record import Chain, Lemma

_UNKNOWN = frozenset[int]()


def REPLAY(
    refutation: Refutation, clauses: Clauses, literals: Literals, premise: Callable[[int], Theorem]
) -> Theorem:
    """The theorem of the last step, which for lemmas is `Γ ⊢ ⊥`.

    `premise(i)` proves `clauses[i]` in sequent form, under Γ. Each clause is proved once, and
    dropped after its last use. A faulty lemma is an error. A faulty chain shows only in the
    literals that are left among the hypotheses, and `with_pivots` can then find it.
    """
    live = LiveClauses(clauses, refutation.inputs, literals, premise)
    proved, unproved, others = live.proved, live.unproved, _OtherLemmas(live)
    with phase("replay resolution") as progress:
        for step, spent in zip(progress.over(refutation.steps), refutation.spent, strict=True):
            try:
                if isinstance(step, Chain):
                    entry = _UNKNOWN, live.CHAIN(step), dict[int, Theorem]()
                else:
                    false, trail = set(step.literals), list[Theorem]()
                    theorem = live.RUP(false, step.hints, trail)
                    theorem = theorem or others.prove(step, false, trail, spent)
                    entry = frozenset(step.literals), theorem, {}
            except CertificateError as error:
                raise refutation.error(step, error) from None
            for id in spent:
                if proved.pop(id, None) is None:
                    del unproved[id]
            proved[step.id] = entry
            others.since.append(step.id)
    return entry[1]


class _OtherLemmas:
    """Lemmas whose hints reach no conflict. A proof that has none pays nothing for them."""

    def __init__(self, live: LiveClauses) -> None:
        self.since: list[int] = []
        """The ids of the steps since the last RAT step."""
        self._live = live
        self._redefinitions: Redefinitions | None = None

    def prove(
        self, step: Lemma, false: set[int], trail: list[Theorem], spent: Sequence[int]
    ) -> Theorem:
        if not step.literals:
            raise CertificateError("its hints reach no conflict")
        members = set(step.literals)
        for literal in members:
            if -literal in members:
                return CLASH(self._live.literals, literal)
        self._redefinitions = self._redefinitions or Redefinitions(self._live)
        self._redefinitions.index(self.since)
        self.since.clear()
        return self._redefinitions.RAT(step, false, trail, spent)
