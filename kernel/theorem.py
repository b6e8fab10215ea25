"""Theorems, and the one place where they are made."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from kernel._sealed import Sealed, unsealed
from kernel.terms import Term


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


Observer = Callable[[Callable[..., Theorem], tuple[Any, ...], Theorem], None]

_observers: list[Observer] = []


@contextmanager
def observing(observer: Observer) -> Iterator[None]:
    """Call `observer(rule, arguments, theorem)` after each inference in the block, in any thread.

    `rule(*arguments)` makes the inference again. An observer sees a theorem only once it is
    finished, and cannot affect it.

    >>> with observing(lambda rule, arguments, theorem: print(rule.__name__, arguments)):
    ...     theorem = ASSUME(p)
    ASSUME (p,)
    """
    _observers.append(observer)
    try:
        yield
    finally:
        _observers.remove(observer)


def _infer(
    hypotheses: frozenset[Term], conclusion: Term, rule: Callable[..., Theorem], *arguments: object
) -> Theorem:
    theorem = _UnsealedTheorem()
    theorem.hypotheses, theorem.conclusion = hypotheses, conclusion
    theorem.__class__ = Theorem
    for observer in _observers:
        observer(rule, arguments, theorem)
    return theorem  # type: ignore[no-any-return]


_UnsealedTheorem = unsealed(Theorem)
