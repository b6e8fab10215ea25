"""Read a certificate in any of the formats, told from the file's content."""

import os
import re

from derived.errors import InputError
from derived.progress import phase
from kernel import Term
from qbf.aiger.graph import Aiger
from qbf.formula import Formula
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Strategy
from sat_replay.files import InputFile, Source, open_input
from sat_replay.traces import Model, Trace, read_trace

Certificate = Strategy | ResolutionProof | Aiger | Trace | Model

_OPENINGS = {
    "QBC": rb"QBCertificate|CONCLUDE\s|E\s+\d+\s+[AI]\s",
    "QRP": rb"p\s+b?qrp\b",
    "AIGER": rb"a[ai]g\s+\d",
}
_FORMULA = rb"(?i)p\s+cnf\b|#QCIR|(free|exists|forall|output)\s*\(|_(forall|exists)\s"


def read_certificate(source: Source) -> Certificate:
    """Read a certificate into a plain record. Nothing is checked against a formula yet.

    It may be Squolem's QBC, a QRP trace, AIGER, or a SAT solver's trace or model.
    """
    with open_input(source) as file:
        format = certificate_format(file)
        if format is None:
            if re.match(_FORMULA, _opening(file)):
                cause = "this is a formula, not a certificate: the formula comes first"
                raise InputError(f"{file.name}: {cause}")
            return read_trace(file)
        with phase("read certificate"):
            return _parse(format, file)


def certificate_format(file: InputFile) -> str | None:
    """`QBC`, `QRP`, `AIGER`, or None for anything else."""
    opening = _opening(file)
    return next((name for name, mark in _OPENINGS.items() if re.match(mark, opening)), None)


def _opening(file: InputFile) -> bytes:
    """The first line that is not blank and no comment."""
    if b"\0" in file.head:  # binary content may have no line end to wait for
        return re.sub(rb"\A(?:\s++|c[^\r\n]*+)*+", b"", file.head)
    lines = (line.lstrip() for _, line in file.lines())
    return next((line for line in lines if line and not line.startswith((b"c", b"//"))), b"")


def _parse(format: str, file: InputFile) -> Certificate:
    """Each reader is imported when it is needed: start-up is much of the time on a small proof."""
    if format == "QRP":
        from qbf.qrp.reading import parse_qrp

        return parse_qrp(file)
    if format == "AIGER":
        from qbf.aiger.reading import parse_aiger

        return parse_aiger(file)
    from qbf.qbc import parse_qbc

    return parse_qbc(file)


def as_certificate(given: Certificate | Source) -> Certificate:
    """The record itself, or the one in the file."""
    if isinstance(given, Certificate):
        return given
    if isinstance(given, str | os.PathLike | InputFile):
        return read_certificate(given)
    if isinstance(given, Formula | Term):
        raise InputError("this is a formula, not a certificate: the formula comes first")
    raise InputError(
        f"expected a certificate from read_certificate, or its path, not a {type(given).__name__}"
    )
