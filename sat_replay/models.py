"""From a satisfying assignment to the theorem that a CNF is satisfiable."""

from collections.abc import Collection
from functools import cache

from derived.connectives import DISJ1, DISJ2, EQF_ELIM, EQT_ELIM, LIST_CONJ
from derived.elimination import Definitions
from derived.errors import CertificateError
from derived.progress import phase
from derived.syntax import expect_binary
from kernel import FALSE, TRUE, Theorem
from sat_replay.cnf import Cnf, variable_named
from sat_replay.traces.record import clause_text


def completed(cnf: Cnf, literals: Collection[int]) -> list[int]:
    """A literal for each of the formula's variables, in order. What is not given is false."""
    return [v if v in literals else -v for v in cnf.variables]


def SATISFIED(cnf: Cnf, literals: Collection[int]) -> Theorem:
    """`⊢ ∃x…. φ`. Each variable is defined as ⊤ or ⊥, and hypothesis elimination does the rest.

    >>> SATISFIED(Cnf([[1, 2], [-1]]), {2})
    ⊢ ∃x1 x2. (x1 ∨ x2) ∧ ¬x1
    """
    true = set(completed(cnf, frozenset(literals)))
    values = {variable_named(abs(a)): TRUE if a > 0 else FALSE for a in true}
    definitions = Definitions(cnf.term, values)

    @cache
    def holds(literal: int) -> Theorem:
        return (EQT_ELIM if literal > 0 else EQF_ELIM)(definitions[variable_named(abs(literal))])

    theorems, rest = [], cnf.matrix
    with phase("check model") as progress:
        for number, clause in enumerate(progress.over(cnf.clauses), 1):
            term, rest = (
                expect_binary("φ", "∧", rest) if number < len(cnf.clauses) else (rest, rest)
            )
            k = next((k for k, literal in enumerate(clause) if literal in true), None)
            if k is None:
                raise CertificateError(
                    f"the model makes clause {number} {clause_text(clause)} false"
                )
            theorem = holds(clause[k])
            if k + 1 < len(clause):
                for _ in range(k + 1):
                    _, term = expect_binary("clause", "∨", term)
                theorem = DISJ1(theorem, term)
            for literal in reversed(clause[:k]):
                theorem = DISJ2(cnf.literals[literal], theorem)
            theorems.append(theorem)
        matrix = LIST_CONJ(theorems)
    return definitions.PROVE(matrix)
