"""Binary QRP, whose header is `p bqrp`. No byte of a number is NUL unless the number is zero."""

import re
from collections.abc import Iterator

from derived.host.limits import current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from qbf.formats.qrp.encodings import RESULT, between, result

_HEADER = rb"(?:\s++|c[^\r\n]*+)*+p +bqrp +\d+ +\d+\s*\0"
_BLOCKS = rb"(?:\0[ae][^\0]*+\0)*+"
_UNFINISHED_BLOCK = rb"\0([ae][^\0]*)?"


class Binary:
    """The `Encoding` of a binary trace, and its verdict."""

    binary, typed = True, False

    def __init__(self, file: InputFile, all_steps: bool) -> None:
        self._file = file
        if not (header := re.match(_HEADER, file.head)):
            raise self.error(0, "expected `p bqrp VARIABLES CLAUSES` and a NUL")
        self.verdict, self._end = result(file, rb"\0r " + RESULT, all_steps)
        self.start = self._after_prefix(header.end())

    def _after_prefix(self, offset: int) -> int:
        """Return where the quantifier blocks that start at `offset` end."""
        rest, limits = b"", current_limits()
        for chunk in between(self._file, offset, self._end):
            rest += chunk
            length = blocks.end() if (blocks := re.match(_BLOCKS, rest)) else 0
            offset, rest = offset + length, rest[length:]
            if rest and not re.fullmatch(_UNFINISHED_BLOCK, rest):
                break
            if len(rest) > limits.line_bytes:
                raise limits.exceeded("line_bytes", f"{self._file.name} has too long a block")
        return offset

    def chunks(self) -> Iterator[bytes]:
        return between(self._file, self.start, self._end)

    def error(self, offset: int, cause: str) -> InputError:
        return InputError(f"{self._file.name}, byte {offset}: {cause}")
