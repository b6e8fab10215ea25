"""The results file: JSON Lines that are only ever appended, by one run at a time.

A row is finished once its line is on the disk. So the most that a kill can leave is a torn last
line, which the next run cuts off.
"""

import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from derived.trusted.errors import InputError, InputWarning
from derived.trusted.files import Source, open_input
from minilcf.batch.rows import OPENING, Row, decode, encode

_LONGEST_LINE = 1 << 20


def read_results(source: Source) -> list[Row]:
    """Return the rows that `minilcf batch` wrote, oldest first. The run may still be going on."""
    with open_input(source) as file:
        return _read(file.stream(), file.name)[0]


def _read(stream: IO[bytes], name: str) -> tuple[list[Row], int]:
    """Return the rows, and the length of the file without any torn last line."""
    rows, length = list[Row](), 0
    for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), 1):
        if row := decode(line, name, number):
            rows.append(row)
        elif _is_torn(line, after_rows=bool(rows)):
            break
        elif rows or line.startswith(OPENING):
            if line.strip():
                damage = f"{name}, line {number}: this row is damaged, and is passed over"
                warnings.warn(damage, InputWarning, stacklevel=3)
        else:
            raise InputError.at(name, number, "this is not a results file of minilcf batch")
        length += len(line)
    return rows, length


def _is_torn(line: bytes, after_rows: bool) -> bool:
    """Return whether a last line is the start of a row whose writing was cut short."""
    if line.endswith(b"\n") or b"\r" in line or len(line) == _LONGEST_LINE:  # we write no CR
        return False
    written = line.rstrip(b"\0")  # after a power cut, a file may end in zeros
    return OPENING.startswith(written[: len(OPENING)]) if written else after_rows


class Results:
    """An open results file that this process alone may append to. `open_results` makes one."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self._name = name
        self._descriptor = stream.fileno()
        stream.seek(0)
        self.rows, length = _read(stream, name)
        if length < os.fstat(self._descriptor).st_size:
            os.ftruncate(self._descriptor, length)
        stream.seek(max(length - 1, 0))
        if length and stream.read(1) != b"\n":
            self._write(b"\n")

    def append(self, row: Row) -> None:
        self._write(encode(row))
        self.rows.append(row)

    def _write(self, line: bytes) -> None:
        """Append a line and flush it to the disk. If that fails, leave the file as it was."""
        with _writing(self._name):
            whole = os.fstat(self._descriptor).st_size
            try:
                while line:
                    line = line[os.write(self._descriptor, line) :]
                os.fsync(self._descriptor)
            except OSError:
                os.ftruncate(self._descriptor, whole)
                raise


@contextmanager
def open_results(path: str) -> Iterator[Results]:
    """Create or reopen a results file. Its lock is a hidden file, held until this process ends."""
    with warnings.catch_warnings(action="ignore"):  # filelock warns if there is no fcntl
        import filelock  # only here, since it is slow to import

    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path}: results are read back, so they need an ordinary file")
    with ExitStack() as stack:
        with _writing(path):
            folder, name = os.path.split(os.path.realpath(path))
            stream = stack.enter_context(open(path, "a+b"))
            lock = os.path.join(folder, f".{name}.lock")
            try:
                stack.enter_context(filelock.FileLock(lock, timeout=0.3))
            except filelock.Timeout:
                raise InputError(
                    f"{path}: another run is writing these results: "
                    "wait for it, or name another file with --results"
                ) from None
            stack.callback(_remove_lock, lock)
            results = Results(path, stream)
        yield results


def _remove_lock(lock: str) -> None:
    with suppress(OSError):  # on Windows it goes when it is released
        os.remove(lock)


@contextmanager
def _writing(name: str) -> Iterator[None]:
    """Turn an OSError in the block into an InputError that names the results file."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{name}: cannot be written: {error.strerror} (--results names another file)"
        ) from None
