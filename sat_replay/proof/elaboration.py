"""DRAT elaboration: find the hints that a proof leaves out, for the lemmas that are needed.

A forward pass adds lemmas until unit propagation alone reaches a conflict. A backward pass takes
them away again, and looks for the hints of each that a later step has used, as drat-trim does.
Hints that the trace does give, as FRAT may, are tried first.
"""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, repeat

from derived.host.compiled import compiled_version
from derived.host.limits import check_time
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError, InputError
from sat_replay.proof.blocks import HEADER, HINTS, ID, LEMMA, LINE, LITERALS
from sat_replay.proof.packed import Block, Packed
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import (
    Clauses,
    Lemma,
    Trace,
    lrat_hints,
    place,
    warn,
)
from sat_replay.proof.redundancy import OccurrenceLists, redundant
from sat_replay.proof.witness import clause_and_witness

_FORGIVEN = 20  # wrong PR lemmas, if the proof holds without them
_PER_BLOCK = 500  # lemmas


class NoConflictError(CertificateError):
    """The proof ends before unit propagation reaches a conflict."""


def elaborated(trace: Trace, clauses: Clauses, all_steps: bool = False) -> Trace:
    """Return the needed lemmas of a trace without hints, with the hints that LRAT would give."""
    steps = Packed.of(trace.steps)
    if all_steps:
        from sat_replay.proof.bookkeeping import warn_of_bookkeeping

        warn_of_bookkeeping(trace, clauses)
    with phase(Phase.FIND_HINTS):
        first = Elaborator(clauses, trace.source, steps.has_witnesses, all_steps=all_steps)
        try:
            return Trace("LRAT", first.run(steps))
        except CertificateError:
            if not steps.has_witnesses:
                raise
            for other in _other_readings(first, clauses, all_steps):
                with suppress(CertificateError):
                    found = other.run(steps)
                    if wrong := ", ".join(map(str, sorted(other.left_out))):
                        cause = f"the proof holds only without its wrong lemmas: {wrong}"
                        warn(f"{trace.source}: {cause}")
                    return Trace("LRAT", found)
            raise


def _other_readings(
    first: "Elaborator", clauses: Clauses, all_steps: bool
) -> Iterator["Elaborator"]:
    """Yield further elaborators to try on a proof with witnesses, which the `first` rejected."""
    yield Elaborator(clauses, "", all_steps=all_steps)  # a solver may just repeat a literal
    # PR proofs in the wild have wrong lemmas that their own checker happens not to need.
    last, left_out = first, set[int]()
    while last.failed and len(left_out) < _FORGIVEN and not all_steps:
        left_out.add(last.failed)
        yield (last := Elaborator(clauses, "", True, left_out))


