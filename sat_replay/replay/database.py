"""The clause database: the clauses that a replay still has use for, as theorems.

Every clause is in sequent form, `Γ, ~l1, …, ~ln ⊢ ⊥`. To resolve with it on l is to cut with
`Γ, … ⊢ l`, its reading as the reason for l. That is proved once for each clause and literal, and
then a whole step is one CUT.

Nothing here repeats the kernel's work. A faulty step yields a true theorem with a literal too many
among its hypotheses. If that is still there at the end, `proof.faults` finds the step.

This module is also compiled.
"""

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from derived.rules.resolution import Meanings
from kernel import CUT, Theorem
from sat_replay.proof.blocks import CHAIN, DELETION, HEADER, HINTS, ID, KIND, LITERALS


class Proved:
    """A clause with its theorem. Chains have no need of the literals, and leave them out."""

    __slots__ = ("codes", "id", "reason", "reasons", "theorem", "unit")

    def __init__(self, id: int, codes: tuple[int, ...], theorem: Theorem) -> None:
        self.id = id
        self.codes = codes
        self.theorem = theorem
        self.unit = 0
        """The code or variable that the clause last gave, for which `reason` is the reason."""
        self.reason = theorem
        self.reasons: list[Any] | None = None
        """Those that it gave before, each followed by its reason."""


