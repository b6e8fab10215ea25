"""The clause database: the clauses that a replay still has use for, as theorems.

Every clause is in sequent form, `Γ, ~l1, …, ~ln ⊢ ⊥`. To resolve with it on l is to cut with
`Γ, … ⊢ l`, its reading as the reason for l. That is proved once for each clause and literal, and
then a whole step is one CUT.

A wrong step yields a true theorem with a literal too many among its hypotheses, which a later step
may happen to remove. So the literals are also followed as numbers, to notice such a step.

This module is also compiled.
"""

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from derived.rules.resolution import Meanings
from kernel import CUT, Theorem
from sat_replay.proof.blocks import CHAIN, DELETION, HEADER, HINTS, ID, KIND, LITERALS


def _doubled(numbers: Any, kind: str) -> Any:
    return array(kind, bytes(numbers) + bytes(len(bytes(numbers))))


class _NotLiveError(Exception):
    """A hint names no live clause."""


class Proved:
    """A clause's theorem. The codes of its literals lie in the pool from `first` to `end`."""

    __slots__ = ("end", "first", "id", "theorem", "unit")

    def __init__(self) -> None:
        self.id = self.first = self.end = 0
        self.theorem: Any = None
        self.unit = 0
        """The place in the pool of the literal that the clause propagates in the present step."""


