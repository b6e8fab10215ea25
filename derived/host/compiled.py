"""Choosing between a module of hot loops and its compiled copy, `NAME_compiled`.

Where the install finds a C compiler, Cython compiles each module that has a `.pxd` file of types
beside it. It keeps its bounds checks, so no input can make it touch other memory. None of these
modules is trusted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from kernel import load_compiled

Plain = TypeVar("Plain")
_interpreted = ContextVar("interpreted", default=False)


def compiled_version(plain: Plain) -> Plain:
    """Return the compiled copy of a function or class, or the original if there is none to use."""
    return plain if _interpreted.get() else _compiled(plain)


@cache
def _compiled(plain: Any) -> Any:
    module = load_compiled(f"{plain.__module__}_compiled")
    return plain if module is None else getattr(module, plain.__name__)


@contextmanager
def interpreted() -> Iterator[None]:
    """Use plain Python in a block of code. The variable MINILCF_PLAIN does so for a process."""
    token = _interpreted.set(True)
    try:
        yield
    finally:
        _interpreted.reset(token)
