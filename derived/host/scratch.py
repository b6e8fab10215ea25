"""Temporary files, and telling a full disk from a fault of the input or of a solver."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from derived.trusted.errors import DiskFullError

_NO_ROOM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_PAST_A_BLOCK = 4097  # bytes
_ADVICE = "make room, or set TMPDIR to another folder"


def is_disk_full(error: BaseException | None) -> bool:
    """Return whether the error, or one that led to it, says that the disk is full."""
    while error is not None:
        if isinstance(error, DiskFullError) or getattr(error, "errno", None) in _NO_ROOM:
            return True
        error = error.__cause__ or error.__context__
    return False


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    """Open a nameless temporary file. If the block runs out of room, raise `DiskFullError`."""
    import tempfile  # only here: most runs need none, and start-up counts

    with room_needed():
        file = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            yield file
        finally:
            with suppress(OSError):  # what has not been written by now is not needed
                file.close()


@contextmanager
def room_needed() -> Iterator[None]:
    """Turn an `OSError` for lack of disk space in the block into a `DiskFullError`."""
    try:
        yield
    except OSError as error:
        import tempfile

        if tempfile.tempdir is None and error.errno == errno.ENOENT:  # it has tried every folder
            raise DiskFullError(f"no folder for temporary files has room: {_ADVICE}") from None
        if error.errno not in _NO_ROOM:
            raise
        cause = f"the disk is full: a temporary file in {tempfile.tempdir} cannot be written"
        raise DiskFullError(f"{cause} ({error.strerror}): {_ADVICE}") from None


def check_room(file: IO[bytes]) -> None:
    """Raise `OSError` if the file cannot grow.

    Native code may have failed to write it in silence.
    """
    end = file.seek(0, os.SEEK_END)
    file.write(bytes(_PAST_A_BLOCK))
    file.flush()
    file.truncate(end)
