"""Many assumptions at once. The kernel looks at every hypothesis, so they must be few."""

from derived.connectives import (
    CONJ,
    CONJUNCT1,
    CONJUNCT2,
)
from derived.syntax import expect_binary
from kernel import (
    ASSUME,
    CUT,
    Term,
    Theorem,
    conj,
)


class Assumptions:
    """A stack of formulas that makes only O(log n) hypotheses, as in `derived.elimination`."""

    def __init__(self, terms: list[Term]) -> None:
        self.theorems: list[Theorem] = []
        self._edge: list[tuple[Term, int]] = []
        if terms:
            self._edge.append((whole := _balanced(terms), len(terms)))
            self._split(ASSUME(whole), len(terms))

    def _split(self, theorem: Theorem, count: int) -> None:
        if count == 1:
            self.theorems.append(theorem)
        else:
            self._split(CONJUNCT1(theorem), count // 2)
            self._split(CONJUNCT2(theorem), count - count // 2)

    def SEPARATE_LAST(self, theorem: Theorem) -> Theorem:
        """Make the last formula a hypothesis of its own, and take it off the stack."""
        term, count = self._edge.pop()
        while count > 1:
            left, term = expect_binary("SEPARATE_LAST", "∧", term)
            theorem = CUT([CONJ(ASSUME(left), ASSUME(term))], theorem)
            self._edge.append((left, count // 2))
            count -= count // 2
        return theorem


def _balanced(terms: list[Term]) -> Term:
    half = len(terms) // 2
    return conj(_balanced(terms[:half]), _balanced(terms[half:])) if half else terms[0]
