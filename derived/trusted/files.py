"""Open files and streams for all readers, and undo compression and text encodings."""

import codecs
import io
import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from itertools import chain
from typing import IO, Any, AnyStr, TypeGuard

from derived.advice.containers import refuse_container
from derived.host.limits import check_time, current_limits
from derived.host.scratch import is_disk_full, room_needed
from derived.trusted.errors import InputError, InputWarning

_CHUNK = 1 << 20
_WORDS = 1 << 16
_ANY_RATIO = 64 << 20  # a file may inflate to this size however small it was
_COMPRESSED = {
    "gzip": rb"\x1f\x8b\x08",
    "bz2": rb"BZh\d(1AY&SY|\x17rE8P)",
    "lzma": rb"\xfd7zXZ\0|\x5d\0\0",  # xz, and the older .lzma of some benchmark sets
}
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Text that is pasted from a page or a paper has unusual spaces and minus signs. An invisible
# character (a hair or zero-width space, a byte-order mark, DOS's end of file) may or may not be
# meant to part two words. So inside a word it is spelt out, and the reader then refuses it.
_INVISIBLE = rb"\xe2\x80[\x8a\x8b]|\xef\xbb\xbf|\x1a"
_INSIDE_A_WORD = re.compile(rb"(?<=\w)(?:%s)++(?=\w)" % _INVISIBLE)
_SPACE = re.compile(rb"\xc2\xa0|\xe2\x80[\x80-\x89\xaf]|" + _INVISIBLE)
_MINUS = "−".encode()
_LINE = re.compile(rb"(?!\Z)([ \t]*+c[^\n]*+|[^\r\n]*+)[\r\n]?")


class InputFile:
    """An open file's content: decompressed, seekable, and in UTF-8 if it was UTF-16 or marked."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self.name = name
        self._stream = stream
        self.size = stream.seek(0, os.SEEK_END)
        self.head = self.stream().read(1 << 16)
        """The first 64 KiB, from which to tell the format."""

    def stream(self) -> IO[bytes]:
        """Return the content as a stream, rewound. All callers share its one position."""
        self._stream.seek(0)
        return self._stream

    def read(self) -> bytes:
        """Return the whole content, for formats that are held in memory."""
        self.check_fits_memory()
        return self.stream().read()

    def check_fits_memory(self) -> None:
        """Refuse a file that is larger than the limit for formulas."""
        if self.size > (limits := current_limits()).formula_bytes:
            raise limits.exceeded("formula_bytes", f"{self.name} has {self.size:,} bytes")

    def chunks(self) -> Iterator[bytes]:
        """Yield the content from its start, a megabyte at a time."""
        return _chunks(self.stream())

    @cached_property
    def line_end(self) -> bytes:
        """The byte that ends lines: LF, or CR in a file that has no LF."""
        return b"\n" if any(b"\n" in chunk for chunk in self.chunks()) else b"\r"

    def ends_its_last_line(self) -> bool:
        """Tell whether the file is empty, or its last byte ends a line."""
        self._stream.seek(max(self.size - 1, 0))
        return self._stream.read(1) in b"\r\n\x1a"

    def text(self) -> str:
        """Return the content as text with LF line ends. Bytes that are not UTF-8 become U+FFFD."""
        content = _plain(self.read()).replace(b"\r\n", b"\n").replace(self.line_end, b"\n")
        return content.removesuffix(b"\n").decode(errors="replace")

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """Yield each line with its number, without its end, which may be LF, CRLF or CR.

        As in solvers, only `line_end` ends a `c` comment. So such a line may hold a CR.
        """
        limits, end, count, rest = current_limits(), self.line_end, 0, b""
        for chunk in chain(self.chunks(), [b""]):
            whole, ending, rest = (rest + chunk).rpartition(end) if chunk else (rest, b"", b"")
            text = _plain(whole + ending).replace(b"\r\n", b"\n")
            lines = _LINE.findall(text) if end == b"\n" and b"\r" in text else text.splitlines()
            yield from enumerate(lines, count + 1)
            count += len(lines)
            if len(rest) > limits.line_bytes:
                raise limits.exceeded("line_bytes", f"{self.name}, line {count + 1} is too long")

    def error(self, line: int, cause: str) -> InputError:
        """Return the error for a line. A very long word in the cause is cut short."""
        return InputError.at(self.name, line, re.sub(r"(\S{200})\S+", r"\1…", cause))

    def warn(self, line: int, cause: str) -> None:
        warnings.warn(str(self.error(line, cause)), InputWarning, stacklevel=2)

    def integers(self, line: int, words: list[bytes]) -> list[int]:
        """Return the words of one line as numbers, or raise at the first that is no number."""
        if len(words) > _WORDS:  # `join` takes 80 bytes for each
            parts = (words[start : start + _WORDS] for start in range(0, len(words), _WORDS))
            return [number for part in parts for number in self.integers(line, part)]
        joined = b"".join(words)
        if joined.find(b"_") < 0 and (len(joined) < 20 or max(map(len, words)) < 20):
            try:  # with no underscore, or Python would read 1_0 as 10
                return list(map(int, words))
            except ValueError:
                pass
        word = next(word for word in words if not re.fullmatch(rb"\d{1,19}|[-+]\d{1,18}", word))
        if word.lstrip(b"+-").isdigit() and len(word) > 19:
            raise self.error(line, f"a number of {len(word.lstrip(b'+-')):,} digits is too large")
        raise self.error(line, f"expected a number, found {shown(word)}")

    def check_variables(self, line: int, literals: list[int]) -> None:
        """Refuse a variable past the stated limit."""
        if (
            literals
            and (largest := max(map(abs, literals))) > (limits := current_limits()).variable
        ):
            raise limits.exceeded("variable", f"{self.name}, line {line}: variable {largest}")


Stream = io.IOBase | codecs.StreamReader | codecs.StreamReaderWriter
Source = str | os.PathLike[str] | IO[str] | IO[bytes] | InputFile
"""A path, `-` for standard input, or a file of text or bytes that is open already."""


def is_source(value: object) -> TypeGuard[Source]:
    temporary = type(value).__name__ == "_TemporaryFileWrapper"  # which has no public class
    return temporary or isinstance(value, str | os.PathLike | InputFile | Stream)


def shown(word: bytes) -> str:
    """Return a word from a file, made short and safe for a message."""
    return repr(word[:30].decode(errors="replace")) + ("…" if len(word) > 30 else "")


def from_bytes(content: bytes, name: str = "<bytes>") -> InputFile:
    """Wrap uncompressed content that is in memory as an open file."""
    return InputFile(name, io.BytesIO(content))


@contextmanager
def open_input(source: Source) -> Iterator[InputFile]:
    """Open a file for any of the readers. An open stream is read from where it stands."""
    if isinstance(source, InputFile):
        yield source
        return
    if not is_source(source):
        raise InputError(f"expected a path or an open file, not a {type(source).__name__}")
    stream: Any = getattr(sys.stdin, "buffer", None) if source == "-" else source
    if stream is None:  # closed, or that of a notebook
        raise InputError("there is no standard input to read")
    by_path = isinstance(stream, str | os.PathLike)
    name = os.fsdecode(stream) if by_path else str(getattr(stream, "name", "the open file"))
    name = "standard input" if source == "-" else name
    with ExitStack() as stack:
        try:
            stream = stack.enter_context(open(stream, "rb")) if by_path else stream
            file = _normalise(name, stream, by_path and stream.seekable(), stack)
        except (OSError, ValueError) as error:
            if is_disk_full(error):
                raise
            cause = getattr(error, "strerror", None) or error
            if by_path and os.path.isdir(name):  # for which Windows says "Permission denied"
                cause = "Is a directory"
            raise InputError(f"{name[:300]}: cannot be read: {cause}") from error
        yield file


def _normalise(name: str, stream: IO[bytes], in_place: bool, stack: ExitStack) -> InputFile:
    """Return the content decompressed and in UTF-8, copied to a temporary file if need be."""
    limits = current_limits()

    def spool(chunks: Iterable[bytes]) -> InputFile:
        import tempfile  # only here: most runs need none, and start-up counts

        stack.enter_context(room_needed())
        copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        for chunk in chunks:
            copy.write(chunk)
            if copy.tell() > limits.file_bytes:
                raise limits.exceeded("file_bytes", f"{name} is too large")
        return InputFile(name, copy)

    file = InputFile(name, stream) if in_place else spool(_as_bytes(stream))
    if file.size > limits.file_bytes:
        raise limits.exceeded("file_bytes", f"{name} is too large")
    for module, magic in _COMPRESSED.items():
        if re.match(magic, file.head):
            file = spool(_decompressed(file, module))
            break
    refuse_container(name, file.head)
    if encoding := _encoding(file.head):
        texts = codecs.iterdecode(file.chunks(), encoding, errors="replace")
        file = spool(text.encode() for text in texts)
    return file


def _chunks(stream: IO[AnyStr]) -> Iterator[AnyStr]:
    while chunk := stream.read(_CHUNK):
        check_time()
        yield chunk


def _as_bytes(stream: Any) -> Iterator[bytes]:
    """Yield a stream's bytes. A text stream is bypassed if possible, since it turns CR into LF."""
    if hasattr(stream, "buffer") and stream.seekable() and stream.buffer.tell() == 0:
        stream = stream.buffer
    for chunk in _chunks(stream):
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
    if isinstance(ends := getattr(stream, "newlines", None), tuple) and "\r" in ends:
        raise ValueError("it mixes CR with other line ends: open it in binary mode")


