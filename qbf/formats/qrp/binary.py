"""Binary QRP."""

import re
from collections.abc import Iterator

from derived.host.limits import current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from derived.varints import VARINT, natural, naturals, signed
from qbf.certificates.resolution_proof import ResolutionStep
from qbf.formats.qrp.encodings import RESULT, LiteralTable, between, positive, result

_FOLLOWERS = bytes(128) + b"\xff" * 128


def _words(run: bytes) -> list[bytes]:
    """The numbers of a run with no zero in it, with a filler between the bytes of each.

    Putting a NUL after each last byte and splitting there is four times as fast as a pattern.
    """
    spread = bytearray(2 * len(run))
    spread[::2], spread[1::2] = run, run.translate(_FOLLOWERS)
    words = bytes(spread).split(b"\0")
    if words.pop():
        raise ValueError("a number is cut")
    return words


def _signed(word: bytes) -> int:
    return signed(natural(word[::2]))


class Binary:
    """`p bqrp`. No byte of a number is NUL unless the number is zero."""

    zero = 1

    def __init__(self, file: InputFile, all_steps: bool) -> None:
        self._file = file
        self._literals = LiteralTable(_signed)
        if not (header := re.match(rb"(?:\s++|c[^\r\n]*+)*+p +bqrp +\d+ +\d+\s*\0", file.head)):
            raise self.error(0, "expected `p bqrp VARIABLES CLAUSES` and a NUL")
        self.verdict, self._end = result(file, rb"\0r " + RESULT, all_steps)
        self.start = header.end()
        blocks, content = re.compile(rb"(?:\0[ae][^\0]*+\0)*+"), b""
        for chunk in between(file, self.start, self._end):
            content += chunk
            length = found.end() if (found := blocks.match(content)) else 0
            self.start, content = self.start + length, content[length:]
            if content and not re.fullmatch(rb"\0([ae][^\0]*)?", content):
                break
            if len(content) > (limits := current_limits()).line_bytes:
                raise limits.exceeded("line_bytes", f"{file.name} has too long a block")

    def chunks(self) -> Iterator[bytes]:
        return between(self._file, self.start, self._end)

    def split(self, content: bytes) -> list[bytes]:
        return content.split(b"\0")

    def ids(self, heads: list[bytes]) -> list[int]:
        ids = naturals(b"".join([word[0] if word else b"\0" for word in map(VARINT.match, heads)]))
        if len(ids) != len(heads):
            raise ValueError("a number is missing, cut or too large")
        positive(min(ids, default=1))
        return ids

    def step(self, content: bytes) -> ResolutionStep:
        head, tail, _ = content.split(b"\0")
        literals = tuple(map(self._literals.__getitem__, _words(head)[1:]))
        return ResolutionStep(literals, tuple(naturals(tail)))

    def error(self, offset: int, cause: str) -> InputError:
        return InputError(f"{self._file.name}, byte {offset}: {cause}")
