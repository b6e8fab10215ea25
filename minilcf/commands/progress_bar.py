"""A progress bar on the terminal for the phase that is running."""

from typing import NoReturn

from tqdm import tqdm

from derived.host.phases import Phase
from derived.host.progress import Listener, Progress

tqdm.monitor_interval = 0  # no thread, so that solvers can be forked


class ProgressBar(Listener):
    """Shows the progress of the innermost phase, and erases itself afterwards.

    The phases inside a check of cubes are many and short, so there the bar counts the cubes.
    """

    def __init__(self) -> None:
        self._open: list[Progress] = []
        self._bar: tqdm[NoReturn] | None = None

    def began(self, phase: Progress) -> None:
        if not self._open or self._open[-1].name != Phase.CHECK_CUBES:
            self._open.append(phase)
            self._show()

    def advanced(self, phase: Progress) -> None:
        if self._bar is not None and phase is self._open[-1]:
            if self._bar.total != phase.total:
                self._show()
            self._bar.update(phase.done - self._bar.n)

    def ended(self, phase: Progress) -> None:
        if phase is self._open[-1]:
            self._open.pop()
            self._show()

    def _show(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
        if self._open:
            phase = self._open[-1]
            self._bar = tqdm(
                desc=phase.name,
                total=phase.total,
                initial=phase.done,
                leave=False,
                bar_format="{l_bar}{bar}| {remaining} left" if phase.total else _endless(phase),
            )


def _endless(phase: Progress) -> str:
    """Return the bar's format for work of unknown size. A proof from a pipe counts its steps."""
    return "{desc} … {n:,}" if phase.name == Phase.CHECK_ALL_STEPS else "{desc} …"
