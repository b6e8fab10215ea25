"""Prove a solver's initial cubes, and reduce their innermost existentials.

Let ψ be `∃y1 … yn. φ`: the innermost block and the matrix. A cube implies φ, and so ψ, and is kept
as `¬ψ, l1, …, lk ⊢ ⊥`. The yi are then free in their own literals alone. So one INST sets them to ⊤
and ⊥, and they are gone. Most of a proof's literals go this way, and need no strategy.

A solver's cubes are many, and each is much like its neighbours. So they are proved in batches:

- A yi that has one sign throughout the batch is set once. The outer literals that all its cubes
  have become one hypothesis, their conjunction. The clauses that these satisfy are proved once.
- The other clauses are put into segments. A segment is proved again only when a cube lacks one of
  the literals by which the cube before it satisfied the segment.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from operator import getitem, itemgetter
from typing import Any

from derived.rules.conjunctions import FROM_CONJUNCTS, Conjuncts
from derived.rules.connectives import NOT_ELIM, NOT_INTRO, TRUTH
from derived.trusted.builders import Literals, keep_alive
from derived.trusted.syntax.terms import operands
from kernel import ASSUME, CUT, EXISTS, FALSE, INST, TRUE, Term, Theorem, Var, neg
from qbf.calculi.qresolution.clause_lemmas import ClauseLemmas
from qbf.calculi.qresolution.covering import Coverer, occurrences, segments_of
from qbf.calculi.qresolution.reductions import copy_of
from qbf.calculi.qresolution.tables import Tables
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula

FEW = 8  # with no more cubes than this, sharing costs more than it saves
SEGMENT = 16  # clauses
REMEMBERED = 20_000  # theorems of segments


def batch_size(formula: Formula) -> int:
    """Return how many cubes a batch takes to pay for its copy of the matrix."""
    return 256 + 2 * (len(formula.clauses) + len(formula.level))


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
        tables = self._tables = Tables(formula)
        self._counts = tables.version(occurrences)(map(tables.numbers, cubes), tables)
        self._segments_of = tables.version(segments_of)
        self._constant: set[int] = set()  # the literals that are true throughout
        self._stand_ins: dict[int, Term] = {}  # what the matrix has in the place of each yi
        self._tidying = [TRUTH(), NOT_INTRO(FALSE, ASSUME(FALSE))]  # to cut in after each INST
        self._width = SEGMENT if len(cubes) > FEW else 1
        lemmas = []
        if len(cubes) > FEW:
            self._choose_stand_ins(inner)
            lemmas = [*self._tidying, *self._join_common_literals(len(cubes))]
            substitution = {formula.variable(y): term for y, term in self._stand_ins.items()}
            implication = INST(substitution, implication)
        literals = Literals(lambda v: self._stand_ins.get(v) or formula.variable(v))
        self._values = {
            literal: (variable, value)
            for y in inner
            if isinstance(variable := literals[y], Var)
            for literal, value in ((y, TRUE), (-y, FALSE))
        }
        """The part of a substitution that makes each literal of a yi true."""
        self._inner_literals = tables.numbers(self._values)
        self._cut_up_matrix(implication, literals, lemmas)

    def _frequency(self, literal: int) -> int:
        return int(self._counts[self._tables.offset + literal])

    def _choose_stand_ins(self, inner: Sequence[int]) -> None:
        """Give each yi a constant if it has one sign in all cubes, and otherwise a copy.

        ψ binds the yi themselves, and INST would go through those binders for every cube. It passes
        over a term that lacks its variables altogether.
        """
        for y in inner:
            if self._frequency(y) and self._frequency(-y):
                self._stand_ins[y] = copy_of(self._formula, y)
            else:
                self._stand_ins[y] = FALSE if self._frequency(-y) else TRUE
                self._constant.add(-y if self._frequency(-y) else y)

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

    def _cut_up_matrix(
        self, implication: Theorem, literals: Literals, lemmas: list[Theorem]
    ) -> None:
        """Prove `¬ψ, segments ⊢ ⊥`, where a segment is a conjunction of clauses that vary.

        The `lemmas` deal with the hypotheses that the constant literals leave.
        """
        (matrix,) = implication.hypotheses
        clauses = self._formula.clauses
        terms = operands("∧", keep_alive(matrix)) if clauses else []
        frequency = lru_cache(maxsize=None)(self._frequency)
        proofs = [FROM_CONJUNCTS(terms)]
        varying: list[tuple[list[int], ClauseLemmas]] = []
        for clause, term in zip(clauses, terms, strict=True):
            reasons = ClauseLemmas(clause, term)
            if not self._constant.isdisjoint(clause):
                proofs.append(reasons[next(filter(self._constant.__contains__, clause))])
            elif is_tautology(clause):
                proofs.append(reasons.TAUTOLOGY(literals))
            else:
                varying.append(
                    (sorted(filter(frequency, clause), key=frequency, reverse=True), reasons)
                )
        # Clauses that prefer the same literals change at the same cubes, so they go together.
        varying.sort(key=itemgetter(0))
        self._coverer = self._tables.version(Coverer)([order for order, _ in varying], self._tables)
        segments = [
            [reasons for _, reasons in varying[start : start + self._width]]
            for start in range(0, len(varying), self._width)
        ]
        self._segments = [FROM_CONJUNCTS([c.term for c in segment]) for segment in segments]
        """The latest theorem of each segment."""
        for segment, joined in zip(segments, self._segments, strict=True):
            proofs += _conjuncts(joined.conclusion, len(segment))
        self._segment_from = _segment_prover(segments, self._segments.copy())
        contradiction = NOT_ELIM(ASSUME(neg(implication.conclusion)), implication)
        self._contradiction = CUT([*proofs, *lemmas], contradiction)

    def INITIAL(self, cube: Sequence[int]) -> Theorem:
        """Prove that an initial cube wins: `¬ψ, l1, …, lk ⊢ ⊥`, for some of its literals."""
        coverer, width = self._coverer, self._width
        for number in self._segments_of(coverer.advance(self._tables.numbers(cube)), width):
            cover = coverer.cover[number * width : (number + 1) * width]
            self._segments[number] = self._segment_from(number, *cover)
        return CUT(self._segments, self._contradiction)

    def REDUCE(self, cube: Theorem) -> Theorem:
        """Reduce the latest initial cube by the existentials of the innermost block.

        ¬ψ, condition, moves ⊢ ⊥
        ────────────────────────
           ¬ψ, condition ⊢ ⊥
        """
        if moves := self._coverer.watched(self._inner_literals):
            cube = INST(dict(map(self._values.__getitem__, moves)), cube)
        return CUT(self._tidying, cube) if moves or self._constant else cube


def _conjuncts(conjunction: Term, count: int) -> list[Theorem]:
    """Return `conjunction ⊢ t` for each conjunct t, if there are several."""
    conjuncts = Conjuncts(ASSUME(conjunction), count)
    return [conjuncts[k] for k in range(count)] if count > 1 else []


def _segment_prover(
    segments: list[list[ClauseLemmas]], joined: list[Theorem]
) -> Callable[..., Theorem]:
    """Return a function that proves a segment from a literal for each clause, and remembers it."""

    @lru_cache(maxsize=REMEMBERED)
    def SEGMENT_FROM(number: int, *cover: int) -> Theorem:
        return CUT(map(getitem, segments[number], cover), joined[number])

    return SEGMENT_FROM
