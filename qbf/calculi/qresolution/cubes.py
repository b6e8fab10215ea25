"""Prove a solver's initial cubes, and reduce their innermost existentials.

Let ψ be `∃y1 … yn. φ`: the innermost block and the matrix. A cube implies φ, and so ψ, and is kept
as `¬ψ, l1, …, lk ⊢ ⊥`. The yi are then free in their own literals alone. So one INST sets them to ⊤
and ⊥, and they are gone. Most of a proof's literals go this way, and need no strategy.

A solver's cubes are many, and each is much like its neighbours. So they are proved in batches:

- A yi that has one sign throughout the batch is set once. The outer literals that all its cubes
  have become one hypothesis, their conjunction. The clauses that these satisfy are proved once.
- The other clauses are proved for each cube, by `segments`.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from derived.rules.conjunctions import FROM_CONJUNCTS, Conjuncts
from derived.rules.connectives import NOT_ELIM
from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from derived.trusted.builders import Literals, keep_alive
from derived.trusted.syntax.terms import as_negation, operands
from kernel import ASSUME, CUT, EXISTS, FALSE, INST, TRUE, Term, Theorem, Var, neg
from qbf.calculi.qresolution.clause_lemmas import ClauseLemmas
from qbf.calculi.qresolution.covering import occurrences
from qbf.calculi.qresolution.reductions import copy_of
from qbf.calculi.qresolution.segments import Segments
from qbf.calculi.qresolution.tables import Tables
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula

FEW = 8  # with no more cubes than this, sharing costs more than it saves
SEGMENT = 16  # clauses


def batch_size(formula: Formula) -> int:
    """Return how many cubes a batch takes to pay for its copy of the matrix."""
    return 768 + 2 * (len(formula.clauses) + len(formula.level))


def cube_theorems(
    formula: Formula, innermost: Sequence[Any], cubes: Sequence[Sequence[int]]
) -> Iterator[Theorem]:
    """Yield `¬ψ, l1, …, lk ⊢ ⊥` for each cube, where the li are among its outer literals.

    `innermost` holds the parts `∃yi. …` of ψ. It is empty if the innermost block is universal.
    """
    implication = ASSUME(formula.matrix)
    for binder in reversed(innermost):
        implication = EXISTS(binder, binder.argument.variable, implication)
    inner = formula.blocks[-1].variables if innermost else ()
    size = batch_size(formula)
    for start in range(0, len(cubes), size):
        batch = _Batch(formula, inner, implication, cubes[start : start + size])
        for cube in cubes[start : start + size]:
            yield batch.REDUCE(batch.INITIAL(cube))


class _Batch:
    """Proves some neighbouring cubes, in their order, given `φ ⊢ ψ` and the variables y1 … yn."""

    def __init__(
        self,
        formula: Formula,
        inner: Sequence[int],
        implication: Theorem,
        cubes: Sequence[Sequence[int]],
    ) -> None:
        self._formula = formula
        tables = Tables(formula)
        self._occurrences = tables.version(occurrences)(cubes, tables)
        self._constant: set[int] = set()  # the literals that are true throughout
        self._stand_ins: dict[int, Term] = {}  # what the matrix has in the place of each yi
        self._tidying = list(_truths())  # to cut in after each INST
        for_constants: list[Theorem] = []  # to cut in for the hypotheses that those literals give
        if len(cubes) > FEW:
            self._choose_stand_ins(inner)
            for_constants = [*self._tidying, *self._join_common_literals(len(cubes))]
            substitution = {formula.variable(y): term for y, term in self._stand_ins.items()}
            implication = INST(substitution, implication)
        literals = Literals(lambda v: self._stand_ins.get(v) or formula.variable(v))
        self._values: dict[int, tuple[Var, Term]] = {}  # what makes each literal of a yi true
        for y in inner:
            if isinstance(variable := literals[y], Var):
                self._values |= {y: (variable, TRUE), -y: (variable, FALSE)}
            elif isinstance(negated := as_negation(variable), Var):
                self._values |= {y: (negated, FALSE), -y: (negated, TRUE)}
        self._inner_literals = tables.numbers(self._values)

        (matrix,) = implication.hypotheses
        lemmas, varying = self._prove_constant_clauses(matrix, literals)
        length = SEGMENT if len(cubes) > FEW else 1
        self._segments = Segments(varying, length, cubes, self._frequency, tables)
        for term, clauses in zip(self._segments.terms, self._segments.clauses, strict=True):
            lemmas += _conjuncts(term, len(clauses))
        contradiction = NOT_ELIM(ASSUME(neg(implication.conclusion)), implication)
        self._contradiction = CUT([*lemmas, *for_constants], contradiction)
        """`¬ψ, the common outer literals, segments ⊢ ⊥`"""

    def _frequency(self, literal: int) -> int:
        return self._occurrences.get(literal, 0).bit_count()

    def _choose_stand_ins(self, inner: Sequence[int]) -> None:
        """Give each yi a constant if it has one sign in all cubes, and otherwise a copy.

        ψ binds the yi themselves, and INST would go through those binders for every cube. It passes
        over a term that lacks its variables altogether. Variables that are equal in every cube, or
        opposite in every cube, share one copy.
        """
        copies: dict[tuple[int, int], Term] = {}  # by the cubes in which it is true, and false
        for y in inner:
            true, false = self._occurrences.get(y, 0), self._occurrences.get(-y, 0)
            if true and false:
                if (true, false) not in copies:
                    copy = copies[true, false] = copy_of(self._formula, y)
                    copies[false, true] = neg(copy)
                self._stand_ins[y] = copies[true, false]
            else:
                self._stand_ins[y] = FALSE if false else TRUE
                self._constant.add(-y if false else y)

    def _join_common_literals(self, count: int) -> list[Theorem]:
        """Return lemmas that replace the outer literals of all `count` cubes by one hypothesis."""
        outer = (v for v in self._formula.level if v not in self._stand_ins)
        common = [a for v in outer for a in (v, -v) if self._frequency(a) == count]
        if not common:
            return []
        self._constant.update(common)
        joined = FROM_CONJUNCTS([self._formula.literals[a] for a in common])
        self._tidying.append(joined)
        return _conjuncts(joined.conclusion, len(common))

    def _prove_constant_clauses(
        self, matrix: Term, literals: Literals
    ) -> tuple[list[Theorem], list[ClauseLemmas]]:
        """Return lemmas whose CUT replaces the matrix by the clauses that vary, and those."""
        clauses = self._formula.clauses
        terms = operands("∧", keep_alive(matrix)) if clauses else []
        lemmas, varying = [FROM_CONJUNCTS(terms)], []
        for clause, term in zip(clauses, terms, strict=True):
            reasons = ClauseLemmas(clause, term)
            if not self._constant.isdisjoint(clause):
                lemmas.append(reasons[next(filter(self._constant.__contains__, clause))])
            elif is_tautology(clause):
                lemmas.append(reasons.TAUTOLOGY(literals))
            else:
                varying.append(reasons)
        return lemmas, varying

    def INITIAL(self, cube: Sequence[int]) -> Theorem:
        """Prove that an initial cube wins: `¬ψ, l1, …, lk ⊢ ⊥`, for some of its literals."""
        return CUT(self._segments.theorems(cube), self._contradiction)

    def REDUCE(self, cube: Theorem) -> Theorem:
        """Reduce the latest initial cube by the existentials of the innermost block.

        They are bound in ψ, the innermost block and the matrix, so INST can make the moves.

            ¬ψ, condition, moves ⊢ ⊥
            ────────────────────────
               ¬ψ, condition ⊢ ⊥
        """
        if moves := self._segments.coverer.watched(self._inner_literals):
            cube = INST(dict(map(self._values.__getitem__, moves)), cube)
        return CUT(self._tidying, cube) if moves or self._constant else cube


@lemma
def _truths() -> tuple[Theorem, ...]:
    """Prove `⊤`, `¬⊥` and `¬¬⊤`, which are what INST makes of a true literal."""
    return tuple(TAUT(truth) for truth in (TRUE, neg(FALSE), neg(neg(TRUE))))


def _conjuncts(conjunction: Term, count: int) -> list[Theorem]:
    """Return `conjunction ⊢ t` for each conjunct t, if there are several."""
    conjuncts = Conjuncts(ASSUME(conjunction), count)
    return [conjuncts[k] for k in range(count)] if count > 1 else []