class ClauseDatabase:
    """The live clauses by id. An input clause is proved on its first use.

    Literals have *codes*, which are dense. The complement of the code k is `k ^ 1`.
    """

    def __init__(
        self,
        clauses: Sequence[Sequence[int]],
        inputs: Mapping[int, int],
        meanings: Meanings,
        premise: Callable[[int], Theorem],
        all_steps: bool = False,
    ) -> None:
        """With `all_steps`, `replay` also stops at surplus hints, and at a bad deletion."""
        self._all_steps = all_steps
        self.proved: dict[int, Proved] = {}
        self.unproved = dict(inputs)
        """The index in the formula of each input clause that has not been used yet."""
        self.meanings = meanings
        self.recent: set[int] | None = None
        """If this is a set, the ids of new clauses are put into it."""
        self.doubtful = False
        """Whether the present step has a hint that is not unit, or a pivot that does not clash."""
        self.forgiving = False
        """Whether `replay` takes a doubtful step like any other."""
        self.absent = 0
        """The id of the first clause that was deleted without being live, or 0."""
        self._id_ranges = array("q", [1, 0])  # first and last of each run of lemmas' ids
        self._last_id = 0
        self._codes_before = 0  # how many literals had a code before the present lemma
        self._clauses = clauses
        self._premise = premise
        self._UNIT = meanings.UNIT
        self._codes: dict[int, int] = {}
        self._literals = array("q", [0, 0])
        # Look-ups in the two dicts would be a quarter of the time, so each has a cache before it.
        self._mask = (1 << min(19, (16 * len(inputs)).bit_length())) - 1
        self._cached: list[Proved | None] = [None] * (self._mask + 1)
        self._cached_codes = array("i", [0]) * (self._mask + 1)
        self._false_at = array("q", [0, 0])  # a literal is false if it has the present time
        self._time = 0
        self._staged, self._staged_count = array("i", [0, 0]), 0  # the codes of the next clause
        self._pool, self._pool_used = array("i", [0]), 0
        self._reasons: list[Theorem | None] = [None]  # for each place in the pool, once proved

    def replay(self, block: Any, start: int) -> int:
        """Take packed steps from `start` on, and return the offset of the first that is not taken.

        That is a doubtful step, one with a hint that is not live, or a lemma whose hints reach no
        conflict. With `all_steps` it may be the deletion that has just set `absent`.
        """
        try:
            while start < len(block):
                first = start + HEADER
                middle = first + block[start + LITERALS]
                end = middle + block[start + HINTS]
                self.doubtful = False
                if block[start + KIND] == DELETION:
                    if self._delete(block, middle, end) and self._all_steps:
                        break
                else:
                    if block[start + KIND] == CHAIN:
                        theorem = self._chain(block, first, middle, end)
                    else:
                        self._codes_before = len(self._codes)
                        self._assume_false(block, first, middle)
                        theorem = self._propagate(block, middle, end)
                    if theorem is None or (self.doubtful and not self.forgiving):
                        break
                    self._keep(block[start + ID], theorem)
                start = end
        except _NotLiveError:
            self.doubtful = True
        return start

    def _chain(self, numbers: Any, pivots: int, first: int, end: int) -> Theorem | None:
        """Resolve the clauses `numbers[first:end]` in turn, and stage the resolvent's literals.

        Those are marked as false, and a literal that was resolved away has the negated time.
        """
        self._assume_false(numbers, 0, 0)
        now, reasons, opening = self._time, [], self._get(numbers[first])
        for at in range(opening.first, opening.end):
            self._stage(self._pool[at])
        for k in range(end - first - 1):
            clause, pivot = self._get(numbers[first + 1 + k]), self._code(numbers[pivots + k])
            unit = occurrences = 0
            for at in range(clause.first, clause.end):
                code = self._pool[at]
                if code >> 1 == pivot >> 1:
                    unit, occurrences = at, occurrences + 1
                else:
                    self._stage(code)
            if occurrences == 1 and self._false_at[self._pool[unit] ^ 1] == now:
                self._false_at[self._pool[unit] ^ 1] = -now
            else:
                self.doubtful = True
            if occurrences:
                reasons.append(self._reason(clause, unit))
            else:
                reasons.append(self._UNIT(self._literals[pivot], clause.theorem))
        count, self._staged_count = self._staged_count, 0
        for at in range(count):
            if self._false_at[self._staged[at]] == now:
                self._staged[self._staged_count] = self._staged[at]
                self._staged_count += 1
        return CUT(reasons, opening.theorem)

    def _assume_false(self, numbers: Any, first: int, end: int) -> None:
        """Start a step by staging a lemma's literals, up to any witness."""
        self._time += 1
        self._staged_count = 0
        for k in range(first, end):
            if k > first and numbers[k] == numbers[first]:
                break
            self._stage(self._code(numbers[k]))

    def _stage(self, code: int) -> int:
        """Mark a literal as false, and add it to the next clause unless it is there."""
        if abs(self._false_at[code]) != self._time:
            self._staged[self._staged_count] = code
            self._staged_count += 1
        self._false_at[code] = self._time
        return 0

    def _propagate(self, hints: Any, first: int, end: int) -> Theorem | None:
        """Refute that the staged literals are false, by unit propagation along the hints.

        Return None if the hints end with no conflict. The time goes into cache misses, which
        overlap only within a simple loop. So there is one for each kind of look-up.
        """
        clauses = []
        for k in range(first, end):
            if hints[k] < 0:
                break
            clauses.append(self._get(hints[k]))
        conflict = self._find_units(clauses)
        if conflict < 0:
            return None
        if self._all_steps and first + conflict + 1 < end:
            self.doubtful = True
        trail = []
        for k in range(conflict - 1, -1, -1):
            clause = clauses[k]
            trail.append(self._reason(clause, clause.unit))
        clause = clauses[conflict]
        return CUT(trail, clause.theorem) if trail else clause.theorem

    def _find_units(self, clauses: list[Proved]) -> int:
        """Set each clause's `unit` and make it true. Return the first false one's index, or -1."""
        now = self._time
        for k in range(len(clauses)):
            clause = clauses[k]
            unit = not_false = 0
            for at in range(clause.first, clause.end):
                if self._false_at[self._pool[at]] != now:
                    unit, not_false = at, not_false + 1
            if not_false == 0:
                return k
            if not_false > 1:
                self.doubtful, unit = True, self._likely_unit(clause)
            clause.unit = unit
            self._false_at[self._pool[unit] ^ 1] = now
        return -1

    def _likely_unit(self, clause: Proved) -> int:
        """Choose among several literals that are not false: one that has a reason, or the first.

        Return its place in the pool.
        """
        first = -1
        for at in range(clause.first, clause.end):
            if self._false_at[self._pool[at]] != self._time:
                if self._reasons[at] is not None:
                    return at
                if first < 0:
                    first = at
        return first

    def _reason(self, clause: Proved, at: int) -> Any:
        """Return the clause as the reason for its literal at this place in the pool."""
        reason = self._reasons[at]
        if reason is None:
            reason = self._UNIT(self._literals[self._pool[at]], clause.theorem)
            self._reasons[at] = reason
        return reason

    # Storage

    def _get(self, id: int) -> Proved:
        clause = self._cached[id & self._mask]
        if clause is None or clause.id != id:
            clause = self.proved.get(id)
            if clause is None:
                if id not in self.unproved:
                    raise _NotLiveError(id)
                index = self.unproved.pop(id)
                clause = self._store(id, self._clauses[index], self._premise(index))
            self._cached[id & self._mask] = clause
        return clause

    def _store(self, id: int, literals: Sequence[int], theorem: Theorem) -> Proved:
        """Enter a clause with these literals. The staged ones are left alone."""
        distinct = dict.fromkeys(literals)
        clause = self._enter(id, len(distinct), theorem)
        at = clause.first
        for literal in distinct:
            self._pool[at] = self._code(literal)
            at += 1
        return clause

    def _keep(self, id: int, theorem: Theorem) -> None:
        """Enter a clause with the staged literals."""
        clause = self._enter(id, self._staged_count, theorem)
        for k in range(self._staged_count):
            self._pool[clause.first + k] = self._staged[k]
        self._note_id(id)

    def _note_id(self, id: int) -> None:
        """Remember that a step had this id. Ids mostly count up, so this takes little memory."""
        if self._all_steps and id != self._last_id + 1:
            self._id_ranges[len(self._id_ranges) - 1] = self._last_id
            self._id_ranges.extend((id, id))
        self._last_id = id

    def _enter(self, id: int, length: int, theorem: Theorem) -> Proved:
        """Enter a clause, with room in the pool for its literals."""
        if self._pool_used + length > len(self._pool):
            self._compact(length)
        clause = Proved()
        clause.id, clause.theorem = id, theorem
        clause.first, clause.end = self._pool_used, self._pool_used + length
        self._pool_used += length
        self.proved[id] = self._cached[id & self._mask] = clause
        if self.recent is not None:
            self.recent.add(id)
        return clause

    def _compact(self, room: int) -> None:
        """Move the live clauses into a new pool that has room for more than `room` literals."""
        for clause in self.proved.values():
            room += 1 + clause.end - clause.first
        codes, reasons, used = self._pool, self._reasons, 0
        self._pool = array("i", [0]) * (2 * room + 4096)
        self._reasons = [None] * len(self._pool)
        for clause in self.proved.values():
            first = used
            for at in range(clause.first, clause.end):
                self._pool[used], self._reasons[used] = codes[at], reasons[at]
                used += 1
            clause.first, clause.end = first, used
        self._pool_used = used

    def _delete(self, ids: Any, first: int, end: int) -> bool:
        """Drop clauses. Tell whether this is the first deletion that finds one of them absent."""
        absent_before = self.absent
        for k in range(first, end):
            id = ids[k]
            self._cached[ids[k] & self._mask] = None
            clause = self.proved.pop(id, None)
            if clause is None:
                if self.unproved.pop(id, None) is None and not self.absent:
                    self.absent = id
                continue
            for at in range(clause.first, clause.end):
                self._reasons[at] = None
            if self.recent is not None:
                self.recent.discard(id)
        return self.absent != absent_before

    def _code(self, literal: int) -> int:
        code = self._cached_codes[literal & self._mask]
        if self._literals[code] == literal:
            return code
        if literal not in self._codes:
            code = len(self._codes) + 2
            if code == len(self._literals):
                self._literals = _doubled(self._literals, "q")
                self._false_at = _doubled(self._false_at, "q")
                self._staged = _doubled(self._staged, "i")
            self._codes[literal], self._codes[-literal] = code, code + 1
            self._literals[code], self._literals[code + 1] = literal, -literal
        code = self._cached_codes[literal & self._mask] = self._codes[literal]
        return code

    # For the steps that `replay` leaves to its caller

    def __contains__(self, id: int) -> bool:
        return id in self.proved or id in self.unproved

    def __getitem__(self, id: int) -> list[int]:
        """Return the literals of a live clause."""
        clause = self._get(id)
        return [self._literals[self._pool[at]] for at in range(clause.first, clause.end)]

    def theorem(self, id: int) -> Theorem:
        return self._get(id).theorem  # type: ignore[no-any-return]

    def put(self, id: int, literals: Sequence[int], theorem: Theorem) -> None:
        """Enter a clause, or a new theorem for one that is live."""
        if id not in self.proved:
            self._note_id(id)
        self._store(id, literals, theorem)

    def is_new(self, literal: int) -> bool:
        """Tell whether no clause that was used before the present lemma has had this variable."""
        return self._codes[literal] >= self._codes_before + 2

    def was_derived(self, id: int) -> bool:
        """Tell whether some step had this id. This is known only with `all_steps`."""
        ranges = self._id_ranges
        ranges[len(ranges) - 1] = self._last_id
        for k in range(0, len(ranges), 2):  # noqa: SIM110 (Cython compiles no generator here)
            if ranges[k] <= id <= ranges[k + 1]:
                return True
        return False

    def refute(self, literals: Sequence[int], hints: Sequence[int]) -> Theorem | None:
        """Return `~l1, …, ~ln ⊢ ⊥` by unit propagation, or None if the hints reach no conflict."""
        numbers = array("q", dict.fromkeys(literals))
        self._assume_false(numbers, 0, len(numbers))
        return self._propagate(array("q", hints), 0, len(hints))