class ClauseDatabase:
    """`proved` holds the clauses by id. An input clause gets there on its first use.

    Literals have *codes*, which are dense. The complement of the code k is `k ^ 1`.
    """

    def __init__(
        self,
        clauses: Sequence[Sequence[int]],
        inputs: Mapping[int, int],
        meanings: Meanings,
        premise: Callable[[int], Theorem],
    ) -> None:
        self.proved: dict[int, Proved] = {}
        self.unproved = dict(inputs)
        self.meanings = meanings
        self.recent: set[int] | None = None
        """If it is a set, the ids of new clauses are put there."""
        self.steps = 0
        """How many have been replayed."""
        self._clauses = clauses
        self._premise = premise
        self._UNIT = meanings.UNIT
        self._codes: dict[int, int] = {}
        self._literals = array("q", [0, 0])
        # Look-ups in the two dicts would be a quarter of the time, so each has a cache before it.
        self._mask = (1 << min(19, (16 * len(inputs)).bit_length())) - 1
        self._cached: list[Proved | None] = [None] * (self._mask + 1)
        self._cached_codes = [0] * (self._mask + 1)
        self._false_at = array("q", [0, 0])  # a literal is false if it has the present time
        self._time = 0

    def replay(self, block: Any, start: int) -> int:
        """Take the packed steps from `start` on, up to a lemma whose hints reach no conflict."""
        while start < len(block):
            first = start + HEADER
            middle = first + block[start + LITERALS]
            end = middle + block[start + HINTS]
            if block[start + KIND] == DELETION:
                self._delete(block, middle, end)
            elif block[start + KIND] == CHAIN:
                self._keep(block[start + ID], (), self.chain(block, first, middle, end))
            else:
                codes = self._clause(block, first, middle)
                theorem = self.propagate(codes, block, middle, end)
                if theorem is None:
                    break
                self._keep(block[start + ID], codes, theorem)
            start = end
        return start

    def chain(self, numbers: Any, pivots: int, first: int, end: int) -> Theorem:
        """The resolvent of the clauses from `first` to `end`, with the pivots that come before."""
        reasons = []
        for k in range(end - first - 1):
            clause, variable = self._get(numbers[first + 1 + k]), numbers[pivots + k]
            if clause.unit != variable:
                self._give(clause, variable, 0)
            reasons.append(clause.reason)
        return CUT(reasons, self._get(numbers[first]).theorem)

    def propagate(self, codes: tuple[int, ...], hints: Any, first: int, end: int) -> Theorem | None:
        """Refute that these literals are false, by unit propagation along the hints.

        The result is None if the hints end with no conflict.
        """
        self._time += 1
        now = self._time
        trail: list[Theorem] = []
        self._false_at[0] = now  # the `unit` of a clause that has not yet been used
        for code in codes:
            self._false_at[code] = now
        for k in range(first, end):
            if hints[k] < 0:
                break
            clause = self._get(hints[k])
            # A hint has one literal that is not false, and mostly it is the same as last time.
            if self._false_at[clause.unit] == now:
                for code in clause.codes:
                    if self._false_at[code] != now:
                        break
                else:
                    trail.reverse()
                    return CUT(trail, clause.theorem) if trail else clause.theorem
                self._give(clause, code, self._literals[code])
            trail.append(clause.reason)
            self._false_at[clause.unit ^ 1] = now
        return None

    def _give(self, clause: Proved, unit: int, literal: int) -> None:
        """Read the clause as the reason for a literal, or with 0, for that of the variable."""
        earlier = clause.reasons
        if earlier is not None:
            for k in range(0, len(earlier), 2):
                given = earlier[k]
                if given == unit:
                    clause.unit, clause.reason = unit, earlier[k + 1]
                    return
        if not literal:
            literal = -unit if self.meanings[unit] in clause.theorem.hypotheses else unit
        reason = self._UNIT(literal, clause.theorem)
        if clause.unit:  # most clauses only ever give one
            clause.reasons = [*(earlier or (clause.unit, clause.reason)), unit, reason]
        clause.unit, clause.reason = unit, reason

    def _get(self, id: int) -> Proved:
        clause = self._cached[id & self._mask]
        if clause is None or clause.id != id:
            clause = self.proved.get(id)
            if clause is None:
                index = self.unproved.pop(id)
                clause = self._put(id, self.codes(self._clauses[index]), self._premise(index))
            self._cached[id & self._mask] = clause
        return clause

    def _put(self, id: int, codes: tuple[int, ...], theorem: Theorem) -> Proved:
        clause = self.proved[id] = self._cached[id & self._mask] = Proved(id, codes, theorem)
        return clause

    def _keep(self, id: int, codes: tuple[int, ...], theorem: Theorem) -> None:
        self._put(id, codes, theorem)
        self.steps += 1
        if self.recent is not None:
            self.recent.add(id)

    def _delete(self, ids: Any, first: int, end: int) -> None:
        for k in range(first, end):
            id = ids[k]
            self._cached[ids[k] & self._mask] = None
            if self.proved.pop(id, None) is None:
                self.unproved.pop(id, None)
            elif self.recent is not None:
                self.recent.discard(id)

    def _clause(self, numbers: Any, first: int, end: int) -> tuple[int, ...]:
        """A lemma's codes, up to any witness."""
        codes = []
        for k in range(first, end):
            if k > first and numbers[k] == numbers[first]:
                break
            codes.append(self._code(numbers[k]))
        return tuple(codes)

    def _code(self, literal: int) -> int:
        code = self._cached_codes[literal & self._mask]
        place = code
        if self._literals[place] == literal:
            return code
        if literal not in self._codes:
            place = len(self._codes) + 2
            if place == len(self._literals):
                self._literals = array("q", bytes(self._literals) + bytes(8 * place))
                self._false_at = array("q", bytes(self._false_at) + bytes(8 * place))
            self._codes[literal], self._codes[-literal] = place, place + 1
            self._literals[place], self._literals[place + 1] = literal, -literal
        code = self._cached_codes[literal & self._mask] = self._codes[literal]
        return code

    # For the steps that `replay` leaves to its caller

    def codes(self, literals: Sequence[int]) -> tuple[int, ...]:
        return tuple([self._code(literal) for literal in literals])

    def literals(self, id: int) -> list[int]:
        return [self._literals[code] for code in self._get(id).codes]

    def theorem(self, id: int) -> Theorem:
        return self._get(id).theorem

    def put(self, id: int, literals: Sequence[int], theorem: Theorem) -> None:
        self._put(id, self.codes(literals), theorem)
