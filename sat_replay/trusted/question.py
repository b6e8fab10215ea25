"""Keep the term of the user's formula, and compare every answer with it.

Every public function that answers a formula, every subcommand and every row of a batch makes a
`Question` first, and gives out only what that has accepted. So whatever runs in between can fail,
but cannot answer for another formula.
"""

from derived.trusted.comparison import decided
from kernel import Term, Theorem
from sat_replay.trusted.objects import Asked


class Question:
    """A formula whose term is taken before untrusted code has seen it.

    >>> Question(FALSE).verdict(NOT_INTRO(FALSE, ASSUME(FALSE)))
    False
    """

    def __init__(self, formula: Asked) -> None:
        self._term = formula if isinstance(formula, Term) else formula.term
        self.formula = formula

    @property
    def term(self) -> Term:
        return self._term

    def verdict(self, theorem: Theorem) -> bool:
        """Return which way the theorem decides the formula. Any other theorem is an error."""
        return decided(self._term, theorem)

    def answer(self, theorem: Theorem, expected: bool | None = None) -> Theorem:
        """Return the theorem if it decides the formula, and as `expected` if that is given."""
        decided(self._term, theorem, expected)
        return theorem
