"""The table of the formats that SAT solvers write."""

from collections.abc import Iterable, Mapping
from typing import Any

from derived.host.limits import checking_all_steps
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, Source, from_bytes, is_source
from sat_replay.formats.detection import Format, read_by, refused
from sat_replay.formats.drat import BINARY_DRAT, DRAT
from sat_replay.formats.frat import BINARY_FRAT, FRAT
from sat_replay.formats.lrat import BINARY_LRAT, LRAT, PGBDD_LRAT
from sat_replay.formats.minisat import MINISAT
from sat_replay.formats.model import BARE_ANSWER, EMPTY_LIST, MODEL_LINES
from sat_replay.formats.sr import BINARY_DSR, BINARY_LSR
from sat_replay.formats.tracecheck import TRACECHECK
from sat_replay.formats.xlrup import BINARY_XLRUP, XLRUP, or_xlrup
from sat_replay.formats.zchaff import ZCHAFF
from sat_replay.proof.record import Model, Trace
from sat_replay.trusted.clauses import checked_clauses, checked_integers

_WRITE_LRAT = "have the solver write LRAT or DRAT"
_NO_IDRUP = f"IDRUP and LIDRUP proofs are not read: {_WRITE_LRAT}"

SAT_FORMATS: list[Format[Trace | Model]] = [
    refused(
        "formula",
        rb"(?i)p\s+cnf\b|#QCIR|(free|exists|forall|output)\s*\(|_(forall|exists)\s",
        "this is a formula, not a certificate: the formula comes first",
    ),
    refused("saved proof", rb"minilcf proof", "give a saved proof to prove_valid or prove_invalid"),
    refused("VeriPB", rb"pseudo-Boolean proof", f"VeriPB proofs are not read: {_WRITE_LRAT}"),
    refused("IDRUP", rb"p\s+l?idrup\b|[iq](\s+-?\d+)+\Z", _NO_IDRUP),
    refused(
        "binary IDRUP", lambda opening: any(r[:1] == b"i" for r in opening.runs[:1]), _NO_IDRUP
    ),
    PGBDD_LRAT,
    XLRUP,
    FRAT,
    MODEL_LINES,
    BARE_ANSWER,
    ZCHAFF,
    TRACECHECK,
    or_xlrup(LRAT),
    DRAT,
    BINARY_FRAT,
    BINARY_XLRUP,
    or_xlrup(BINARY_LRAT),
    BINARY_DRAT,
    BINARY_DSR,
    BINARY_LSR,
    MINISAT,
]

TraceLike = Trace | Model | Source | Iterable[str] | Iterable[int] | Iterable[Iterable[int]]
"""A record, a file, the lines or clauses of a DRAT proof, or the literals of a model."""


def read_trace(source: Source) -> Trace | Model:
    """Read a SAT solver's trace or model, in any of `SAT_FORMATS`. The content says which."""
    return read_by(SAT_FORMATS, source, checking_all_steps())


def as_trace(
    given: TraceLike, expected: bool | None = None, all_steps: bool = False
) -> Trace | Model:
    """Return the record that is given, or that a file or a list holds."""
    if isinstance(given, Trace | Model):
        return given
    found = given if is_source(given) else model_or_lines(given, expected)
    return found if isinstance(found, Model) else read_by(SAT_FORMATS, found, all_steps)


def model_or_lines(given: Any, expected: bool | None) -> Model | InputFile:
    """Turn a list of literals into a model, and one of lines or of clauses into a proof's file.

    An empty list is a model if that is `expected`. Otherwise `model_or_proof` decides.
    """
    what = "a certificate, a file, the lines or clauses of a proof, or the literals of a model"
    if isinstance(given, Mapping | bytes | bytearray) or not isinstance(given, Iterable):
        raise InputError(f"expected {what}, not a {type(given).__name__}")
    items = list(given)
    if not items:
        return Model(frozenset(), source=EMPTY_LIST) if expected else from_bytes(b"", EMPTY_LIST)
    if all(isinstance(item, str | bytes) for item in items):
        lines = (item.encode(errors="replace") if isinstance(item, str) else item for item in items)
        content = b"".join(line.rstrip(b"\n") + b"\n" for line in lines)
        return from_bytes(content, "the list of lines")
    if not expected and all(isinstance(item, Iterable) for item in items):
        rows = (" ".join(map(str, [*clause, "0\n"])) for clause in checked_clauses(items))
        return from_bytes("".join(rows).encode(), "the list of clauses")
    return Model(frozenset(checked_integers(items, "a model")))
