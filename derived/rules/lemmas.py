"""Lemmas that are proved once and then instantiated: HOL's "pro-forma" theorems."""

from collections.abc import Callable
from functools import lru_cache
from types import CodeType
from typing import TypeVar, cast

from kernel import Theorem

Prover = TypeVar("Prover", bound=Callable[..., Theorem])

_forgetters: dict[CodeType, Callable[[], None]] = {}


def lemma(prove: Prover) -> Prover:
    """Decorate a function that proves a small theorem, so that it is proved only on first use.

    A theorem that outlives one call of a rule must be kept in this way and in no other, so that
    a recording can have it proved again.
    """
    cached = lru_cache(maxsize=512)(prove)
    _forgetters[prove.__code__] = cached.cache_clear
    return cast(Prover, cached)


def is_lemma(code: CodeType) -> bool:
    """Whether this is the code of a function that `lemma` decorates."""
    return code in _forgetters


def forget_lemmas() -> None:
    """Have each lemma proved again at its next use."""
    for forget in _forgetters.values():
        forget()
