"""Clauses that say "some clause of the matrix is false", and the theorem for each of them.

The solver's variable for a clause or a run of clauses stands for that term itself (the implicit
definitional CNF of Weber and Amjad), so there are no further definitions to eliminate.
"""

import os
from collections.abc import Sequence

from derived.connectives import DISJ1, DISJ2, LIST_CONJ, NOT_ELIM
from derived.lemmas import lemma
from derived.resolution import PLACEHOLDERS, Literals, placeholder_literals
from derived.syntax import disjunction, expect_binary
from derived.tableau import TAUT
from kernel import ASSUME, FALSE, INST, Term, Theorem, neg

_RUN = int(os.environ.get("RUN", 64))


class MatrixDenial:
    """`clauses` are unsatisfiable with anything that implies the matrix φ. Their context is ¬φ.

    New variables are numbered by appending their terms to `atoms`, from which `literals` reads.
    """

    def __init__(
        self,
        matrix: Term,
        clauses: Sequence[tuple[int, ...]],
        literals: Literals,
        atoms: list[Term],
    ) -> None:
        self._literals = literals
        self.clauses: list[tuple[int, ...]] = []
        self._origins: list[tuple[tuple[int, ...], int] | list[int]] = []
        self._matrix = matrix
        selectors: dict[tuple[int, ...], int] = {}

        def number(term: Term) -> int:
            atoms.append(term)
            return len(atoms)

        def add(clause, origin):
            self.clauses.append(clause)
            self._origins.append(origin)

        run, head, rest = [], [], matrix
        for index, clause in enumerate(clauses, 1):
            term, rest = (
                expect_binary("matrix", "∧", rest) if index < len(clauses) else (rest, None)
            )
            if len(clause) == 1:
                selectors[clause] = clause[0]
            elif clause not in selectors:
                s = selectors[clause] = number(term)
                for k, literal in enumerate(clause):
                    add((s, -literal), (clause, k))
            run.append(selectors[clause])
            if rest is not None and len(run) == _RUN:
                run.append(number(rest))
            if rest is None or len(run) > _RUN:
                add((*head, *(-s for s in run)), run)
                head, run = run[-1:], []

    def PREMISE(self, index: int) -> Theorem:
        origin, literals = self._origins[index], self._literals
        if isinstance(origin, list):
            theorem = LIST_CONJ([ASSUME(literals[s]) for s in origin])
            return NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)
        clause, k = origin
        if len(clause) <= len(PLACEHOLDERS):
            atoms = {p: literals[abs(a)] for p, a in zip(PLACEHOLDERS, clause, strict=False)}
            return INST(atoms, _satisfied(tuple([a > 0 for a in clause]), k))
        theorem = ASSUME(literals[clause[k]])
        if k + 1 < len(clause):
            theorem = DISJ1(theorem, literals.disjunction(clause[k + 1 :]))
        for literal in reversed(clause[:k]):
            theorem = DISJ2(literals[literal], theorem)
        return NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)


@lemma
def _satisfied(signs: tuple[bool, ...], k: int) -> Theorem:
    literals = placeholder_literals(signs)
    return TAUT(FALSE, [neg(disjunction(literals)), literals[k]])
