"""Follow LRAT while a solver writes it: decode each piece as it comes, and keep none.

Where the decoder meets something unusual, the rest of the file is read in the ordinary way.
"""

import os
import re
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, cast

from derived.host.compiled import compiled_version
from derived.host.limits import current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, Source, from_bytes, open_input
from sat_replay.formats.decoding import Decoder
from sat_replay.formats.detection import BANNER, Format, Opening, detect
from sat_replay.formats.lrat import BINARY_LRAT, LRAT, has_unsigned_ids, parse_lrat
from sat_replay.formats.model import parse_model
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.formats.pipes import Pipe
from sat_replay.formats.xlrup import or_xlrup
from sat_replay.proof.packed import Arriving, Block
from sat_replay.proof.record import Model, Trace

_PIECE = 1 << 17  # bytes
_HEAD = 1 << 16  # bytes, from which the format is told
_QUIET = 0.2  # seconds without input, after which less will do


@contextmanager
def followed(path: str, formats: Sequence[Format[object]]) -> Iterator[Trace | Source]:
    """Open a certificate. LRAT comes as a trace with `Arriving` steps, and all else as a source."""
    with ExitStack() as stack:
        pipe = _opened(path, stack)
        trace = None if pipe is None else _arriving_trace(pipe, formats)
        if pipe is None or (trace is None and os.path.isfile(path)):
            yield path
            return
        yield cast(IO[bytes], pipe) if trace is None else trace
        pipe.drain(seconds=1)


def _opened(path: str, stack: ExitStack) -> Pipe | None:
    """Start to read a file, or return None if it cannot be opened: `open_input` will say why."""
    if sys.platform == "emscripten":  # which has no threads
        return None
    try:
        if path == "-":
            raw = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
            return stack.enter_context(Pipe("standard input", cast(IO[bytes], raw), owned=False))
        return stack.enter_context(Pipe(path, open(path, "rb", buffering=0), owned=True))
    except (OSError, ValueError, AttributeError):
        return None


def _arriving_trace(pipe: Pipe, formats: Sequence[Format[object]]) -> Trace | None:
    """Look at the opening, and return a trace if it is LRAT. Nothing is taken from the pipe."""
    head, opening = b"", None
    while opening is None:
        piece = pipe.read(_PIECE)
        head += piece
        sample = BANNER.sub(b"", head, count=1)
        enough = not piece or len(sample) >= _HEAD or len(head) > current_limits().line_bytes
        if enough or not pipe.wait(_QUIET):
            opening = _lrat_opening(sample[:_HEAD], formats)
        if enough:
            break
    pipe.unread(head)
    if opening is None:
        return None
    return Trace("LRAT", Arriving(_blocks(pipe, opening)), source=pipe.name)


def _lrat_opening(sample: bytes, formats: Sequence[Format[object]]) -> Opening | None:
    """Return the sample as an opening, if it is surely LRAT."""
    sample, _, _ = sample.partition(b"\ns SATISFIABLE")  # a model may follow the steps
    if Opening(from_bytes(sample)).is_text:
        sample = sample[: sample.rfind(b"\n") + 1] or sample
    opening = Opening(from_bytes(sample))
    ids = [
        int(id[0]) for step in opening.steps if (id := re.match(rb"\d{1,18}(?=\s+[^d\s])", step))
    ]
    if ids != sorted(ids):  # only the whole file tells that from TraceCheck
        return None
    with suppress(InputError):
        if detect(opening.file, formats).name in (LRAT.name, BINARY_LRAT.name):
            return opening
    return None


def _blocks(pipe: Pipe, opening: Opening) -> Generator[Block, None, Trace | Model | None]:
    """Yield the steps up to the empty clause. Return the rest, if the decoder does not take it."""
    decoder = compiled_version(Decoder)(not opening.is_text, True, has_unsigned_ids(opening))
    rest, offset, longest = b"", 0, current_limits().line_bytes
    while not decoder.stuck and len(rest) <= longest and (piece := pipe.read(_PIECE)):
        yield decoder.steps(rest := rest + piece)
        if decoder.finished:
            return None
        rest, offset = rest[decoder.used :], offset + decoder.used
    # Blank lines stand for the text that has been read, so that messages have the right line.
    if opening.is_text:
        before, ending = b"\n" * (decoder.line - 1), b"\n"
    else:
        before, ending = b"", b"\0"
    whole_steps = rest[: rest.rfind(ending) + 1]
    _read_rest(from_bytes(before + whole_steps, pipe.name), opening, offset)  # to fail early
    pipe.unread(before + rest)
    with open_input(cast(IO[bytes], pipe)) as file:
        return _read_rest(file, opening, offset)


def _read_rest(file: InputFile, opening: Opening, offset: int) -> Trace | Model:
    """Read the end of a file that has this opening. In binary, `offset` bytes came before."""
    if re.match(rb"\s*" + BANNER.pattern + rb"v\s", file.head):
        return parse_model(file)
    runs = BinaryRuns(file, 2, has_unsigned_ids(opening), offset=offset)
    binary = Format("binary LRAT", (), BINARY_LRAT.tells, lambda *_: parse_lrat(runs, True))
    return or_xlrup(LRAT if opening.is_text else binary).read(file, True)
