"""Report a wrong certificate from our own solvers as their failure, and not as the user's."""

from collections.abc import Iterator
from contextlib import contextmanager

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError, InputError, SolverError


@contextmanager
def blaming_the_solver() -> Iterator[None]:
    """Turn a `CertificateError` in the block into a `SolverError`."""
    try:
        yield
    except CertificateError as error:
        raise SolverError(f"the solver's certificate is wrong: {error}") from None


@contextmanager
def reading_the_solvers_proof() -> Iterator[None]:
    """Report a proof from our SAT solver that cannot be read or trimmed as a `SolverError`."""
    try:
        with phase(Phase.READ_SOLVERS_PROOF):
            yield
    except (CertificateError, InputError) as error:
        raise SolverError(f"the SAT solver's proof is wrong: {error}") from None
