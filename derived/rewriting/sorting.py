"""Long sums under an associative and commutative operator, put in order by merge sort.

Ordered rewriting reaches the same sum, nested to the right, but by exchanging neighbours.
"""

from collections.abc import Callable
from typing import cast

from derived.host.limits import check_time
from derived.rewriting.conversions import Conversion
from derived.rules.equality import AP_TERM, AP_THM, SYM, TRANS
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import right_side
from derived.trusted.trampoline import Recursive, run
from kernel import MK_COMB, REFL, App, Term, Theorem

_LONG = 16  # operands. In a shorter sum, other rules get their turn between the exchanges


class Sorter:
    """Sorts the operands of one associative and commutative operator, with proof.

    `ASSOCIATE` converts `(a + b) + c` to `a + (b + c)`, and `COMMUTE` `a + b` to `b + a`.
    """

    def __init__(
        self,
        operator: Term,
        ASSOCIATE: Conversion,
        COMMUTE: Conversion,
        precedes: Callable[[Term, Term], bool],
    ) -> None:
        self._operator, self._precedes = operator, precedes
        self._ASSOCIATE, self._COMMUTE = ASSOCIATE, COMMUTE
        self._parts_of_sorted: set[Term] = set()

    def _sides(self, term: Term) -> tuple[Term, ...]:
        match term:
            case App(App(operator, left), right) if operator is self._operator:
                return left, right
        return ()

    def SORT(self, term: Term, convert: Conversion) -> Theorem | None:
        """Prove `⊢ term = sorted sum`, converting each operand first.

        Return None for a short sum.
        """
        if term in self._parts_of_sorted or len(postorder(term, self._sides)) < 2 * _LONG:
            return None
        equation = run(self._CONVERTED(term, convert))
        flat, count = run(self._FLAT(right_side(equation)))
        equation = TRANS(TRANS(equation, flat), self._SORTED(right_side(flat), count, whole=True))
        self._parts_of_sorted.update(postorder(right_side(equation), self._sides))
        return equation

    def _CONVERTED(self, term: Term, convert: Conversion) -> Recursive[Theorem]:
        if not (sides := self._sides(term)):
            return convert(term)
        left, right = sides
        half = AP_TERM(self._operator, (yield self._CONVERTED(left, convert)))
        return MK_COMB(half, (yield self._CONVERTED(right, convert)))

    def _FLAT(self, term: Term) -> Recursive[tuple[Theorem, int]]:
        """Prove the sum equal to one nested to the right. Also return the number of operands."""
        equation = REFL(term)
        while (sides := self._sides(term)) and self._sides(sides[0]):
            check_time()
            equation = TRANS(equation, self._ASSOCIATE(term))
            term = right_side(equation)
        if not sides:
            return equation, 1
        rest, count = yield self._FLAT(sides[1])
        return TRANS(equation, self._ON_RIGHT(term, rest)), count + 1

    def _SORTED(self, term: Term, count: int, whole: bool) -> Theorem:
        """Sort the first `count` operands into one sum A: `A + rest`, or just A if `whole`."""
        if count == 1:
            return REFL(term)
        first = self._SORTED(term, count // 2, whole=False)
        a, rest = self._sides(right_side(first))
        second = self._SORTED(rest, count - count // 2, whole)
        equation = TRANS(first, self._ON_RIGHT(right_side(first), second))
        if whole:
            return TRANS(equation, run(self._MERGED(right_side(equation))))
        b, rest = self._sides(right_side(second))
        regrouped = SYM(self._ASSOCIATE(self._operator(self._operator(a, b), rest)))
        merged = AP_THM(AP_TERM(self._operator, run(self._MERGED(self._operator(a, b)))), rest)
        return TRANS(TRANS(equation, regrouped), merged)

    def _MERGED(self, term: Term) -> Recursive[Theorem]:
        """Prove `A + B` equal to a sorted sum, where A and B are sorted."""
        check_time()
        a, b = ((self._sides(side) or [side])[0] for side in self._sides(term))
        equation = self._COMMUTE(term) if self._precedes(b, a) else REFL(term)
        left, _ = self._sides(term := right_side(equation))
        if not self._sides(left):
            return equation
        equation = TRANS(equation, self._ASSOCIATE(term))
        _, rest = self._sides(term := right_side(equation))
        return TRANS(equation, self._ON_RIGHT(term, (yield self._MERGED(rest))))

    def _ON_RIGHT(self, term: Term, equation: Theorem) -> Theorem:
        return AP_TERM(cast(App, term).function, equation)
