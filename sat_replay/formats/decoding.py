"""From bytes straight to packed steps, for well-formed LRAT and DRAT.

This module is used only where it is compiled. What it will not take goes to the readers of
`numbers`, which are faster in plain Python, forgive more, and can say what is wrong.
"""

from array import array
from typing import Any

from sat_replay.proof.blocks import DELETION, HEADER, HINTS, ID, KIND, LEMMA, LITERALS

NOTHING = -(1 << 62)  # in the place of a number that the data does not finish
MARK = NOTHING - 1  # the `d` of a text


class Decoder:
    """Give `steps` the file in pieces. It raises `ValueError` at anything unusual."""

    def __init__(self, binary: bool, hinted: bool, unsigned_ids: bool) -> None:
        self.finished = False
        """Whether the empty clause has come."""
        self.used = 0
        """How many bytes of the last piece were whole steps."""
        self._binary, self._hinted, self._unsigned_ids = binary, hinted, unsigned_ids
        self._opening = True
        self._lemmas = 0
        self._at = 0
        self._data: Any = b""
        self._array = array("q", [0])
        self._out: Any = self._array

    def steps(self, data: bytes) -> Any:
        if len(self._array) < 2 * len(data) + 8:
            self._out = self._array = array("q", [0]) * (2 * len(data) + 8)
        self._data, self._at, self.used = data, 0, 0
        end = 0
        while not self.finished:
            following = self._step(end)
            if following < 0:
                break
            end, self.used, self._opening = following, self._at, False
        return self._array[:end]

    def _step(self, start: int) -> int:
        """Write one step at `start`. The result is where it ends, or -1 if the data ends first."""
        id, before = 0, self._at
        if self._binary:
            if before == len(self._data):
                return -1
            self._at += 1
            deletion = self._data[before] == 100  # d
            if not deletion and self._data[before] != 97:  # a
                raise ValueError
            if self._hinted and not deletion:
                id = self._varint(self._unsigned_ids)
        else:
            self._at = before = self._next_line()
            if self._hinted:
                id, before = self._decimal(), self._at
            deletion = self._decimal() == MARK
            if not deletion:
                self._at = before
        if id == NOTHING:
            return -1
        if id < 0 or (id == 0 and self._hinted and not deletion):
            raise ValueError
        middle = start + HEADER if deletion and self._hinted else self._list(start + HEADER)
        end = self._list(middle) if self._hinted and middle >= 0 else middle
        if end < 0:
            return -1
        if deletion and self._hinted and end == middle:
            return start
        if not deletion:
            self._lemmas += 1
            self.finished = middle == start + HEADER
        self._out[start + KIND] = DELETION if deletion else LEMMA
        self._out[start + ID] = 0 if deletion else id if self._hinted else self._lemmas
        self._out[start + LITERALS] = middle - start - 4
        self._out[start + HINTS] = end - middle
        return end

    def _list(self, end: int) -> int:
        while True:
            number = self._varint(False) if self._binary else self._decimal()
            if number == 0:
                return end
            if number == NOTHING:
                return -1
            if number == MARK:
                raise ValueError
            self._out[end + KIND] = number
            end += 1

    def _varint(self, plain: bool) -> int:
        at, code, shift = self._at, 0, 0
        while at < len(self._data):
            byte: int = self._data[at]
            at += 1
            code |= (byte & 127) << shift
            if byte < 128:
                if (shift and not byte) or (code == 1 and not plain):
                    raise ValueError
                self._at = at
                return code if plain else -(code >> 1) if code & 1 else code >> 1
            shift += 7
            if shift > 49:
                raise ValueError
        return NOTHING

    def _next_line(self) -> int:
        """Where the next step starts. Each has a line of its own, and `c` lines are passed over."""
        at, size, ended = self._at, len(self._data), self._opening
        while at < size and (self._data[at] == 32 or 9 <= self._data[at] <= 13):
            ended = ended or self._data[at] == 10
            at += 1
            if at < size and self._data[at] == 99 and self._data[at - 1] == 10:
                while at < size and self._data[at] != 10:
                    at += 1
        if at < size and not ended:
            raise ValueError
        return at

    def _decimal(self) -> int:
        at, size, number, sign = self._at, len(self._data), 0, 1
        while at < size and (self._data[at] == 32 or self._data[at] == 9):
            at += 1
        first = at
        if at < size and self._data[at] == 100:  # d
            at, number = at + 1, MARK
        else:
            if at < size and self._data[at] == 45:  # -
                at, first, sign = at + 1, first + 1, -1
            while at < size and 48 <= self._data[at] <= 57 and at - first < 18:
                number = 10 * number + self._data[at] - 48
                at += 1
        if at == size:
            return NOTHING
        if at == first or not (self._data[at] == 32 or 9 <= self._data[at] <= 13):
            raise ValueError
        self._at = at
        return sign * number
