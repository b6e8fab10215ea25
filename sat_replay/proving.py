"""The public functions that take a CNF. Each gives out only what its `Question` has accepted."""

import os
from collections.abc import Callable
from contextlib import nullcontext
from typing import cast

from derived.runtime.blame import blaming_the_solver
from derived.runtime.errors import CertificateError, InternalError
from derived.runtime.output import open_output
from derived.runtime.progress import collector_paused
from derived.verdict import Question
from kernel import Theorem
from sat_replay.cnf import Cnf
from sat_replay.formats.dimacs_writer import print_dimacs
from sat_replay.formats.model import model_or_proof
from sat_replay.formats.table import TraceLike, as_trace
from sat_replay.naming import clause_text, naming
from sat_replay.objects import CnfLike, PysatFormula, as_cnf, is_pysat_formula
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.pysat_clauses import PysatClauses
from sat_replay.replay.answers import ANSWER, restricted
from sat_replay.replay.models import completed
from sat_replay.solvers.search import find_answer


@collector_paused()
def prove_unsatisfiable(
    cnf: CnfLike, trace: TraceLike | None = None, *, core: bool = False
) -> Theorem:
    """`⊢ ¬∃x…. φ`, from a solver's trace. With no trace, the SAT solver is asked for one.

    With `core`, the theorem is the stronger one in which φ has only the clauses that are used.
    Raises `CertificateError` if the trace does not prove it, and says which step fails and why.

    >>> prove_unsatisfiable([[1, 2], [3], [-1], [-2]])
    ⊢ ¬∃x1 x2 x3. (x1 ∨ x2) ∧ x3 ∧ ¬x1 ∧ ¬x2
    >>> prove_unsatisfiable([[1, 2], [3], [-1], [-2]], core=True)
    ⊢ ¬∃x1 x2. (x1 ∨ x2) ∧ ¬x1 ∧ ¬x2
    """
    return _core(as_cnf(cnf), trace)[1] if core else _answered(cnf, trace, False)


@collector_paused()
def unsatisfiable_core(cnf: CnfLike, trace: TraceLike | None = None) -> Cnf:
    """The clauses that the trace uses, in their order, once the kernel has refuted them.

    >>> unsatisfiable_core([[1, 2], [3], [-1], [-2]]).clauses
    ((1, 2), (-1,), (-2,))
    """
    return _core(as_cnf(cnf), trace)[0]


@collector_paused()
def prove_satisfiable(cnf: CnfLike, model: TraceLike | None = None) -> Theorem:
    """`⊢ ∃x…. φ`, from the true literals of a model or from a solver's output.

    With no model, the SAT solver is asked for one.

    >>> prove_satisfiable([[1, 2], [-1]], [-1, 2])
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """
    return _answered(cnf, model, True)


@collector_paused()
def decide_cnf(cnf: CnfLike) -> Theorem:
    """`⊢ ∃x…. φ` or `⊢ ¬∃x…. φ`, whichever holds, with the help of the SAT solver.

    >>> decide_cnf([[1], [-1]])
    ⊢ ¬∃x1. x1 ∧ ¬x1
    """
    return _answered(cnf, None, None)


def write_dimacs(cnf: CnfLike, path: str | os.PathLike[str]) -> None:
    """Write a DIMACS file, which is compressed if its name ends in `.gz`, `.bz2` or `.xz`."""
    written, _ = _clauses(_asked(cnf))
    with open_output(path) as stream:
        print_dimacs(stream, written.clauses, (), written.names)


def _asked(given: CnfLike) -> Cnf | PysatFormula:
    return PysatFormula(given) if is_pysat_formula(given) else as_cnf(given)


def _answered(given: CnfLike, trace: TraceLike | None, expected: bool | None) -> Theorem:
    question = Question(_asked(given))
    cnf, lift = _clauses(question.formula)
    with naming(cnf.names):
        answer = _answer(cnf, trace, expected)
        with blaming_the_solver() if trace is None else nullcontext():
            return question.answer(lift(ANSWER(cnf, answer)), expected)


def _core(cnf: Cnf, trace: TraceLike | None) -> tuple[Cnf, Theorem]:
    with naming(cnf.names):
        answer = cast(Trace | Refutation, _answer(cnf, trace, False))
        refutation = refutation_from(answer, cnf.clauses) if isinstance(answer, Trace) else answer
        core, refutation = restricted(cnf, refutation)
        if not set(core.clauses) <= set(cnf.clauses) or core.names != cnf.names:
            raise InternalError("the core is not a part of the formula")
        return core, Question(core).answer(ANSWER(core, refutation), False)


def _clauses(question: Cnf | PysatFormula) -> tuple[Cnf, Callable[[Theorem], Theorem]]:
    """The clauses that solvers speak of, and the way back from the theorem about them."""
    if isinstance(question, Cnf):
        return question, lambda theorem: theorem
    clauses = PysatClauses(question)
    return clauses.cnf, clauses.LIFT


def _answer(cnf: Cnf, trace: TraceLike | None, expected: bool | None) -> Model | Trace | Refutation:
    if trace is None:
        found = find_answer(cnf)
        if expected is False and isinstance(found, Model):
            literals = clause_text(completed(cnf, found.literals))
            raise CertificateError(f"the formula is satisfiable: the SAT solver found {literals}")
        if expected and not found.verdict:
            raise CertificateError("the formula is unsatisfiable: call prove_unsatisfiable")
        return found
    given = as_trace(trace, expected)
    answer = model_or_proof(cnf, given) if isinstance(given, Trace) else given
    if answer.verdict != expected:
        if answer.verdict:
            raise CertificateError("this is a model, not a refutation: call prove_satisfiable")
        raise CertificateError("this is a refutation, not a model: call prove_unsatisfiable")
    return answer
