"""Prove a solver's initial cubes, and reduce their innermost existentials.

Let ψ be `∃y1 … yn. φ`: the innermost block and the matrix. A cube implies φ, and so ψ, and is kept
as `¬ψ, l1, …, lk ⊢ ⊥`. The yi are then free in their own literals alone. So one INST sets them to ⊤
and ⊥, and they are gone. Most of a proof's literals go this way, and need no strategy.

Cubes are many and much alike, so the work on the matrix is shared between them:

- A yi that has the same sign in all cubes is set once, and its clauses are proved once.
- The other clauses are cut into segments. A segment is proved again only when a cube lacks one of
  the literals by which the cube before satisfied it.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from operator import getitem

from derived.rules.conjunctions import FROM_CONJUNCTS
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

FEW = 8  # with no more cubes than this, a copy of the matrix costs more than it saves
SEGMENT = 24  # clauses
REMEMBERED = 20_000  # theorems of segments, beyond a few for each


class CubeProver:
    """Proves the initial cubes of one derivation, in their order.

    `innermost` holds the variables y1 … yn, each with the part of the formula that binds it. It is
    empty if the innermost block is universal.
    """

    def __init__(
        self, formula: Formula, innermost: dict[int, Term], cubes: Sequence[Sequence[int]]
    ) -> None:
        tables = self._tables = Tables(formula)
        counts = tables.version(occurrences)(map(tables.numbers, cubes), tables)

        def frequency(literal: int) -> int:
            return int(counts[tables.offset + literal])

        # ψ binds the yi, and INST would go through those binders for every cube. It passes over a
        # term that lacks its variables altogether, so the matrix gets copies of them, or constants.
        stand_ins: dict[int, Term] = {}
        constant: set[int] = set()  # the literals that these constants make true
        for y in innermost if len(cubes) > FEW else ():
            if frequency(y) and frequency(-y):
                stand_ins[y] = copy_of(formula, y)
            else:
                stand_ins[y] = FALSE if frequency(-y) else TRUE
                constant.add(-y if frequency(-y) else y)
        literals = Literals(lambda v: stand_ins.get(v) or formula.variable(v))
        self._values = {
            literal: (variable, value)
            for y in innermost
            if isinstance(variable := literals[y], Var)
            for literal, value in ((y, TRUE), (-y, FALSE))
        }
        self._truths = [TRUTH(), NOT_INTRO(FALSE, ASSUME(FALSE))]

        implication = _WITNESSES(formula, innermost, stand_ins)
        (matrix,) = implication.hypotheses
        self._contradiction = NOT_ELIM(ASSUME(neg(implication.conclusion)), implication)
        terms = operands("∧", keep_alive(matrix)) if formula.clauses else []
        self._joined, varying = self._segmented(
            zip(formula.clauses, terms, strict=True), literals, constant
        )
        preferred = [sorted(lemmas.clause, key=frequency, reverse=True) for lemmas in varying]
        self._coverer = tables.version(Coverer)(preferred, tables)
        self._segments = list(self._joined)
        self._segment = _segment_prover(self._joined, varying)

    def _segmented(
        self, clauses: Iterable[tuple[Sequence[int], Term]], literals: Literals, constant: set[int]
    ) -> tuple[list[Theorem], list[ClauseLemmas]]:
        """Return a theorem for each segment, and the clauses that each cube has to satisfy.

        The matrix nests to the right. A segment's theorem leads from the tail of the matrix after
        it to the tail that it starts: `c1, …, ck, after ⊢ c1 ∧ … ∧ ck ∧ after`. Its clauses that
        are true in every cube have been proved, and `SEGMENT` others remain as hypotheses.
        """
        varying: list[ClauseLemmas] = []
        segments: list[tuple[list[Term], list[Theorem]]] = [([], [])]  # clauses, and proofs of some
        for clause, term in clauses:
            lemmas = ClauseLemmas(clause, term)
            if not constant.isdisjoint(clause):
                segments[-1][1].append(lemmas[next(filter(constant.__contains__, clause))])
            elif is_tautology(clause):
                segments[-1][1].append(lemmas.TAUTOLOGY(literals))
            else:
                if len(varying) == SEGMENT * len(segments):
                    segments.append(([], []))
                varying.append(lemmas)
            segments[-1][0].append(term)
        joined: list[Theorem] = []
        after: list[Term] = []
        for terms, proofs in reversed(segments):
            theorem = FROM_CONJUNCTS([*terms, *after])
            joined.append(CUT([*proofs, *self._truths], theorem) if proofs else theorem)
            after = [theorem.conclusion]
        return joined[::-1], varying

    def INITIAL(self, cube: Sequence[int]) -> Theorem:
        """Prove that an initial cube wins: `¬ψ, l1, …, lk ⊢ ⊥`, for some of its literals."""
        coverer = self._coverer
        changed = coverer.advance(self._tables.numbers(cube))
        for number in self._tables.version(segments_of)(changed, SEGMENT):
            start = number * SEGMENT
            self._segments[number] = self._segment(number, *coverer.cover[start : start + SEGMENT])
        return CUT(self._segments, self._contradiction)

    def REDUCE(self, moves: Sequence[int], cube: Theorem) -> Theorem:
        """Reduce the latest initial cube by the existentials of the innermost block.

        ¬ψ, condition, moves ⊢ ⊥
        ────────────────────────
           ¬ψ, condition ⊢ ⊥
        """
        used = self._coverer.watched(self._tables.numbers(moves))
        if not used:
            return cube
        return CUT(self._truths, INST(dict(map(self._values.__getitem__, used)), cube))


def _WITNESSES(formula: Formula, innermost: dict[int, Term], stand_ins: dict[int, Term]) -> Theorem:
    """Prove `φ ⊢ ψ`, where φ has the stand-ins in the place of their variables."""
    theorem = ASSUME(formula.matrix)
    for y, quantified in reversed(innermost.items()):
        theorem = EXISTS(quantified, formula.variable(y), theorem)
    substitution = {formula.variable(y): term for y, term in stand_ins.items()}
    return INST(substitution, theorem) if substitution else theorem


def _segment_prover(joined: list[Theorem], clauses: list[ClauseLemmas]) -> Callable[..., Theorem]:
    """Return a function that proves a segment from a literal for each clause, and remembers it."""

    @lru_cache(maxsize=REMEMBERED + 4 * len(joined))
    def SEGMENT_FROM(number: int, *cover: int) -> Theorem:
        start = number * SEGMENT
        return CUT(map(getitem, clauses[start : start + SEGMENT], cover), joined[number])

    return SEGMENT_FROM
