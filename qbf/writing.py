"""Write a formula for an outside solver, and a certificate in any format that can hold it."""

import os
from collections.abc import Collection, Mapping
from pathlib import PurePath
from typing import IO

import attrs

from derived.host.limits import checking_all_steps
from derived.host.phases import Phase
from derived.host.progress import collector_paused, phase
from derived.host.scratch import temporary_file
from derived.trusted.comparison import decided
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from derived.trusted.output import open_output
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.steps import single_steps
from qbf.calculi.table import replay, strategy_of
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.aiger.writing import print_aiger
from qbf.formats.qdimacs_writer import print_qdimacs
from qbf.formats.table import (
    CERTIFICATE_FORMATS,
    WRITERS,
    Certificate,
    CertificateLike,
    as_certificate,
    interpreted_for,
)
from qbf.translation.problem import Problem, as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.naming import naming
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation
from sat_replay.replay.answers import needed_steps
from sat_replay.trusted.formula import Formula

FORMATS = (*WRITERS, "v")
"""The formats for a QBF's certificate."""
ALL_FORMATS = (*FORMATS, "lrat")
_CIRCUITS = "aag", "aig", "v"

# A file with one of these suffixes is expected to be of that kind. Any other name promises nothing.
_TELLING_SUFFIXES = {
    *(suffix[1:] for row in CERTIFICATE_FORMATS for suffix in row.suffixes if suffix != ".trace"),
    *("cnf", "dimacs", "qdimacs", "dqdimacs", "qcir", "hosat", "smt", "smt2", "opb", "pbp", "wcnf"),
    *("blif", "bench", "pla", "btor", "btor2", "v", "sv", "vhd", "vhdl", "edif", "smv"),
    *("py", "ipynb", "c", "cc", "cpp", "h", "java", "js", "rs", "sh", "ml", "sml", "lean", "thy"),
    *("json", "jsonl", "csv", "tsv", "xml", "yaml", "yml", "toml", "htm", "html", "md", "tex"),
    *("dot", "svg", "png", "jpg", "pdf", "zip", "tar", "tgz", "7z", "zst", "lz4", "lzma"),
}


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
    *,
    ports: bool = False,
) -> None:
    """Write a certificate as AIGER (`aag`, `aig`), Verilog (`v`), `qrp`, `bqrp`, `qbc` or `lrat`.

    QBC holds the Skolem functions of a true formula, and the refutation of a false one. LRAT holds
    a SAT solver's refutation, trimmed. With no `format` the file's suffix says which. If that does
    not, a proof is written as `qrp`, Skolem functions as `qbc` and Herbrand functions as `aag`. A
    suffix that names another kind of file, such as `.blif`, is refused unless `format` is given.

    With `ports`, and always in Verilog, the circuit has just the formula's own variables, under
    their names. The kernel replays such a circuit before it is written.
    """
    if format is None:
        check_suffix(path, ALL_FORMATS)
    problem, all_steps = as_problem(qbf), checking_all_steps()
    format = format or format_of(path)
    names = ports_for(problem, format, ports)
    record = interpreted_for(problem, as_certificate(cert, None, all_steps))
    if names is None:
        with open_output(path) as stream:
            print_certificate(stream, problem.formula, record, format, all_steps)
        return
    from sat_replay.trusted.verilog import write_verilog

    with temporary_file() as draft:
        print_certificate(draft, problem.formula, record, format, all_steps, names)
        file = InputFile(os.fspath(path), draft)
        written = interpreted_for(problem, as_certificate(file))
        decided(problem.formula.term, replay(problem.formula, written, False))
        if format == "v":
            write_verilog(file)
        else:
            with open_output(path) as stream:
                stream.writelines(file.chunks())


