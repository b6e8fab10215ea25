"""Find the hints of a lemma that is RAT, PR or SR, and not RUP."""

from array import array
from collections import defaultdict
from collections.abc import Sequence

from derived.trusted.errors import CertificateError
from sat_replay.naming import clause_text
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import Ids, Lemma, is_tautology
from sat_replay.proof.witness import Witness, clause_and_witness
from sat_replay.trusted.clauses import Clause


class OccurrenceLists:
    """The active clauses of the core, by literal. A redundant lemma must keep these true.

    The check runs backwards, so they are the ones that later steps use.
    """

    def __init__(self, propagator: Propagator) -> None:
        self._propagator = propagator
        self._clauses: dict[int, list[int]] = defaultdict(list)

    def catch_up(self) -> None:
        """List the clauses that have entered the core since the last call."""
        for clause in self._propagator.core:
            for literal in self._propagator.literals(clause):
                self._clauses[literal].append(clause)
        self._propagator.core.clear()

    def __getitem__(self, literal: int) -> list[int]:
        found = self._clauses[literal] = [
            *filter(self._propagator.is_active, self._clauses[literal])
        ]
        return found


def redundant(
    own: int, id: int, literals: Sequence[int], propagator: Propagator, occurrences: OccurrenceLists
) -> Lemma:
    """Return the lemma with its hints, or raise `CertificateError`.

    `id` is its id in the trace, and `own` its number in the propagator.
    """
    clause, witness = clause_and_witness(literals)
    occurrences.catch_up()
    # The pivot should come first, but other checkers forgive a solver that has moved it.
    for tried in [Witness((pivot,), {}) for pivot in clause] if witness.is_rat else [witness]:
        if (cases := _cases(own, clause, tried, propagator, occurrences)) is not None:
            written = dict.fromkeys((*tried.true, *clause)) if witness.is_rat else literals
            return Lemma(id, tuple(written), (), cases)
    kind = "RAT" if witness.is_rat else witness
    raise CertificateError(f"lemma {id}: {clause_text(clause)} is neither RUP nor {kind}").at(id)


def _cases(
    id: int, clause: Clause, witness: Witness, propagator: Propagator, occurrences: OccurrenceLists
) -> dict[int, Ids] | None:
    """Return the hints for each clause that the witness changes, or None if a case fails."""
    if is_tautology(witness.true):
        return None
    cases: dict[int, Ids] = {}
    for other in sorted({id}.union(*(occurrences[a] for a in witness.endangered))):
        rest = witness.image(clause if other == id else propagator.literals(other))
        if rest is not None:
            assumed = array("q", [*clause, *rest])
            if (hints := propagator.refute(assumed, 0, len(assumed), [])) is None:
                return None
            cases[other] = tuple(hints)
    return cases
