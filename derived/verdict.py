"""The front door: keep the term that was asked, and compare the theorem with it. Trusted.

Every public function that answers a formula, every subcommand and every row of a batch makes a
`Question` first, and gives out only what that has accepted. So whatever runs in between can fail,
but cannot answer for another formula.
"""

from typing import Generic, Protocol, TypeVar

from derived.runtime.errors import InternalError
from kernel import Term, Theorem, neg


class Record(Protocol):
    @property
    def term(self) -> Term: ...


Asked = TypeVar("Asked", bound=Record | Term, covariant=True)


class Question(Generic[Asked]):
    """A formula whose term is taken before other code has seen it."""

    def __init__(self, formula: Asked) -> None:
        self._term: Term = formula if isinstance(formula, Term) else formula.term
        self.formula = formula

    @property
    def term(self) -> Term:
        return self._term

    def verdict(self, theorem: Theorem) -> bool:
        """Which way the theorem decides the formula. Any other theorem is an error."""
        return decided(self._term, theorem)

    def answer(self, theorem: Theorem, expected: bool | None = None) -> Theorem:
        """The theorem, if it decides the formula, and as `expected` if that is given."""
        decided(self._term, theorem, expected)
        return theorem


def decided(term: Term, theorem: Theorem, expected: bool | None = None) -> bool:
    """True if `theorem` is exactly `⊢ term`, False if it is exactly `⊢ ¬term`, else an error.

    >>> decided(FALSE, NOT_INTRO(FALSE, ASSUME(FALSE)))
    False
    """
    if type(theorem) is Theorem and not theorem.hypotheses:
        if theorem.conclusion is term and expected is not False:
            return True
        if theorem.conclusion is neg(term) and expected is not True:
            return False
    raise InternalError(f"the replay proved {theorem}, which is not what was asked of {term}")
