"""Prove the matrix from an initial cube. The work on clauses and on segments is shared."""

from functools import lru_cache
from operator import getitem

from derived.rules.connectives import DISJ1, DISJ2, LIST_CONJ, NOT_ELIM, TRUTH
from derived.rules.resolution import RESOLVE
from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import expect_binary, operands
from kernel import ASSUME, CCONTR, CUT, Term, Theorem, neg
from qbf.calculi.qresolution.covering import REMEMBERED, SEGMENT
from qbf.calculi.qresolution.derivation import Cover, Initial
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class _Reasons(dict[int, Theorem]):
    """`l ⊢ clause` for each literal l of one clause, and `⊢ clause` for the key 0."""

    __slots__ = ("_clause", "_literals", "_tails", "_term")

    def __init__(self, clause: Clause, term: Term, literals: Literals) -> None:
        self._clause = clause
        self._term = term
        self._literals = literals
        self._tails: list[tuple[Term, Theorem]] = []  # tail ⊢ clause, for ever shorter tails

    def __missing__(self, literal: int) -> Theorem:
        theorem = self[literal] = self._REASON(literal) if literal else self._TAUTOLOGY()
        return theorem

    def _REASON(self, literal: int) -> Theorem:
        place, tails = self._clause.index(literal), self._tails
        if not tails:
            tails.append((self._term, ASSUME(self._term)))
        while len(tails) <= place:
            first, rest = expect_binary("matrix", "∨", tails[-1][0])
            tails.append((rest, CUT([DISJ2(first, ASSUME(rest))], tails[-1][1])))
        tail, theorem = tails[place]
        if place + 1 == len(self._clause):
            return theorem
        first, rest = expect_binary("matrix", "∨", tail)
        return CUT([DISJ1(ASSUME(first), rest)], theorem)

    def _TAUTOLOGY(self) -> Theorem:
        members = set(self._clause)
        both = next(literal for literal in self._clause if -literal in members)
        denial = ASSUME(neg(self._term))
        first, second = NOT_ELIM(denial, self[-both]), NOT_ELIM(denial, self[both])
        return CCONTR(self._term, RESOLVE(self._literals[both], first, second))


class MatrixProver:
    """Proves the initial cubes of one derivation, in their order.

    The matrix φ nests to the right. A segment's theorem leads from the tail of φ after it to the
    tail that it starts: `literals, after ⊢ c1 ∧ … ∧ ck ∧ after`. One CUT joins them all.
    """

    def __init__(self, formula: Formula) -> None:
        clauses, matrix = formula.clauses, formula.matrix
        terms = operands("∧", matrix) if clauses else []
        reasons = [_Reasons(c, t, formula.literals) for c, t in zip(clauses, terms, strict=True)]
        joined: list[Theorem] = []
        after: list[Theorem] = []
        for start in reversed(range(0, len(terms), SEGMENT)):
            joined.append(LIST_CONJ([*map(ASSUME, terms[start : start + SEGMENT]), *after]))
            after = [ASSUME(joined[-1].conclusion)]
        joined.reverse()

        @lru_cache(maxsize=REMEMBERED * len(joined))
        def SEGMENT_FROM(number: int, cover: Cover) -> Theorem:
            start = number * SEGMENT
            return CUT(map(getitem, reasons[start : start + SEGMENT], cover), joined[number])

        self._SEGMENT_FROM = SEGMENT_FROM
        self._segments = list(joined) or [TRUTH()]
        self._denied = NOT_ELIM(ASSUME(neg(matrix)), ASSUME(matrix))

    def INITIAL(self, cube: Initial) -> Theorem:
        """`¬φ, l1, …, ln ⊢ ⊥`"""
        for number, cover in cube.covers:
            self._segments[number] = self._SEGMENT_FROM(number, cover)
        return CUT(self._segments, self._denied)
