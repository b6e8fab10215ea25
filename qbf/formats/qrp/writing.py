"""Write a resolution proof as QRP."""

from functools import cache
from typing import IO

from derived.varints import varint
from qbf.certificates.resolution_proof import ResolutionProof
from sat_replay.trusted.formula import Formula


def print_qrp(stream: IO[bytes], formula: Formula, proof: ResolutionProof, binary: bool) -> None:
    """Write a proof whose steps all state their literals, and whose root is the last of them."""
    counts = max(formula.level, default=0), len(formula.clauses)
    number = varint if binary else _decimal
    literal = cache(_binary_literal if binary else _decimal)
    zero, end = (b"\0", b"\0") if binary else (b"0 ", b"0\n")
    stream.write((b"p bqrp %d %d\0" if binary else b"p qrp %d %d\n") % counts)
    for block in formula.blocks:
        mark = (b"\0%s" if binary else b"%s ") % (b"a" if block.universal else b"e")
        stream.write(b"".join([mark, *map(number, block.variables), end]))
    for identifier, (literals, parents) in proof.steps.items():
        words = [
            number(identifier),
            *map(literal, literals or ()),
            zero,
            *map(number, parents),
            end,
        ]
        stream.write(b"".join(words))
    stream.write((b"\0" if binary else b"") + (b"r SAT\n" if proof.verdict else b"r UNSAT\n"))


def _decimal(number: int) -> bytes:
    return b"%d " % number


def _binary_literal(literal: int) -> bytes:
    return varint(2 * abs(literal) + (literal < 0))
