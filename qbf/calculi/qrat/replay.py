"""From a QRAT proof to a theorem, or to the winner's functions."""

from collections import deque

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from kernel import Theorem
from qbf.calculi.qrat.checking import Checked, Levels, Refuter, check_satisfaction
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
    """`⊢ ψ` from a satisfaction proof, or `⊢ ¬ψ` from a refutation."""
    strategy, steps = _justified_strategy(formula, proof, all_steps)
    spent = (steps.popleft() for _ in range(len(steps)))  # they are most of the memory
    return replay_justified(formula, strategy, spent)


def extracted(formula: Formula, proof: Qrat, all_steps: bool = False) -> Strategy:
    return _justified_strategy(formula, proof, all_steps)[0].normalised(formula)


def _justified_strategy(
    formula: Formula, proof: Qrat, all_steps: bool
) -> tuple[Strategy, deque[Lemma | Deletion | InputClause]]:
    levels = Levels(formula, proof)
    verdict, checked = _checked(formula, proof, levels, all_steps)
    circuits = Circuits(formula, levels, verdict)
    return circuits.strategy(checked), circuits.steps


def _checked(
    formula: Formula, proof: Qrat, levels: Levels, all_steps: bool
) -> tuple[bool, Checked]:
    """A satisfaction proof leaves no clause. But Bloqqer's refutations may tidy up as well."""
    left, fault = proof.left(formula.clauses), None
    if not left:
        try:
            return True, check_satisfaction(formula, proof, levels, all_steps)
        except CertificateError as error:
            fault = error
    refuter = Refuter(formula, proof, levels, all_steps)
    try:
        with phase(Phase.FIND_HINTS):
            return False, refuter.checked()
    except CertificateError as error:
        if refuter.reached_conflict or (left and not isinstance(error, NoConflictError)):
            raise
        if fault:
            raise fault from None
    remaining = f"{len(left):,} clauses are left, such as {clause_text(sorted(left[0], key=abs))}"
    cause = (
        f"the proof ends with no conflict, and {remaining}: is the file cut, or the formula "
        "undecided?"
    )
    raise CertificateError(f"{proof.source}: {cause}")
