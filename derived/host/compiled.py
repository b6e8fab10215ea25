"""Hot loops on integers are compiled modules too, where the install found a C compiler.

Cython compiles the same source with the types in the `.pxd` file beside it. It keeps its bounds
checks, so no input can make it touch other memory. None of these modules is trusted.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

Plain = TypeVar("Plain")
_plain = ContextVar("plain", default=bool(os.environ.get("MINILCF_PLAIN")))


def compiled_version(plain: Plain) -> Plain:
    """A function or class from the compiled module if there is one, and otherwise itself."""
    return plain if _plain.get() else _compiled(plain)


@cache
def _compiled(plain: Any) -> Any:
    try:
        return getattr(import_module(f"{plain.__module__}_compiled"), plain.__name__)
    except ImportError:
        return plain


@contextmanager
def interpreted() -> Iterator[None]:
    """Use plain Python in a block of code. The variable MINILCF_PLAIN does so for a process."""
    token = _plain.set(True)
    try:
        yield
    finally:
        _plain.reset(token)
