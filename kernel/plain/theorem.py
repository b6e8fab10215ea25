"""Theorems, their sets of hypotheses, and the one place where they are made."""

from collections.abc import Callable, Iterable

from kernel.hooks import observers
from kernel.plain.binding import alpha_equal
from kernel.plain.sealed import Sealed
from kernel.plain.terms import Term

Hypotheses = frozenset[Term]


class Theorem(Sealed):
    """A sequent `Γ ⊢ p` that has been derived by the rules of `kernel.rules`.

    It means: in every interpretation of the base types, the uninterpreted constants and the free
    variables that makes all the `hypotheses` true, the `conclusion` is true.

    >>> Theorem(frozenset(), FALSE)
    Traceback (most recent call last):
    TypeError: a Theorem cannot be constructed: only the kernel makes one
    """

    __slots__ = ("__weakref__", "conclusion", "hypotheses")
    __match_args__ = ("hypotheses", "conclusion")
    hypotheses: frozenset[Term]
    conclusion: Term


def _infer(
    hypotheses: Hypotheses, conclusion: Term, rule: Callable[..., Theorem], *arguments: object
) -> Theorem:
    """Make the theorem that `rule(*arguments)` has derived, and tell the observers."""
    theorem = object.__new__(Theorem)
    object.__setattr__(theorem, "hypotheses", hypotheses)
    object.__setattr__(theorem, "conclusion", conclusion)
    if observers:
        for observer in observers.copy():  # one of them may leave meanwhile
            observer(rule, arguments, theorem)
    return theorem


def claim_infer() -> Callable[..., Theorem]:
    """Return the function that makes theorems. Only the native store keeps it for the rules."""
    return _infer


def hypotheses_of(theorem: Theorem) -> Hypotheses:
    """Return Γ in the form that this store computes with. In the native store that is a tuple."""
    return theorem.hypotheses


def hypothesis_set(terms: Iterable[Term]) -> Hypotheses:
    return frozenset(terms)


def union(gamma: Hypotheses, delta: Hypotheses) -> Hypotheses:
    return gamma | delta if gamma and delta else gamma or delta


def without(p: Term, gamma: Hypotheses) -> Hypotheses:
    """Return `Γ − {p}`, up to the names of bound variables."""
    return gamma - (_alpha_variants(p, gamma) if p.has_binder else {p})


def after_cuts(gamma: Hypotheses, lemmas: tuple[Theorem, ...]) -> Hypotheses:
    """Return the hypotheses of a `CUT`: each lemma in turn replaces those it proves by its own."""
    hypotheses = set(gamma)
    for lemma in lemmas:
        if (p := lemma.conclusion) in hypotheses:
            hypotheses.remove(p)
            hypotheses |= lemma.hypotheses
        elif p.has_binder and (proved := _alpha_variants(p, hypotheses)):
            hypotheses -= proved
            hypotheses |= lemma.hypotheses
    return frozenset(hypotheses)


def _alpha_variants(p: Term, hypotheses: Iterable[Term]) -> set[Term]:
    return {h for h in hypotheses if h.has_binder and alpha_equal(p, h)}
