"""Prove what a CNF implies, from a refutation of it under assumed literals.

Such a refutation is one of the formula followed by a unit clause for each assumption. The units are
premises like the formula's own clauses, so a RAT step may redefine an assumed variable too.
"""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from typing import Any, cast

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import (
    ADD_ASSUM,
    DISJ1,
    DISJ2,
    LIST_CONJ,
    NOT_ELIM,
    NOT_INTRO,
    TRUTH,
)
from derived.rules.resolution import CLASH, CLAUSE, UNIT
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.syntax.terms import complement, expect_binary
from kernel import ASSUME, CCONTR, CUT, Term, Theorem, disjunction, implies, neg
from sat_replay.circuits.skeleton import Skeleton
from sat_replay.counterexample import CounterexampleError
from sat_replay.formats.model import model_or_proof
from sat_replay.formats.table import TraceLike, as_trace
from sat_replay.naming import clause_text, naming
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.provers.given import REFUTED, check_model
from sat_replay.provers.tautology import counterexample_error
from sat_replay.solvers.failures import blaming_the_solver
from sat_replay.solvers.search import find_answer
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Cnf, Formula


class Assumptions:
    """Reads and replays answers for one CNF under assumptions. Its clauses are proved only once."""

    def __init__(self, cnf: Formula, all_steps: bool) -> None:
        self.cnf = cnf
        self._all_steps = all_steps
        self._conjuncts = Conjuncts(ASSUME(cnf.matrix), len(cnf.clauses))
        self._premises: dict[int, Theorem] = {}

    def clauses(self, assumed: Clause) -> tuple[Clause, ...]:
        """Return the formula's clauses, and then a unit clause for each assumed literal."""
        return (*self.cnf.clauses, *((literal,) for literal in assumed))

    def read(self, assumed: Clause, proof: TraceLike | None) -> Model | Trace | Refutation:
        """Return the answer that is given, or with None the SAT solver's. Nothing is checked."""
        if proof is None:
            return find_answer(Cnf(self.clauses(assumed)))
        if isinstance(proof, list | tuple) and proof and all(type(line) is str for line in proof):
            return self._read_log(assumed, proof)
        return self._read(assumed, proof)

    def _read(self, assumed: Clause, proof: TraceLike) -> Model | Trace:
        answer = as_trace(proof, None, self._all_steps)
        if isinstance(answer, Trace) and not answer.hinted and len(answer.steps) <= 1:
            return model_or_proof(Cnf(self.clauses(assumed)), answer)
        return answer

    def _read_log(self, assumed: Clause, lines: Sequence[Any]) -> Model | Trace | Refutation:
        """Read lines as PySAT's `get_proof()` gives them, which span all calls of one solver.

        Glucose ends each failed call with an empty clause, which holds only for that call. CaDiCaL
        takes deleted clauses back when a later call needs them, and does not log that. Such lines
        are blanked, so that messages have the right line numbers.
        """
        lines = [*("" if line.strip() == "0" else line for line in lines[:-1]), lines[-1]]
        answer = self._read(assumed, lines)
        if isinstance(answer, Model) or answer.format != "DRAT" or self._all_steps:
            return answer
        try:
            return refutation_from(answer, self.clauses(assumed))
        except CertificateError:
            lemmas = ["" if line.startswith("d ") else line for line in lines]
            if lemmas != lines:
                with suppress(CertificateError, InputError):
                    trace = as_trace(lemmas, False)
                    return refutation_from(cast(Trace, trace), self.clauses(assumed))
            raise

    def REFUTE(self, assumed: Clause, proof: Trace | Refutation) -> Theorem:
        """Prove `φ, a1, …, an ⊢ ⊥` for the assumed literals. Some hypotheses may be absent."""
        cnf, count = self.cnf, len(self.cnf.clauses)
        # The replay takes a literal that is left as a hypothesis for the sign of a wrong step. So
        # until its end, the assumptions are one hypothesis, which is no literal even if n is 1.
        together = LIST_CONJ([*(ASSUME(cnf.literals[a]) for a in assumed), TRUTH()])
        facts = Conjuncts(ASSUME(together.conclusion), len(assumed) + 1)

        def premise(index: int) -> Theorem:
            if index >= count:
                return CUT([facts[index - count]], CLASH(cnf.literals, assumed[index - count]))
            if index not in self._premises:
                self._premises[index] = CLAUSE(self._conjuncts[index], len(cnf.clauses[index]))
            return self._premises[index]

        clauses, hypotheses = self.clauses(assumed), {cnf.matrix, together.conclusion}
        absurd = REFUTED(proof, clauses, cnf.literals, premise, hypotheses, self._all_steps)
        return CUT([together], absurd)


def prove_clause(cnf: Formula, clause: Clause, proof: TraceLike | None, all_steps: bool) -> Theorem:
    """Return `φ ⊢ clause`, or raise `CounterexampleError` if the answer is a model."""
    assumed, assumptions = tuple(-literal for literal in clause), Assumptions(cnf, all_steps)
    with naming(cnf.names), blaming_the_solver() if proof is None else nullcontext():
        answer = assumptions.read(assumed, proof)
        if isinstance(answer, Model):
            check_model(answer, assumptions.clauses(assumed))
            raise _counterexample(cnf, clause, answer)
        absurd = assumptions.REFUTE(assumed, answer)
    theorem = DISJUNCTION([cnf.literals[literal] for literal in clause], absurd)
    return theorem if cnf.matrix in theorem.hypotheses else ADD_ASSUM(cnf.matrix, theorem)


def DISJUNCTION(literals: Sequence[Term], clause: Theorem) -> Theorem:
    """Turn a clause in sequent form into a disjunction. This is the converse of `CLAUSE`.

        Γ, ~l1, …, ~ln ⊢ ⊥
        ──────────────────
         Γ ⊢ l1 ∨ … ∨ ln

    >>> DISJUNCTION([neg(q), p], CLAUSE(ASSUME(disj(p, neg(q)))))
    p ∨ ¬q ⊢ ¬q ∨ p
    """
    if not literals:
        return clause
    whole = rest = disjunction(literals)
    denial, complements = ASSUME(neg(whole)), []  # the denial is of `rest`
    for literal in literals[:-1]:
        _, rest = expect_binary("DISJUNCTION", "∨", rest)
        absurd = NOT_ELIM(denial, DISJ1(ASSUME(literal), rest))
        complements.append(UNIT(complement(literal), absurd))
        denial = NOT_INTRO(rest, NOT_ELIM(denial, DISJ2(literal, ASSUME(rest))))
    complements.append(UNIT(complement(rest), NOT_ELIM(denial, ASSUME(rest))))
    return CCONTR(whole, CUT(complements, clause))


def _counterexample(cnf: Formula, clause: Clause, model: Model) -> CounterexampleError:
    """Return the error for a model of the formula in which the clause is false."""
    variables = sorted({*cnf.variables, *map(abs, clause)})
    numbers = {cnf.literals[variable]: variable for variable in variables}
    if len(numbers) < len(variables):
        raise InputError("two variables of the formula and the clause have the same name")
    claim = implies(cnf.matrix, cnf.literals.disjunction(clause))
    encoding = Skeleton(neg(claim))
    true = {node for node, atom in encoding.atoms.items() if numbers[atom] in model.literals}
    error = counterexample_error(claim, encoding, true)
    values = clause_text([v if v in model.literals else -v for v in variables])
    error.args = (f"{clause_text(clause)} does not follow: it is false in the model {values}",)
    return error
