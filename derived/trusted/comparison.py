"""The comparison of a theorem with the formula that it should decide."""

from derived.trusted.errors import InternalError
from kernel import Term, Theorem, neg


def decided(term: Term, theorem: Theorem, expected: bool | None = None) -> bool:
    """Return True for exactly `⊢ term` and False for exactly `⊢ ¬term`. Else raise `InternalError`.

    It also raises if `expected` is the other answer.

    >>> decided(FALSE, NOT_INTRO(FALSE, ASSUME(FALSE)))
    False
    """
    if type(theorem) is Theorem and not theorem.hypotheses:
        if theorem.conclusion is term and expected is not False:
            return True
        if theorem.conclusion is neg(term) and expected is not True:
            return False
    raise InternalError(f"the replay proved {theorem}, which is not what was asked of {term}")
