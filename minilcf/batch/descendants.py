"""Measure and kill all the descendants of this process."""

import ctypes
import sys
from contextlib import suppress

import psutil

from derived.host.processes.job import KILL


def adopt_orphans() -> None:
    """On Linux, keep every descendant below this process, even one whose parent has ended."""
    if sys.platform == "linux":
        set_child_subreaper = 36
        ctypes.CDLL(None).prctl(set_child_subreaper, 1, 0, 0, 0)


def resident_bytes() -> int:
    """Return the descendants' memory in use. On Linux, a page that they share counts once."""
    members, total = psutil.Process().children(recursive=True), 0
    for member in members:
        with suppress(psutil.Error):
            total += _proportional_bytes(member) if len(members) > 1 else member.memory_info().rss
    return total


def _proportional_bytes(member: psutil.Process) -> int:
    if sys.platform == "linux":
        with suppress(psutil.AccessDenied):
            return member.memory_full_info().pss
    return member.memory_info().rss


def kill_all() -> None:
    """Kill and reap all descendants, again and again in case one forks meanwhile."""
    while members := psutil.Process().children(recursive=True):
        for member in members:
            with suppress(psutil.Error):
                member.send_signal(KILL)
        psutil.wait_procs(members, 1)


def cpu_seconds() -> float:
    """Return the CPU time of the living descendants and of the processes that they have reaped."""
    total = 0.0
    for member in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(member.cpu_times()[:4])
    return total


def reaped_usage() -> tuple[float, int]:
    """Return the total CPU seconds and the largest peak memory of the reaped children, or zeros."""
    try:
        import resource
    except ImportError:
        return 0, 0
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit
