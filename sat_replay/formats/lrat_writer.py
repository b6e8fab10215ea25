"""Write a refutation as trimmed LRAT, in the strict form that every checker takes.

The replay forgives what other checkers do not. For them, each hint must be unit or false when its
turn comes, and a RAT step must have a case for each live clause with the pivot's complement, in
the order of their ids. So the hints are followed once more, and the result is trimmed again.
Some checkers also allocate for each variable up to the largest, or count a repeated literal twice.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import IO

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError, InputError
from sat_replay.formats.lrat import lrat_lines
from sat_replay.proof.hints import intended_clause
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Chain, Clauses, Ids, Lemma, Trace, is_tautology
from sat_replay.proof.resolution import in_unit_order, resolve_chain
from sat_replay.proof.trimming import Refutation, trimmed


def print_lrat(stream: IO[bytes], clauses: Clauses, refutation: Refutation) -> None:
    """Write the refutation as text LRAT. A needed PR or SR step raises `InputError`."""
    last = len(clauses)
    steps = Packed.of(_StrictLemmas(clauses, refutation))
    needed = trimmed(Trace("LRAT", steps), lambda id: id - 1 if id <= last else None)
    if unused := [id for id in range(1, last + 1) if id not in needed.inputs]:
        stream.write(" ".join(map(str, (last, "d", *unused, "0\n"))).encode())
    largest = max(map(abs, chain.from_iterable(clauses)), default=0)
    stream.writelines(lrat_lines(_with_dense_variables(needed.with_spent(), largest)))


def _with_dense_variables(
    steps: Iterable[tuple[Lemma, Ids]], largest: int
) -> Iterator[tuple[Lemma, Ids]]:
    """Number the variables that the proof adds from just after the formula's `largest`."""
    numbers: dict[int, int] = defaultdict(count(largest + 1).__next__)

    def renumbered(literal: int) -> int:
        if abs(literal) <= largest:
            return literal
        return numbers[literal] if literal > 0 else -numbers[-literal]

    for lemma, spent in steps:
        yield lemma._replace(literals=tuple(map(renumbered, lemma.literals))), spent


class _StrictLemmas:
    """The steps of a refutation as RUP and RAT lemmas, with ids that follow the formula's."""

    def __init__(self, clauses: Clauses, refutation: Refutation) -> None:
        self._refutation = refutation
        self._clauses = clauses
        # These are all by the refutation's own ids.
        self._live = {id: frozenset(clauses[index]) for id, index in refutation.inputs.items()}
        self._new_ids = {id: index + 1 for id, index in refutation.inputs.items()}
        self._occurrences: dict[int, set[int]] = defaultdict(set)
        self._unlisted = set(self._live)  # in `_occurrences`, which only RAT steps need

    def __iter__(self) -> Iterator[Lemma]:
        refutation, new_ids = self._refutation, count(len(self._clauses) + 1)
        for id, index in refutation.inputs.items():
            if len(self._live[id]) < len(clause := self._clauses[index]):
                self._new_ids[id] = next(new_ids)
                yield Lemma(self._new_ids[id], tuple(dict.fromkeys(clause)), (index + 1,))
        with phase(Phase.WRITE_CERTIFICATE, len(refutation.steps)) as progress:
            for new_id, (step, spent) in zip(new_ids, refutation.with_spent(), strict=False):
                try:
                    lemma = self._strict(new_id, step, spent)
                except CertificateError as error:
                    raise refutation.error(step, error) from None
                yield lemma
                if not lemma.literals:
                    return
                for id in spent:
                    del self._live[id], self._new_ids[id]
                    self._unlisted.discard(id)
                self._live[step.id], self._new_ids[step.id] = frozenset(lemma.literals), new_id
                self._unlisted.add(step.id)
                progress.advance()
        raise refutation.error(step, "it is the last, but is not the empty clause")

    def _strict(self, new_id: int, step: Chain | Lemma, spent: Ids) -> Lemma:
        """Return the step as a lemma. A tautology gets no hints, and is never used as one."""
        if isinstance(step, Chain):
            _, resolvent = resolve_chain(step, self._live)
            ordered = in_unit_order(resolvent, step.hints, self._live)
            step = Lemma(step.id, resolvent, ordered or ())
        clause, witness = intended_clause(step, self._live)
        false = set(clause)
        hints, refuted = self._propagate(false, step.hints)
        if refuted:
            return Lemma(new_id, clause, hints)
        if not clause:
            raise CertificateError("its hints reach no conflict")
        if not witness.is_rat:
            cause = f"the proof needs a step that is {witness}, which LRAT cannot express"
            raise InputError(f"{self._refutation.source}: {cause}")
        cases = {}
        for id in self._containing(-clause[0]).difference(spent):
            given = (*step.hints, *(step.rat_hints or {}).get(id, ()))
            further, refuted = self._propagate(false | (self._live[id] - {-clause[0]}), given)
            if not refuted:
                raise witness.failure(id, [*self._live[id]])
            cases[self._new_ids[id]] = further
        return Lemma(new_id, clause, hints, dict(sorted(cases.items())))

    def _propagate(self, false: set[int], hints: Iterable[int]) -> tuple[Ids, bool]:
        """Return the new ids of the hints that propagate, and whether there is a conflict."""
        if is_tautology([*false]):
            return (), True
        used: list[int] = []
        for id in hints:
            rest = self._live[id] - false
            if not rest:
                return (*used, self._new_ids[id]), True
            if len(rest) == 1 and -min(rest) not in false:
                false.add(-min(rest))
                used.append(self._new_ids[id])
        return tuple(used), False

    def _containing(self, literal: int) -> set[int]:
        """Return the ids of the live clauses that have the literal."""
        while self._unlisted:
            id = self._unlisted.pop()
            for member in self._live[id]:
                self._occurrences[member].add(id)
        ids = {id for id in self._occurrences[literal] if literal in self._live.get(id, ())}
        self._occurrences[literal] = ids
        return ids
