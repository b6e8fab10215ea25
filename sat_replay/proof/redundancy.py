"""Find the hints of a lemma that is RAT or PR, and not RUP."""

from array import array
from collections import defaultdict
from collections.abc import Sequence

from derived.runtime.errors import CertificateError
from sat_replay.matrix import Clause
from sat_replay.naming import clause_text
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import Ids, Lemma, clause_and_witness, is_tautology


class OccurrenceLists:
    """The clauses that a redundant lemma must keep true: the active ones of the core.

    The check runs backwards, so those are the ones that later steps use.
    """

    def __init__(self, propagator: Propagator) -> None:
        self._propagator = propagator
        self._clauses: dict[int, list[int]] = defaultdict(list)

    def catch_up(self) -> None:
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
    id: int, literals: Sequence[int], propagator: Propagator, occurrences: OccurrenceLists
) -> Lemma:
    """The lemma with its hints, or a `CertificateError`."""
    clause, witness = clause_and_witness(literals)
    occurrences.catch_up()
    # The pivot should come first, but other checkers forgive a solver that has moved it.
    for tried in [witness] if len(witness) > 1 else [(pivot,) for pivot in clause]:
        if (cases := _cases(clause, tried, propagator, occurrences)) is not None:
            ordered = (tried[0], *(c for c in clause if c != tried[0]))
            return Lemma(id, (*ordered, *tried) if len(tried) > 1 else ordered, (), cases)
    kind = f"PR by the witness {clause_text(witness)}" if len(witness) > 1 else "RAT"
    raise CertificateError(f"lemma {id}: {clause_text(clause)} is neither RUP nor {kind}").at(id)


def _cases(
    clause: Clause, witness: Clause, propagator: Propagator, occurrences: OccurrenceLists
) -> dict[int, Ids] | None:
    cases, true = dict[int, Ids](), set(witness)
    if is_tautology(witness):
        return None
    for candidate in sorted({other for w in witness for other in occurrences[-w]}):
        if true.isdisjoint(literals := propagator.literals(candidate)):
            assumed = array("q", [*clause, *(a for a in literals if -a not in true)])
            if (hints := propagator.refute(assumed, 0, len(assumed), [])) is None:
                return None
            cases[candidate] = tuple(hints)
    return cases
