"""Prove that a CNF is satisfiable, from a satisfying assignment."""

from collections.abc import Collection
from typing import cast

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.conjunctions import FROM_CONJUNCTS
from derived.rules.connectives import DISJ1, DISJ2, NOT_INTRO, TRUTH
from derived.rules.elimination import Definitions
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.syntax.terms import as_negation, operands
from kernel import ASSUME, CUT, FALSE, INST, TRUE, Term, Theorem, Var, as_binary
from sat_replay.naming import clause_text
from sat_replay.trusted.formula import Formula


def total_assignment(cnf: Formula, literals: Collection[int]) -> list[int]:
    """Return a literal for each of the formula's variables, in order. Those not given are false."""
    return [v if v in literals else -v for v in cnf.variables]


def SATISFIED(cnf: Formula, literals: Collection[int], source: str = "the certificate") -> Theorem:
    """Prove `⊢ ∃x…. φ`: put ⊤ and ⊥ for the variables in `φ ⊢ ∃x…. φ`, and prove the instance.

    Most clauses become one of a few terms, and each of those is proved once.

    >>> from sat_replay import Cnf
    >>> SATISFIED(Cnf([[1, 2], [-1]]), {2})
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """
    model = total_assignment(cnf, frozenset(literals))
    if (false := next(filter(frozenset(model).isdisjoint, cnf.clauses), None)) is not None:
        if not literals:
            cause = "is only an answer, with no model and no values: have the solver print them"
            raise InputError(f"{source} {cause}")
        cause = f"the model makes clause {cnf.clauses.index(false) + 1} {clause_text(false)} false"
        raise CertificateError(cause).at(values=tuple(model))
    if not cnf.clauses:
        return Definitions(cnf.term, {}).PROVE(TRUTH())
    general = Definitions(cnf.term, {}).PROVE(ASSUME(cnf.matrix))
    with phase(Phase.CHECK_MODEL):
        values = {cast(Var, cnf.literals[abs(a)]): TRUE if a > 0 else FALSE for a in model}
        theorem = INST(values, general)
        [ground] = theorem.hypotheses
        clauses = operands("∧", ground)
        proofs = map(_TRUE_CLAUSE, dict.fromkeys(clauses))
        return CUT([FROM_CONJUNCTS(clauses), *proofs], theorem)


def _TRUE_CLAUSE(clause: Term) -> Theorem:
    """Prove a disjunction of ⊤, ⊥ and their negations, one of which is true."""
    false, (literal, rest) = [], as_binary("∨", clause) or (clause, None)
    while rest is not None and literal is not TRUE and as_negation(literal) is not FALSE:
        false.append(literal)
        literal, rest = as_binary("∨", rest) or (rest, None)
    theorem = TRUTH() if literal is TRUE else NOT_INTRO(FALSE, ASSUME(FALSE))
    if rest is not None:
        theorem = DISJ1(theorem, rest)
    for literal in reversed(false):
        theorem = DISJ2(literal, theorem)
    return theorem
