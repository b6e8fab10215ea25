"""From a QRAT proof to a theorem, or to the winner's functions."""

from collections import deque

from derived.runtime.errors import CertificateError
from derived.runtime.progress import phase
from kernel import Theorem
from qbf.calculi.qrat.checking import Checked, Levels, Refuter, check_satisfaction
from qbf.calculi.qrat.circuits import Circuits
from qbf.calculi.skolem.replay import replay_justified
from qbf.certificates.qrat import Qrat
from qbf.certificates.strategy import Strategy
from qbf.formulas.formula import Formula
from sat_replay.naming import clause_text
from sat_replay.proof.elaboration import NoConflictError
from sat_replay.proof.packed import InputClause
from sat_replay.proof.record import Deletion, Lemma


def replay_qrat(formula: Formula, proof: Qrat) -> Theorem:
    """`⊢ ψ` from a satisfaction proof, or `⊢ ¬ψ` from a refutation."""
    strategy, steps = _justified_strategy(formula, proof)
    spent = (steps.popleft() for _ in range(len(steps)))  # they are most of the memory
    return replay_justified(formula, strategy, spent)


def extracted(formula: Formula, proof: Qrat) -> Strategy:
    return _justified_strategy(formula, proof)[0].normalised(formula)


def _justified_strategy(
    formula: Formula, proof: Qrat
) -> tuple[Strategy, deque[Lemma | Deletion | InputClause]]:
    levels = Levels(formula, proof)
    verdict, checked = _checked(formula, proof, levels)
    circuits = Circuits(formula, levels, verdict)
    return circuits.strategy(checked), circuits.steps


def _checked(formula: Formula, proof: Qrat, levels: Levels) -> tuple[bool, Checked]:
    """A satisfaction proof leaves no clause. But Bloqqer's refutations may tidy up as well."""
    left, fault = proof.left(formula.clauses), None
    if not left:
        try:
            return True, check_satisfaction(formula, proof, levels)
        except CertificateError as error:
            fault = error
    refuter = Refuter(formula, proof, levels)
    try:
        with phase("find hints"):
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
