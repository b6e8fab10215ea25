"""Propositional rules of inference, stated by example."""

from collections.abc import Sequence

from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from kernel import CUT, INST, Term, Theorem, Var, neg

LETTERS = tuple(Var(name) for name in "abcdef")
A, B, C, D, E, F = LETTERS


class Schema:
    """A rule whose premises and conclusion are stated in `LETTERS`. It is proved on first use.

    Call it with a term for each letter, and the theorems for the premises.

    >>> Schema([implies(A, B), neg(B)], neg(A))([p, q], ASSUME(neg(q)))
    p ⇒ q, ¬q ⊢ ¬p
    """

    def __init__(self, premises: Sequence[Term], conclusion: Term) -> None:
        self._premises = tuple(premises)
        self._conclusion = conclusion

    def __call__(self, terms: Sequence[Term], *premises: Theorem) -> Theorem:
        general = _consequence(self._premises, self._conclusion)
        instance = INST(dict(zip(LETTERS, terms, strict=False)), general)
        return CUT(premises, instance) if premises else instance


@lemma
def _consequence(premises: tuple[Term, ...], conclusion: Term) -> Theorem:
    return TAUT(conclusion, premises)


def signed_letters(signs: Sequence[bool]) -> list[Term]:
    """Return literals of the first letters with these signs, in which to state a schema."""
    return [a if positive else neg(a) for a, positive in zip(LETTERS, signs, strict=False)]
