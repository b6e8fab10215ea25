"""From the bytes of a trace to packed steps, in two passes. This module is also compiled.

A step is its id, its literals, a zero, its parents and another zero. The first pass indexes every
step: it reads the id and the parents, and jumps over the literals. That is enough to find the steps
that the proof needs, and the second pass reads the literals of those alone.

Text comes here with a space in the place of each other blank and of each byte of a comment.
"""

from array import array
from bisect import bisect_left
from itertools import compress
from typing import Any

from derived.trusted.files import shown
from qbf.certificates.resolution_proof import CLAUSE, CUBE, UNMARKED, PackedSteps

SPACE, MINUS, DIGIT_0, DIGIT_9 = b" -09"
MOST_DIGITS = 18
NO_STEP = -1  # in the place of a step's place


class Decoder:
    """Indexes and loads one trace. A `ValueError` is about the step that starts at `offset`."""

    def __init__(self, binary: bool, typed: bool) -> None:
        """In a `typed` trace, each id is followed by 0 for a clause or 1 for a cube."""
        self._binary, self._typed = binary, typed
        self._zero = b"\0" if binary else b" 0 "
        self._zero_length = 1 if binary else 2  # the space after a 0 may come before the next one
        self._data = b""
        self._bytes: Any = b""  # the same, as a typed view where this is compiled
        self._at = 0
        self.offset = 0
        self.ids = array("q")
        self.kinds = bytearray()
        self.last_empty = NO_STEP
        """The place of the last step that has no literals."""
        self._offsets = array("q")
        self._parents = array("q")  # as ids
        self._parent_starts = array("q", [0])
        self._last_id = 0
        self._places: dict[int, int] | None = None  # only if the ids do not ascend
        self._wanted = array("q")  # the offsets of the steps to load
        self._loaded = 0

    # The first pass

    def index(self, data: bytes, base: int) -> int:
        """Index the whole steps in `data`, which is at the offset `base`. Return their length."""
        self._data = self._bytes = data
        used, last_zero = 0, data.rfind(self._zero)
        while True:
            self._at = used
            self._skip_spaces()
            self.offset = base + self._at
            if self._at > last_zero:  # no whole step is left, and a number here may be cut
                return used
            id, kind = self._id(), self._kind()
            middle = data.find(self._zero, self._at)
            end = -1 if middle < 0 else data.find(self._zero, middle + self._zero_length)
            if end < 0:
                return used
            if not self._has_number_before(middle):
                self.last_empty = len(self.ids)
            self._at = middle + self._zero_length
            while self._has_number_before(end):
                self._parents.append(self._id())
            self._add(id, kind)
            used = end + self._zero_length

    def _add(self, id: int, kind: int) -> None:
        if id <= self._last_id and self._places is None:
            self._places = dict(zip(self.ids, range(len(self.ids)), strict=True))
        if self._places is not None and self._places.setdefault(id, len(self.ids)) != len(self.ids):
            raise ValueError(f"there are two steps {id}")
        self._last_id = id
        self.ids.append(id)
        self.kinds.append(kind)
        self._offsets.append(self.offset)
        self._parent_starts.append(len(self._parents))

    # Between the passes

    def select(self, roots: Any) -> Any:
        """Return the steps that those at the places `roots` depend on, still without literals."""
        ids, parents, starts = self.ids, self._parents, self._parent_starts
        needed = self._needed(roots)
        steps = PackedSteps()
        steps.ids.extend(compress(self.ids, needed))
        self._wanted.extend(compress(self._offsets, needed))
        new_places, count = array("q", [0]) * len(ids), 0
        for place in range(len(ids)):
            new_places[place] = count
            if needed[place]:
                count += 1
        steps.kinds = bytearray(compress(self.kinds, needed))
        steps.stated = bytearray([True]) * count
        add_parent, add_start, total = steps.parents.append, steps.parent_starts.append, 0
        for place in range(len(ids)):
            if needed[place]:
                for k in range(starts[place], starts[place + 1]):
                    parent = self._place(ids, parents[k], place)
                    add_parent(steps.cite(parents[k]) if parent == NO_STEP else new_places[parent])
                    total += 1
                add_start(total)
        return steps

    def _needed(self, roots: Any) -> Any:
        """Return a flag for each place: whether one of the roots depends on that step."""
        ids, parents, starts = self.ids, self._parents, self._parent_starts
        needed, pending = bytearray(len(ids)), list(roots)
        while pending:
            place = pending.pop()
            if place != NO_STEP and not needed[place]:
                needed[place] = True
                for k in range(starts[place], starts[place + 1]):
                    pending.append(self._place(ids, parents[k], place))
        return needed

    def _place(self, ids: Any, id: int, near: int) -> int:
        """Return the place of a step. Most solvers leave no gap between it and the place `near`."""
        place: int = near + (id - ids[near])
        if 0 <= place < len(ids) and ids[place] == id:
            return place
        if self._places is not None:
            return self._places.get(id, NO_STEP)
        place = bisect_left(self.ids, id)
        return place if place < len(ids) and ids[place] == id else NO_STEP

    # The second pass

    def wanted_before(self, end: int) -> Any:
        """Return the offsets before `end` of those selected steps that are not loaded yet."""
        return self._wanted[self._loaded : bisect_left(self._wanted, end)]

    def load(self, data: bytes, base: int, steps: Any) -> None:
        """Add the literals of the selected steps in `data`, which holds whole steps, to `steps`.

        Raises `OverflowError` if `steps.literals` is an array, and a literal does not fit in it.
        """
        self._data = self._bytes = data
        found = steps.literals[:0]
        found.append(0)
        found *= len(data)
        literals, count, before = found, 0, len(steps.literals)
        for offset in self.wanted_before(base + len(data)):
            self.offset, self._at = offset, offset - base
            self._id()
            self._kind()
            end = data.find(self._zero, self._at)
            while self._has_number_before(end):
                literals[count] = literal = self._literal()
                if literals[count] != literal:
                    raise OverflowError
                count += 1
            steps.literal_starts.append(before + count)
            self._loaded += 1
        steps.literals += found[:count]

    # Numbers

    def _id(self) -> int:
        id = self._varint() if self._binary else self._decimal()
        if id < 1:
            raise ValueError(f"{id} cannot be the id of a step")
        return id

    def _kind(self) -> int:
        if not self._typed:
            return UNMARKED
        mark = self._decimal()
        if mark not in (0, 1):
            raise ValueError(f"expected 0 for a clause or 1 for a cube, found {mark}")
        return CUBE if mark else CLAUSE

    def _literal(self) -> int:
        if self._binary:
            code = self._varint()
            literal = -(code >> 1) if code & 1 else code >> 1
        else:
            literal = self._decimal()
        if literal == 0:
            raise ValueError("a literal cannot be that of variable 0")
        return literal

    def _has_number_before(self, end: int) -> bool:
        """Move to the next number, and return whether it starts before `end`."""
        while not self._binary and self._at < end and self._bytes[self._at] == SPACE:
            self._at += 1
        return self._at < end

    def _skip_spaces(self) -> None:
        self._has_number_before(len(self._bytes))

    def _varint(self) -> int:
        number = shift = 0
        while True:
            byte: int = self._bytes[self._at]
            self._at += 1
            number |= (byte & 127) << shift
            if byte < 128:
                if shift and not byte:
                    raise ValueError("a number is cut")
                return number
            shift += 7
            if shift > 56:
                raise ValueError("a number has more than 63 bits")

    def _decimal(self) -> int:
        """Read a number that a space follows."""
        self._skip_spaces()
        start = self._at
        first = at = start + 1 if self._bytes[start] == MINUS else start
        number = 0
        while DIGIT_0 <= self._bytes[at] <= DIGIT_9 and at - start < MOST_DIGITS:
            number = 10 * number + (self._bytes[at] - DIGIT_0)
            at += 1
        if at == first or self._bytes[at] != SPACE:
            word = shown(self._data[start : self._data.find(b" ", start)])
            raise ValueError(f"expected a number of at most {MOST_DIGITS} digits, found {word}")
        self._at = at
        return -number if first > start else number
