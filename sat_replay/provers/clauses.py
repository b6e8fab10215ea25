"""Prove that clauses are satisfiable or not, from a given answer or from the SAT solver's."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import cast

from derived.host.progress import announcing_rejection
from derived.trusted.errors import CertificateError
from kernel import Theorem
from sat_replay.formats.model import model_or_proof
from sat_replay.formats.table import TraceLike, as_trace
from sat_replay.naming import clause_text, naming
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation
from sat_replay.provers.pysat_clauses import PysatClauses
from sat_replay.replay.answers import ANSWER, needed_steps, restricted
from sat_replay.replay.models import total_assignment
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.solvers.search import find_answer
from sat_replay.trusted.formula import Cnf, Formula
from sat_replay.trusted.objects import PysatFormula


def prove_clauses(
    asked: Formula | PysatFormula, trace: TraceLike | None, expected: bool | None, all_steps: bool
) -> Theorem:
    """Return `⊢ ∃x…. φ` or its negation, from the trace or model, or else from the SAT solver."""
    cnf, lift = clauses_of(asked)
    with naming(cnf.names), announcing_rejection(cnf):
        answer = _solver_answer(cnf, trace, expected, all_steps)
        with blaming_the_solver() if trace is None else nullcontext():
            return lift(ANSWER(cnf, answer, all_steps))


def refute_core(cnf: Formula, trace: TraceLike | None, all_steps: bool) -> tuple[Cnf, Theorem]:
    """Return the clauses that the refutation uses, and the theorem that refutes just those."""
    with naming(cnf.names), announcing_rejection(cnf):
        answer = cast(Trace | Refutation, _solver_answer(cnf, trace, False, all_steps))
        core, refutation = restricted(cnf, needed_steps(cnf, answer, all_steps))
        return core, ANSWER(core, refutation)


def clauses_of(asked: Formula | PysatFormula) -> tuple[Formula, Callable[[Theorem], Theorem]]:
    """Return the formula's clauses, and a rule from the theorem about them to that about it."""
    if isinstance(asked, Formula):
        return asked, lambda theorem: theorem
    clauses = PysatClauses(asked)
    return clauses.cnf, clauses.LIFT


def _solver_answer(
    cnf: Formula, trace: TraceLike | None, expected: bool | None, all_steps: bool
) -> Model | Trace | Refutation:
    """Read the answer, or find one. It is an error if it is not of the `expected` kind."""
    if trace is None:
        found = find_answer(cnf)
        if expected is False and isinstance(found, Model):
            literals = clause_text(total_assignment(cnf, found.literals))
            raise CertificateError(f"the formula is satisfiable: the SAT solver found {literals}")
        if expected and not found.verdict:
            raise CertificateError("the formula is unsatisfiable: call prove_unsatisfiable")
        return found
    given = as_trace(trace, expected, all_steps)
    answer = model_or_proof(cnf, given) if isinstance(given, Trace) else given
    if answer.verdict != expected:
        if answer.verdict:
            raise CertificateError("this is a model, not a refutation: call prove_satisfiable")
        raise CertificateError("this is a refutation, not a model: call prove_unsatisfiable")
    return answer
