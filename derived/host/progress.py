"""Report phases of work to listeners, such as a progress bar, statistics or a recording."""

import gc
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from derived.host.limits import check_time
from derived.host.phases import Phase
from derived.trusted.errors import CertificateError

Item = TypeVar("Item")


class Progress:
    """How far one run of a phase has come. Phases nest."""

    def __init__(self, name: str, total: int | None) -> None:
        self.name = name
        self.total = total
        self.done = 0

    def advance(self, count: int = 1) -> None:
        """Count work as done, and stop if the time is up. Too slow for an innermost loop."""
        self.done += count
        check_time()
        for listener in _listeners.get():
            listener.advanced(self)

    def over(self, items: Collection[Item]) -> Iterator[Item]:
        """Iterate over the items, and count them as done in batches, at next to no cost."""
        self.total = self.done + len(items)

        def batches(rest: Iterator[Item]) -> Iterator[list[Item]]:
            while batch := list(islice(rest, 256)):
                yield batch
                self.advance(len(batch))

        return chain.from_iterable(batches(iter(items)))


class Listener:
    """Override the events of interest, and pass an instance to `listening`."""

    def began(self, phase: Progress) -> None:
        pass

    def advanced(self, phase: Progress) -> None:
        pass

    def ended(self, phase: Progress) -> None:
        pass

    def replayed(self, formula: object, certificate: object) -> None:
        pass

    def rejected(self, error: CertificateError, formula: object, certificate: object) -> None:
        pass


_listeners: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Tell `listener` of each phase in the block."""
    token = _listeners.set((*_listeners.get(), listener))
    try:
        yield
    finally:
        _listeners.reset(token)


def announce_replay(formula: object, certificate: object) -> None:
    """Tell the listeners which certificate is being checked, so that a recording can explain it."""
    for listener in _listeners.get():
        listener.replayed(formula, certificate)


@contextmanager
def announcing_rejection(formula: object, certificate: object = None) -> Iterator[None]:
    """Tell the listeners if the block rejects a certificate, even if the caller catches that."""
    try:
        yield
    except CertificateError as error:
        for listener in _listeners.get():
            listener.rejected(error, formula, certificate)
        raise


def stop_listening() -> None:
    """Drop all listeners. A forked child does, so as not to draw on its parent's terminal."""
    _listeners.set(())


def phase(which: Phase, total: int | None = None) -> AbstractContextManager[Progress]:
    """Mark a block as a phase with `total` units of work, and tell the listeners of it."""
    return phase_named(which.value, total)


@contextmanager
def phase_named(name: str, total: int | None = None) -> Iterator[Progress]:
    """Mark a block as a phase of any name, such as one that a saved proof holds."""
    current = Progress(name, total)
    check_time()
    for listener in _listeners.get():
        listener.began(current)
    try:
        with collector_paused():
            yield current
    finally:
        for listener in _listeners.get():
            listener.ended(current)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cyclic garbage collector. Also a decorator.

    Terms and theorems form no cycles, and are freed without it. Left on, it walks millions of them
    again and again, and doubles the time of a large replay.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
