"""Read a text or binary file as *runs*: lists of numbers that each end with 0.

A trace has millions of numbers and few distinct ones. So each distinct word is decoded and checked
once and then looked up, which is faster than `int` and stores every number once.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

from derived.host.compiled import compiled_version
from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from derived.varints import naturals, signed
from sat_replay.formats.decoding import Decoder
from sat_replay.formats.detection import BANNER, is_remark
from sat_replay.proof.packed import Packed

_NUMERIC = b"-0123456789"
_UNDERSCORE, _DELETION = b"_d"
_TEXT_THEN_BINARY = (
    "a text proof goes on in binary here, which is not read: have both tools write the same kind, "
    "as with satsuma's --bsr or CaDiCaL's --no-binary"
)

Run = tuple[bool, tuple[int, ...]]
"""Whether the run is marked as a deletion, and its numbers without the 0."""


class _Words(dict[bytes, int]):
    """The number for each word of a text."""

    def __missing__(self, word: bytes) -> int:
        if len(word) > 19 or _UNDERSCORE in word:
            raise ValueError
        number = self[word] = int(word)
        return number


class _Codes(dict[int, int]):
    """The signed number for each code of a binary file."""

    def __missing__(self, code: int) -> int:
        if code < 2:  # no 0 is written within a run
            raise ValueError
        number = self[code] = signed(code)
        return number


class TextRuns:
    """The runs of a text file. A 0 ends a run, and the end of a line does not."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.unfinished = False
        """Whether the file ended inside a run."""
        self.line = 0
        """The line on which the present run begins."""

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def __iter__(self) -> Iterator[Run]:
        pending: list[int] = []
        deletion = False
        for line, marked, numbers in self._stretches():
            if not (pending or deletion):
                self.line = line
            if marked:
                if deletion or len(pending) > 1:  # LRAT puts one id before the mark
                    raise self.file.error(line, "expected a number, found 'd'")
                deletion, pending = True, []
            start = 0
            while start < len(numbers):
                try:
                    end = numbers.index(0, start)
                except ValueError:
                    pending += numbers[start:]
                    break
                if pending:
                    yield deletion, (*pending, *numbers[start:end])
                    pending = []
                else:
                    yield deletion, numbers[start:end]
                start, deletion, self.line = end + 1, False, line
        self.unfinished = self.unfinished or deletion or bool(pending)

    def _stretches(self) -> Iterator[tuple[int, bool, tuple[int, ...]]]:
        """Split the lines at each `d`. Yield the line, whether a `d` comes first, and numbers."""
        number_for, lines = _Words().__getitem__, self.file.lines()
        for number, line in lines:
            words = line.split()
            if not words or (words[0][0] not in _NUMERIC and is_remark(line)):
                continue
            if words[1:2] == [b"c"]:  # frat-rs puts an id before a comment
                continue
            for marked, part in _split_at_marks(words) if _DELETION in line else [(False, words)]:
                try:
                    numbers = tuple(map(number_for, part))
                except ValueError:
                    if part[-1] == b"-" and next(lines, None) is None:
                        self.unfinished = True
                        return
                    numbers = self._checked(number, part)
                yield number, marked, numbers

    def _checked(self, line: int, words: list[bytes]) -> tuple[int, ...]:
        """Read words the slow way, which says what is wrong with them."""
        try:
            return tuple(self.file.integers(line, words))
        except InputError:
            stream = self.file.stream()
            stream.seek(max(self.file.size - 2, 0))
            if not re.fullmatch(rb"[^\0]\0", stream.read()):  # as a binary step ends
                raise
        raise self.file.error(line, _TEXT_THEN_BINARY)


def _split_at_marks(words: list[bytes]) -> Iterator[tuple[bool, list[bytes]]]:
    """Yield the words between each `d` and the next, with whether a `d` comes before them."""
    start = 1 if words[:2] in ([b"0", b"d"], [b"-0", b"d"]) else 0  # a deletion's id may be 0
    marked = False
    for _ in range(words.count(b"d")):
        end = words.index(b"d", start)
        yield marked, words[start:end]
        start, marked = end + 1, True
    yield marked, words[start:]


