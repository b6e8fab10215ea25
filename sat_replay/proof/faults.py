"""Go through a refutation on plain numbers, to name the first step that is at fault."""

from collections.abc import Mapping, Sequence
from itertools import islice

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from sat_replay.proof.record import Chain, Clauses, Lemma, is_tautology
from sat_replay.proof.resolution import reaches_conflict
from sat_replay.proof.trimming import Refutation, with_pivots
from sat_replay.proof.witness import clause_and_witness


def raise_first_fault(refutation: Refutation, clauses: Clauses, until: int | None = None) -> None:
    """Raise `CertificateError` for a chain that does not resolve or a hint that is not unit.

    Only the first `until` steps of a proof by lemmas are looked at, if that is given.
    """
    if isinstance(next(iter(refutation.steps)), Chain):
        with_pivots(refutation, clauses)
        return
    known = {id: clauses[index] for id, index in refutation.inputs.items()}
    with phase(Phase.FIND_FAULT, len(refutation.steps)) as progress:
        for step, spent in islice(refutation.with_spent(), until):
            try:
                clause = _checked(step, known)
            except CertificateError as error:
                raise refutation.error(step, error) from None
            for id in spent:
                del known[id]
            known[step.id] = clause
            progress.advance()


def _checked(lemma: Lemma, known: Mapping[int, Sequence[int]]) -> Sequence[int]:
    """The clause that the replay takes the lemma for, where a repeated pivot opens no witness."""
    clause, witness = clause_and_witness(lemma.literals)
    false = set(clause)
    if reaches_conflict(false, lemma.hints, known) or not clause:
        return clause
    whole = tuple(dict.fromkeys(lemma.literals))
    if whole != clause and is_tautology(witness.true):
        return _checked(lemma._replace(literals=whole), known)
    may_be_rup = whole != clause and lemma.hints and not lemma.rat_hints
    if may_be_rup and (is_tautology(whole) or reaches_conflict(set(whole), lemma.hints, known)):
        return whole
    for id, hints in (lemma.rat_hints or {}).items():
        if (rest := witness.image(known.get(id, clause))) is not None:
            reaches_conflict(false.union(rest), hints, known)
    return clause
