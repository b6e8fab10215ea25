"""Decode well-formed LRAT and DRAT from bytes straight to packed steps.

This module is also compiled. What it does not take goes to the readers of `numbers`, which are
faster in plain Python, forgive more, and can say what is wrong.
"""

from array import array
from typing import Any

from sat_replay.proof.blocks import DELETION, HEADER, HINTS, ID, KIND, LEMMA, LINE, LITERALS

CUT_OFF = -(1 << 62)  # in the place of a number that the data does not finish
DELETION_MARK = CUT_OFF - 1  # in the place of the `d` of a text
TAB, LF, CR, SPACE, MINUS, ZERO, NINE = b"\t\n\r -09"
LETTER_A, LETTER_C, LETTER_D, LETTER_S = b"acds"


class Decoder:
    """Decodes a file that is given in pieces, and stops at the first step that is unusual."""

    def __init__(self, binary: bool, hinted: bool, unsigned_ids: bool) -> None:
        self.finished = False
        """Whether the empty clause has come."""
        self.stuck = False
        """Whether a step has come that is not well-formed."""
        self.used = 0
        """How many bytes of the last piece were whole steps."""
        self.line = 0 if binary else 1
        """The number of the line on which those bytes end."""
        self._binary, self._hinted, self._unsigned_ids = binary, hinted, unsigned_ids
        self._opening = True
        self._lemmas = 0
        self._at = self._line = 0
        self._data: Any = b""
        self._array = array("q", [0])
        self._out: Any = self._array

    def steps(self, data: bytes) -> Any:
        """Return a block of the whole steps in `data`. The next piece must begin with the rest."""
        if len(self._array) < 3 * len(data) + 8:
            self._out = self._array = array("q", [0]) * (3 * len(data) + 8)
        self._data, self._at, self._line, self.used = data, 0, self.line, 0
        end = 0
        try:
            while not self.finished:
                following = self._step(end)
                if following < 0:
                    break
                end, self.used, self.line, self._opening = following, self._at, self._line, False
        except ValueError:
            self.stuck = True
        return self._array[:end]

    def _step(self, start: int) -> int:
        """Write one step at `start`. Return where it ends, or -1 if the data ends first."""
        self._skip_to_step()
        if self._at == len(self._data):
            return -1
        id, self._out[start + LINE] = 0, self._line
        if self._binary:
            deletion = self._data[self._at] == LETTER_D
            if not deletion and self._data[self._at] != LETTER_A:
                raise ValueError
            self._at += 1
            if self._hinted and not deletion:
                id = self._varint(self._unsigned_ids)
        else:
            if self._hinted:
                id = self._decimal()
                self._skip_space()
            before = self._at
            deletion = self._decimal() == DELETION_MARK
            if not deletion:
                self._at = before
        if id == CUT_OFF:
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
        self._out[start + LITERALS] = middle - start - HEADER
        self._out[start + HINTS] = end - middle
        return end

    def _list(self, end: int) -> int:
        """Write the numbers up to a 0, from `end` on. Return their end, or -1 if they are cut."""
        while True:
            number = self._varint(False) if self._binary else self._decimal()
            if number == 0:
                return end
            if number == CUT_OFF:
                return -1
            if number == DELETION_MARK:
                raise ValueError
            self._out[end] = number
            end += 1

    def _varint(self, signless: bool) -> int:
        at, code, shift = self._at, 0, 0
        while at < len(self._data):
            byte: int = self._data[at]
            at += 1
            code |= (byte & 127) << shift
            if byte < 128:
                if (shift and not byte) or (code == 1 and not signless):
                    raise ValueError
                self._at = at
                return code if signless else -(code >> 1) if code & 1 else code >> 1
            shift += 7
            if shift > 49:
                raise ValueError
        return CUT_OFF

    def _decimal(self) -> int:
        self._skip_space()
        at, size, number, sign = self._at, len(self._data), 0, 1
        first = at
        if at < size and self._data[at] == LETTER_D:
            at, number = at + 1, DELETION_MARK
        else:
            if at < size and self._data[at] == MINUS:
                at, first, sign = at + 1, first + 1, -1
            while at < size and ZERO <= self._data[at] <= NINE and at - first < 18:
                number = 10 * number + self._data[at] - ZERO
                at += 1
        if at == size:
            return CUT_OFF
        if at == first or not (self._data[at] == SPACE or TAB <= self._data[at] <= CR):
            raise ValueError
        self._at = at
        return sign * number

    def _skip_to_step(self) -> int:
        """Pass over what a solver prints between steps."""
        if self._binary:
            while self._is_remark():
                self._skip_remark()
                self._at = min(self._at + 1, len(self._data))
            return 0
        if self._opening and self._is_remark():
            self._skip_remark()
        return self._skip_space()

    def _skip_space(self) -> int:
        """Pass over white space and remarks, and count the lines. A lone CR is unusual."""
        size = len(self._data)
        while self._at < size:
            byte = self._data[self._at]
            if byte != SPACE and not TAB <= byte <= CR:
                break
            self._at += 1
            if byte == CR and self._at < size and self._data[self._at] != LF:
                raise ValueError
            if byte == LF:
                self._line += 1
                if self._is_remark():
                    self._skip_remark()
        return 0

    def _is_remark(self) -> bool:
        """Tell whether a solver's `c` or `s` line begins here."""
        if self._at == len(self._data):
            return False
        return bool(self._data[self._at] == LETTER_C or self._data[self._at] == LETTER_S)

    def _skip_remark(self) -> int:
        """Go up to the line's LF. A remark with a NUL, or with a lone CR, is unusual."""
        size = len(self._data)
        while self._at < size and self._data[self._at] != LF:
            byte = self._data[self._at]
            self._at += 1
            if byte == 0 or (byte == CR and self._at < size and self._data[self._at] != LF):
                raise ValueError
        return 0
