"""The observers and the printer that the kernel calls. Neither can make or change a theorem."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Observer = Callable[[Callable[..., Any], tuple[Any, ...], Any], None]
observers: list[Observer] = []


@contextmanager
def observing(observer: Observer) -> Iterator[None]:
    """Call `observer(rule, arguments, theorem)` after each inference in the block, in any thread.

    `rule(*arguments)` makes the inference again. An observer sees a theorem only once it is
    finished, and cannot affect it. Each inference goes to those who observed when it was made.

    >>> with observing(lambda rule, arguments, theorem: print(rule.__name__, arguments)):
    ...     theorem = ASSUME(p)
    ASSUME (p,)
    """
    observers.append(observer)
    try:
        yield
    finally:
        observers.remove(observer)


def _constructors(value: Any, depth: int = 5) -> str:
    """Write a value as calls of its constructors, down to a depth. This is the default printer."""
    if not hasattr(value, "__match_args__"):
        return repr(value)
    parts = (_constructors(getattr(value, name), depth - 1) for name in value.__match_args__)
    return f"{type(value).__name__}({', '.join(parts) if depth else '…'})"


_printer: Callable[[Any], str] = _constructors


def install_printer(printer: Callable[[Any], str]) -> None:
    """Choose how `repr` writes types, terms and theorems. Importing `derived` does this."""
    global _printer
    _printer = printer


def printed(value: object) -> str:
    """Write a type, term or theorem with the printer that is installed."""
    return _printer(value)


def let_python_run() -> None:
    """Do nothing. Native loops call this, since Ctrl-C and threads wait for Python code to run."""
