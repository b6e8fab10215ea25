"""Write a formula for an outside solver, and a certificate in any format that can hold it."""

import os
from pathlib import PurePath
from typing import IO

from derived.host.limits import checking_all_steps
from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.trusted.errors import InputError
from derived.trusted.output import open_output
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.steps import single_steps
from qbf.calculi.table import strategy_of
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.qdimacs_writer import print_qdimacs
from qbf.formats.table import WRITERS, Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.translation.problem import as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.naming import naming
from sat_replay.trusted.formula import Formula

FORMATS = tuple(WRITERS)


def write_qdimacs(qbf: FormulaLike, path: str | os.PathLike[str]) -> None:
    """Write a formula of any shape or order as QDIMACS, for an outside solver.

    `prove_valid` and `prove_invalid` take that solver's certificate together with `qbf` itself.
    Comments give the variables' names.
    """
    formula = as_problem(qbf).formula
    with open_output(path) as stream:
        print_qdimacs(stream, formula)


@collector_paused()
def write_certificate(
    path: str | os.PathLike[str],
    qbf: FormulaLike,
    cert: CertificateLike,
    format: str | None = None,
) -> None:
    """Write the strategy (`aag`, `aig`), the trimmed proof (`qrp`, `bqrp`), or `qbc`.

    QBC holds the Skolem functions of a true formula, and the refutation of a false one. With no
    `format` the file's suffix says which. If that does not, a proof is written as `qrp`, Skolem
    functions as `qbc` and Herbrand functions as `aag`.
    """
    problem, all_steps = as_problem(qbf), checking_all_steps()
    record = interpreted_for(problem, as_certificate(cert, None, all_steps))
    with open_output(path) as stream:
        print_certificate(stream, problem.formula, record, format or format_of(path), all_steps)


def print_certificate(
    stream: IO[bytes],
    formula: Formula,
    cert: Certificate,
    format: str | None,
    all_steps: bool = False,
) -> None:
    with naming(formula.names):
        record = converted(formula, cert, format, all_steps)
    if format is None:
        format = (
            "qrp" if isinstance(record, ResolutionProof) else "qbc" if record.verdict else "aag"
        )
    with phase(Phase.WRITE_CERTIFICATE):
        WRITERS[format](stream, formula, record)


def format_of(path: str | os.PathLike[str]) -> str | None:
    """The format that the suffix names, before that of any compression.

    >>> format_of("a.qrp.xz"), format_of("a.AIG"), format_of("qbc")
    ('qrp', 'aig', None)
    """
    name = PurePath(path)
    if name.suffix in (".gz", ".bz2", ".xz"):
        name = name.with_suffix("")
    suffix = name.suffix[1:].lower()
    return suffix if suffix in FORMATS else None


def converted(
    formula: Formula, cert: Certificate, format: str | None, all_steps: bool = False
) -> Strategy | ResolutionProof:
    """What a file of this format holds of the certificate."""
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format {format!r}: the formats are {', '.join(FORMATS)}")
    if isinstance(cert, ResolutionProof):
        if format in (None, "qrp", "bqrp") or (format == "qbc" and not cert.verdict):
            return single_steps(formula, check_proof(formula, cert, all_steps))
    elif format in ("qrp", "bqrp"):
        raise InputError("only a Q-resolution proof can be written as QRP: use aag or aig")
    strategy = strategy_of(formula, cert, all_steps)
    if format == "qbc" and not strategy.verdict:
        raise InputError("QBC cannot hold Herbrand functions: use aag or aig")
    from qbf.strategies.simplification import simplified  # only now, since start-up counts

    return simplified(formula, strategy)
