"""Check a whole QRAT proof outside the kernel, in the direction that its verdict needs."""

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from derived.trusted.errors import CertificateError, InputWarning
from qbf.calculi.qrat.checking import check_additions, check_deletions
from qbf.calculi.qrat.levels import Levels
from qbf.calculi.qrat.simplified import check_clauses, check_nothing_moved_out
from qbf.calculi.qrat.stages import Stages, in_stages
from qbf.certificates.qrat import Qrat
from sat_replay.naming import clause_text
from sat_replay.proof.elaboration import NoConflictError
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class Plan(NamedTuple):
    """A proof that has been checked on plain numbers, in the direction that a verdict needs."""

    verdict: bool
    """True if the simplified formula is to imply the original, and False for the converse."""
    levels: Levels
    stages: Stages


def simplifying_plan(
    formula: Formula, proof: Qrat, simplified: Formula, verdict: bool, all_steps: bool = False
) -> Plan:
    """Check that the proof carries this verdict from the simplified formula to the original."""
    if all_steps:
        _warn_of_missing_clause(formula, proof)
    levels = Levels(formula, proof, backwards=verdict)
    if () in simplified.clauses and not verdict:  # a refutation need not say what it leaves
        return _refuting_plan(formula, proof, all_steps)
    check_clauses(formula, proof, simplified, levels)
    if verdict:
        return _backwards(formula, proof, levels, all_steps)
    check_nothing_moved_out(proof, simplified, levels)
    goals = [clause for clause in simplified.clauses if not is_tautology(clause)]
    return _forwards(formula, proof, goals, levels, all_steps)


def deciding_plan(formula: Formula, proof: Qrat, all_steps: bool = False) -> Plan:
    """Check a proof that decides the formula. One that leaves no clause claims truth."""
    if all_steps:
        _warn_of_missing_clause(formula, proof)
    if proof.left(formula.clauses):
        return _refuting_plan(formula, proof, all_steps)
    try:
        return _backwards(formula, proof, Levels(formula, proof, backwards=True), all_steps)
    except CertificateError as error:
        rejection = error
    try:  # a refutation may delete every clause as well, once it has reached its conflict
        refutation = _refuting_plan(formula, proof, all_steps)
    except CertificateError:
        if _derives_empty_clause(proof):
            raise
        raise rejection from None
    if not _derives_empty_clause(proof):
        cause = f"deletes every clause, but holds only as a refutation ({rejection})"
        warnings.warn(f"{proof.source} {cause}", InputWarning, stacklevel=2)
    return refutation


def _refuting_plan(formula: Formula, proof: Qrat, all_steps: bool) -> Plan:
    try:
        return _forwards(formula, proof, None, Levels(formula, proof, backwards=False), all_steps)
    except NoConflictError:
        if not (left := proof.left(formula.clauses)):
            raise
        example = clause_text(sorted(left[0], key=abs))
        cause = f"the proof ends with no conflict, and {len(left):,} clauses are left"
        advice = "is the file cut, or the formula undecided?"
        where = proof.place(proof.steps[-1])
        raise CertificateError(f"{where}: {cause}, such as {example}: {advice}") from None


def _forwards(
    formula: Formula, proof: Qrat, goals: Sequence[Clause] | None, levels: Levels, all_steps: bool
) -> Plan:
    checked = check_additions(formula, proof, goals, levels, all_steps)
    return Plan(False, levels, in_stages(checked, proof, levels))


def _backwards(formula: Formula, proof: Qrat, levels: Levels, all_steps: bool) -> Plan:
    return Plan(True, levels, Stages([], check_deletions(formula, proof, levels, all_steps)))


def _warn_of_missing_clause(formula: Formula, proof: Qrat) -> None:
    """Warn of the first step that deletes or reduces a clause which is not there."""
    live = Counter(map(frozenset, formula.clauses))
    for step in proof.steps:
        if step.kind != "a":
            if not live[clause := frozenset(step.literals)]:
                cause = f"{clause_text(step.literals)} is deleted, but is not one of the clauses"
                warnings.warn(f"{proof.place(step)}: {cause}", InputWarning, stacklevel=2)
                return
            live[clause] -= 1
        if step.kind != "d":
            live[frozenset(step.added)] += 1


def _derives_empty_clause(proof: Qrat) -> bool:
    return any(step.kind != "d" and not step.added for step in proof.steps)
