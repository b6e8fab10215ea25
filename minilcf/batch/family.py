"""All the processes below this one, measured and ended together."""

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
    """The memory in use. On Linux, a page that a forked solver shares counts once."""
    members, total = psutil.Process().children(recursive=True), 0
    for member in members:
        with suppress(psutil.Error):
            total += _share(member) if len(members) > 1 else member.memory_info().rss
    return total


def _share(member: psutil.Process) -> int:
    if sys.platform == "linux":
        with suppress(psutil.AccessDenied):
            return member.memory_full_info().pss
    return member.memory_info().rss


def end_all() -> None:
    """Kill and reap. One that forks meanwhile leaves a child for the next round."""
    while members := psutil.Process().children(recursive=True):
        for member in members:
            with suppress(psutil.Error):
                member.send_signal(KILL)
        psutil.wait_procs(members, 1)


def cpu_seconds() -> float:
    """Of those that are alive, and of the processes that they have reaped."""
    total = 0.0
    for member in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(member.cpu_times()[:4])
    return total


def spent() -> tuple[float, int]:
    """The CPU seconds of all that were reaped, and the peak memory of the largest, where known."""
    try:
        import resource
    except ImportError:
        return 0, 0
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit
