"""What the two encodings of QRP share.

In both, a step is a *head* (its id and literals) and a *tail* (its parents), each ended by a zero.
So a trace is cut into steps by one split at the zeros, with no number read but the ids.
"""

import re
from collections.abc import Callable, Iterator
from typing import Protocol

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from qbf.certificates.resolution_proof import ResolutionStep

CHUNK = 1 << 18  # indexing one takes twelve times its size
RESULT = rb"(?:sat|s +cnf +1|(unsat|s +cnf +0))\b"
"""What follows the `r`. With --qdo, DepQBF writes its `s cnf` line there."""


class QrpEncoding(Protocol):
    verdict: bool
    start: int
    """The offset of the first step."""
    zero: int
    """The length of what ends a head or a tail."""

    def chunks(self) -> Iterator[bytes]:
        """The bytes of all steps."""

    def split(self, content: bytes) -> list[bytes]:
        """The parts between the zeros."""

    def ids(self, heads: list[bytes]) -> list[int]:
        """The id of each, or a `ValueError`."""

    def step(self, content: bytes) -> ResolutionStep:
        """One step as it stands in the file, or a `ValueError`."""

    def error(self, offset: int, cause: str) -> InputError:
        """An error about the step at this offset."""


class LiteralTable(dict[bytes, int]):
    """Reads each literal once. Its steps then share one object, and cost 8 bytes a literal."""

    def __init__(self, read: Callable[[bytes], int]) -> None:
        self._read = read

    def __missing__(self, word: bytes) -> int:
        literal = self[word] = self._read(word)
        if not literal:
            raise ValueError("a literal cannot be that of variable 0")
        return literal


def between(file: InputFile, start: int, end: int) -> Iterator[bytes]:
    """The bytes between two offsets, in chunks."""
    while start < end:
        stream = file.stream()
        stream.seek(start)
        if not (chunk := stream.read(min(CHUNK, end - start))):
            raise InputError(f"{file.name}: the file was cut while it was being read")
        start += len(chunk)
        yield chunk


def result(file: InputFile, pattern: bytes, all_steps: bool) -> tuple[bool, int]:
    """The verdict of the `r` line, and where that starts."""
    for window in 1 << 12, 1 << 24:  # a solver may print an assignment after it
        start = max(0, file.size - window)
        if lines := list(re.finditer(pattern, b"".join(between(file, start, file.size)), re.I)):
            return not lines[-1][1], start + lines[-1].start()
    if all_steps:
        return False, file.size
    raise InputError(
        f"{file.name}: the trace does not end with `r SAT` or `r UNSAT`: "
        "is the file cut, or was the solver stopped?"
    )


def positive(identifier: int) -> int:
    if identifier < 1:
        raise ValueError(f"{identifier} cannot be the id of a step")
    return identifier
