"""Check every step of a trace with hints, on plain numbers, for the authors of solvers."""

from collections.abc import Callable, Mapping

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from sat_replay.naming import clause_text
from sat_replay.proof.hints import check_step, intended_clause
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import (
    Chain,
    Clauses,
    Deletion,
    Lemma,
    Trace,
    is_tautology,
    lrat_hints,
    place,
    warn,
)
from sat_replay.proof.resolution import reaches_conflict
from sat_replay.trusted.clauses import Clause


def audit(trace: Trace, clauses: Clauses, index_of: Callable[[int], int | None]) -> None:
    """Raise `CertificateError` at the first wrong step, or if the empty clause never comes."""
    stated = trace.inputs
    ids = range(stated, stated + len(clauses)) if isinstance(stated, int) else stated
    live: dict[int, Clause] = {}
    for id in ids:
        if (index := index_of(id)) is not None:
            live[id] = tuple(clauses[index])
        elif isinstance(stated, Mapping) and trace.format != "MiniSat":  # which simplifies them
            raise trace.error(id, f"{clause_text(stated[id])} is not in the formula")
    deleted: set[int] = set()
    last, refuted = "the trace has no steps", False
    with phase(Phase.CHECK_ALL_STEPS) as progress:
        listed = ((trace.lines.get(getattr(step, "id", 0), 0), step) for step in trace.steps)
        for line, step in (
            trace.steps.every_with_line() if isinstance(trace.steps, Packed) else listed
        ):
            where = place(trace.source, line)
            if isinstance(step, Deletion):
                for id in step.ids:
                    if id not in live:
                        warn(f"{where}clause {id} is deleted, but is not there")
                deleted.update(id for id in step.ids if live.pop(id, None) is not None)
            elif isinstance(step, Chain | Lemma):
                try:
                    live[step.id] = _derived(step, live, deleted)
                except CertificateError as error:
                    raise CertificateError(f"{where}{trace.label(step.id)}: {error}").at(
                        step.id
                    ) from None
                last = f"every step is right, but {trace.label(step.id)} is the last"
                refuted = not live[step.id]
                progress.advance()
    if not refuted:
        raise CertificateError(f"{last}, and the empty clause has not come: is the file cut?")


def _derived(step: Chain | Lemma, live: Mapping[int, Clause], deleted: set[int]) -> Clause:
    for id in step.hints if isinstance(step, Chain) else map(abs, lrat_hints(step)):
        if id not in live and not (
            isinstance(step, Lemma) and id == step.id and id not in step.hints
        ):
            cause = "which has been deleted" if id in deleted else "which is not there"
            raise CertificateError(f"it uses clause {id}, {cause}")
    clause = check_step(step, live)
    if isinstance(step, Chain):
        return clause
    _, witness = intended_clause(step, live)
    false = set(clause)
    if is_tautology(clause) or reaches_conflict(false, step.hints, live):
        return clause
    if not clause:
        raise CertificateError("its hints reach no conflict")
    endangered = set(witness.endangered)
    for id, other in (*live.items(), (step.id, clause)):
        if not endangered.isdisjoint(other) and (rest := witness.image(other)) is not None:
            assumed, hints = false.union(rest), (step.rat_hints or {}).get(id, ())
            if not is_tautology([*assumed]) and not reaches_conflict(assumed, hints, live):
                raise witness.failure(id, other)
    return clause
