"""Read a pipe in the background, so that its writer seldom waits for the reader."""

import io
import sys
import threading
import time
from contextlib import suppress
from queue import Empty, Queue
from typing import IO, Any

from derived.host.limits import check_time

_CHUNK = 1 << 20  # bytes
_BACKLOG = 16  # chunks
_TRICKLE = 1 << 14  # bytes: after a shorter read, more is left to gather before the next


class Pipe(io.RawIOBase):
    """An unbuffered stream, read ahead by a thread. The thread closes it if it is `owned`."""

    def __init__(self, name: str, raw: IO[bytes], owned: bool) -> None:
        self.name = name
        self._chunks: Queue[bytes | OSError] = Queue(_BACKLOG)
        self._pending = b""
        self._ended = False
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(raw, fcntl.F_SETPIPE_SZ, _CHUNK)
        threading.Thread(target=self._read_ahead, args=(raw, owned), daemon=True).start()

    def _read_ahead(self, raw: IO[bytes], owned: bool) -> None:
        try:
            while not self.closed and (chunk := raw.read(_CHUNK)):
                self._chunks.put(chunk)
                if len(chunk) < _TRICKLE:
                    time.sleep(0.005)
            self._chunks.put(b"")
        except OSError as error:
            self._chunks.put(error)
        finally:
            if owned:
                raw.close()

    def wait(self, seconds: float) -> bool:
        """Wait at most this long, and tell whether `read` would then return at once."""
        if not (self._pending or self._ended):
            try:
                chunk = self._chunks.get(timeout=seconds)
            except Empty:
                return False
            if isinstance(chunk, OSError):
                raise chunk
            self._pending, self._ended = chunk, not chunk
        return True

    def read(self, size: int = _CHUNK) -> Any:
        """Return at most `size` bytes as soon as there are any, and none at the end."""
        while not self.wait(0.1):
            check_time()
        chunk, self._pending = self._pending[:size], self._pending[size:]
        return chunk

    def unread(self, content: bytes) -> None:
        """Put bytes back, to be read again."""
        self._pending = content + self._pending

    def drain(self, seconds: float) -> None:
        """Drop what still comes, for at most this long, so that the writer can finish."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0 and self.wait(left) and self.read():
            pass

    def close(self) -> None:
        super().close()
        with suppress(Empty):  # so that the thread does not wait for room for ever
            while True:
                self._chunks.get_nowait()