class Elaborator:
    """One elaboration. The result's ids count the formula's clauses and then the lemmas, from 1.

    A subclass for another calculus overrides `after_propagation`, `touched` and `justified`.
    """

    def __init__(
        self,
        clauses: Clauses,
        source: str,
        witnesses: bool = False,
        left_out: Collection[int] = (),
        all_steps: bool = False,
    ) -> None:
        self.failed = 0
        """The id of the lemma whose check is under way, or went wrong."""
        self.left_out = left_out
        self.propagator = compiled_version(Propagator)()
        self.occurrences = OccurrenceLists(self.propagator)
        self._clauses = clauses
        self._source = source
        self._witnesses = witnesses
        self._every = all_steps
        self._repeats = False  # whether some lemma repeats its first literal
        self._blocks: list[Block] = []
        self._firsts: list[int] = []  # the number of each block's first lemma
        self._found: list[Block] = []

    def run(self, steps: Packed) -> Packed:
        """Return the needed lemmas with their hints, or raise `CertificateError`."""
        propagator, self._repeats, fault = self.propagator, steps.has_witnesses, None
        try:
            conflict = self._forward(steps)
            self.note(propagator.count + 1, (), propagator.hints(conflict, propagator.length))
        except CertificateError as error:
            if not self._every:
                raise
            fault = error
        if self._every:
            for clause in filter(propagator.is_active, range(1, propagator.count + 1)):
                propagator.use(clause)
        with phase(Phase.FIND_HINTS, propagator.count) as progress:
            while clause := propagator.backward(self._every):
                try:
                    self._justify(clause)
                except CertificateError as error:
                    if not self._every:
                        raise
                    fault = error  # an earlier step may be wrong too
                if propagator.count - clause > progress.done + 200:
                    progress.advance(propagator.count - clause - progress.done)
        if fault:
            raise fault
        self._note_units()
        packed = Packed()
        while self._found:
            packed.add(array("q", b"".join(reversed(self._found[-_PER_BLOCK:]))))
            del self._found[-_PER_BLOCK:]
        return packed

    def _forward(self, steps: Packed) -> int:
        """Take the formula and the steps up to the first conflict, and return the false clause."""
        propagator, lengths = self.propagator, [*map(len, self._clauses)]
        literals = array("q", chain.from_iterable(self._clauses))
        if conflict := propagator.add_all(literals, lengths) or self.after_propagation(0):
            return conflict
        if not steps:
            cause = "holds no proof and no values, and unit propagation does not refute the formula"
            raise InputError(f"{self._source} {cause}: have the solver write a certificate")
        if self.left_out:
            steps = Packed.of(s for s in steps.every() if getattr(s, "id", 0) not in self.left_out)
        for block in steps.blocks():
            check_time()
            if conflict := self.take(block):
                return conflict
        where = "the trace has no lemma"
        if steps.last_id:
            block, start = self._step_of(propagator.count)
            where = f"{place(self._source, block[start + LINE])}lemma {steps.last_id} is the last"
        or_model = " If the line is a model, it leaves a clause unsatisfied."
        cause = f"{where}, and unit propagation finds no conflict: is the file cut?"
        raise NoConflictError(cause + or_model if len(steps) == 1 else cause)

    def take(self, block: Block) -> int:
        """Add and delete clauses as the steps say. Return a clause that becomes false, or 0."""
        propagator, start = self.propagator, 0
        self._blocks.append(block)
        self._firsts.append(propagator.count + 1)
        while start < len(block):
            length, start = propagator.length, propagator.forward(block, start, self._witnesses)
            if conflict := propagator.conflict or self.after_propagation(length):
                return conflict
        return 0

    def after_propagation(self, length: int) -> int:
        """Return a clause that the trail from `length` on makes a conflict, or 0. DRAT has none."""
        return 0

    def _step_of(self, clause: int) -> tuple[Block, int]:
        """Return the block that holds a lemma, and the lemma's offset in it."""
        return self._blocks[bisect_right(self._firsts, clause) - 1], self.propagator.offset(clause)

    def _justify(self, clause: int) -> None:
        """Find the hints of a needed lemma, and note it."""
        propagator, (block, start) = self.propagator, self._step_of(clause)
        id, first, end = block[start + ID], start + HEADER, start + HEADER + block[start + LITERALS]
        literals, given = block[first:end], []
        if block[start + HINTS]:
            numbers = map(
                propagator.numbers.get, block[end : end + block[start + HINTS]], repeat(0)
            )
            given = [*filter(propagator.is_active, numbers)]
        stated = array("q", propagator.literals(clause)) if self._repeats else literals
        self._note_units()
        if (hints := propagator.refute(stated, 0, len(stated), given)) is not None:
            self.note(clause, stated, hints)
            return
        # A unit lemma that the step may overturn is derived after it, from what survives.
        while any(map(propagator.postpone, self.touched(id, literals))):
            self._note_units()
        self.failed = id
        try:
            lemma = self.justified(
                clause, id, literals if self._witnesses else [*dict.fromkeys(literals)]
            )
        except CertificateError as error:
            where = place(self._source, block[start + LINE])
            raise CertificateError(f"{where}{error}").at(error.step) from None
        self.note(clause, lemma.literals, [*lrat_hints(lemma)])

    def _note_units(self) -> None:
        for id, literal, hints in self.propagator.unit_lemmas:
            self.note(id, (literal,), hints)
        self.propagator.unit_lemmas.clear()

    def touched(self, id: int, literals: Sequence[int]) -> Sequence[int]:
        """Return the literals that a lemma's witness may make true."""
        return [*literals, *clause_and_witness(literals)[1].moved] if self._witnesses else literals

    def justified(self, clause: int, id: int, literals: Sequence[int]) -> Lemma:
        """Return a needed lemma that is not RUP, with its hints, or raise `CertificateError`."""
        if not literals:
            raise CertificateError(
                f"lemma {id}: the empty clause does not follow by unit propagation"
            ).at(id)
        return redundant(clause, id, literals, self.propagator, self.occurrences)

    def note(self, id: int, literals: Sequence[int], hints: list[int]) -> None:
        """Put a lemma into the result, before those that were noted so far."""
        step = array("q", (LEMMA, id, 0, len(literals), len(hints)))
        step.extend(literals)
        step.fromlist(hints)
        self._found.append(step)