class BinaryRuns:
    """The runs of binary DRAT or LRAT. An addition has `parts` runs, and a deletion has one."""

    def __init__(
        self,
        file: InputFile,
        parts: int,
        unsigned_ids: bool = False,
        marks: bytes = b"ad",
        offset: int = 0,
    ) -> None:
        """`marks` open an addition and a deletion. Messages count bytes from `offset`."""
        self.file = file
        self._addition, self._deletion = marks[:1], marks[1:]
        self.unfinished = False
        self.line = 0
        """Always 0, since a binary file has no lines."""
        self._parts = parts
        self.unsigned_ids = unsigned_ids
        self._offset = offset
        self._codes = _Codes()

    @property
    def place(self) -> str:
        return f"byte {self._offset}"

    def __iter__(self) -> Iterator[Run]:
        to_come = 0
        for run in chain.from_iterable(self.split()):
            if not to_come and run[:1] in b"cs" and (banner := BANNER.match(run)):
                self._offset, run = self._offset + banner.end(), run[banner.end() :]
            mark = b"" if to_come else run[:1]
            if to_come:
                to_come -= 1
            elif mark == self._addition:
                to_come = self._parts - 1
            elif mark != self._deletion:
                marks = f"`{repr(self._addition)[2:-1]}` or `{repr(self._deletion)[2:-1]}`"
                raise damaged(self, f"a step must open with the byte {marks}")
            numbers = self._decode(run[len(mark) :], mark == self._addition and self.unsigned_ids)
            yield mark == self._deletion, numbers
            self._offset += len(run) + 1

    def split(self) -> Iterator[list[bytes]]:
        """Yield the file's stretches between NULs, in batches. No other number holds a NUL."""
        rest, limits = b"", current_limits()
        for chunk in self.file.chunks():
            *runs, rest = (rest + chunk).split(b"\0")
            yield runs
            if len(rest) > limits.line_bytes:
                raise limits.exceeded("line_bytes", f"{self.file.name}, {self.place}: no end")
        self.unfinished = not BANNER.fullmatch(rest)

    def _decode(self, run: bytes, unsigned_first: bool) -> tuple[int, ...]:
        try:
            codes = naturals(run)
        except ValueError as error:
            raise damaged(self, str(error)) from None
        if unsigned_first and codes:
            codes[0] *= 2
        try:
            return tuple(map(self._codes.__getitem__, codes))
        except ValueError:
            raise damaged(self, "there is no number -0") from None


Runs = TextRuns | BinaryRuns


def damaged(runs: Runs, cause: str) -> InputError:
    """Return the error for the run that is being read."""
    return InputError(f"{runs.file.name}, {runs.place}: {cause}")


def decoded(runs: Runs, hinted: bool) -> Packed | None:
    """Return the steps up to the empty clause, or None if no compiled decoder takes the file."""
    if compiled_version(Decoder) is Decoder:
        return None
    return decoded_by(compiled_version(Decoder), runs, hinted)


def decoded_by(kind: type[Decoder], runs: Runs, hinted: bool) -> Packed | None:
    """Do as `decoded`, with the plain or the compiled class of decoder."""
    if isinstance(runs, BinaryRuns):
        decoder, ending = kind(True, hinted, runs.unsigned_ids), b""
    else:
        decoder, ending = kind(False, hinted, False), b"\n"
    steps, rest = Packed(), b""
    with phase(Phase.READ_CERTIFICATE, runs.file.size) as progress:
        for chunk in chain(iter(partial(runs.file.stream().read, 1 << 17), b""), [ending]):
            steps.add(decoder.steps(rest := rest + chunk))
            if decoder.finished:
                return steps
            if decoder.stuck or len(rest := rest[decoder.used :]) > current_limits().line_bytes:
                return None
            progress.advance(len(chunk))
    ends_cleanly = BANNER.fullmatch(rest.lstrip() if ending else rest)
    return steps if ends_cleanly and not hinted else None
