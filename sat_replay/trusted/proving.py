"""The public functions for CNFs and tautologies. Each compares its theorem with what was asked."""

import os
from collections.abc import Iterable

from derived.host.limits import checking_all_steps
from derived.host.progress import collector_paused
from derived.trusted.errors import InternalError
from derived.trusted.output import open_output
from kernel import Term, Theorem
from sat_replay.formats.dimacs_writer import print_dimacs
from sat_replay.formats.table import TraceLike
from sat_replay.provers.assumptions import prove_clause
from sat_replay.provers.clauses import clauses_of, prove_clauses, refute_core
from sat_replay.provers.tautology import clauses_of_term, prove_by_certificate, prove_by_sat
from sat_replay.trusted.clauses import checked_clauses
from sat_replay.trusted.formula import Cnf, Formula
from sat_replay.trusted.objects import (
    CnfLike,
    PysatFormula,
    as_boolean_term,
    as_cnf,
    is_pysat_formula,
)
from sat_replay.trusted.question import Question


@collector_paused()
def prove_unsatisfiable(
    cnf: CnfLike, trace: TraceLike | None = None, *, core: bool = False
) -> Theorem:
    """Return `⊢ ¬∃x…. φ`, from a solver's trace. With no trace, the SAT solver is asked for one.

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
    """Return the clauses that the trace uses, in their order, once the kernel has refuted them.

    >>> unsatisfiable_core([[1, 2], [3], [-1], [-2]]).clauses
    ((1, 2), (-1,), (-2,))
    """
    return _core(as_cnf(cnf), trace)[0]


@collector_paused()
def prove_satisfiable(cnf: CnfLike, model: TraceLike | None = None) -> Theorem:
    """Return `⊢ ∃x…. φ`, from the true literals of a model or from a solver's output.

    With no model, the SAT solver is asked for one.

    >>> prove_satisfiable([[1, 2], [-1]], [-1, 2])
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """
    return _answered(cnf, model, True)


@collector_paused()
def decide_cnf(cnf: CnfLike) -> Theorem:
    """Return `⊢ ∃x…. φ` or `⊢ ¬∃x…. φ`, whichever holds, with the help of the SAT solver.

    >>> decide_cnf([[1], [-1]])
    ⊢ ¬∃x1. x1 ∧ ¬x1
    """
    return _answered(cnf, None, None)


@collector_paused()
def prove_implied(cnf: CnfLike, clause: Iterable[int], proof: TraceLike | None = None) -> Theorem:
    """Return `φ ⊢ clause`, where φ is `cnf.matrix`, the conjunction of the clauses.

    `proof` refutes the formula followed by the clause's negated literals as unit clauses. It may be
    what PySAT's `get_proof()` gives after solving with those as assumptions. With none, the SAT
    solver is asked for one. A clause that does not follow raises `CounterexampleError`.
    To build φ only once for many calls, pass the same `Cnf`.

    >>> prove_implied([[-1, 2], [-2, 3]], [-1, 3])
    (¬x1 ∨ x2) ∧ (¬x2 ∨ x3) ⊢ ¬x1 ∨ x3
    """
    formula, (literals,) = as_cnf(cnf), checked_clauses([clause])
    matrix, claim = formula.matrix, formula.literals.disjunction(literals)
    theorem = prove_clause(formula, literals, proof, checking_all_steps())
    if type(theorem) is Theorem and theorem.hypotheses == {matrix} and theorem.conclusion is claim:
        return theorem
    raise InternalError(f"the replay proved {theorem}, and not that the formula implies {claim}")


@collector_paused()
def prove_tautology(term: Term | str, certificate: TraceLike | None = None) -> Theorem:
    """Return `⊢ term`, if its connectives make it true whatever its atoms are.

    The connectives are ⊤, ⊥, ¬, ∧, ∨, ⇒, ⇔ and `if`. Any other subterm is an atom. A `certificate`
    is a solver's answer for the file that `write_dimacs` writes for `¬term`. With none, the SAT
    solver is asked for one.

    >>> prove_tautology(parse("((p ⇒ ∀x. x) ⇒ p) ⇒ p"))
    ⊢ ((p ⇒ ∀x. x) ⇒ p) ⇒ p
    >>> try:
    ...     prove_tautology(parse("p ∨ q ⇒ p"))
    ... except CounterexampleError as error:
    ...     error.counterexample, error.theorem
    ({p: False, q: True}, ⊢ ¬p ∧ q ⇒ ¬(p ∨ q ⇒ p))
    """
    question = Question(formula := as_boolean_term("prove_tautology", term))
    if certificate is None:
        return question.answer(prove_by_sat(formula), True)
    return question.answer(prove_by_certificate(formula, certificate, checking_all_steps()), True)


def write_dimacs(cnf: CnfLike | Term, path: str | os.PathLike[str]) -> None:
    """Write a DIMACS file, which is compressed if its name ends in `.gz`, `.bz2` or `.xz`.

    For a propositional term, the clauses are satisfiable just if the term is. Its atoms are the
    variables 1, 2, …, from left to right, and comments name them. See `prove_tautology`.
    """
    if isinstance(cnf, Term):
        written: Formula = clauses_of_term(as_boolean_term("write_dimacs", cnf))
    else:
        written, _ = clauses_of(_asked(cnf))
    with open_output(path) as stream:
        print_dimacs(stream, written.clauses, (), written.names)


def _asked(given: CnfLike) -> Formula | PysatFormula:
    return PysatFormula(given) if is_pysat_formula(given) else as_cnf(given)


def _answered(given: CnfLike, trace: TraceLike | None, expected: bool | None) -> Theorem:
    question = Question(asked := _asked(given))
    return question.answer(prove_clauses(asked, trace, expected, checking_all_steps()), expected)


def _core(cnf: Formula, trace: TraceLike | None) -> tuple[Cnf, Theorem]:
    """Return the unsatisfiable core and its refutation, after checking both against `cnf`."""
    core, theorem = refute_core(cnf, trace, checking_all_steps())
    if not set(core.clauses) <= set(cnf.clauses) or core.names != cnf.names or core.prefix:
        raise InternalError("the core is not a part of the formula")
    return core, Question(core).answer(theorem, False)
