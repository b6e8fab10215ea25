"""Find the formula and the certificate that an explorer is about, and whether that is rejected."""

from contextlib import suppress
from typing import NamedTuple

from derived.host.limits import checking_all_steps
from derived.trusted.errors import CertificateError, InputError
from minilcf.recording import Recording
from qbf.certificates.aiger import Aiger
from qbf.formats.table import Certificate, CertificateLike, as_certificate
from qbf.prover import Prover
from qbf.translation.problem import Problem
from qbf.trusted.reading import FormulaLike, as_formula
from sat_replay.trusted.formula import Formula


class Subject(NamedTuple):
    """A problem and a certificate as far as they are known, and the error if that is rejected."""

    problem: Problem | None = None
    certificate: Certificate | None = None
    rejection: CertificateError | None = None


def subject_of(
    recording: Recording, formula: FormulaLike | None, certificate: CertificateLike | None
) -> Subject:
    """Return what was given, or else the rejection in which the recording ends."""
    if formula is None:
        given = _read_alone(certificate)
    else:
        given = _judged(recording, Prover(as_formula(formula), checking_all_steps()), certificate)
    if given.rejection or not recording._rejection:
        return given
    error, problem, found = recording._rejection
    return Subject(Problem(problem) if isinstance(problem, Formula) else problem, found, error)


def _read_alone(certificate: CertificateLike | None) -> Subject:
    try:
        return Subject(None, None if certificate is None else as_certificate(certificate))
    except CertificateError as error:
        return Subject(rejection=error)


def _judged(recording: Recording, prover: Prover, certificate: CertificateLike | None) -> Subject:
    """Read the certificate, and check it unless it is the one that the recording has accepted."""
    if certificate is None:
        return Subject(prover.problem)
    found = None
    try:
        found = prover.read(certificate)
        if not recording._replayed or found != recording._replayed[1]:
            with suppress(InputError):  # a record that is not enough for a verdict is still shown
                prover.replay(found := prover.complete(found))
    except CertificateError as error:
        return Subject(prover.problem, None if isinstance(found, Aiger) else found, error)
    return Subject(prover.problem, found)
