"""Find the first wrong step of a refutation on plain numbers, without the kernel."""

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from sat_replay.proof.hints import check_step
from sat_replay.proof.record import Chain, Clauses
from sat_replay.proof.trimming import Refutation, with_pivots


def raise_first_fault(refutation: Refutation, clauses: Clauses) -> None:
    """Raise `CertificateError` at the first step that `check_step` refuses."""
    if isinstance(next(iter(refutation.steps)), Chain):
        with_pivots(refutation, clauses)
        return
    known = {id: clauses[index] for id, index in refutation.inputs.items()}
    with phase(Phase.FIND_FAULT, len(refutation.steps)) as progress:
        for step, spent in refutation.with_spent():
            try:
                clause = check_step(step, known)
            except CertificateError as error:
                raise refutation.error(step, error) from None
            for id in spent:
                del known[id]
            known[step.id] = clause
            progress.advance()
