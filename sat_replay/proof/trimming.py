"""Trim a trace to the steps that its empty clause needs, and tie it to the formula's clauses."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain, filterfalse, pairwise
from typing import Any, ClassVar

import attrs

from derived.host.compiled import compiled_version
from derived.host.limits import check_time
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from sat_replay.naming import clause_text
from sat_replay.proof.blocks import trim
from sat_replay.proof.hints import check_hints_exist
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import (
    Chain,
    Clauses,
    Deletion,
    Ids,
    Lemma,
    Trace,
    lrat_hints,
    lrat_lemma,
    place,
)
from sat_replay.proof.resolution import resolve_chain
from sat_replay.trusted.clauses import Clause

Derived = Chain | Lemma


@attrs.frozen(repr=False)
class Refutation:
    """A proof that is ready for the replay: every step has its hints or pivots."""

    verdict: ClassVar[bool] = False

    steps: Packed
    """All chains or all lemmas, up to the empty clause. A clause is deleted after its last use."""
    inputs: Mapping[int, int]
    """For the id of each input clause, its index in the formula."""
    labels: Mapping[int, str] = attrs.field(factory=dict)
    source: str = "the trace"
    all_steps: bool = False
    """Whether the steps and deletions are the trace's own, untrimmed, and must all be right."""

    def error(self, step: Derived, cause: object) -> CertificateError:
        """Return the error that blames a step, with its line if it has one."""
        where = place(self.source, self.steps.line_of(step))
        label = self.labels.get(step.id, f"step {step.id}")
        return CertificateError(f"{where}{label}: {cause}").at(step.id)

    @property
    def core(self) -> list[int]:
        """The indices of the formula's clauses that are used, in ascending order."""
        return sorted(set(self.inputs.values()))

    def with_spent(self) -> Iterator[tuple[Any, Ids]]:
        """Yield each step, with the ids of the clauses that it is the last to use."""
        for step, following in pairwise(chain(self.steps.every(), [None])):
            if not isinstance(step, Deletion):
                yield step, following.ids if isinstance(following, Deletion) else ()

    def renumbered(self, first: int) -> Iterator[tuple[Lemma, Ids]]:
        """Yield what `with_spent` does, with inputs counted from 1 and lemmas from `first`."""
        ids = {id: index + 1 for id, index in self.inputs.items()}
        for id, (step, spent) in enumerate(self.with_spent(), first):
            hints = tuple([ids[n] if n > 0 else -ids.get(-n, id) for n in lrat_hints(step)])
            yield lrat_lemma(id, step.literals, hints), tuple(map(ids.pop, spent))
            ids[step.id] = id


def refutation_from(trace: Trace, clauses: Clauses, all_steps: bool = False) -> Refutation:
    """Trim the trace, and fill in the hints or pivots that its format leaves out.

    With `all_steps`, a trace with hints stays whole, and `REPLAY` checks its steps.
    """
    trace = _clausal(trace, clauses, all_steps)
    if all_steps and trace.hinted:
        return _untrimmed(trace, clauses)
    if not trace.hinted:
        from sat_replay.proof.elaboration import elaborated

        trace = elaborated(trace, clauses, all_steps)
    refutation = trimmed(trace, _input_finder(trace, clauses))
    return _with_any_pivots(refutation, trace, clauses)


def _untrimmed(trace: Trace, clauses: Clauses) -> Refutation:
    """Return a trace with hints as it stands, for a replay that checks every step."""
    stated, index_of = trace.inputs, _input_finder(trace, clauses)
    ids = range(stated, stated + len(clauses)) if isinstance(stated, int) else stated
    inputs = {id: index for id in ids if (index := index_of(id)) is not None}
    if isinstance(stated, Mapping) and trace.format != "MiniSat":  # which simplifies its inputs
        for id in filterfalse(inputs.__contains__, stated):
            raise trace.error(id, f"{clause_text(stated[id])} is not in the formula")
    refutation = Refutation(_packed(trace), inputs, trace.labels, trace.source, all_steps=True)
    return _with_any_pivots(refutation, trace, clauses)


def _clausal(trace: Trace, clauses: Clauses, all_steps: bool) -> Trace:
    """Turn steps about XORs, and leaves that are definitions, into lemmas."""
    if trace.xors:
        from sat_replay.proof.xors import without_xors

        return without_xors(trace, dict(enumerate(clauses, 1)) if trace.hinted else {}, all_steps)
    if trace.format == "TraceCheck":
        from sat_replay.proof.extensions import with_definitions

        return with_definitions(trace, clauses)
    return trace


