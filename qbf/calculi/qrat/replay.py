"""Turn a QRAT proof into a theorem, or into the winner's functions."""

import warnings
from collections import Counter, deque

from derived.trusted.errors import CertificateError, InputWarning
from kernel import Theorem
from qbf.calculi.qrat.checking import Checked, Levels, check_refutation, check_satisfaction
from qbf.calculi.qrat.circuits import Circuits
from qbf.calculi.skolem.replay import replay_justified
from qbf.certificates.qrat import Qrat
from qbf.certificates.strategy import Strategy
from sat_replay.naming import clause_text
from sat_replay.proof.elaboration import NoConflictError
from sat_replay.proof.packed import InputClause
from sat_replay.proof.record import Deletion, Lemma
from sat_replay.trusted.formula import Formula


def replay_qrat(formula: Formula, proof: Qrat, all_steps: bool = False) -> Theorem:
    """Return `⊢ ψ` from a satisfaction proof, or `⊢ ¬ψ` from a refutation."""
    strategy, steps = _justified_strategy(formula, proof, all_steps)
    # The steps take most of the memory, so each is freed once it has been read.
    return replay_justified(formula, strategy, (steps.popleft() for _ in range(len(steps))))


def extracted(formula: Formula, proof: Qrat, all_steps: bool = False) -> Strategy:
    """Return the Skolem or Herbrand functions, after checking the proof outside the kernel."""
    return _justified_strategy(formula, proof, all_steps)[0].normalised(formula)


def _justified_strategy(
    formula: Formula, proof: Qrat, all_steps: bool
) -> tuple[Strategy, deque[Lemma | Deletion | InputClause]]:
    """Return the winner's functions, and a propositional proof that they win."""
    if all_steps:
        _warn_of_missing_clause(formula, proof)
    levels = Levels(formula, proof)
    verdict, checked = _checked(formula, proof, levels, all_steps)
    circuits = Circuits(formula, levels, verdict)
    return circuits.strategy(checked), circuits.steps


def _checked(
    formula: Formula, proof: Qrat, levels: Levels, all_steps: bool
) -> tuple[bool, Checked]:
    """Return the verdict and the needed steps. A proof that leaves no clause claims truth."""
    if left := proof.left(formula.clauses):
        try:
            return False, check_refutation(formula, proof, levels, all_steps)
        except NoConflictError:
            example = clause_text(sorted(left[0], key=abs))
            cause = f"the proof ends with no conflict, and {len(left):,} clauses are left"
            advice = "is the file cut, or the formula undecided?"
            where = proof.place(proof.steps[-1])
            raise CertificateError(f"{where}: {cause}, such as {example}: {advice}") from None
    try:
        return True, check_satisfaction(formula, proof, levels, all_steps)
    except CertificateError as error:
        rejection = error
    try:  # a refutation may delete every clause as well, once it has reached its conflict
        refutation = check_refutation(formula, proof, levels, all_steps)
    except CertificateError:
        if _derives_empty_clause(proof):
            raise
        raise rejection from None
    if not _derives_empty_clause(proof):
        cause = f"deletes every clause, but holds only as a refutation ({rejection})"
        warnings.warn(f"{proof.source} {cause}", InputWarning, stacklevel=2)
    return False, refutation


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
