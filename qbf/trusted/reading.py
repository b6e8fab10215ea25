"""Read a formula in any of the formats, told from the file's content."""

import re

from derived.trusted.files import InputFile, Source, is_source, open_input
from kernel import Term
from qbf.trusted.qdimacs import dependency_term, formula_from
from sat_replay.trusted.dimacs import parse_dimacs
from sat_replay.trusted.formula import Formula
from sat_replay.trusted.objects import Asked, CnfLike, recognised, taken_for_a_path

FormulaLike = Term | CnfLike

_QCIR = re.compile(rb"#\s*QCIR|(free|forall|exists|output)\s*\(|\w+\s*=\s*\w+\s*\(", re.IGNORECASE)
_HOSAT = re.compile(rb"\(|(_forall|_exists|not|tt|ff)\b|(true|false)\b(?!\s*=\s*\w+\s*\()")


def as_formula(given: FormulaLike) -> Asked:
    """Return what is asked by a file, a term, a record, clauses, or an object of pysat or PyQBF."""
    if is_source(given):
        with taken_for_a_path(given):
            return read_formula(given)
    return recognised(given)


def read_formula(source: Source) -> Formula | Term:
    """Read DIMACS, QDIMACS, DQDIMACS, QCIR or HOSAT.

    Prenex CNF comes as a `Formula`, and anything else as its closed term.
    """
    with open_input(source) as file:
        opening = _opening(file)
        if _HOSAT.match(opening):
            from qbf.trusted.hosat import read_hosat

            return read_hosat(file)
        if _QCIR.match(opening):
            from qbf.trusted.qcir import read_qcir

            return read_qcir(file)
        dimacs = parse_dimacs(file)
    if any(line.kind == "d" for line in dimacs.prefix):
        return dependency_term(dimacs)
    return formula_from(dimacs)


def _opening(file: InputFile) -> bytes:
    """Return the start of the first line that is neither blank nor a QCIR comment."""
    if file.head.lstrip().startswith((b"c", b"p")):  # DIMACS, whatever its comment looks like
        return b""
    file.check_fits_memory()
    for _, line in file.lines():
        start = line.lstrip()[:200]
        if start and (not start.startswith(b"#") or _QCIR.match(start)):
            return start
    return b""
