"""What any input must lead to: a clear error, or the verdict that brute force gives."""

import re
import warnings
from contextlib import contextmanager

from derived import CertificateError, InputError, InputWarning, LimitError
from derived.trusted.comparison import decided
from derived.trusted.errors import InternalError, SolverError
from derived.trusted.files import from_bytes
from qbf import check
from tests.oracle import is_true

NAME = "the-input"
_LONGEST_MESSAGE = 20_000  # it may show an abbreviated term
_UNCLEAR = r" at 0x\w+>|^the replay proved"  # an object's address, or the very last check


@contextmanager
def clear_errors(name=NAME):
    """Swallow an error that tells a user what is wrong. Any other is a fault of ours.

    That holds for the kernel's own `RuleError` too: it is safe, but names no step of the input.
    """
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            yield
    except (SolverError, InternalError):
        raise
    except (InputError, CertificateError, LimitError) as error:
        message = str(error)
        if not 10 < len(message) < _LONGEST_MESSAGE or re.search(_UNCLEAR, message):
            raise AssertionError(f"an unclear message: {message[:300]!r}") from error
        if isinstance(error, InputError) and name not in message:
            raise AssertionError(f"a message that names no file: {message!r}") from error


def _replayed(formula, certificate, *preprocessed):
    """It takes the way that `minilcf check` takes."""
    proof, simplified = (None if c is None else from_bytes(c, NAME) for c in preprocessed)
    return check(formula, certificate, preprocessing=proof, simplified=simplified)


def checked(formula, certificate, preprocessing=None, simplified=None):
    """The verdict, which is compared with brute force, or None for a clear error."""
    theorem = None
    with clear_errors():
        theorem = _replayed(formula, from_bytes(certificate, NAME), preprocessing, simplified)
    if theorem is None:
        return None
    assert decided(formula.term, theorem) == is_true(formula)
    return is_true(formula)
