"""Unit propagation with two watched literals, outside the kernel. This module is also compiled.

Clauses are numbered from 1. Literals have *codes*, which are dense, and the complement of the code
k is `k ^ 1`. Everything is in flat arrays, as in a SAT solver.
"""

from array import array
from typing import Any

from sat_replay.proof.blocks import DELETION, HEADER, HINTS, ID, KIND, LEMMA, LITERALS

ASSUMED = -1  # in the place of a literal's reason
TAKEN = -1  # in the place of the next clause in a hash chain, for a deleted clause
_HASH_MASK = (1 << 60) - 1


def _ints(count: int) -> Any:
    return array("i", [0]) * count


def _longer(old: Any, count: int) -> Any:
    """Return a copy of the array that is twice as long, and at least `count` longer."""
    new = _ints(len(old) + max(count, len(old)))
    memoryview(new)[: len(old)] = memoryview(old)
    return new


class Propagator:
    """A changing set of clauses, and the literals that they make false.

    Clauses in the *core* are known to be needed, and are tried first, so that few others come to be
    needed [HHW13].
    """

    def __init__(self, eager: bool = True) -> None:
        """Without `eager`, `add` does not propagate, and `refute` must be given unit clauses."""
        self._eager = eager
        self.count = 0
        """The number of clauses that have been added."""
        self.length = 0
        """The length of the trail, which lists the false literals in order."""
        self.core: list[int] = []
        """The clauses that have entered the core since the caller last emptied this list."""
        self.conflict = 0
        """The clause that `forward` found to be false."""
        self.numbers: dict[int, int] = {}
        """The number of the clause for each of a trace's own ids."""
        self.unit_lemmas: list[tuple[int, int, list[int]]] = []
        """The unit lemmas that have been derived, last first, as id, literal and hints."""
        self._codes: dict[int, int] = {}
        self._names = array("q", [0, 0])
        # By clause. The first two literals are watched, and a reason's true literal is its first.
        self._literals, self._start, self._in_core = _ints(1), _ints(2), _ints(2)
        self._active = _ints(2)
        self._latest = _ints(2)  # by a hash of the literals, the head of a list
        self._older = _ints(2)  # and the next in that list, or TAKEN
        self._length_before, self._offset = _ints(2), _ints(2)
        self._events: list[int] = []  # clauses as they came, and negated as they went
        self._cached_codes = _ints(1 << 16)
        # By code: the reason why it is false or 0, two marks, and the id of its unit lemma.
        self._false, self._seen, self._assumed = _ints(2), _ints(2), _ints(2)
        self._units: Any = _ints(2)
        self._trail = _ints(2)
        self._time = self._unit_count = 0
        # A watch list is pairs of a clause and one of its literals, which if true spares a visit.
        # List 2k is for the code k, and list 2k + 1 has its core clauses.
        self._watches, self._free = _ints(2), 0
        self._base, self._size, self._room = _ints(4), _ints(4), _ints(4)

    # Clauses

    def _code(self, literal: int) -> int:
        code: int = self._cached_codes[literal & 0xFFFF]
        if self._names[code] == literal:
            return code
        variable = abs(literal)
        code = self._codes.get(variable, 0)
        if not code:
            code = self._codes[variable] = 2 * len(self._codes) + 2
            if code >= len(self._false):
                self._names = array("q", bytes(self._names) + bytes(8 * code))
                self._false, self._seen = _longer(self._false, 0), _longer(self._seen, 0)
                self._assumed, self._units = _longer(self._assumed, 0), _longer(self._units, 0)
                self._trail, self._base = _longer(self._trail, 0), _longer(self._base, 0)
                self._size, self._room = _longer(self._size, 0), _longer(self._room, 0)
            self._names[code], self._names[code + 1] = variable, -variable
        if literal < 0:
            code += 1
        self._cached_codes[literal & 0xFFFF] = code
        return code

    def _stage(self, numbers: Any, first: int, end: int) -> int:
        """Write literals where the next clause would go, without repeats, and return their end.

        They are marked as seen at the present time.
        """
        self._time += 1
        at = self._start[self.count + 1]
        if at + end - first > len(self._literals):
            self._literals = _longer(self._literals, end - first)
        for k in range(first, end):
            code = self._code(numbers[k])
            if self._seen[code] != self._time:
                self._seen[code], self._literals[at] = self._time, code
                at += 1
        return at  # type: ignore[no-any-return]

    def _hash(self, first: int, end: int) -> int:
        """Return the hash chain for these stored literals, whatever their order."""
        total = 0
        for k in range(first, end):
            mixed = self._literals[k]
            mixed = mixed * 40503 % 1_000_003
            total += mixed * (mixed + self._literals[k] % 1024)
            total &= _HASH_MASK
        return (total ^ total >> 20) & len(self._latest) - 1

    def _enter(self, clause: int) -> int:
        """Enter the clause into the hash table in which `find` looks."""
        key = self._hash(self._start[clause], self._start[clause + 1])
        self._older[clause], self._latest[key] = self._latest[key], clause
        return 0

    def _grow(self) -> None:
        """Make room for twice the clauses."""
        self._start, self._in_core = _longer(self._start, 0), _longer(self._in_core, 0)
        self._active, self._older = _longer(self._active, 0), _longer(self._older, 0)
        self._length_before = _longer(self._length_before, 0)
        self._offset, self._latest = _longer(self._offset, 0), _ints(len(self._start))
        for clause in range(1, self.count):
            if self._older[clause] != TAKEN:
                self._enter(clause)

    def add(self, numbers: Any, first: int, end: int) -> int:
        """Add the clause `numbers[first:end]` and propagate. Return a false clause, or 0."""
        stop = self._stage(numbers, first, end)
        self.count += 1
        clause, start = self.count, self._start[self.count]
        if clause + 1 >= len(self._start):
            self._grow()
        self._start[clause + 1] = stop
        self._enter(clause)
        self._length_before[clause], self._offset[clause] = self.length, first - HEADER
        open_ = start
        for k in range(start, stop):
            if not self._false[self._literals[k]] and open_ < start + 2:
                self._literals[open_], self._literals[k] = self._literals[k], self._literals[open_]
                open_ += 1
        self.watch(clause)
        if not self._eager:
            return 0
        if open_ == start:
            return clause
        if open_ == start + 1 and not self._false[self._literals[start] ^ 1]:
            self._falsify(self._literals[start] ^ 1, clause)
            return self._propagate(self.length - 1)
        return 0

    def find(self, numbers: Any, first: int, end: int, take: bool) -> int:
        """Return the latest clause with these literals, or 0. `take` hides it from later calls."""
        start = self._start[self.count + 1]
        stop = self._stage(numbers, first, end)
        key = self._hash(start, stop)
        newer, clause = 0, self._latest[key]
        while clause:
            same = self._start[clause + 1] - self._start[clause] == stop - start
            for k in range(self._start[clause], self._start[clause + 1]):
                same = same and self._seen[self._literals[k]] == self._time
            if same:
                if take and newer:
                    self._older[newer] = self._older[clause]
                elif take:
                    self._latest[key] = self._older[clause]
                if take:
                    self._older[clause] = TAKEN
                break
            newer, clause = clause, self._older[clause]
        return clause  # type: ignore[no-any-return]

    def add_all(self, numbers: Any, lengths: list[int]) -> int:
        """Add consecutive clauses of these lengths up to a conflict. Return the false one, or 0."""
        first = conflict = 0
        for length in lengths:
            if not conflict:
                conflict, first = self.add(numbers, first, first + length), first + length
        return conflict

    def forward(self, block: Any, start: int, witnesses: bool) -> int:
        """Take steps until the trail grows or there is a `conflict`. Return the next offset."""
        length = self.length
        while start < len(block) and length == self.length and not self.conflict:
            end = stop = start + HEADER + block[start + LITERALS]
            if block[start + KIND] == LEMMA:
                for k in range(end - 1, start + HEADER, -1):
                    if witnesses and block[k] == block[start + HEADER]:
                        stop = k
                self.conflict = self.add(block, start + HEADER, stop)
                self.numbers[block[start + ID]] = self.count
                self._events.append(self.count)
            else:
                clause = self.find(block, start + HEADER, end, block[start + KIND] == DELETION)
                if clause and block[start + KIND] != DELETION:
                    self.numbers[block[start + ID]] = clause
                elif clause and not self._is_reason(clause):  # other checkers keep those too
                    self.unwatch(clause)
                    self._events.append(-clause)
            start = end + block[start + HINTS]
        return start

    def backward(self, every: bool) -> int:
        """Undo steps up to the next lemma of the core, and return that lemma.

        At the end the result is 0, and the trail is empty. `every` puts all lemmas in the core.
        """
        while self._events:
            clause = self._events.pop()
            if clause < 0:
                self.watch(-clause)
                if every:
                    self.use(-clause)
            else:
                self._retract(self._length_before[clause])
                self.unwatch(clause)
                if self._in_core[clause]:
                    return clause
        self._retract(0)
        return 0

    def offset(self, clause: int) -> int:
        """Return where a lemma begins in the block from which `forward` took it."""
        return self._offset[clause]  # type: ignore[no-any-return]

    def literals(self, clause: int) -> list[int]:
        return [
            self._names[self._literals[k]]
            for k in range(self._start[clause], self._start[clause + 1])
        ]

    def falsified(self, start: int) -> list[int]:
        """Return the literals of the trail from `start` on."""
        return [self._names[self._trail[k]] for k in range(start, self.length)]

    def _is_reason(self, clause: int) -> bool:
        start = self._start[clause]
        return bool(
            start < self._start[clause + 1] and self._false[self._literals[start] ^ 1] == clause
        )

    def in_core(self, clause: int) -> bool:
        return bool(self._in_core[clause])

    def is_active(self, clause: int) -> bool:
        return bool(0 < clause <= self.count and self._active[clause])

    # Watches

    def watch(self, clause: int) -> None:
        """Make a clause active, by watching its first two literals."""
        start, core = self._start[clause], self._in_core[clause]
        self._active[clause] = 1
        if self._start[clause + 1] - start > 1:
            self._push(2 * self._literals[start] + core, clause, self._literals[start + 1])
            self._push(2 * self._literals[start + 1] + core, clause, self._literals[start])

    def unwatch(self, clause: int) -> None:
        """Make a clause inactive."""
        start = self._start[clause]
        self._active[clause] = 0
        if self._start[clause + 1] - start > 1:
            for k in range(start, start + 2):
                watchers = 2 * self._literals[k] + self._in_core[clause]
                self._size[watchers] -= 2
                at = last = self._base[watchers] + self._size[watchers]
                while self._watches[at] != clause:
                    at -= 2
                self._watches[at] = self._watches[last]
                self._watches[at + 1] = self._watches[last + 1]

    def _push(self, watchers: int, clause: int, blocker: int) -> int:
        """Append to a watch list, which moves to the end of `_watches` if it is full."""
        size = self._size[watchers]
        if size == self._room[watchers]:
            room = self._room[watchers] = 2 * size + 4
            if self._free + room > len(self._watches):
                self._watches = _longer(self._watches, room)
            for k in range(size):
                self._watches[self._free + k] = self._watches[self._base[watchers] + k]
            self._base[watchers] = self._free
            self._free += room
        at = self._base[watchers] + size
        self._watches[at], self._watches[at + 1], self._size[watchers] = clause, blocker, size + 2
        return 0

    # Propagation

    def _falsify(self, code: int, reason: int) -> int:
        self._false[code], self._trail[self.length] = reason, code
        self.length += 1
        return 0

    def backtrack(self, length: int) -> None:
        for k in range(length, self.length):
            self._false[self._trail[k]] = 0
        self.length = length

    def _propagate(self, start: int) -> int:
        """Propagate the trail from `start`, core clauses first. Return a false clause, or 0."""
        in_core = in_others = start
        conflict = 0
        while in_others < self.length and not conflict:
            if in_core < self.length:
                conflict = self._visit(self._trail[in_core], 1)
                in_core += 1
            else:
                conflict = self._visit(self._trail[in_others], 0)
                in_others += 1
        return conflict

    def _visit(self, code: int, core: int) -> int:
        """Move the watches off a false literal, and propagate. Return a false clause, or 0."""
        at = kept = self._base[2 * code + core]
        end, conflict = at + self._size[2 * code + core], 0
        while at < end:
            clause, blocker = self._watches[at], self._watches[at + 1]
            at += 2
            if not conflict and not self._false[blocker ^ 1]:
                start = self._start[clause]
                blocker = self._literals[start] ^ self._literals[start + 1] ^ code
                if not self._false[blocker ^ 1]:
                    k, stop = start + 2, self._start[clause + 1]
                    while k < stop and self._false[self._literals[k]]:
                        k += 1
                    self._literals[start] = blocker
                    if k < stop:
                        other = self._literals[start + 1] = self._literals[k]
                        self._literals[k] = code
                        self._push(2 * other + core, clause, blocker)
                        continue
                    self._literals[start + 1] = code
                    if self._false[blocker]:
                        conflict = clause
                    else:
                        self._falsify(blocker ^ 1, clause)
            self._watches[kept], self._watches[kept + 1] = clause, blocker
            kept += 2
        self._size[2 * code + core] = kept - self._base[2 * code + core]
        return conflict

    def _follow(self, given: list[int]) -> int:
        """Propagate over the given clauses alone, in any order. Return a false clause, or 0."""
        while given:
            left = []
            for clause in given:
                unit = open_ = 0
                for k in range(self._start[clause], self._start[clause + 1]):
                    if not self._false[self._literals[k]]:
                        unit, open_ = self._literals[k], open_ + 1
                if not open_:
                    return clause
                if open_ > 1:
                    left.append(clause)
                elif not self._false[unit ^ 1]:
                    self._falsify(unit ^ 1, clause)
            if len(left) + len(left) // 16 >= len(given):  # it would take too many rounds
                break
            given = left[::-1]
        return 0

    # Hints. A literal that is false with no assumption has a unit lemma, so that it is derived
    # once. Those lemmas have the ids from `count + 2`.

    def refute(self, numbers: Any, first: int, end: int, given: list[int]) -> list[int] | None:
        """Return the hints that lead to a conflict if these literals are false, or None.

        The clauses that are `given` are tried first.
        """
        length, start = self.length, self._start[self.count + 1]
        stop = self._stage(numbers, first, end)
        for k in range(start, stop):
            code = self._literals[k]
            if self._seen[code ^ 1] == self._time:
                return []
            if self._false[code ^ 1]:
                return [self._unit(code ^ 1)]
        for k in range(start, stop):
            self._assumed[self._literals[k]] = self._time + 1
            if not self._false[self._literals[k]]:
                self._falsify(self._literals[k], ASSUMED)
        conflict = self._follow(given) or self._propagate(length)
        hints = self.hints(conflict, length) if conflict else None
        self.backtrack(length)
        return hints

    def hints(self, conflict: int, length: int) -> list[int]:
        """Return the clauses that a conflict rests on, in order, and move them into the core.

        The first `length` literals of the trail are given by their unit lemmas.
        """
        self._time += 1
        reasons, marked = [], []
        clause, at = conflict, self.length
        while clause:
            reasons.append(clause)
            for k in range(self._start[clause], self._start[clause + 1]):
                code = self._literals[k]
                if self._false[code] and self._seen[code] != self._time:
                    self._seen[code] = self._time
                    if self._assumed[code] != self._time:
                        marked.append(code)
            clause = 0
            while at > length and not clause:
                at -= 1
                code = self._trail[at]
                if self._seen[code] == self._time and self._false[code] != ASSUMED:
                    clause, self._assumed[code] = self._false[code], self._time
        for code in marked:
            if self._assumed[code] != self._time:
                reasons.append(self._unit(code))
        for clause in reasons:
            if clause <= self.count:
                self.use(clause)
        reasons.reverse()
        return reasons

    def _retract(self, length: int) -> None:
        """Shorten the trail, and derive those of its literals whose unit lemmas are used."""
        for at in range(self.length - 1, length - 1, -1):
            if self._units[self._trail[at]]:
                self._derive_unit(self._trail[at])
        self.backtrack(length)

    def postpone(self, false_literal: int) -> bool:
        """Derive the literal's unit lemma after the present step if later ones use it.

        Return whether they do.
        """
        code = self._code(false_literal)
        if self._false[code] and self._units[code]:
            self._derive_unit(code)
            return True
        return False

    def _derive_unit(self, code: int) -> None:
        id, reason, hints = self._unit(code), self._false[code], []
        self._units[code] = 0
        self.use(reason)
        for k in range(self._start[reason], self._start[reason + 1]):
            if self._literals[k] != code ^ 1:
                hints.append(self._unit(self._literals[k]))
        self.unit_lemmas.append((id, self._names[code ^ 1], [*hints, reason]))

    def _unit(self, code: int) -> int:
        """Return the id of the unit lemma that makes this literal false, and mark it as used."""
        if not self._units[code]:
            self._unit_count += 1
            self._units[code] = self._unit_count
        return self.count + 1 + self._units[code]  # type: ignore[no-any-return]

    def use(self, clause: int) -> int:
        """Move an active clause into the core."""
        if not self._in_core[clause]:
            self.unwatch(clause)
            self._in_core[clause] = 1
            self.core.append(clause)
            self.watch(clause)
        return 0
