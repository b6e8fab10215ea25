"""The two encodings of QRP.

In both, a step is a *head* (its id and literals) and a *tail* (its parents), each ended by a zero.
So a trace is cut into steps by one split at the zeros, with no number read but the ids.
"""

import re
from collections.abc import Callable, Iterator
from typing import Protocol

from derived.bounds import current_limits
from derived.errors import InputError
from qbf.resolution_proof import Step
from qbf.varints import VARINT, natural
from sat_replay.files import InputFile, shown

_CHUNK = 1 << 20


class Encoding(Protocol):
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

    def step(self, content: bytes) -> Step:
        """One step as it stands in the file, or a `ValueError`."""

    def error(self, offset: int, cause: str) -> InputError:
        """An error about the step at this offset."""


class _Literals(dict[bytes, int]):
    """Reads each literal once. Its steps then share one object, and cost 8 bytes a literal."""

    def __init__(self, read: Callable[[bytes], int]) -> None:
        self._read = read

    def __missing__(self, word: bytes) -> int:
        literal = self[word] = self._read(word)
        if not literal:
            raise ValueError("a literal cannot be that of variable 0")
        return literal


def _between(file: InputFile, start: int, end: int) -> Iterator[bytes]:
    while start < end:
        stream = file.stream()
        stream.seek(start)
        if not (chunk := stream.read(min(_CHUNK, end - start))):
            raise InputError(f"{file.name}: the file was cut while it was being read")
        start += len(chunk)
        yield chunk


def _result(file: InputFile, pattern: bytes) -> tuple[bool, int]:
    """The verdict of the `r` line, and where that starts."""
    start = max(0, file.size - (1 << 16))
    lines = list(re.finditer(pattern, b"".join(_between(file, start, file.size)), re.I))
    if not lines:
        raise InputError(
            f"{file.name}: the trace does not end with `r SAT` or `r UNSAT`: "
            "is the file cut, or was the solver stopped?"
        )
    return not lines[-1][1], start + lines[-1].start()


_BLANKS = bytes.maketrans(b"\t\n\v\f\r\x1a", b"      ")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*c[^\r\n]*")
_SKIP = rb"(?:\s++|c[^\r\n]*+)*+"
_ZERO = re.compile(rb" 0(?= )")


def _spaced(text: bytes) -> bytes:
    """The text, with a space for each byte of white space or comment."""
    if b"c" in text:
        text = _COMMENT.sub(lambda comment: b" " * len(comment[0]), text)
    return text.translate(_BLANKS)


def _decimal(word: bytes) -> int:
    if len(word) > 18 or not word.removeprefix(b"-").isdigit():
        raise ValueError(f"expected a number of at most 18 digits, found {shown(word)}")
    return int(word)


