"""Write files whole or not at all. Every file that minilcf writes goes through here."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import IO

from derived.trusted.errors import InputError


@contextmanager
def open_output(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write a file whole or not at all. `.gz`, `.bz2` and `.xz` are compressed."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not a {type(path).__name__}")
    target = os.path.realpath(path)
    special = _is_special(path)
    draft = path if special else _draft(target)
    module = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}.get(os.path.splitext(path)[1])
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(open(draft, "wb"))
            yield (
                stack.enter_context(import_module(module).open(stream, "wb")) if module else stream
            )
        if not special:
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{os.fsdecode(path)}: cannot be written: {error.strerror}") from None
    finally:
        if not special:
            with suppress(OSError):
                os.remove(draft)


def check_writable(path: str) -> None:
    """Raise `OSError` at once if `open_output` would fail for lack of permission, or for a lock."""
    target = os.path.realpath(path)
    if os.path.isdir(target):
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    if _is_special(path):
        return
    open(_draft(target), "wb").close()
    os.remove(_draft(target))
    if sys.platform == "win32" and os.path.exists(target):
        import _winapi

        delete, share_all = 0x10000, 0x7
        try:  # Windows replaces no file that another program holds open
            handle = _winapi.CreateFile(target, delete, share_all, 0, _winapi.OPEN_EXISTING, 0, 0)
        except PermissionError:
            raise PermissionError(errno.EACCES, "another program has it open") from None
        _winapi.CloseHandle(handle)


def _is_special(path: str | os.PathLike[str]) -> bool:
    """Return whether the path exists but is no regular file, as /dev/stdout or a pipe."""
    return os.path.exists(path) and not os.path.isfile(path)


def _draft(target: str) -> str:
    """Return the path that is written first, and then renamed to the target."""
    return f"{target}.{os.getpid()}.part"


def make_folder(path: str | os.PathLike[str]) -> None:
    """Make a folder to write into, unless it is there."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"{os.fsdecode(path)}: cannot be a folder: {error.strerror}") from None