def ports_for(problem: Problem, format: str | None, wanted: bool) -> dict[int, str] | None:
    """Return the ports' names by variable, or None if the file is to have the clauses' numbers."""
    if not wanted and format != "v":
        return None
    if format is not None and format not in _CIRCUITS:
        raise InputError(f"only a circuit has ports: use {', '.join(_CIRCUITS)}, and not {format}")
    from qbf.strategies.ports import port_names  # only now, since start-up counts

    return port_names(problem)


def print_certificate(
    stream: IO[bytes],
    formula: Formula,
    cert: Certificate,
    format: str | None,
    all_steps: bool = False,
    ports: Mapping[int, str] | None = None,
) -> None:
    """Write the certificate to a stream, in this format or else in the default for its kind.

    With `ports` it is AIGER, also for the format `v`: Verilog is made from that once it is checked.
    """
    if ports is not None:
        _print_with_ports(stream, formula, cert, format == "aig", all_steps, ports)
        return
    with naming(formula.names):
        if format == "lrat":
            from sat_replay.formats.lrat_writer import print_lrat  # only now: start-up counts

            print_lrat(stream, formula.clauses, sat_refutation(formula, cert, all_steps))
            return
        record = converted(formula, cert, format, all_steps)
    if format is None and isinstance(record, ResolutionProof):
        format = "qrp"
    elif format is None:
        format = "qbc" if record.verdict else "aag"
    with phase(Phase.WRITE_CERTIFICATE):
        WRITERS[format](stream, formula, record)


def _print_with_ports(
    stream: IO[bytes],
    formula: Formula,
    cert: Certificate,
    binary: bool,
    all_steps: bool,
    ports: Mapping[int, str],
) -> None:
    from qbf.strategies.simplification import simplified

    with naming(formula.names):
        whole = strategy_of(formula, cert, all_steps).normalised(formula)
        witnesses = {v: witness for v, witness in whole.witnesses.items() if v in ports}
        strategy = simplified(formula, Strategy(whole.verdict, whole.gates, witnesses))
    with phase(Phase.WRITE_CERTIFICATE):
        print_aiger(stream, formula, strategy, binary, ports)


def sat_refutation(formula: Formula, cert: Certificate, all_steps: bool = False) -> Refutation:
    """Return a SAT solver's trace trimmed and with hints, and refuse any other certificate."""
    if isinstance(cert, Model):
        raise InputError("a model cannot be written as LRAT, which holds a refutation")
    if formula.universals or not isinstance(cert, Trace | Refutation):
        raise InputError("a QBF's certificate cannot be written as LRAT: use .aag or .aig")
    return attrs.evolve(needed_steps(formula, cert, all_steps), source=cert.source)


def format_of(path: str | os.PathLike[str]) -> str | None:
    """Return the one of `ALL_FORMATS` that the suffix names, or None.

    >>> format_of("a.qrp.xz"), format_of("a.AIG"), format_of("qbc")
    ('qrp', 'aig', None)
    """
    return _suffix(path) if _suffix(path) in ALL_FORMATS else None


def check_suffix(path: str | os.PathLike[str], written: Collection[str] = FORMATS) -> None:
    """Check that a certificate's name suggests no other kind of file than those `written`."""
    if (suffix := _suffix(path)) in _TELLING_SUFFIXES and suffix not in written:
        cause = f"this certificate cannot be written as .{suffix}"
        raise InputError(f"{os.fspath(path)}: {cause}: end the name with .{', .'.join(written)}")


def _suffix(path: str | os.PathLike[str]) -> str:
    """Return the suffix before that of any compression, in lower case and with no dot."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not a {type(path).__name__}")
    name = PurePath(path)
    if name.suffix in (".gz", ".bz2", ".xz"):
        name = name.with_suffix("")
    return name.suffix[1:].lower()


def converted(
    formula: Formula, cert: Certificate, format: str | None, all_steps: bool = False
) -> Strategy | ResolutionProof:
    """Return the trimmed proof or the simplified strategy, whichever this format holds."""
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format {format!r}: the formats are {', '.join(ALL_FORMATS)}")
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
