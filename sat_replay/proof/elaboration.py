"""DRAT elaboration: find the hints that a DRUP or DRAT proof leaves out, as drat-trim does.

A forward pass adds lemmas until unit propagation alone reaches a conflict. A backward pass takes
them away again, and looks for the hints of each that a later step has used. A literal that holds
with no assumption becomes a unit lemma of its own, so that its derivation is replayed once.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import cast

from derived.runtime.errors import CertificateError, InputError
from derived.runtime.progress import phase
from sat_replay.matrix import Clause
from sat_replay.proof.propagation import NO_REASON, Propagator
from sat_replay.proof.record import Deletion, Ids, Lemma, Trace, clause_text

Event = tuple[int, Lemma | None, int]
"""A clause's id, the lemma or None if it is deleted, and the length of the trail before."""


def elaborated(trace: Trace, clauses: Sequence[Sequence[int]]) -> Trace:
    """The needed lemmas as LRAT would give them."""
    finder = _Elaborator(len(clauses) + len(trace.steps) + 1)
    with phase("find hints"):
        events, conflict = finder.forward(clauses, trace)
        return Trace("LRAT", finder.backward(events, conflict))


class _Elaborator:
    def __init__(self, first_free_id: int) -> None:
        self._propagator = Propagator()
        self._empty_id = first_free_id
        self._unit_ids: dict[int, int] = {}  # for the false literals whose unit lemma is needed
        self._core_holders: dict[int, set[int]] = defaultdict(set)
        self._found: list[Lemma] = []

    def forward(self, clauses: Sequence[Sequence[int]], trace: Trace) -> tuple[list[Event], int]:
        """What happens up to the first conflict, and the clause that is then false."""
        propagator, events = self._propagator, list[Event]()
        copies: dict[Clause, list[int]] = defaultdict(list)
        for id, clause in enumerate(clauses, 1):
            copies[_key(clause)].append(id)
            if conflict := propagator.add(id, clause):
                return events, conflict
        if not trace.steps:
            cause = "holds no proof and no model, and unit propagation does not refute the formula"
            raise InputError(f"{trace.source} {cause}: have the solver write a certificate")
        where = "the trace has no lemma"
        with phase("find hints") as progress:
            for step in progress.over(cast(Sequence[Lemma | Deletion], trace.steps)):
                if isinstance(step, Lemma):
                    if not step.literals:
                        cause = "the empty clause does not follow by unit propagation"
                        raise CertificateError(f"lemma {step.id}: {cause}")
                    id, where = len(clauses) + step.id, f"lemma {step.id} is the last"
                    copies[_key(step.literals)].append(id)
                    events.append((id, step, len(propagator.trail)))
                    if conflict := propagator.add(id, step.literals):
                        return events, conflict
                else:
                    ids = copies.get(_key(step.literals))
                    # As other checkers do, keep a clause that has become unit.
                    if ids and not propagator.is_reason(ids[-1]):
                        propagator.unwatch(ids[-1])
                        events.append((ids.pop(), None, len(propagator.trail)))
        cause = f"{where}, and unit propagation finds no conflict: is the file cut?"
        or_model = " If the line is a model, it leaves a clause unsatisfied." * (
            len(trace.steps) == 1
        )
        raise CertificateError(cause + or_model)

    def backward(self, events: list[Event], conflict: int) -> list[Lemma]:
        """The needed lemmas with their hints, in the order of the proof."""
        propagator = self._propagator
        self._found.append(Lemma(self._empty_id, (), self._hints(conflict, len(propagator.trail))))
        with phase("find hints") as progress:
            for id, lemma, length in progress.over(events[::-1]):
                if lemma is None:
                    propagator.watch(id)
                    continue
                self._retract(length)
                propagator.unwatch(id)
                if id in propagator.core:
                    for literal in propagator.clauses[id]:
                        self._core_holders[literal].remove(id)
                    self._found.append(self._justified(id, lemma))
        self._retract(0)
        return self._found[::-1]

    def _retract(self, length: int) -> None:
        """Shorten the trail, and derive those of its literals that have been used."""
        propagator = self._propagator
        for literal in reversed(propagator.trail[length:]):
            if literal in self._unit_ids:
                reason = propagator.false[literal]
                self._use(reason)
                units = map(self._unit, propagator.clauses[reason][1:])
                self._found.append(Lemma(self._unit_ids[literal], (-literal,), (*units, reason)))
        propagator.backtrack(length)

    def _justified(self, id: int, lemma: Lemma) -> Lemma:
        literals = tuple(dict.fromkeys(lemma.literals))
        if (hints := self._refute(literals)) is not None:
            return Lemma(id, literals, hints)
        # The pivot should come first, but other checkers forgive a solver that has moved it.
        needed_later = {pivot: sorted(self._core_holders[-pivot]) for pivot in literals}
        for pivot, candidates in needed_later.items():
            if (cases := self._cases(literals, pivot, candidates)) is not None:
                return Lemma(id, (pivot, *(c for c in literals if c != pivot)), (), cases)
        raise CertificateError(f"lemma {lemma.id}: {clause_text(literals)} is neither RUP nor RAT")

    def _cases(self, literals: Clause, pivot: int, candidates: list[int]) -> dict[int, Ids] | None:
        if pivot in self._propagator.false:  # a case for its unit lemma would be RUP over again
            return None
        cases = {}
        for id in candidates:
            others = (d for d in self._propagator.clauses[id] if d != -pivot)
            if (hints := self._refute((*literals, *others))) is None:
                return None
            cases[id] = hints
        return cases

    def _refute(self, literals: Clause) -> Ids | None:
        """The hints that lead from these literals being false to a conflict, if any do."""
        propagator, assumed = self._propagator, set(literals)
        for literal in literals:
            if -literal in assumed:
                return ()
            if -literal in propagator.false:
                return (self._unit(-literal),)
        length = len(propagator.trail)
        conflict = propagator.assume(literals)
        hints = self._hints(conflict, length, assumed) if conflict else None
        propagator.backtrack(length)
        return hints

    def _hints(self, conflict: int, length: int, assumed: Iterable[int] = ()) -> Ids:
        """What the conflict rests on. The first `length` literals of the trail are unit lemmas."""
        propagator = self._propagator
        reasons, open_ = [conflict], set(propagator.clauses[conflict])
        for literal in reversed(propagator.trail[length:]):
            if literal in open_:
                open_.remove(literal)
                if (reason := propagator.false[literal]) != NO_REASON:
                    reasons.append(reason)
                    open_.update(propagator.clauses[reason][1:])
        for reason in reasons:
            self._use(reason)
        return (*map(self._unit, open_.difference(assumed)), *reversed(reasons))

    def _unit(self, false_literal: int) -> int:
        return self._unit_ids.setdefault(false_literal, self._empty_id + len(self._unit_ids) + 1)

    def _use(self, id: int) -> None:
        if id not in self._propagator.core:
            self._propagator.promote(id)
            for literal in self._propagator.clauses[id]:
                self._core_holders[literal].add(id)


def _key(literals: Iterable[int]) -> Clause:
    return tuple(sorted(set(literals)))
