"""Decode the bytes of a MiniSat trace into packed chains. This module is also compiled."""

from array import array
from typing import Any

from sat_replay.proof.blocks import CHAIN, HEADER, HINTS, ID, KIND, LITERALS


class Statements:
    """Decodes a trace that is given in pieces. `hol` selects the dialect of HOL4 and HOL Light.

    Input clauses and chains take ids in turn. A chain with no pivot is a deletion, and takes none.
    """

    def __init__(self, hol: bool) -> None:
        self.inputs: dict[int, tuple[int, ...]] = {}
        self.id = 1 if hol else 0
        """The id of the next statement."""
        self.used = 0
        """How many bytes of the last piece were whole statements."""
        self._hol = hol
        self._at = 0
        self._data: Any = b""

    def chains(self, data: bytes) -> Any:
        """Return a block of the whole chains in `data`, and add its input clauses to `inputs`.

        A `ValueError` holds the byte that opens no number, or None if a chain ends in a pivot.
        """
        numbers = array("q", [0]) * (len(data) + 1)
        result = array("q", [0]) * (3 * len(data) + 8)
        body, out, end = numbers, result, 0
        self._data, self._at, self.used = data, 0, 0
        while True:
            first, size = self._number(), 0
            is_chain = first & 1
            number = first
            while number >= 0:
                number = body[size] = self._number()
                if number == 0 and (size or is_chain or not self._hol):
                    break
                size += 1
            if number < 0:
                return result[:end]
            self.used = self._at
            if not is_chain:
                code = 0 if self._hol else first >> 1
                codes = [] if self._hol else [code]
                for k in range(size):
                    code += body[k]
                    codes.append(code)
                self.inputs[self.id] = tuple(
                    [-(c >> 1) - 1 if c & 1 else (c >> 1) + 1 for c in codes]
                )
            elif size & 1:
                raise ValueError(None)
            elif size:
                size >>= 1
                out[end + KIND], out[end + ID] = CHAIN, self.id
                out[end + LITERALS], out[end + HINTS] = size, size + 1
                out[end + HEADER + size] = self.id - (first >> 1)
                for k in range(size):
                    out[end + HEADER + k] = (body[2 * k] + 1) >> 1 if self._hol else body[2 * k]
                    out[end + HEADER + size + 1 + k] = self.id - body[2 * k + 1]
                end += HEADER + 2 * size + 1
            else:
                continue
            self.id += 1

    def _number(self) -> int:
        """Read a number, whose first three bits give its length. Return -1 if the data ends."""
        if self._at == len(self._data):
            return -1
        number = byte = self._data[self._at]
        more = 0 if byte < 0x80 else 8 if byte == 0xE0 else (byte >> 5) - 3
        if byte > 0xE0 or (
            more == 8 and self._at + 1 < len(self._data) and self._data[self._at + 1] > 0x1F
        ):
            raise ValueError(byte)
        if self._at + more >= len(self._data):
            return -1
        if more:
            number &= 0x1F
        for k in range(more):
            number = number << 8 | self._data[self._at + 1 + k]
        self._at += 1 + more
        return number  # type: ignore[no-any-return]
