"""From a satisfying assignment to the theorem that a CNF is satisfiable."""

from collections.abc import Collection
from functools import cache
from typing import cast

from derived.rules.connectives import DISJ1, DISJ2, EQF_ELIM, EQT_ELIM, LIST_CONJ, Conjuncts
from derived.rules.elimination import Definitions
from derived.runtime.errors import CertificateError
from derived.runtime.progress import phase
from derived.syntax.builders import conjunction
from derived.syntax.terms import as_negation, expect_binary, operands
from kernel import ASSUME, CUT, FALSE, TRUE, Theorem, Var
from sat_replay.cnf import Matrix
from sat_replay.naming import clause_text

NO_MODEL = "the certificate is only an answer, with no model: have the solver print one"


def completed(cnf: Matrix, literals: Collection[int]) -> list[int]:
    """A literal for each of the formula's variables, in order. What is not given is false."""
    return [v if v in literals else -v for v in cnf.variables]


def MODEL(cnf: Matrix, literals: Collection[int]) -> Theorem:
    """The model's literals make every clause true: `l1 ∧ … ∧ ln ⊢ φ`.

    >>> from sat_replay import Cnf
    >>> MODEL(Cnf([[1, 2], [-1]]), {2})
    ¬x1 ∧ x2 ⊢ (x1 ∨ x2) ∧ ¬x1
    """
    true = {a: place for place, a in enumerate(completed(cnf, frozenset(literals)))}
    given = Conjuncts(ASSUME(conjunction([cnf.literals[a] for a in true])), len(true))
    holds = cache(lambda literal: given[true[literal]])
    theorems, rest = [], cnf.matrix
    with phase("check model") as progress:
        for number, clause in enumerate(progress.over(cnf.clauses), 1):
            term, rest = (
                expect_binary("φ", "∧", rest) if number < len(cnf.clauses) else (rest, rest)
            )
            k = next((k for k, literal in enumerate(clause) if literal in true), None)
            if k is None:
                cause = f"the model makes clause {number} {clause_text(clause)} false"
                raise CertificateError(cause if literals else NO_MODEL).at(values=tuple(true))
            theorem = holds(clause[k])
            if k + 1 < len(clause):
                for _ in range(k + 1):
                    _, term = expect_binary("clause", "∨", term)
                theorem = DISJ1(theorem, term)
            for literal in reversed(clause[:k]):
                theorem = DISJ2(cnf.literals[literal], theorem)
            theorems.append(theorem)
        return LIST_CONJ(theorems)


def SATISFIED(cnf: Matrix, model: Theorem) -> Theorem:
    """From a model to `⊢ ∃x…. φ`: define each variable as ⊤ or ⊥, and eliminate those.

    >>> from sat_replay import Cnf
    >>> cnf = Cnf([[1, 2], [-1]])
    >>> SATISFIED(cnf, MODEL(cnf, {2}))
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """
    literals = [literal for given in model.hypotheses for literal in operands("∧", given)]
    values = {cast(Var, as_negation(a) or a): FALSE if as_negation(a) else TRUE for a in literals}
    definitions = Definitions(cnf.term, values)
    given = [(EQT_ELIM if t is TRUE else EQF_ELIM)(definitions[x]) for x, t in values.items()]
    return definitions.PROVE(CUT([LIST_CONJ(given)], model))