def _decompressed(file: InputFile, module: str) -> Iterator[bytes]:
    """Yield the decompressed content, and stop as soon as it outgrows the limit on inflation."""
    import lzma
    import zlib

    limits, packed, size = current_limits(), file.stream(), 0
    try:
        with import_module(module).open(packed) as stream:
            for chunk in _chunks(stream):
                if (size := size + len(chunk)) > max(_ANY_RATIO, packed.tell() * limits.inflation):
                    growth = f"{packed.tell():,} compressed bytes grow to {size:,}"
                    raise limits.exceeded("inflation", f"{file.name}: {growth}")
                yield chunk
    except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{file.name}: the compressed file is cut or damaged: {error}") from None


def _encoding(head: bytes) -> str | None:
    """Return the codec for a file with a byte-order mark or in UTF-16, and otherwise None."""
    for mark, encoding in _MARKED.items():
        if head.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as text with a NUL for every other byte. A binary trace that opens
    # with unit clauses has such NULs too, but no line end among plain characters.
    for encoding, text, high in ("utf-16-le", 0, 1), ("utf-16-be", 1, 0):
        low, nuls = head[text:4096:2], head[high:4096:2]
        if nuls.count(0) > 0.9 * len(nuls) and re.match(rb"[^\0-\x08\x0e-\x1f]*\Z", low):
            return encoding if re.search(rb"[a-zA-Z\d][ \t\r\n]", low) else None
    return None


def _plain(text: bytes) -> bytes:
    """Replace Unicode's spaces and minus sign by those of ASCII."""
    if text.isascii() and b"\x1a" not in text:
        return text
    return _SPACE.sub(b" ", _INSIDE_A_WORD.sub(b"<invisible>", text)).replace(_MINUS, b"-")
