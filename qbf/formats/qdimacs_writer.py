"""Write QDIMACS."""

from typing import IO

from sat_replay.formats.dimacs_writer import print_dimacs
from sat_replay.trusted.formula import Formula


def print_qdimacs(stream: IO[bytes], formula: Formula) -> None:
    """Write the formula with every variable bound, and its names as comments."""
    prefix = [("a" if block.universal else "e", block.variables) for block in formula.blocks]
    print_dimacs(stream, formula.clauses, prefix, formula.names)