def _with_any_pivots(refutation: Refutation, trace: Trace, clauses: Clauses) -> Refutation:
    """Fill in the pivots if the trace has chains that lack them, as zChaff's do."""
    if not isinstance(trace.steps, Packed):
        chains = {step.id: step for step in trace.steps if isinstance(step, Chain)}
        if any(step.pivots is None for step in chains.values()):
            return with_pivots(refutation, clauses, chains)
    return refutation


def trimmed(trace: Trace, index_of: Callable[[int], int | None]) -> Refutation:
    """Keep the steps that the last one needs. `index_of` gives an input id's formula index."""
    if not trace.steps:
        raise CertificateError("the trace has no steps")
    every, steps = _packed(trace), Packed()
    needed = {every.last_id}
    with phase(Phase.TRIM_PROOF, every.numbers) as progress:
        for block in every.blocks(backwards=True):
            steps.add(compiled_version(trim)(block, needed))
            progress.advance(len(block))
        steps.reverse_blocks(every.last_id)
        inputs = {id: index for id in sorted(needed) if (index := index_of(id)) is not None}
    refutation = Refutation(steps, inputs, trace.labels, trace.source)
    if missing := needed - inputs.keys():
        raise _unknown_clause(trace, refutation, missing)
    return refutation


def _packed(trace: Trace) -> Packed:
    if isinstance(trace.steps, Packed):
        return trace.steps
    lines = trace.lines
    return Packed.with_lines((lines.get(getattr(step, "id", 0), 0), step) for step in trace.steps)


def _input_finder(trace: Trace, clauses: Clauses) -> Callable[[int], int | None]:
    """Return a function from the id of an input clause to its index in the formula, or None."""
    inputs = trace.inputs
    if isinstance(inputs, int):
        return lambda id: id - inputs if 0 <= id - inputs < len(clauses) else None
    # The solver has sorted the literals and dropped repeats. Of equal clauses, take the first.
    indices = {frozenset(clauses[k]): k for k in reversed(range(len(clauses)))}
    return lambda id: indices.get(frozenset(inputs[id])) if id in inputs else None


def _unknown_clause(trace: Trace, refutation: Refutation, missing: set[int]) -> CertificateError:
    """Return the error for the first step that uses one of the `missing` ids."""
    step, id = next(
        (step, id)
        for step in refutation.steps
        for id in chain(step.hints, *(getattr(step, "rat_hints", None) or {}).values())
        if id in missing
    )
    if isinstance(trace.inputs, Mapping) and id in trace.inputs:
        what = f"the input clause {clause_text(trace.inputs[id])}, which is not in the formula"
        return refutation.error(step, f"it uses {what}: is the trace for another formula?")
    if any(getattr(other, "id", None) == id for other in trace.steps):
        return refutation.error(step, f"it uses step {id} before that is derived: a cycle?")
    return refutation.error(step, f"it uses clause {id}, which neither formula nor trace has")


def with_pivots(
    refutation: Refutation, clauses: Clauses, stated: Mapping[int, Chain] | None = None
) -> Refutation:
    """Fill in the pivots by resolving the chains on plain numbers, or raise at the first wrong one.

    `stated` has the chains as the trace gives them, with the resolvents that it claims.
    """
    live: dict[int, Clause] = {id: tuple(clauses[k]) for id, k in refutation.inputs.items()}

    def resolved() -> Iterator[Chain | Deletion]:
        for step, spent in refutation.with_spent():
            check_time()
            try:
                check_hints_exist(step, live)
                pivots, resolvent = resolve_chain((stated or {}).get(step.id, step), live)
            except CertificateError as error:
                raise refutation.error(step, error) from None
            for id in spent:
                del live[id]
            live[step.id] = resolvent
            yield step._replace(pivots=pivots)
            if spent:
                yield Deletion((), spent)
        if resolvent and not refutation.all_steps:
            cause = f"it is the last, but derives {clause_text(resolvent)}, not the empty clause"
            raise refutation.error(step, f"{cause}: is the file cut?")

    with phase(Phase.FIND_PIVOTS):
        return attrs.evolve(refutation, steps=Packed.of(resolved()))
