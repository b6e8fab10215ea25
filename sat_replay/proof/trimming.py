"""From a trace to the part of it that the empty clause needs, tied to the formula's clauses."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, filterfalse
from typing import ClassVar, cast

import attrs

from derived.runtime.errors import CertificateError
from derived.runtime.progress import phase
from sat_replay.matrix import Clause
from sat_replay.proof.record import Chain, Ids, Lemma, Trace, clause_text
from sat_replay.proof.resolution import resolve_chain

Derived = Chain | Lemma
Clauses = Sequence[Sequence[int]]


@attrs.frozen(repr=False)
class Refutation:
    """What the replay works through. All of it is needed, and none of it is trusted."""

    verdict: ClassVar[bool] = False

    steps: Sequence[Derived]
    """All chains or all lemmas. The last is the empty clause."""
    spent: Sequence[Ids]
    """For each step, the clauses that it is the last to use."""
    inputs: Mapping[int, int]
    """For the id of each input clause, its index in the formula."""
    labels: Mapping[int, str] = attrs.field(factory=dict)

    def error(self, step: Derived, cause: object) -> CertificateError:
        return CertificateError(f"{self.labels.get(step.id, f'step {step.id}')}: {cause}")

    @property
    def core(self) -> list[int]:
        """The indices of the formula's clauses that are used, in ascending order."""
        return sorted(set(self.inputs.values()))

    def renumbered(self, first: int) -> Iterator[tuple[Lemma, Ids]]:
        """Each lemma and what it spends, with inputs counted from 1 and lemmas from `first`."""
        ids = {id: index + 1 for id, index in self.inputs.items()}

        def new(old: Ids) -> Ids:
            return tuple(map(ids.__getitem__, old))

        steps = zip(cast(Sequence[Lemma], self.steps), self.spent, strict=True)
        for id, (step, spent) in enumerate(steps, first):
            cases = step.rat_hints and {ids[c]: new(hints) for c, hints in step.rat_hints.items()}
            yield Lemma(id, step.literals, new(step.hints), cases), new(spent)
            ids[step.id] = id


def refutation_from(trace: Trace, clauses: Clauses) -> Refutation:
    """Trim the trace, and fill in the hints or pivots that its format leaves out."""
    if not trace.hinted:
        from sat_replay.proof.elaboration import elaborated

        trace = elaborated(trace, clauses)
    refutation = trimmed(trace, _input_finder(trace, clauses))
    if any(type(step) is Chain and step.pivots is None for step in refutation.steps):
        return with_pivots(refutation, clauses)
    return refutation


def trimmed(trace: Trace, index_of: Callable[[int], int | None]) -> Refutation:
    """Go backwards from the empty clause. `index_of` finds an input clause in the formula."""
    if not trace.steps:
        raise CertificateError("the trace has no steps")
    every = cast(Sequence[Derived], trace.steps)
    needed, steps, spent = {every[-1].id}, [], []
    with phase("trim proof"):
        for step in reversed(every):
            if step.id not in needed:
                continue
            needed.remove(step.id)
            hints = step.hints
            if type(step) is Lemma and step.rat_hints:
                # Only the clauses that are used later have to survive a RAT step.
                cases = {id: further for id, further in step.rat_hints.items() if id in needed}
                step, hints = step._replace(rat_hints=cases), (*hints, *chain(*cases.values()))
            last_used = tuple(set(filterfalse(needed.__contains__, hints)))
            needed.update(last_used)
            steps.append(step)
            spent.append(last_used)
        inputs = {id: index for id in sorted(needed) if (index := index_of(id)) is not None}
    refutation = Refutation(steps[::-1], spent[::-1], inputs, trace.labels)
    if missing := needed - inputs.keys():
        raise _unknown_clause(trace, refutation, missing)
    return refutation


def _input_finder(trace: Trace, clauses: Clauses) -> Callable[[int], int | None]:
    inputs = trace.inputs
    if isinstance(inputs, int):
        return lambda id: id - inputs if 0 <= id - inputs < len(clauses) else None
    # The solver has sorted the literals and dropped repeats. Of equal clauses, take the first.
    indices = {frozenset(clauses[k]): k for k in reversed(range(len(clauses)))}
    return lambda id: indices.get(frozenset(inputs[id])) if id in inputs else None


def _unknown_clause(trace: Trace, refutation: Refutation, missing: set[int]) -> CertificateError:
    step, id = next(
        (step, id)
        for step in refutation.steps
        for id in chain(step.hints, *(getattr(step, "rat_hints", None) or {}).values())
        if id in missing
    )
    if isinstance(trace.inputs, Mapping) and id in trace.inputs:
        what = f"the input clause {clause_text(trace.inputs[id])}, which is not in the formula"
        return refutation.error(step, f"it uses {what}: is the trace for another formula?")
    if any(other.id == id for other in cast(Sequence[Derived], trace.steps)):
        return refutation.error(step, f"it uses step {id} before that is derived: a cycle?")
    return refutation.error(step, f"it uses clause {id}, which neither formula nor trace has")


def with_pivots(refutation: Refutation, clauses: Clauses) -> Refutation:
    """Resolve the chains on plain numbers. This finds the pivots, or the first step at fault."""
    live: dict[int, Clause] = {id: tuple(clauses[k]) for id, k in refutation.inputs.items()}
    steps = []
    with phase("find pivots") as progress:
        chains = progress.over(cast(Sequence[Chain], refutation.steps))
        for step, spent in zip(chains, refutation.spent, strict=True):
            try:
                pivots, resolvent = resolve_chain(step, live)
            except CertificateError as error:
                raise refutation.error(step, error) from None
            for id in spent:
                del live[id]
            live[step.id] = resolvent
            steps.append(step._replace(pivots=pivots))
    if resolvent:
        cause = f"it is the last, but derives {clause_text(resolvent)}, not the empty clause"
        raise refutation.error(step, f"{cause}: is the file cut?")
    return attrs.evolve(refutation, steps=steps)
