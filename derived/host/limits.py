"""The stated limits on size, time and checking, and how to change them for a block of code."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import SupportsFloat, cast

import attrs

from derived.trusted.errors import InputError, LimitError


@attrs.frozen(kw_only=True)
class Limits:
    """The limits on the size and the time of work. Exceeding one raises `LimitError`."""

    variable: int = 2**31 - 1
    """The largest variable index in a file."""
    nesting: int = 500_000
    """How many brackets may be open at once in a text."""
    file_bytes: int = 64 << 30
    """The size of a file, after decompression."""
    formula_bytes: int = 1 << 30
    """The size of a file that is held in memory whole, as formulas are."""
    line_bytes: int = 64 << 20
    """The length of one line of text."""
    inflation: int = 200
    """How many times its own size a compressed file may grow to, once past 64 MiB."""
    expansion: int = 200_000
    """The estimated size of an expansion: of a higher-order or dependency QBF, or to naive CNF."""
    recording: int = 2_000_000
    """The inferences that one recording may keep."""
    loading: int = 10
    """The seconds that a saved proof may take to load, and again for each 100 KB of it."""
    explaining: int = 20
    """The seconds in which the explorer may look for a short explanation, and replay it."""
    steps: int = 100_000
    """How often one rewriting or REPEAT may succeed before it is taken for a loop."""

    def exceeded(self, limit: str, what: str) -> LimitError:
        """Return the error to raise when the limit of this name is exceeded.

        `what` says by what.
        """
        return LimitError(
            f"{what}: the limit `{limit}` is {getattr(self, limit):,} "
            f"(raise it with --limit {limit}=N, or with limits({limit}=N) in Python)"
        )


@attrs.define
class _Deadline:
    end: float
    seconds: float

    def error(self) -> LimitError:
        return LimitError(f"the time limit of {self.seconds:g} s was reached")


_limits = ContextVar("limits", default=Limits())  # noqa: B039 (it is immutable)
_deadline: ContextVar[_Deadline | None] = ContextVar("deadline", default=None)


def current_limits() -> Limits:
    """Return the limits that are in force."""
    return _limits.get()


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change fields of `Limits` for a block of code.

    >>> with limits(nesting=10) as now:
    ...     now.nesting
    10
    """
    known = attrs.fields_dict(Limits)
    for name in changes.keys() - known.keys():
        raise InputError(f"there is no limit `{name}`: the limits are {', '.join(known)}")
    for name in (name for name, value in changes.items() if not isinstance(value, SupportsFloat)):
        raise InputError(f"expected a number for the limit `{name}`, not {changes[name]!r}")
    token = _limits.set(attrs.evolve(_limits.get(), **changes))
    try:
        yield _limits.get()
    finally:
        _limits.reset(token)


def seconds_left() -> float | None:
    """Return the seconds until the innermost `time_limit` expires, or None if there is none."""
    deadline = _deadline.get()
    return None if deadline is None or deadline.end == math.inf else deadline.end - time.monotonic()


def check_time() -> None:
    """Raise `LimitError` if the time is up."""
    deadline = _deadline.get()
    if deadline is not None and time.monotonic() >= deadline.end:
        raise deadline.error()


def lift_time_limit() -> None:
    """Let the rest of the innermost `time_limit` block take as long as it needs."""
    if deadline := _deadline.get():
        deadline.end = math.inf


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise `LimitError` in the block once `seconds` have passed. `None` sets no limit.

    It interrupts any Python code: by a signal in the main thread of a POSIX process, and elsewhere
    from a timer's thread. In a browser, which has neither, it is noticed as the work advances.

    >>> with time_limit(0.01):
    ...     while True:
    ...         pass
    Traceback (most recent call last):
    derived.trusted.errors.LimitError: the time limit of 0.01 s was reached
    """
    if not isinstance(seconds, SupportsFloat | None) or seconds != seconds:
        raise InputError(f"expected a number of seconds or None, not {seconds!r}")
    left = seconds_left()
    if seconds is None or (left is not None and left <= seconds):
        yield
        return
    token = _deadline.set(_Deadline(time.monotonic() + seconds, seconds))
    try:
        check_time()
        signals = (
            hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
        )
        timer = _alarm if signals else _watchdog
        with nullcontext() if sys.platform in ("emscripten", "wasi") else timer(seconds):
            yield
    finally:
        _deadline.reset(token)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Check the time limit by SIGALRM during the block, and then restore any earlier timer."""
    started = time.monotonic()
    handler = signal.signal(signal.SIGALRM, lambda number, frame: check_time())
    # It repeats, because Python drops an exception that is raised inside a finaliser.
    delay, interval = signal.setitimer(signal.ITIMER_REAL, min(seconds, 1e8), 1.0)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if delay:
            remaining = max(delay - (time.monotonic() - started), 1e-3)
            signal.setitimer(signal.ITIMER_REAL, remaining, interval)


@contextmanager
def _watchdog(seconds: float) -> Iterator[None]:
    """Have another thread raise `LimitError` in this one if the time limit expires in the block."""
    import ctypes

    deadline, victim = cast(_Deadline, _deadline.get()), ctypes.c_ulong(threading.get_ident())
    over, lock = threading.Event(), threading.Lock()

    class TimeLimitError(LimitError):
        __module__, __qualname__ = LimitError.__module__, "LimitError"  # as a traceback names it

        def __init__(self, *_: object) -> None:  # one thread can raise only a class in another
            super().__init__(*deadline.error().args)

    def watch() -> None:
        while not over.wait(min(max(deadline.end - time.monotonic(), 0.25), 1e6)):
            with lock:
                if not over.is_set() and time.monotonic() >= deadline.end:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        victim, ctypes.py_object(TimeLimitError)
                    )

    (thread := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    finally:
        with lock:
            over.set()
        thread.join()


_all_steps = ContextVar("all_steps", default=False)


@contextmanager
def all_steps(wanted: bool = True) -> Iterator[None]:
    """Read and check every step of a proof in the block, and not only those that the result needs.

    Deletions are honoured, and the error names the first bad step, also in a proof with no end.
    """
    token = _all_steps.set(wanted)
    try:
        yield
    finally:
        _all_steps.reset(token)


def checking_all_steps() -> bool:
    """Return whether `all_steps` is in force. Public functions ask, and pass the answer down."""
    return _all_steps.get()
