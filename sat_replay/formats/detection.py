"""Recognise a certificate's format from the opening of its file, by a table of formats."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import IO, Any, Generic, Never, TypeVar

import attrs

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, Source, open_input, shown

_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19\x1b-\x1f]")
_TEXT_STEP = re.compile(rb"[-d\d][-\d \t]* 0\r?\n")
_SAMPLE = 50  # lines

BANNER = re.compile(rb"(?:[cs](?:[ \t][^\n\0]*+)?\r?\n)*+")
"""The lines that a solver prints around a binary proof on its standard output."""

Record = TypeVar("Record", covariant=True)


def is_remark(line: bytes) -> bool:
    """Whether a line is blank, a comment, or a solver's `o`, `s` or `%RUPD32` line."""
    return line.lstrip()[:1] in b"cos%"


class Opening:
    """The start of a file, in the forms in which the formats look at it."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.head = BANNER.sub(b"", file.head, count=1)
        """The first 64 KiB, less any banner."""

    @cached_property
    def is_text(self) -> bool:
        """Whether the file opens as text. It may go on in binary."""
        before, nul, _ = self.head.partition(b"\0")
        if not nul:  # in binary, one step would have to fill the head
            return not (before[:1] in (b"a", b"d") and _CONTROL.search(before, 0, 1000))
        if _TEXT_STEP.match(before):
            return True
        return len(before) > 100 and b"\n" in before and not _CONTROL.search(before, 0, 100)

    @cached_property
    def lines(self) -> list[bytes]:
        """The first lines that are neither blank nor comments."""
        every = self.file.lines() if self.is_text else enumerate(self.head.splitlines())
        stripped = (line.strip() for _, line in every)
        lines = (line for line in stripped if line and not line.startswith((b"c", b"//")))
        return list(islice(lines, _SAMPLE))

    @cached_property
    def steps(self) -> list[bytes]:
        """Those of `lines` that are no remarks, if the file is text."""
        return [line for line in self.lines if self.is_text and not is_remark(line)]

    @cached_property
    def runs(self) -> list[bytes]:
        """The stretches between NULs, if the file is binary."""
        runs = [] if self.is_text else self.head.split(b"\0")[:-1] or [self.head]
        return [BANNER.sub(b"", run, count=1) for run in runs]

    def matches(self, pattern: bytes) -> bool:
        """Tell whether the first of `lines` starts with the pattern."""
        return any(re.match(pattern, line) for line in self.lines[:1])


@attrs.frozen
class Format(Generic[Record]):
    """A format of certificates. A table tries its rows in order."""

    name: str
    suffixes: tuple[str, ...]
    """The usual suffixes, by which `batch` finds certificates. A reader never looks at them."""
    tells: Callable[[Opening], bool]
    """Whether a file with this opening has the format."""
    read: Callable[[InputFile, bool], Record]
    """Reads a file. If the flag says that all steps will be checked, it keeps the unused ones."""
    writers: Mapping[str, Callable[[IO[bytes], Any, Any], None]] = attrs.field(factory=dict)
    """The functions that write the format, by suffix. Each takes a stream, formula and record."""


def refused(name: str, sign: bytes | Callable[[Opening], bool], cause: str) -> Format[Never]:
    """Return a format that is recognised only to be refused. `sign` may match its first line."""

    def read(file: InputFile, all_steps: bool) -> Never:
        raise InputError(f"{file.name}: {cause}")

    return Format(name, (), sign if callable(sign) else lambda opening: opening.matches(sign), read)


def detect(file: InputFile, table: Sequence[Format[Record]]) -> Format[Record]:
    """Return the first format in the table that recognises the file."""
    opening = Opening(file)
    for format in table:
        if format.tells(opening):
            return format
    number, line = next(((n, line) for n, line in file.lines() if not is_remark(line)), (0, b""))
    cause = f"no known format of certificate or trace opens with {shown(line)} (line {number})"
    raise InputError(f"{file.name}: {cause}")


def read_by(table: Sequence[Format[Record]], source: Source, all_steps: bool = False) -> Record:
    """Open a file, and read it in the first format of the table that recognises it."""
    with open_input(source) as file, phase(Phase.READ_CERTIFICATE):
        return detect(file, table).read(file, all_steps)
