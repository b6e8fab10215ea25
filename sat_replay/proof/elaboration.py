"""DRAT elaboration: find the hints that a proof leaves out, for the lemmas that are needed.

A forward pass adds lemmas until unit propagation alone reaches a conflict. A backward pass takes
them away again, and looks for the hints of each that a later step has used, as drat-trim does.
Hints that the trace does give, as FRAT may, are tried first.
"""

from array import array
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, chain

from derived.runtime.errors import CertificateError, InputError
from derived.runtime.limits import check_time, checking_all_steps
from derived.runtime.progress import phase
from derived.runtime.twins import fastest
from sat_replay.proof.blocks import DELETION, INPUT, LEMMA
from sat_replay.proof.packed import Block, Packed
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import (
    Clauses,
    Lemma,
    Trace,
    lrat_hints,
)
from sat_replay.proof.redundancy import Holders, redundant

_FORGIVEN = 20
_Event = tuple[int, int, Block | None, int]
"""A clause, the length of the trail before it, and its step's place, or None if it is deleted."""


def elaborated(trace: Trace, clauses: Clauses) -> Trace:
    """The needed lemmas as LRAT would give them."""
    steps = Packed.of(trace.steps)
    with phase("find hints"):
        first = Elaborator(clauses, trace.source, steps.has_witnesses)
        try:
            return Trace("LRAT", first.run(steps))
        except CertificateError:
            for other in _other_readings(first, steps, clauses) if steps.has_witnesses else ():
                with suppress(CertificateError):
                    return Trace("LRAT", other.run(steps))
            raise


def _other_readings(first: "Elaborator", steps: Packed, clauses: Clauses) -> Iterator["Elaborator"]:
    """What else to try for a proof with witnesses."""
    yield Elaborator(clauses, "")  # a solver may just repeat a literal
    # PR proofs in the wild have wrong lemmas that their own checker happens not to need.
    last, left_out = first, set[int]()
    while last.failed and len(left_out) < _FORGIVEN and not checking_all_steps():
        left_out.add(last.failed)
        yield (last := Elaborator(clauses, "", True, left_out))


