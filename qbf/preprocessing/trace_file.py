"""The file format of a preprocessing trace.

    p minilcf-preprocessing 1         the format and its version
    formula DIGEST CLAUSES            the formula that it was made for
    resolve ID PARENTS… 0
    reduce ID PARENT 0
    drop ID PARENT LITERALS… 0
    force LITERAL GUARD… 0
    keep IDS… 0                       may be repeated
    end DIGEST                        of the simplified formula

Each statement has a line of its own, and a line that starts with the word `c` is a comment.
"""

import os
import re
from collections.abc import Iterator
from typing import IO

from derived.advice.arguments import checked
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, Source, open_input, shown
from derived.trusted.output import open_output
from qbf.preprocessing.trace import Drop, Force, PreprocessingTrace, Reduce, Resolve, TraceStep

_FORMAT = "p minilcf-preprocessing"
_VERSION = 1
_KEPT_PER_LINE = 20
_SHAPES = {
    b"resolve": "resolve ID PARENT PARENTS… 0",
    b"reduce": "reduce ID PARENT 0",
    b"drop": "drop ID PARENT LITERALS… 0",
    b"force": "force LITERAL GUARD… 0",
    b"keep": "keep IDS… 0",
}


@checked
def write_preprocessing_trace(path: str | os.PathLike[str], trace: PreprocessingTrace) -> None:
    """Write the trace to a file, compressed if its name ends in `.gz`, `.bz2` or `.xz`."""
    with open_output(path) as stream:
        print_trace(stream, trace)


def print_trace(stream: IO[bytes], trace: PreprocessingTrace) -> None:
    with phase(Phase.WRITE_PREPROCESSING):
        stream.writelines((" ".join(map(str, row)) + "\n").encode() for row in _rows(trace))


def _rows(trace: PreprocessingTrace) -> Iterator[tuple[str | int, ...]]:
    yield _FORMAT, _VERSION
    yield "formula", trace.original, trace.inputs
    number = trace.inputs
    for step in trace.steps:
        if not isinstance(step, Force):
            number += 1
        match step:
            case Resolve(parents):
                yield "resolve", number, *parents, 0
            case Reduce(parent):
                yield "reduce", number, parent, 0
            case Drop(parent, literals):
                yield "drop", number, parent, *literals, 0
            case Force(literal, guard):
                yield "force", literal, *guard, 0
    for start in range(0, len(trace.kept), _KEPT_PER_LINE):
        yield "keep", *trace.kept[start : start + _KEPT_PER_LINE], 0
    yield "end", trace.simplified


def read_preprocessing_trace(source: Source) -> PreprocessingTrace:
    """Read a trace into a plain record. Nothing is checked against a formula yet."""
    with open_input(source) as file, phase(Phase.READ_PREPROCESSING):
        return _Reader(file).trace()


class _Reader:
    """Parses a trace file, and checks that its clause ids are consecutive and used in order."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.line = 0
        self.clauses = 0
        self.statements = self._statements()

    def _statements(self) -> Iterator[list[bytes]]:
        for line, text in self.file.lines():
            if (words := text.split()) and words[0] != b"c":
                self.line = line
                yield words

    def next(self, awaited: str) -> list[bytes]:
        if (words := next(self.statements, None)) is None:
            raise InputError(f"{self.file.name}: there is no `{awaited}` line: is the file cut?")
        return words

    def expected(self, shape: str, words: list[bytes]) -> InputError:
        return self.file.error(self.line, f"expected {shape}, found {shown(b' '.join(words[:30]))}")

    def trace(self) -> PreprocessingTrace:
        self.version(self.next(_FORMAT))
        words = self.next("formula")
        if words[0] != b"formula" or len(words) != 3 or not words[2].isdigit():
            raise self.expected("`formula DIGEST CLAUSES`", words)
        original = self.digest(words[1])
        inputs = self.clauses = self.file.integers(self.line, words[2:])[0]
        steps: list[TraceStep] = []
        kept: list[int] = []
        while (words := self.next("end"))[0] != b"end":
            numbers = self.numbers(words)
            if words[0] == b"keep":
                kept += self.known(numbers)
            else:
                steps.append(self.step(words, numbers))
        if len(words) != 2:
            raise self.expected("`end DIGEST`", words)
        simplified = self.digest(words[1])
        if more := next(self.statements, None):
            raise self.expected("nothing after the `end` line", more)
        return PreprocessingTrace(original, inputs, tuple(steps), tuple(kept), simplified)

    def version(self, words: list[bytes]) -> None:
        if words[:2] != _FORMAT.encode().split() or len(words) != 3:
            raise self.expected(f"a preprocessing trace, which opens `{_FORMAT} VERSION`", words)
        if (version := self.file.integers(self.line, words[2:])[0]) != _VERSION:
            cause = f"the trace has version {version}, and this minilcf reads version {_VERSION}"
            raise self.file.error(self.line, cause)

    def digest(self, word: bytes) -> str:
        if not re.fullmatch(rb"[0-9a-f]{64}", word):
            raise self.expected("a digest of 64 hexadecimal digits", [word])
        return word.decode()

    def numbers(self, words: list[bytes]) -> list[int]:
        """Return the numbers of a statement, without the 0 that ends it."""
        if words[0] not in _SHAPES:
            raise self.expected("resolve, reduce, drop, force, keep or end", words[:1])
        numbers = self.file.integers(self.line, words[1:])
        if not numbers or numbers.pop() or not all(numbers):
            raise self.expected(f"`{_SHAPES[words[0]]}`", words)
        return numbers

    def known(self, numbers: list[int]) -> tuple[int, ...]:
        """Check that each number is the id of a clause before this line, and return them."""
        for number in numbers:
            if not 0 < number <= self.clauses:
                raise self.file.error(self.line, f"there is no clause {number} before this line")
        return tuple(numbers)

    def step(self, words: list[bytes], numbers: list[int]) -> TraceStep:
        step: TraceStep
        match words[0], numbers:
            case b"force", [literal, *guard]:
                return Force(literal, tuple(guard))
            case b"resolve", [_, _, _, *_]:
                step = Resolve(self.known(numbers[1:]))
            case b"reduce", [_, parent]:
                step = Reduce(*self.known([parent]))
            case b"drop", [_, parent, *literals]:
                step = Drop(self.known([parent])[0], tuple(literals))
            case _:
                raise self.expected(f"`{_SHAPES[words[0]]}`", words)
        self.clauses += 1
        if numbers[0] != self.clauses:
            raise self.expected(f"clause {self.clauses} next", words[1:2])
        return step
