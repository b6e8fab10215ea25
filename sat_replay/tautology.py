"""Prove any propositional tautology, by having the SAT solver refute its negation."""

from collections.abc import Collection
from typing import cast

from derived.rules.conjunctions import Conjuncts
from derived.rules.equality import ALPHA
from derived.rules.text import read
from derived.runtime.errors import SolverError
from derived.runtime.progress import collector_paused, phase
from derived.syntax.terms import as_negation
from derived.verdict import Question
from kernel import ASSUME, CCONTR, CUT, DISCH, Term, Theorem, conjunction, implies, neg
from sat_replay.clausify.implicit import ImplicitCnf
from sat_replay.clausify.skeleton import Skeleton, checked_formula
from sat_replay.counterexample import CounterexampleError
from sat_replay.solvers.cadical import BOUNDED_VARIABLE_ADDITION
from sat_replay.solvers.search import refute


@collector_paused()
def prove_tautology(term: Term | str) -> Theorem:
    """`⊢ term`, if its connectives make it true whatever its atoms are.

    The connectives are ⊤, ⊥, ¬, ∧, ∨, ⇒, ⇔ and `if`. Any other subterm is an atom.

    >>> prove_tautology(parse("((p ⇒ ∀x. x) ⇒ p) ⇒ p"))
    ⊢ ((p ⇒ ∀x. x) ⇒ p) ⇒ p
    >>> try:
    ...     prove_tautology(parse("p ∨ q ⇒ p"))
    ... except CounterexampleError as error:
    ...     error.counterexample, error.theorem
    ({p: False, q: True}, ⊢ ¬p ∧ q ⇒ ¬(p ∨ q ⇒ p))
    """
    term = cast(Term, read(term, ()))
    question = Question(checked_formula("prove_tautology", term))
    with phase("convert to CNF"):
        encoding = Skeleton(neg(term))
        cnf = ImplicitCnf(encoding)
    answer = refute(cnf.clauses, encoding.literals, cnf.PREMISE, BOUNDED_VARIABLE_ADDITION)
    if not isinstance(answer, Theorem):
        raise _counterexample(term, encoding, answer)
    skeleton = as_negation(encoding.literals[encoding.root]) or term
    return question.answer(ALPHA(term, encoding.RESTORE(CCONTR(skeleton, answer))), True)


def _counterexample(term: Term, encoding: Skeleton, model: Collection[int]) -> CounterexampleError:
    values = {atom: number in model for number, atom in encoding.atoms.items()}
    assignment = conjunction([atom if value else neg(atom) for atom, value in values.items()])
    theorem = EVALUATE(encoding, [n if n in model else -n for n in encoding.atoms])
    where = f"where {assignment}" if values else "whatever is assumed"
    error = CounterexampleError(f"{term} is not a tautology: it is false {where}")
    error.counterexample = values
    error.theorem = ALPHA(implies(assignment, neg(term)), encoding.RESTORE(theorem))
    return error


def EVALUATE(encoding: Skeleton, assignment: list[int]) -> Theorem:
    """`⊢ l1 ∧ … ∧ ln ⇒ t`, for literals of all the atoms that make the encoded term t true."""
    literals, true, reasons = encoding.literals, set(assignment), []
    with phase("check model") as progress:
        for gate in progress.over(encoding.gates.values()):
            for index, (output, *others) in enumerate(gate.clauses()):
                if all(-literal in true for literal in others):
                    true.add(output)
                    reasons.append(encoding.REASON(output, gate, index))
                    break
        if encoding.root not in true:
            raise SolverError("the SAT solver's counterexample is none")
        given = conjunction([literals[literal] for literal in assignment])
        conjuncts = Conjuncts(ASSUME(given), len(assignment))
        theorem = CUT(reversed(reasons), ASSUME(literals[encoding.root]))
        return DISCH(given, CUT([conjuncts[k] for k in range(len(assignment))], theorem))
