"""What the encodings of a trace share: an interface for the reader, and the line of the result."""

import re
from collections.abc import Iterator
from typing import Protocol

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile

CHUNK = 1 << 18  # bytes
RESULT = rb"(?:sat|s +cnf +1|(unsat|s +cnf +0))\b"
"""What follows the `r`. With --qdo, DepQBF writes its `s cnf` line there."""


class Encoding(Protocol):
    """Finds the steps in a file, and says where a fault in one lies."""

    binary: bool
    typed: bool
    """Whether each step says if it is a clause or a cube."""
    start: int
    """The offset of the first step."""

    def chunks(self) -> Iterator[bytes]:
        """Yield the bytes of all steps, in the form that the decoder takes."""

    def error(self, offset: int, cause: str) -> InputError:
        """Return an error about the step at this offset."""


def between(file: InputFile, start: int, end: int) -> Iterator[bytes]:
    """Yield the bytes between two offsets, in chunks."""
    while start < end:
        stream = file.stream()
        stream.seek(start)
        if not (chunk := stream.read(min(CHUNK, end - start))):
            raise InputError(f"{file.name}: the file was cut while it was being read")
        start += len(chunk)
        yield chunk


def result(file: InputFile, pattern: bytes, all_steps: bool) -> tuple[bool, int]:
    """Return the verdict of the `r` line, and the offset of that line.

    With `all_steps`, a trace that has no such line is taken for an unfinished refutation.
    """
    for window in 1 << 12, 1 << 24:  # a solver may print an assignment after it
        start = max(0, file.size - window)
        if lines := list(re.finditer(pattern, b"".join(between(file, start, file.size)), re.I)):
            is_false = lines[-1][1] is not None
            return not is_false, start + lines[-1].start()
    if all_steps:
        return False, file.size
    raise InputError(
        f"{file.name}: the trace does not end with `r SAT` or `r UNSAT`: "
        "is the file cut, or was the solver stopped?"
    )
