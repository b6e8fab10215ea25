"""Whose fault an error is."""

from collections.abc import Iterator
from contextlib import contextmanager

from derived.trusted.errors import CertificateError, SolverError


@contextmanager
def blaming_the_solver() -> Iterator[None]:
    """Where the certificate is one that we found, its fault says nothing of the user's input."""
    try:
        yield
    except CertificateError as error:
        raise SolverError(f"the solver's certificate is wrong: {error}") from None
