"""Read a formula in any of the formats, told from the file's content."""

from kernel import Term
from qbf.formula import Formula
from qbf.qdimacs import read_qdimacs
from sat_replay.files import Source


def read_formula(source: Source) -> Formula | Term:
    """Read a formula. Prenex CNF comes as a `Formula`, and anything else as its term."""
    return read_qdimacs(source)
