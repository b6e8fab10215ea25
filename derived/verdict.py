"""The last check before any answer: is this the theorem that was asked for?"""

from derived.errors import CertificateError
from derived.syntax import as_negation
from kernel import Term, Theorem


def verdict(term: Term, theorem: Theorem) -> bool:
    """True if `theorem` is exactly `⊢ term`, False if it is exactly `⊢ ¬term`, else an error.

    >>> verdict(FALSE, NOT_INTRO(FALSE, ASSUME(FALSE)))
    False
    """
    if type(theorem) is Theorem and not theorem.hypotheses:
        if theorem.conclusion is term:
            return True
        if as_negation(theorem.conclusion) is term:
            return False
    raise CertificateError(f"the replay proved {theorem}, which does not decide {term}")
