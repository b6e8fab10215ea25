"""Theorems about a CNF: from a trace, from a model, or from the SAT solver."""

import operator
import os
from collections.abc import Iterable, Sequence
from typing import Protocol

import attrs

from derived.connectives import LIST_CONJ, Conjuncts
from derived.elimination import Definitions
from derived.errors import CertificateError, InputError
from derived.progress import collector_paused
from derived.resolution import CLAUSE, Literals
from derived.verdict import verdict
from kernel import ASSUME, CUT, Term, Theorem
from sat_replay.cnf import Cnf, CnfLike, as_cnf
from sat_replay.faults import raise_first_fault
from sat_replay.files import InputFile, Source
from sat_replay.models import SATISFIED, completed
from sat_replay.refutation import Refutation, refutation_from
from sat_replay.replay import REPLAY
from sat_replay.search import find_answer
from sat_replay.traces import Model, Trace, read_trace
from sat_replay.traces.record import clause_text


class Matrix(Protocol):
    """Clauses with their terms, as a `Cnf` and a QBF have them."""

    @property
    def clauses(self) -> Sequence[Sequence[int]]: ...
    @property
    def literals(self) -> Literals: ...
    @property
    def matrix(self) -> Term: ...


@collector_paused()
def prove_unsatisfiable(
    cnf: CnfLike, trace: Trace | Model | Source | None = None, *, core: bool = False
) -> Theorem:
    """`⊢ ¬∃x…. φ`, from a solver's trace. With no trace, the SAT solver is asked for one.

    With `core`, the theorem is the stronger one in which φ has only the clauses that are used.
    Raises `CertificateError` if the trace does not prove it, and says which step fails and why.

    >>> prove_unsatisfiable([[1, 2], [3], [-1], [-2]])
    ⊢ ¬∃x1 x2 x3. (x1 ∨ x2) ∧ x3 ∧ ¬x1 ∧ ¬x2
    >>> prove_unsatisfiable([[1, 2], [3], [-1], [-2]], core=True)
    ⊢ ¬∃x1 x2. (x1 ∨ x2) ∧ ¬x1 ∧ ¬x2
    """
    cnf = as_cnf(cnf)
    refutation = _refutation(cnf, trace)
    if core:
        cnf, refutation = restricted(cnf, refutation)
    return UNSATISFIABLE(cnf, CONTRADICTION(cnf, refutation))


@collector_paused()
def unsatisfiable_core(cnf: CnfLike, trace: Trace | Model | Source | None = None) -> Cnf:
    """The clauses that the trace uses, in their order, once the kernel has refuted them.

    >>> unsatisfiable_core([[1, 2], [3], [-1], [-2]]).clauses
    ((1, 2), (-1,), (-2,))
    """
    cnf = as_cnf(cnf)
    core, refutation = restricted(cnf, _refutation(cnf, trace))
    UNSATISFIABLE(core, CONTRADICTION(core, refutation))
    return core


@collector_paused()
def prove_satisfiable(
    cnf: CnfLike, model: Iterable[int] | Model | Trace | Source | None = None
) -> Theorem:
    """`⊢ ∃x…. φ`, from the true literals of a model or from a solver's output.

    With no model, the SAT solver is asked for one.

    >>> prove_satisfiable([[1, 2], [-1]], [-1, 2])
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """
    cnf = as_cnf(cnf)
    if isinstance(model, str | os.PathLike | InputFile):
        model = read_trace(model)
    if model is None:
        answer = find_answer(cnf)
        if isinstance(answer, Refutation):
            raise CertificateError("the formula is unsatisfiable: call prove_unsatisfiable")
        model = answer
    if isinstance(model, Trace):
        raise CertificateError("this is a refutation, not a model: call prove_unsatisfiable")
    literals = model.literals if isinstance(model, Model) else _literals(model)
    theorem = SATISFIED(cnf, literals)
    verdict(cnf.term, theorem)
    return theorem


@collector_paused()
def decide_cnf(cnf: CnfLike) -> Theorem:
    """`⊢ ∃x…. φ` or `⊢ ¬∃x…. φ`, whichever holds, with the help of the SAT solver.

    >>> decide_cnf([[1], [-1]])
    ⊢ ¬∃x1. x1 ∧ ¬x1
    """
    cnf = as_cnf(cnf)
    answer = find_answer(cnf)
    if isinstance(answer, Model):
        return prove_satisfiable(cnf, answer)
    return UNSATISFIABLE(cnf, CONTRADICTION(cnf, answer))


def _literals(model: Iterable[int]) -> frozenset[int]:
    try:
        return frozenset(map(operator.index, model))
    except TypeError as error:
        raise InputError(f"a model is a list of the literals that are true: {error}") from None


def _refutation(cnf: Cnf, trace: Trace | Model | Source | None) -> Refutation:
    if trace is None:
        answer = find_answer(cnf)
        if isinstance(answer, Model):
            literals = clause_text(completed(cnf, answer.literals))
            raise CertificateError(f"the formula is satisfiable: the SAT solver found {literals}")
        return answer
    if not isinstance(trace, Trace | Model):
        trace = read_trace(trace)
    if isinstance(trace, Model):
        raise CertificateError("this is a model, not a refutation: call prove_satisfiable")
    return refutation_from(trace, cnf.clauses)


def restricted(cnf: Cnf, refutation: Refutation) -> tuple[Cnf, Refutation]:
    """The core, and the same refutation as one of the core."""
    positions = {index: k for k, index in enumerate(refutation.core)}
    inputs = {id: positions[index] for id, index in refutation.inputs.items()}
    return Cnf(cnf.clauses[index] for index in positions), attrs.evolve(refutation, inputs=inputs)


@collector_paused()
def CONTRADICTION(cnf: Matrix, trace: Trace | Refutation) -> Theorem:
    """`φ ⊢ ⊥`, where φ is the conjunction of the clauses."""
    clauses = cnf.clauses
    refutation = refutation_from(trace, clauses) if isinstance(trace, Trace) else trace
    conjuncts = Conjuncts(ASSUME(cnf.matrix), len(clauses))

    def premise(index: int) -> Theorem:
        return CLAUSE(conjuncts[index], len(clauses[index]))

    theorem = REPLAY(refutation, clauses, cnf.literals, premise)
    if theorem.hypotheses != {cnf.matrix}:
        raise_first_fault(refutation, clauses)
        raise CertificateError(f"the trace proves only {theorem}")
    return theorem


def FROM_CORE(cnf: Cnf, indices: Sequence[int], contradiction: Theorem) -> Theorem:
    """From `core ⊢ ⊥` to `φ ⊢ ⊥`, where the core has the clauses of these indices."""
    conjuncts = Conjuncts(ASSUME(cnf.matrix), len(cnf.clauses))
    return CUT([LIST_CONJ([conjuncts[index] for index in indices])], contradiction)


def UNSATISFIABLE(cnf: Cnf, contradiction: Theorem) -> Theorem:
    """From `φ ⊢ ⊥` to `⊢ ¬∃x…. φ`."""
    theorem = Definitions(cnf.term, {}).REFUTE(contradiction)
    verdict(cnf.term, theorem)
    return theorem
