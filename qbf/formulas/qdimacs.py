"""QDIMACS files. The reader is trusted."""

from derived.runtime.errors import InputError
from derived.runtime.files import Source
from qbf.formulas.formula import Block, Formula
from sat_replay.formats.dimacs import Dimacs, parse_dimacs


def read_qdimacs(source: Source) -> Formula:
    """Read a QDIMACS or DIMACS file, which may be compressed. `-` is standard input."""
    return formula_from(parse_dimacs(source))


def formula_from(file: Dimacs) -> Formula:
    lines: dict[int, int] = {}
    for block in file.prefix:
        if block.kind == "d":
            cause = "a `d` line makes this a dependency QBF, which only `decide` takes"
            raise InputError.at(file.name, block.line, cause)
        for variable in block.variables:
            if variable in lines:
                cause = f"variable {variable} is quantified already, on line {lines[variable]}"
                raise InputError.at(file.name, block.line, cause)
            lines[variable] = block.line
    return Formula(
        [Block(block.kind == "a", block.variables) for block in file.prefix], file.clauses
    )
