"""Go through a refutation on plain numbers, to name the first step that is at fault."""

from collections.abc import Mapping, Sequence
from itertools import islice

from derived.runtime.errors import CertificateError
from derived.runtime.progress import phase
from sat_replay.proof.record import Chain, Clauses, Lemma
from sat_replay.proof.resolution import reaches_conflict
from sat_replay.proof.trimming import Refutation, with_pivots
from sat_replay.proof.witness import clause_and_witness


def raise_first_fault(refutation: Refutation, clauses: Clauses, until: int | None = None) -> None:
    """Raise `CertificateError` for a chain that does not resolve_chain or a hint that is not unit.

    Only the first `until` steps of a proof by lemmas are looked at, if that is given.
    """
    if isinstance(next(iter(refutation.steps)), Chain):
        with_pivots(refutation, clauses)
        return
    known = {id: clauses[index] for id, index in refutation.inputs.items()}
    with phase("find fault", len(refutation.steps)) as progress:
        for step, spent in islice(refutation.with_spent(), until):
            try:
                _check(step, known)
            except CertificateError as error:
                raise refutation.error(step, error) from None
            for id in spent:
                del known[id]
            known[step.id] = clause_and_witness(step.literals)[0]
            progress.advance()


def _check(lemma: Lemma, known: Mapping[int, Sequence[int]]) -> None:
    clause, witness = clause_and_witness(lemma.literals)
    false = set(clause)
    if not reaches_conflict(false, lemma.hints, known) and clause:
        for id, hints in (lemma.rat_hints or {}).items():
            if (rest := witness.image(known.get(id, clause))) is not None:
                reaches_conflict(false.union(rest), hints, known)
