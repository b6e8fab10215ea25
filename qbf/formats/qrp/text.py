"""QRP as text."""

import re
from collections.abc import Iterator

from derived.host.limits import current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown
from qbf.certificates.resolution_proof import ResolutionStep
from qbf.formats.qrp.encodings import CHUNK, RESULT, LiteralTable, between, positive, result

_BLANKS = bytes.maketrans(b"\t\n\v\f\r\x1a", b"      ")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*c[^\r\n]*")
_ZERO = re.compile(rb" 0(?= )")
_LOOK_AHEAD = 16 << 20  # bytes in which the header, or a block of the prefix, must end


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
    header = rb"p +qrp +\d+ +\d+(?= )"
    spaced = staticmethod(_spaced)

    def __init__(self, file: InputFile, all_steps: bool) -> None:
        self._file = file
        self._literals = LiteralTable(_decimal)
        self.verdict, self._end = self.result(file, all_steps)
        self.start = self._first_step()
        after = _spaced(b"".join(between(file, self._end, file.size))).split()[2:]
        # DepQBF's --qdo adds its `s` and `V` lines.
        if after and after[0] not in (b"s", b"cnf", b"V", b"SAT", b"UNSAT"):
            raise self._at(self._end, f"found {shown(after[0])} after the result")

    def result(self, file: InputFile, all_steps: bool) -> tuple[bool, int]:
        """The verdict, and where the steps end."""
        return result(file, rb"(?<=[\r\n])[ \t]*+r[ \t]++" + RESULT, all_steps)

    def _first_step(self) -> int:
        opening = re.compile(rb" *(%s)?((?: *[ae](?: +[1-9]\d*)*+ +0(?= ))*+) *" % self.header)
        text, chunks = b"", self._lines(0)
        while True:
            more = b"".join(next(chunks, b"") for _ in range(1 + len(text) // CHUNK))
            text += more
            found = opening.match(text)
            end = found.end() if found else 0
            if not more or text[end : end + 1].isdigit() or len(text) - end > _LOOK_AHEAD:
                break
        if not found or found[1] is None:
            raise self._at(len(text) - len(text.lstrip()), "expected `p qrp VARIABLES CLAUSES`")
        if text[end : end + 1] in (b"a", b"e"):
            raise self._at(end, "expected a quantifier block: `a` or `e`, variables, 0")
        return end

    def _lines(self, start: int) -> Iterator[bytes]:
        """Chunks of whole lines, so that no comment is cut in two."""
        rest, limits = b"", current_limits()
        for chunk in between(self._file, start, self._end):
            chunk = rest + chunk
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
            if len(rest := chunk[end:]) > limits.line_bytes:
                raise limits.exceeded("line_bytes", f"{self._file.name} has too long a line")
            if end:
                yield self.spaced(chunk[:end])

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
        return [positive(_decimal((head.split(None, 1) or [b"0"])[0])) for head in heads]

    def step(self, content: bytes) -> ResolutionStep:
        head, _, tail = _spaced(content).partition(b" 0 ")
        literals = tuple(map(self._literals.__getitem__, head.split()[1:]))
        return ResolutionStep(
            literals, tuple([positive(_decimal(word)) for word in tail.split()[:-1]])
        )

    def error(self, offset: int, cause: str) -> InputError:
        """A lost 0 shifts all that follows, so blame the first line that is not one step."""
        line = self._line(offset + 1)
        for number, text in self._file.lines():
            words = text.split()
            if (
                number <= line
                and words
                and words[0].isdigit()
                and self.spaced(text).split().count(b"0") != 2
            ):
                return self._file.error(number, "expected `ID LITERALS… 0 PARENTS… 0`")
        return self._file.error(line, cause)

    def _at(self, offset: int, cause: str) -> InputError:
        return self._file.error(self._line(offset), cause)

    def _line(self, offset: int) -> int:
        end = self._file.line_end
        return 1 + sum(chunk.count(end) for chunk in between(self._file, 0, offset))
