"""The one place where files are written."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import IO

from derived.runtime.errors import InputError


@contextmanager
def open_output(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write a file whole or not at all. `.gz`, `.bz2` and `.xz` are compressed."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not a {type(path).__name__}")
    target = os.path.realpath(path)
    special = os.path.exists(path) and not os.path.isfile(path)  # such as /dev/stdout or a pipe
    draft = path if special else f"{target}.{os.getpid()}.part"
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


def make_folder(path: str | os.PathLike[str]) -> None:
    """Make a folder to write into, unless it is there."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"{os.fsdecode(path)}: cannot be a folder: {error.strerror}") from None