class Text:
    """`p qrp`. As in DIMACS, a 0 ends a list and the end of a line does not."""

    zero = 2

    def __init__(self, file: InputFile) -> None:
        self._file = file
        self._literals = _Literals(_decimal)
        self.verdict, self._end = _result(file, rb"(?<![^\r\n])[ \t]*r[ \t]+(un)?sat\b")
        self.start = self._first_step()
        after = _spaced(b"".join(_between(file, self._end, file.size))).split()[2:]
        # DepQBF's --qdo adds its `s` and `V` lines.
        if after and after[0] not in (b"s", b"V", b"SAT", b"UNSAT"):
            raise self._at(self._end, f"found {shown(after[0])} after the result")

    def _first_step(self) -> int:
        opening = re.compile(rb" *(p +qrp +\d+ +\d+(?= ))?((?: *[ae](?: +[1-9]\d*)*+ +0(?= ))*+) *")
        text, chunks = b"", self._lines(0)
        while True:
            more = b"".join(next(chunks, b"") for _ in range(1 + len(text) // _CHUNK))
            text += more
            found = opening.match(text)
            end = found.end() if found else 0
            if not more or text[end : end + 1].isdigit() or len(text) - end > 16 * _CHUNK:
                break
        if not found or not found[1]:
            raise self._at(len(text) - len(text.lstrip()), "expected `p qrp VARIABLES CLAUSES`")
        if text[end : end + 1] in (b"a", b"e"):
            raise self._at(end, "expected a quantifier block: `a` or `e`, variables, 0")
        return end

    def _lines(self, start: int) -> Iterator[bytes]:
        """Chunks of whole lines, so that no comment is cut in two."""
        rest, limits = b"", current_limits()
        for chunk in _between(self._file, start, self._end):
            chunk = rest + chunk
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
            if len(rest := chunk[end:]) > limits.line_bytes:
                raise limits.exceeded("line_bytes", f"{self._file.name} has too long a line")
            if end:
                yield _spaced(chunk[:end])

    def chunks(self) -> Iterator[bytes]:
        offset = self.start
        for chunk in self._lines(offset):
            if stray := chunk.translate(None, b" -0123456789"):
                start = chunk.rfind(b" ", 0, chunk.index(stray[0])) + 1
                word = chunk[start : start + 40].split()[0]
                raise self._at(offset + start, f"expected a number, found {shown(word)}")
            offset += len(chunk)
            yield chunk

    def split(self, content: bytes) -> list[bytes]:
        return _ZERO.split(content)

    def ids(self, heads: list[bytes]) -> list[int]:
        return [_positive(_decimal((head.split(None, 1) or [b"0"])[0])) for head in heads]

    def step(self, content: bytes) -> Step:
        head, _, tail = _spaced(content).partition(b" 0 ")
        literals = tuple(map(self._literals.__getitem__, head.split()[1:]))
        return Step(literals, tuple([_positive(_decimal(word)) for word in tail.split()[:-1]]))

    def error(self, offset: int, cause: str) -> InputError:
        """A lost 0 shifts all that follows, so blame the first line that is not one step."""
        line = self._line(offset + 1)
        for number, text in self._file.lines():
            words = text.split()
            if number <= line and words and words[0].isdigit() and words.count(b"0") != 2:
                return self._file.error(number, "expected `ID LITERALS… 0 PARENTS… 0`")
        return self._file.error(line, cause)

    def _at(self, offset: int, cause: str) -> InputError:
        return self._file.error(self._line(offset), cause)

    def _line(self, offset: int) -> int:
        end = b"\n" if b"\n" in self._file.head else b"\r"
        return 1 + sum(chunk.count(end) for chunk in _between(self._file, 0, offset))


def _positive(identifier: int) -> int:
    if identifier < 1:
        raise ValueError(f"{identifier} cannot be the id of a step")
    return identifier


def _signed(word: bytes) -> int:
    variable, negative = divmod(natural(word), 2)
    return -variable if negative else variable


class Binary:
    """`p bqrp`. No byte of a number is NUL unless the number is zero."""

    zero = 1

    def __init__(self, file: InputFile) -> None:
        self._file = file
        self._literals = _Literals(_signed)
        if not (header := re.match(_SKIP + rb"p +bqrp +\d+ +\d+\s*\0", file.head)):
            raise self.error(0, "expected `p bqrp VARIABLES CLAUSES` and a NUL")
        self.verdict, self._end = _result(file, rb"\0r (un)?sat\b")
        self.start = header.end()
        blocks, content = re.compile(rb"(?:\0[ae][^\0]*+\0)*+"), b""
        for chunk in _between(file, self.start, self._end):
            content += chunk
            length = found.end() if (found := blocks.match(content)) else 0
            self.start, content = self.start + length, content[length:]
            if content and not re.fullmatch(rb"\0([ae][^\0]*)?", content):
                break

    def chunks(self) -> Iterator[bytes]:
        return _between(self._file, self.start, self._end)

    def split(self, content: bytes) -> list[bytes]:
        return content.split(b"\0")

    def ids(self, heads: list[bytes]) -> list[int]:
        return [_positive(natural(word[0] if word else b"")) for word in map(VARINT.match, heads)]

    def step(self, content: bytes) -> Step:
        head, tail, _ = content.split(b"\0")
        literals = tuple(map(self._literals.__getitem__, VARINT.findall(head)[1:]))
        return Step(literals, tuple(map(natural, VARINT.findall(tail))))

    def error(self, offset: int, cause: str) -> InputError:
        return InputError(f"{self._file.name}, byte {offset}: {cause}")
