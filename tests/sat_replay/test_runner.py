"""A solver's crash or hang ends as an error, and its process does not outlive the call."""

import os
import signal
import time

import pytest

from derived import InputError, LimitError, SolverError, time_limit
from sat_replay.solvers.runner import first_finished, isolated, started


def test_values_and_errors_come_back():
    def refuse():
        raise InputError("no")

    assert isolated("job", lambda: list(range(100_000))) == list(range(100_000))
    with pytest.raises(InputError, match="no"):
        isolated("job", refuse)
    with pytest.raises(SolverError, match="job failed: ZeroDivisionError"):
        isolated("job", lambda: 1 / 0)


def test_a_crash_is_an_error():
    with pytest.raises(SolverError, match=r"job stopped with no answer \(Killed"):
        isolated("job", lambda: os.kill(os.getpid(), signal.SIGKILL))


def test_a_hang_is_a_time_out():
    with started("job", lambda: time.sleep(1000)) as child:
        assert first_finished([child], 0.01) is None
        with pytest.raises(LimitError), time_limit(0.05):
            child.result()
    with pytest.raises(ProcessLookupError):
        os.kill(child.pid, 0)
