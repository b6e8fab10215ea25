"""Recursion to any depth: write `x = yield f(…)` for a recursive call, and start it with `run`."""

from collections.abc import Generator
from typing import Any, TypeVar

Value = TypeVar("Value")

Recursive = Generator[Any, Any, Value]


def run(call: Recursive[Value]) -> Value:
    """Return the value of `call`. An error ends the whole run: it is not thrown into the callers.

    >>> def total(n):
    ...     return n and n + (yield total(n - 1))
    >>> run(total(100_000))
    5000050000
    """
    stack: list[Recursive[Any]] = [call]
    value: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(value))
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    return value  # type: ignore[no-any-return]