class Elaborator:
    """The result's ids count the formula's clauses and then the lemmas, from 1."""

    def __init__(
        self, clauses: Clauses, source: str, witnesses: bool = False, left_out: Container[int] = ()
    ) -> None:
        self.failed = 0
        """The id of the lemma whose check is under way, or went wrong."""
        self._left_out = left_out
        self.propagator = fastest(Propagator)()
        self.holders = Holders(self.propagator)
        self.reached_conflict = False
        self._clauses = clauses
        self._source = source
        self._witnesses = witnesses
        self._every = checking_all_steps()
        self._repeats = False
        self._events: list[_Event] = []
        self._numbers: dict[int, int] = {}  # of the clauses, by the trace's own ids
        self._found: list[Block] = []

    def run(self, steps: Packed) -> Packed:
        propagator, self._repeats, fault = self.propagator, steps.has_witnesses, None
        try:
            conflict = self._forward(steps)
            self.reached_conflict = True
            self.note(propagator.count + 1, (), propagator.hints(conflict, propagator.length))
        except CertificateError as error:
            if not self._every:
                raise
            fault = error
        for clause in range(1, propagator.count + 1) if self._every else ():
            if propagator.is_active(clause):
                propagator.use(clause)
        with phase("find hints") as progress:
            for event in progress.over(self._events[::-1]):
                try:
                    self._undo(*event)
                except CertificateError as error:
                    if not self._every:
                        raise
                    fault = error  # an earlier step may be wrong too
        if fault:
            raise fault
        self._retract(0)
        packed = Packed()
        while self._found:
            packed.add(array("q", b"".join(self._found[:-501:-1])))
            del self._found[-500:]
        return packed

    def _forward(self, steps: Packed) -> int:
        """Note what happens up to the first conflict, and give the clause that is then false."""
        propagator, start = self.propagator, 0
        literals = array("q", chain.from_iterable(self._clauses))
        for end in accumulate(map(len, self._clauses)):
            if conflict := propagator.add(literals, start, end):
                return conflict
            start = end
        if conflict := self.after_propagation(0):
            return conflict
        if not steps:
            cause = "holds no proof and no model, and unit propagation does not refute the formula"
            raise InputError(f"{self._source} {cause}: have the solver write a certificate")
        last = None
        for block in steps.blocks():
            check_time()
            start = 0
            while start < len(block):
                kind, id, end = block[start], block[start + 1], start + 4 + block[start + 2]
                if kind == LEMMA:
                    last = id
                    if id not in self._left_out and (conflict := self.add(block, start)):
                        return conflict
                elif clause := propagator.find(block, start + 4, end, kind == DELETION):
                    if kind == INPUT:
                        self._numbers[id] = clause
                    elif not propagator.is_reason(clause):  # other checkers keep those too
                        propagator.unwatch(clause)
                        self._events.append((clause, propagator.length, None, 0))
                start = end + block[start + 3]
        where = "the trace has no lemma" if last is None else f"lemma {last} is the last"
        or_model = " If the line is a model, it leaves a clause unsatisfied." * (len(steps) == 1)
        cause = f"{where}, and unit propagation finds no conflict: is the file cut?"
        raise CertificateError(cause + or_model)

    def add(self, block: Block, start: int) -> int:
        """Add the packed lemma at `start`. The result is a clause that is now false, or 0."""
        propagator, length = self.propagator, self.propagator.length
        clause = self._numbers[block[start + 1]] = propagator.count + 1
        self._events.append((clause, length, block, start))
        conflict = propagator.add(block, start + 4, self._clause_end(block, start))
        return conflict or (length < propagator.length and self.after_propagation(length))

    def after_propagation(self, length: int) -> int:
        """Another calculus may find a conflict in the trail from `length` on."""
        return 0

    def _clause_end(self, block: Block, start: int) -> int:
        first, end = start + 4, start + 4 + block[start + 2]
        if self._witnesses and first < end and block[first] in block[first + 1 : end]:
            return block.index(block[first], first + 1, end)
        return end

    def _undo(self, clause: int, length: int, block: Block | None, start: int) -> None:
        propagator = self.propagator
        if block is None:
            propagator.watch(clause)
            if self._every:
                propagator.use(clause)
            return
        if length < propagator.length:
            self._retract(length)
        propagator.unwatch(clause)
        if not propagator.in_core(clause):
            return
        end, stop = start + 4 + block[start + 2], self._clause_end(block, start)
        given = [self._numbers.get(hint, 0) for hint in block[end : end + block[start + 3]]]
        hints = propagator.refute(block, start + 4, stop, [*filter(propagator.is_active, given)])
        if hints is not None:
            literals = propagator.literals(clause) if self._repeats else block[start + 4 : stop]
            self.note(clause, literals, hints)
        else:
            literals = (
                block[start + 4 : end]
                if self._witnesses
                else [*dict.fromkeys(block[start + 4 : end])]
            )
            # A unit lemma that the step may overturn is derived after it, from what survives.
            self.failed = block[start + 1]
            touched = self.touched(block[start + 1], literals)
            while unit := next(filter(None, map(propagator.postpone, touched)), None):
                self.note(unit[0], unit[1:2], unit[2])
            lemma = self.justified(clause, block[start + 1], literals)
            self.note(clause, lemma.literals, [*lrat_hints(lemma)])

    def touched(self, id: int, literals: Sequence[int]) -> Sequence[int]:
        """The literals that a lemma may make true."""
        return literals

    def justified(self, clause: int, id: int, literals: Sequence[int]) -> Lemma:
        """The hints for a needed lemma that is not RUP."""
        if not literals:
            raise CertificateError(
                f"lemma {id}: the empty clause does not follow by unit propagation"
            )
        return redundant(id, literals, self.propagator, self.holders)

    def _retract(self, length: int) -> None:
        for id, literal, hints in self.propagator.retract(length):
            self.note(id, (literal,), hints)

    def note(self, id: int, literals: Sequence[int], hints: list[int]) -> None:
        step = array("q", (LEMMA, id, len(literals), len(hints)))
        step.extend(literals)
        step.fromlist(hints)
        self._found.append(step)
