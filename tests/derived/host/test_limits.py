"""Limits, phases and statistics."""

import gc
import signal
import threading

import pytest

from derived import InputError, LimitError, limits, measuring, time_limit
from derived.host.limits import current_limits
from derived.host.progress import Listener, listening, phase_named


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="there is no such timer")
def test_a_time_limit_interrupts_plain_python_and_restores_the_timer():
    def spin():
        with time_limit(100), time_limit(0.05), time_limit(50):
            while True:
                pass

    handler = signal.getsignal(signal.SIGALRM)
    with pytest.raises(LimitError, match=r"the time limit of 0\.05 s"):
        spin()
    assert signal.getsignal(signal.SIGALRM) is handler
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_time_limit_holds_in_another_thread():
    errors = []

    def work():
        try:
            with time_limit(0.05), phase_named("work") as progress:
                while True:
                    progress.advance()
        except LimitError as error:
            errors.append(error)

    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    assert len(errors) == 1


def test_limits_are_for_the_block():
    with limits(nesting=7):
        assert current_limits().nesting == 7
    assert current_limits().nesting > 100_000
    with pytest.raises(InputError, match="there is no limit `depth`"), limits(depth=1):
        pass


def test_phases_report_and_give_the_collector_back():
    class Log(Listener, list):
        def advanced(self, phase):
            self.append((phase.done, phase.total))

    with (
        measuring() as statistics,
        listening(log := Log()),
        phase_named("outer"),
        phase_named("inner") as inner,
    ):
        assert not gc.isenabled()
        assert list(inner.over(range(300))) == list(range(300))
    assert gc.isenabled()
    assert log == [(256, 300), (300, 300)]
    assert list(statistics.seconds) == ["other", "outer", "inner"]
