"""Keep many assumptions as few hypotheses.

INST and GEN look at every hypothesis, so taking away n hypotheses one by one is quadratic. Assume
them as one balanced conjunction instead, and split only its right edge: that leaves O(log n).
"""

from collections.abc import Sequence

from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2
from kernel import ASSUME, CUT, Term, Theorem, conj


class Assumptions:
    """A stack of assumed formulas. If there are at most `flat`, each is its own hypothesis.

    >>> assumptions = Assumptions([p, q, r])
    >>> assumptions[1]
    (p ∧ q) ∧ r ⊢ q
    >>> assumptions.SEPARATE_LAST(assumptions[1])
    p ∧ q, r ⊢ q
    """

    def __init__(self, terms: Sequence[Term], flat: int = 1) -> None:
        # Formula i of a level is the conjunction of formulas 2i and 2i + 1 of the level below. An
        # odd one out moves up as it is.
        self._levels = [list(terms)]
        while len(level := self._levels[-1]) > (flat if len(self._levels) == 1 else 1):
            pairs = map(conj, level[::2], level[1::2])
            self._levels.append([*pairs, *level[len(level) // 2 * 2 :]])
        top = len(self._levels) - 1
        self._proved: list[dict[int, Theorem]] = [{} for _ in self._levels]
        self._proved[top] = dict(enumerate(map(ASSUME, level)))
        self._edge = [(top, index) for index in range(len(level))]

    def __getitem__(self, index: int) -> Theorem:
        """Return the theorem for one formula, which is proved when it is first asked for."""
        if not 0 <= index < len(self._levels[0]):
            raise IndexError(index)
        known = next(k for k, proved in enumerate(self._proved) if index >> k in proved)
        theorem = self._proved[known][index >> known]
        for height in reversed(range(known)):
            place = index >> height
            if place ^ 1 < len(self._levels[height]):  # it has a sibling
                theorem = CONJUNCT2(theorem) if place & 1 else CONJUNCT1(theorem)
            self._proved[height][place] = theorem
        return theorem

    def SEPARATE_LAST(self, theorem: Theorem) -> Theorem:
        """Make the last formula a hypothesis of its own, and take it off the stack."""
        height, place = self._edge.pop()
        while height:
            height, place = height - 1, 2 * place
            if place + 1 < len(level := self._levels[height]):
                theorem = CUT([CONJ(ASSUME(level[place]), ASSUME(level[place + 1]))], theorem)
                self._edge.append((height, place))
                place += 1
        return theorem
