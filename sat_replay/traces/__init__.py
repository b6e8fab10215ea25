"""Importers: each reads one solver's format into a `Trace`, and knows nothing of the kernel."""

from collections.abc import Callable

from derived.errors import InputError
from derived.progress import phase
from sat_replay.files import InputFile, Source, open_input, shown
from sat_replay.traces.drat import parse_drat
from sat_replay.traces.formats import trace_format
from sat_replay.traces.lrat import parse_lrat
from sat_replay.traces.minisat import parse_minisat
from sat_replay.traces.model import parse_model
from sat_replay.traces.numbers import BinaryRuns, TextRuns, is_remark
from sat_replay.traces.record import Model, Trace
from sat_replay.traces.zchaff import parse_zchaff

__all__ = ["Model", "Trace", "read_trace"]

_READERS: dict[str, Callable[[InputFile], Trace | Model]] = {
    "MiniSat": parse_minisat,
    "zChaff": parse_zchaff,
    "LRAT": lambda file: parse_lrat(TextRuns(file)),
    "DRAT": lambda file: parse_drat(TextRuns(file)),
    "binary LRAT": lambda file: parse_lrat(BinaryRuns(file, parts=2)),
    "binary DRAT": lambda file: parse_drat(BinaryRuns(file, parts=1)),
    "model": parse_model,
}


def read_trace(source: Source) -> Trace | Model:
    """Read a MiniSat, zChaff, LRAT, DRUP or DRAT trace, or a model. The content says which."""
    with open_input(source) as file, phase("read certificate"):
        if (format := trace_format(file)) is None:
            raise InputError(f"{file.name}: {_unknown(file)}")
        return _READERS[format](file)


def _unknown(file: InputFile) -> str:
    number, line = next(((n, line) for n, line in file.lines() if not is_remark(line)), (0, b""))
    if not line:
        return "the file holds no proof and no model"
    if line.split()[:2] == [b"p", b"cnf"]:
        return "this is a formula, not a certificate: the formula comes first"
    return f"no known format of certificate or trace opens with {shown(line)} (line {number})"
