"""Lemmas that are proved once and then instantiated: HOL's "pro-forma" theorems."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from types import CodeType
from typing import Any, TypeVar, cast

Prover = TypeVar("Prover", bound=Callable[..., Any])

_forgetters: dict[CodeType, Callable[[], None]] = {}


def lemma(prove: Prover) -> Prover:
    """Decorate a function that proves a small theorem, so that it is proved only on first use.

    A theorem that outlives one call of a rule must be kept in this way and in no other, so that
    a recording can have it proved again.
    """

    @lru_cache(maxsize=512)
    @wraps(prove)
    def cached(*arguments: object, **keywords: object) -> Any:
        with trial(False):  # it will be used again, wherever it is proved
            return prove(*arguments, **keywords)

    _forgetters[prove.__code__] = cached.cache_clear
    return cast(Prover, cached)


def is_lemma(code: CodeType) -> bool:
    """Return whether this is the code of a function that `lemma` decorates."""
    return code in _forgetters


def forget_lemmas() -> None:
    """Have each lemma proved again at its next use."""
    for forget in _forgetters.values():
        forget()


_on_trial = ContextVar("on_trial", default=False)


@contextmanager
def trial(on: bool = True) -> Iterator[None]:
    """Mark a block whose theorems are thrown away, so that a recording can leave them out."""
    token = _on_trial.set(on)
    try:
        yield
    finally:
        _on_trial.reset(token)


on_trial = _on_trial.get
