"""Read what a preprocessor has written: a trace of ours, or QRAT with a simplified formula."""

import re

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import InputError
from derived.trusted.files import Source, open_input
from qbf.certificates.qrat import Qrat
from qbf.formats.qrat import parse_qrat
from qbf.preprocessing.trace import PreprocessingTrace
from qbf.preprocessing.trace_file import read_preprocessing_trace
from qbf.trusted.reading import FormulaLike, as_formula
from sat_replay.trusted.formula import Formula

PreprocessingLike = Qrat | PreprocessingTrace | Source


def as_trace(given: PreprocessingLike) -> PreprocessingTrace:
    """Return the record for a trace of ours. A QRAT proof is refused, since it cannot do alone."""
    if isinstance(given, PreprocessingTrace):
        return given
    if isinstance(given, Qrat):
        name = given.source
    else:
        with open_input(given) as file:
            if not re.fullmatch(rb"[du]|-?\d+", _first_word(file.head)):
                return read_preprocessing_trace(file)
        name = file.name
    advice = "give the formula that the preprocessor wrote as `simplified`, or with --simplified"
    raise InputError(f"{name} is a QRAT proof: {advice}")


def as_qrat_proof(given: PreprocessingLike) -> Qrat:
    """Return the record for a preprocessor's QRAT proof. A file with a header is refused."""
    if isinstance(given, Qrat):
        return given
    name = "a trace from `preprocess`"
    if not isinstance(given, PreprocessingTrace):
        with open_input(given) as file, phase(Phase.READ_PREPROCESSING):
            if _first_word(file.head) != b"p":
                return parse_qrat(file)
        name = file.name
    raise InputError(f"{name} is not a QRAT proof, and only that comes with a simplified formula")


def as_simplified(given: FormulaLike) -> Formula:
    """Return the formula that a preprocessor has written, which must be a prefix and clauses."""
    if not isinstance(formula := as_formula(given), Formula):
        raise InputError("the simplified formula must be a prefix and clauses, as in QDIMACS")
    return formula


def _first_word(head: bytes) -> bytes:
    """Return the first word of the first line that is not a comment, if there is one."""
    lines = (words for line in head.splitlines() if (words := line.split()))
    return next((words[0] for words in lines if words[0] != b"c"), b"")
