"""Warn of flaws that DRAT and FRAT forgive, but that a solver's author wants to know of."""

from collections import Counter
from collections.abc import Iterable, Mapping

from derived.host.phases import Phase
from derived.host.progress import phase
from sat_replay.naming import clause_text
from sat_replay.proof.packed import InputClause, Packed
from sat_replay.proof.record import (
    Clauses,
    Deletion,
    Lemma,
    Trace,
    is_tautology,
    lrat_hints,
    place,
    warn,
)
from sat_replay.proof.resolution import in_unit_order
from sat_replay.proof.witness import clause_and_witness
from sat_replay.trusted.clauses import Clause


def warn_of_bookkeeping(trace: Trace, clauses: Clauses) -> None:
    """Warn of the first deletion of an absent clause, and of the first lemma with wrong hints."""
    steps, copies = Packed.of(trace.steps), Counter(map(_sorted, clauses))
    by_id: dict[int, Clause] = {}
    absent, wrong = list[str](), list[str]()
    with phase(Phase.CHECK_ALL_STEPS, len(steps)) as progress:
        for line, step in steps.every_with_line():
            clause = _sorted(step.literals or ())
            if isinstance(step, InputClause):
                by_id[step.id] = clause
                continue
            if isinstance(step, Lemma):
                if (step.hints or step.rat_hints) and not _hints_suffice(step, by_id, copies):
                    where = place(trace.source, line)
                    wrong.append(f"{where}lemma {step.id}: its hints are wrong or incomplete")
                if steps.has_witnesses and len(clause) < len(step.literals):
                    copies[_sorted(clause_and_witness(step.literals)[0])] += 1
                copies[clause] += 1  # a repeated literal need not open a witness
                if trace.format == "FRAT":
                    by_id[step.id] = clause
            elif isinstance(step, Deletion) and not _remove(clause, copies):
                where = place(trace.source, line)
                absent.append(f"{where}{clause_text(step.literals)} is deleted, but is not there")
            progress.advance()
    for first, *others in filter(None, [absent, wrong]):
        warn(f"{first} (and {len(others):,} more like it)" if others else first)


def _sorted(literals: Iterable[int]) -> Clause:
    return tuple(sorted(set(literals)))


def _remove(clause: Clause, copies: Counter[Clause]) -> bool:
    """Take one copy of the clause away, and tell whether there was one."""
    count = copies.pop(clause, 0)
    if count > 1:
        copies[clause] = count - 1
    return count > 0


def _hints_suffice(lemma: Lemma, by_id: Mapping[int, Clause], copies: Counter[Clause]) -> bool:
    """Tell whether the hints are live, and in some order show the lemma or each of its cases."""
    if not all(by_id.get(abs(id)) in copies for id in lrat_hints(lemma)):
        return False
    cases = [
        ([*lemma.literals, *(a for a in by_id[id] if -a not in lemma.literals[:1])], hints)
        for id, hints in (lemma.rat_hints or {}).items()
    ]
    return all(
        is_tautology(false) or in_unit_order(false, (*lemma.hints, *hints), by_id)
        for false, hints in cases or [([*lemma.literals], ())]
    )
