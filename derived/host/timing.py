"""What a proof cost: the time of each phase, and the count of inferences."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from derived.host.phases import Phase
from derived.host.progress import Listener, Progress, listening
from kernel import CUT, Theorem, observing


class Statistics(Listener):
    """The times and inference counts of a block, which `measuring` fills in."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)
        """Wall time by phase, without that of the phases inside it. The rest is under "other"."""
        self.inferences: Counter[str] = Counter()
        """Applications of each primitive rule."""
        self.cuts = 0
        """Lemmas given to CUT. A resolution takes one."""
        self._open = [Phase.OTHER.value]
        self._since = time.perf_counter()

    def began(self, phase: Progress) -> None:
        self._charge()
        self._open.append(phase.name)

    def ended(self, phase: Progress) -> None:
        self._charge()
        self._open.pop()

    def __str__(self) -> str:
        times = [*self.seconds.items(), ("total", sum(self.seconds.values()))]
        counts = [*self.inferences.most_common(), ("inferences", self.inferences.total())]
        counts.append(("lemmas given to CUT", self.cuts))
        lines = [f"{name:<28}{seconds:>12.2f} s" for name, seconds in times]
        return "\n".join(lines + [f"{name:<28}{count:>12,}" for name, count in counts])

    def _charge(self) -> None:
        """Add the time since the last event to the innermost open phase."""
        now = time.perf_counter()
        self.seconds[self._open[-1]] += now - self._since
        self._since = now

    def _count(self, rule: Callable[..., Theorem], arguments: tuple[Any, ...], _: Theorem) -> None:
        self.inferences[rule.__name__] += 1
        if rule is CUT:
            self.cuts += len(arguments[0])


@contextmanager
def measuring(*, inferences: bool = True) -> Iterator[Statistics]:
    """Measure a block. Counting the inferences slows it down a little.

    >>> with measuring() as statistics:
    ...     theorem = DISCH(p, ASSUME(p))
    >>> dict(statistics.inferences)
    {'ASSUME': 1, 'DISCH': 1}
    """
    statistics = Statistics()
    with ExitStack() as stack:
        stack.callback(statistics._charge)
        stack.enter_context(listening(statistics))
        if inferences:
            stack.enter_context(observing(statistics._count))
        yield statistics
