"""The interface of a job, and the code that forked and spawned jobs share."""

import os
import pickle
import signal
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, TypeVar

from derived.host.scratch import room_needed
from derived.trusted.errors import InternalError, SolverError
from kernel import MinilcfError

if TYPE_CHECKING:
    import subprocess

Result = TypeVar("Result")
Outcome: TypeAlias = Result | MinilcfError | MemoryError
KILL = getattr(signal, "SIGKILL", signal.SIGTERM)  # on Windows, SIGTERM cannot be caught either
_GRACE_SECONDS = 0.3  # for a job to notice that its program has been killed


class Job(ABC, Generic[Result]):
    """A function that is being run. Only plain records come back: no theorem leaves a process."""

    def __init__(self, name: str) -> None:
        self.name = name

    @classmethod
    @abstractmethod
    def first(cls, jobs: Sequence[Self], seconds: float) -> Self | None:
        """Return one of the jobs that has finished, or None if none does within `seconds`."""

    @abstractmethod
    def outcome(self) -> Outcome[Result]:
        """Return the value or the error of a job that `first` has returned."""

    def pause(self) -> None:
        pass

    def resume(self) -> None:
        pass

    def stop(self) -> None:
        """End the job and all that it has started, unless that has happened."""


class InProcess(Job[Result]):
    """A job that runs here, when its outcome is asked for. Native code in it cannot be stopped."""

    def __init__(self, name: str, function: Callable[[], Result]) -> None:
        super().__init__(name)
        self._function = function

    @classmethod
    def first(cls, jobs: Sequence[Self], seconds: float) -> Self | None:
        return jobs[0]

    def outcome(self) -> Outcome[Result]:
        return outcome_of(self.name, self._function)


class Child(Job[Result]):
    """A job in a process of its own."""

    pid: int
    exit_code: int | None = None
    """Known once the process has ended. It is negative for a signal."""

    _paused = False

    def pause(self) -> None:
        self._paused = True
        self._control("suspend")

    def resume(self) -> None:
        if self._paused:
            self._paused = False
            self._control("resume")

    def _control(self, action: str) -> None:
        import psutil  # only here and below: most jobs finish by themselves, and start-up counts

        if self.exit_code is None:
            with suppress(psutil.Error, AttributeError):  # with no signal to pause it, it runs on
                getattr(psutil.Process(self.pid), action)()

    def _end_programs(self) -> None:
        """Kill the programs that the job started, while it can still collect their exit codes."""
        import psutil

        with suppress(psutil.Error):
            if programs := psutil.Process(self.pid).children(recursive=True):
                for program in programs:
                    with suppress(psutil.Error):
                        program.send_signal(KILL)
                self.resume()
                psutil.wait_procs(programs, _GRACE_SECONDS)
        if signal.SIGTERM == KILL:
            self.resume()

    def _unpickled(self, message: bytes) -> Outcome[Result]:
        """Return the outcome that the child sent, or a `SolverError` if it died before that."""
        try:
            return pickle.loads(message)  # type: ignore[no-any-return]
        except (EOFError, pickle.UnpicklingError):
            self.stop()
            return SolverError(
                f"{self.name} stopped with no answer ({ending(self.exit_code or 0)})"
            )


def outcome_of(name: str, function: Callable[[], Result]) -> Outcome[Result]:
    """Call the function, and return its value or its error in a form that can be pickled."""
    try:
        with room_needed():
            return function()
    except (MinilcfError, MemoryError) as error:
        error.__context__ = error.__cause__ = None  # which Dask's tblib would try to pickle too
        return error.with_traceback(None)
    except Exception as error:
        return InternalError(f"{name} failed: {type(error).__name__}: {error}")


def die_with_parent() -> None:
    """Have Linux kill this process when its parent ends, however that happens. It survives exec."""
    if sys.platform == "linux":
        import ctypes

        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, KILL)


def ending(code: int) -> str:
    """Return in words how a process with this exit code ended."""
    return str(signal.strsignal(-code)) if code < 0 else f"exit code {code}"


def python_started(module: str, **streams: Any) -> "subprocess.Popen[bytes]":
    """Start a new interpreter with our module path, which calls `main` of this module.

    It never imports the user's script, so that needs no `__main__` guard. It is out of reach of the
    terminal's Ctrl-C, which is for us to act on.
    """
    import subprocess

    code = f"import sys; sys.path[:] = sys.argv[1:]; import {module} as it; it.main()"
    python = sys.executable
    if sys.platform == "win32":
        streams["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        # A virtual environment's python.exe only starts the real one, which is the one to pause.
        streams["env"] = os.environ | {"__PYVENV_LAUNCHER__": python}
        python = getattr(sys, "_base_executable", python)
    paths = map(os.path.abspath, sys.path)
    return subprocess.Popen([python, "-c", code, *paths], start_new_session=True, **streams)
