"""QRP as text. As in DIMACS, a 0 ends a list and the end of a line does not."""

import re
from collections.abc import Iterator

from derived.host.limits import current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown
from qbf.formats.qrp.encodings import CHUNK, RESULT, between, result

_BLANKS = bytes.maketrans(b"\t\n\v\f\r\x1a", b"      ")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*c[^\r\n]*")
_LOOK_AHEAD = 16 << 20  # bytes in which the header, or a block of the prefix, must end


def spaced(text: bytes) -> bytes:
    """Return the text with a space for each byte of white space or comment, so offsets stay."""
    if b"c" in text:
        text = _COMMENT.sub(lambda comment: b" " * len(comment[0]), text)
    return text.translate(_BLANKS)


class TextSteps:
    """The `Encoding` of a trace as text: a header that matches a pattern, a prefix, and steps."""

    binary, typed = False, False
    form = "ID LITERALS… 0 PARENTS… 0"

    def __init__(self, file: InputFile, header: bytes, end: int) -> None:
        self._file = file
        self._end = end
        self.start = self._first_step(header)

    def _first_step(self, header: bytes) -> int:
        """Return the offset at which the header and the prefix end."""
        opening = re.compile(rb" *(%s)?((?: *[ae](?: +[1-9]\d*)*+ +0(?= ))*+) *" % header)
        text, chunks = b"", self._whole_lines(0)
        while True:  # each turn doubles the text, so that matching it again stays linear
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

    def _whole_lines(self, start: int) -> Iterator[bytes]:
        """Yield `spaced` chunks that end with a line, so that no comment is cut in two."""
        rest, limits = b"", current_limits()
        for chunk in between(self._file, start, self._end):
            chunk = rest + chunk
            end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
            if len(rest := chunk[end:]) > limits.line_bytes:
                raise limits.exceeded("line_bytes", f"{self._file.name} has too long a line")
            if end:
                yield spaced(chunk[:end])

    def chunks(self) -> Iterator[bytes]:
        offset = self.start
        for chunk in self._whole_lines(offset):
            if stray := chunk.translate(None, b" -0123456789"):
                start = chunk.rfind(b" ", 0, chunk.index(stray[0])) + 1
                word = chunk[start : start + 40].split()[0]
                raise self._at(offset + start, f"expected a number, found {shown(word)}")
            offset += len(chunk)
            yield chunk

    def error(self, offset: int, cause: str) -> InputError:
        """Return an error about the step at this offset, or about an earlier line that is no step.

        A lost 0 shifts all that follows it, and so shows as a fault of some later step.
        """
        line = self._line(offset)
        for number, text in self._file.lines():
            if number > line:
                break
            words = text.split()
            lists = words[2:] if self.typed else words
            if words and words[0].isdigit() and lists.count(b"0") != 2:
                return self._file.error(number, f"expected `{self.form}`")
        return self._file.error(line, cause)

    def _at(self, offset: int, cause: str) -> InputError:
        return self._file.error(self._line(offset), cause)

    def _line(self, offset: int) -> int:
        end = self._file.line_end
        return 1 + sum(chunk.count(end) for chunk in between(self._file, 0, offset))


class Text(TextSteps):
    """The `Encoding` of a trace whose header is `p qrp`, and its verdict."""

    def __init__(self, file: InputFile, all_steps: bool) -> None:
        self.verdict, end = result(file, rb"(?<=[\r\n])[ \t]*+r[ \t]++" + RESULT, all_steps)
        super().__init__(file, rb"p +qrp +\d+ +\d+(?= )", end)
        after = spaced(b"".join(between(file, end, file.size))).split()[2:]
        # DepQBF's --qdo adds its `s` and `V` lines.
        if after and after[0] not in (b"s", b"cnf", b"V", b"SAT", b"UNSAT"):
            raise self._at(end, f"found {shown(after[0])} after the result")
