"""Windows API calls that end solvers and close their files. Only Windows can import this."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from typing import IO, Any

_ctypes: Any = ctypes  # whose Windows names a type checker elsewhere does not know
_kernel = _ctypes.WinDLL("kernel32", use_last_error=True)
_kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = c_void_p
_c_library = ctypes.CDLL("ucrtbase")
_c_library.fopen.restype = c_void_p

_EXTENDED_LIMITS, _KILL_ON_JOB_CLOSE = 9, 0x2000
_PROCESS_TERMINATE, _PROCESS_SET_QUOTA = 0x1, 0x100


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set."""

    _fields_ = (
        ("times", c_int64 * 2),
        ("flags", c_uint32),
        ("working_set", c_size_t * 2),
        ("processes", c_uint32),
        ("affinity", c_size_t),
        ("classes", c_uint32 * 2),
        ("counters", c_uint64 * 6),
        ("memory", c_size_t * 4),
    )


@contextmanager
def tied(pid: int) -> Iterator[None]:
    """Kill a process and its descendants when the block ends, or this process does.

    They are put into a job object, whose only handle is ours.
    """
    job, limits = c_void_p(_kernel.CreateJobObjectW(None, None)), _Limits(flags=_KILL_ON_JOB_CLOSE)
    _kernel.SetInformationJobObject(
        job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
    )
    process = c_void_p(_kernel.OpenProcess(_PROCESS_TERMINATE | _PROCESS_SET_QUOTA, False, pid))
    _kernel.AssignProcessToJobObject(job, process)
    _kernel.CloseHandle(process)
    try:
        yield
    finally:
        _kernel.CloseHandle(job)


@contextmanager
def stream_closed(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """Give native code a copy of the file, and afterwards close the C stream that it leaves open.

    A process has only 512 streams. The C library gives out the first that is free, so opening and
    closing one tells which it will be. It is closed only if it has the copy's descriptor.
    """
    descriptor = os.dup(file.fileno())
    stream = c_void_p(_c_library.fopen(os.devnull.encode(), b"r"))
    if stream:
        _c_library.fclose(stream)
    try:
        with open(descriptor, "wb", closefd=False) as copy:
            yield copy
    finally:
        _c_library.fflush(None)
        if stream and _c_library._fileno(stream) == descriptor:
            _c_library.fclose(stream)
        else:
            os.close(descriptor)
