"""DRAT elaboration: find the hints that a proof leaves out, for the lemmas that are needed.

A forward pass adds lemmas until unit propagation alone reaches a conflict. A backward pass takes
them away again, and looks for the hints of each that a later step has used, as drat-trim does.
Hints that the trace does give, as FRAT may, are tried first.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate, chain

from derived.runtime.errors import CertificateError, InputError
from derived.runtime.limits import check_time
from derived.runtime.progress import phase
from derived.runtime.twins import fastest
from sat_replay.matrix import Clause
from sat_replay.proof.blocks import DELETION, INPUT, LEMMA
from sat_replay.proof.packed import Block, Packed
from sat_replay.proof.propagation import Propagator
from sat_replay.proof.record import (
    Ids,
    Lemma,
    Trace,
    clause_and_witness,
    clause_text,
    is_tautology,
    lrat_hints,
)

_Event = tuple[int, int, Block | None, int]
"""A clause, the length of the trail before it, and its step's place, or None if it is deleted."""


def elaborated(trace: Trace, clauses: Sequence[Sequence[int]]) -> Trace:
    """The needed lemmas as LRAT would give them."""
    steps = Packed.of(trace.steps)
    with phase("find hints"):
        try:
            return Trace("LRAT", _Elaborator(clauses, trace.source, steps.has_witnesses).run(steps))
        except CertificateError:
            if steps.has_witnesses:  # a solver may also just repeat a literal
                with suppress(CertificateError):
                    return Trace("LRAT", _Elaborator(clauses, trace.source, False).run(steps))
            raise


class Checker:
    """Finds the hints of single lemmas, against the clauses in its `propagator`."""

    def __init__(self, witnesses: bool) -> None:
        self.propagator = fastest(Propagator)()
        self._witnesses = witnesses
        self._holders: dict[int, list[int]] = defaultdict(list)

    def clause_end(self, block: Block, start: int) -> int:
        """Where the clause of the packed lemma at `start` ends, and its witness starts."""
        first, end = start + 4, start + 4 + block[start + 2]
        if self._witnesses and first < end and block[first] in block[first + 1 : end]:
            return block.index(block[first], first + 1, end)
        return end

    def index(self, clauses: Iterable[int]) -> None:
        """A RAT or PR lemma must keep these true, for as long as they are active."""
        for clause in clauses:
            for literal in self.propagator.literals(clause):
                self._holders[literal].append(clause)

    def redundant(self, id: int, literals: Sequence[int]) -> Lemma:
        """A lemma that is not RUP, with its RAT or PR hints."""
        clause, witness = clause_and_witness(
            literals if self._witnesses else [*dict.fromkeys(literals)]
        )
        # The pivot should come first, but other checkers forgive a solver that has moved it.
        for tried in [witness] if len(witness) > 1 else [(pivot,) for pivot in clause]:
            if not is_tautology(tried) and (cases := self._cases(clause, tried)) is not None:
                ordered = (tried[0], *(c for c in clause if c != tried[0]))
                return Lemma(0, (*ordered, *tried) if len(tried) > 1 else ordered, (), cases)
        kind = f"PR by the witness {clause_text(witness)}" if len(witness) > 1 else "RAT"
        raise CertificateError(f"lemma {id}: {clause_text(clause)} is neither RUP nor {kind}")

    def _cases(self, clause: Clause, witness: Clause) -> dict[int, Ids] | None:
        propagator, cases, true = self.propagator, dict[int, Ids](), set(witness)
        if propagator.is_false(witness[0]) or any(map(propagator.has_unit_lemma, witness)):
            return None  # a case for that literal's unit lemma would be RUP over again
        for w in witness:
            self._holders[-w] = list(filter(propagator.is_active, self._holders[-w]))
        for candidate in sorted({holder for w in witness for holder in self._holders[-w]}):
            if true.isdisjoint(literals := propagator.literals(candidate)):
                assumed = array("q", [*clause, *(a for a in literals if -a not in true)])
                if (hints := propagator.refute(assumed, 0, len(assumed), [])) is None:
                    return None
                cases[candidate] = tuple(hints)
        return cases


class _Elaborator(Checker):
    def __init__(self, clauses: Sequence[Sequence[int]], source: str, witnesses: bool) -> None:
        super().__init__(witnesses)
        self._clauses = clauses
        self._source = source
        self._events: list[_Event] = []
        self._numbers: dict[int, int] = {}  # of the clauses, by the trace's own ids
        self._found: list[Block] = []

    def run(self, steps: Packed) -> Packed:
        propagator, self._repeats = self.propagator, steps.has_witnesses
        conflict = self._forward(steps)
        self._note(propagator.count + 1, (), propagator.hints(conflict, propagator.length))
        with phase("find hints") as progress:
            for clause, length, block, start in progress.over(self._events[::-1]):
                if block is None:
                    propagator.watch(clause)
                    continue
                if length < propagator.length:
                    self._retract(length)
                propagator.unwatch(clause)
                if propagator.in_core(clause):
                    self._justify(clause, block, start)
        self._retract(0)
        packed = Packed()
        while self._found:
            packed.add(array("q", b"".join(self._found[:-501:-1])))
            del self._found[-500:]
        return packed

    def _forward(self, steps: Packed) -> int:
        """Note what happens up to the first conflict, and give the clause that is then false."""
        propagator, events, start = self.propagator, self._events, 0
        literals = array("q", chain.from_iterable(self._clauses))
        for end in accumulate(map(len, self._clauses)):
            if conflict := propagator.add(literals, start, end):
                return conflict
            start = end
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
                    if end == start + 4:
                        cause = "the empty clause does not follow by unit propagation"
                        raise CertificateError(f"lemma {id}: {cause}")
                    last, self._numbers[id] = id, propagator.count + 1
                    events.append((propagator.count + 1, propagator.length, block, start))
                    stop = self.clause_end(block, start) if self._witnesses else end
                    if conflict := propagator.add(block, start + 4, stop):
                        return conflict
                elif clause := propagator.find(block, start + 4, end, kind == DELETION):
                    if kind == INPUT:
                        self._numbers[id] = clause
                    elif not propagator.is_reason(clause):  # other checkers keep those too
                        propagator.unwatch(clause)
                        events.append((clause, propagator.length, None, 0))
                start = end + block[start + 3]
        where = "the trace has no lemma" if last is None else f"lemma {last} is the last"
        or_model = " If the line is a model, it leaves a clause unsatisfied." * (len(steps) == 1)
        cause = f"{where}, and unit propagation finds no conflict: is the file cut?"
        raise CertificateError(cause + or_model)

    def _retract(self, length: int) -> None:
        for id, literal, hints in self.propagator.retract(length):
            self._note(id, (literal,), hints)

    def _justify(self, clause: int, block: Block, start: int) -> None:
        propagator, end = self.propagator, start + 4 + block[start + 2]
        given = [self._numbers.get(hint, 0) for hint in block[end : end + block[start + 3]]]
        stop = self.clause_end(block, start) if self._witnesses else end
        hints = propagator.refute(block, start + 4, stop, list(filter(propagator.is_active, given)))
        if hints is not None:
            literals = block[start + 4 : stop]
            self._note(clause, propagator.literals(clause) if self._repeats else literals, hints)
            return
        # Only the clauses that are used later have to survive the step.
        self.index(propagator.core)
        propagator.core.clear()
        lemma = self.redundant(block[start + 1], block[start + 4 : end])
        self._note(clause, lemma.literals, list(lrat_hints(lemma)))

    def _note(self, id: int, literals: Sequence[int], hints: list[int]) -> None:
        step = array("q", (LEMMA, id, len(literals), len(hints)))
        step.extend(literals)
        step.fromlist(hints)
        self._found.append(step)
