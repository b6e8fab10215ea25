"""Files as streams of numbers, in text or in binary.

A trace has millions of numbers and few distinct ones. So each distinct word is decoded and checked
once and then looked up, which is faster than `int` and stores every number once.
"""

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

Run = tuple[bool, tuple[int, ...]]
"""Whether it is marked as a deletion, and the numbers up to the next 0."""


class _Words(dict[bytes, int]):
    def __missing__(self, word: bytes) -> int:
        if len(word) > 19 or _UNDERSCORE in word:
            raise ValueError
        number = self[word] = int(word)
        return number


class _Codes(dict[int, int]):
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
        self._line = 0

    @property
    def place(self) -> str:
        return f"line {self._line}"

    def __iter__(self) -> Iterator[Run]:
        number_for = _Words().__getitem__
        pending: list[int] = []
        deletion, lines = False, self.file.lines()
        for number, line in lines:
            self._line = number
            words = line.split()
            if not words or (words[0][0] not in _NUMERIC and is_remark(line)):
                continue
            if words[1:2] == [b"c"] and not pending:  # frat-rs puts an id before a comment
                continue
            if _DELETION in line and b"d" in words[:2] and not pending:
                deletion = True
                del words[: words.index(b"d") + 1]  # LRAT puts an id first, and it may be 0
            try:
                numbers, start = tuple(map(number_for, words)), 0
            except ValueError:  # the slow way has the message
                if words[-1] == b"-" and next(lines, None) is None:
                    self.unfinished = True
                    return
                numbers, start = tuple(self.file.integers(number, words)), 0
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
                start, deletion = end + 1, False
        self.unfinished = deletion or bool(pending)


class BinaryRuns:
    """The runs of binary DRAT or LRAT. An addition has `parts` runs, and a deletion has one."""

    def __init__(
        self, file: InputFile, parts: int, unsigned_ids: bool = False, marks: bytes = b"ad"
    ) -> None:
        """`marks` are the bytes that open an addition and a deletion."""
        self.file = file
        self._addition, self._deletion = marks[:1], marks[1:]
        self.unfinished = False
        self._parts = parts
        self.unsigned_ids = unsigned_ids
        self._offset = 0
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
        """A NUL is never part of another number."""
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
    """The error for the run that is being read."""
    return InputError(f"{runs.file.name}, {runs.place}: {cause}")


def decoded(runs: Runs, hinted: bool) -> Packed | None:
    """The steps up to the empty clause, if there is a compiled decoder and it takes the file."""
    if compiled_version(Decoder) is Decoder:
        return None
    return decoded_by(compiled_version(Decoder), runs, hinted)


def decoded_by(kind: type[Decoder], runs: Runs, hinted: bool) -> Packed | None:
    binary = isinstance(runs, BinaryRuns)
    decoder = kind(binary, hinted, isinstance(runs, BinaryRuns) and runs.unsigned_ids)
    steps, rest = Packed(), None
    with phase(Phase.READ_CERTIFICATE, runs.file.size) as progress:
        for chunk in chain(
            iter(partial(runs.file.stream().read, 1 << 17), b""), [b"" if binary else b"\n"]
        ):
            rest = BANNER.sub(b"", chunk, count=1) if rest is None else rest + chunk
            try:
                steps.add(decoder.steps(rest))
            except ValueError:
                return None
            if decoder.finished:
                return steps
            if len(rest := rest[decoder.used :]) > current_limits().line_bytes:
                return None
            progress.advance(len(chunk))
    return None if hinted or (rest or b"").strip(b"" if binary else None) else steps
