"""Index a trace, most of which is unused, and load only the steps that a proof needs."""

from array import array
from collections.abc import Iterable
from itertools import pairwise

from derived.host.compiled import compiled_version
from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.files import InputFile
from qbf.certificates.resolution_proof import PackedSteps
from qbf.formats.qrp.decoding import NO_STEP, Decoder
from qbf.formats.qrp.encodings import Encoding, between
from qbf.formats.qrp.text import spaced


class Index:
    """The id and the parents of each step of a trace, and where it stands in the file."""

    def __init__(self, file: InputFile, encoding: Encoding, compiled: bool = True) -> None:
        self._file = file
        self._encoding = encoding
        decoder = compiled_version(Decoder) if compiled else Decoder
        self._decoder = decoder(encoding.binary, encoding.typed)
        self._cuts = [encoding.start]  # offsets between steps, about one to a chunk
        self._ends_inside_a_step = bool(self._scan().strip(b" "))
        self.ids, self.kinds = self._decoder.ids, self._decoder.kinds
        self.last_empty = None if self._decoder.last_empty == NO_STEP else self._decoder.last_empty
        """The place of the last step that has no literals."""

    def _scan(self) -> bytes:
        """Index every step, and return the bytes that are left over."""
        rest, limits = b"", current_limits()
        with phase(Phase.INDEX_TRACE, self._file.size) as progress:
            for chunk in self._encoding.chunks():
                rest += chunk
                try:
                    used = self._decoder.index(rest, self._cuts[-1])
                except ValueError as error:
                    raise self._encoding.error(self._decoder.offset, str(error)) from None
                self._cuts.append(self._cuts[-1] + used)
                if len(rest := rest[used:]) > limits.line_bytes:
                    raise limits.exceeded("line_bytes", f"{self._file.name} has too long a step")
                progress.advance(len(chunk))
        return rest

    def check_whole(self) -> None:
        """Check that the trace does not end inside a step."""
        if self._ends_inside_a_step:
            cause = "the last step does not end with its two 0s"
            raise self._encoding.error(self._decoder.offset, cause)

    def load(self, root: int, all_steps: bool) -> PackedSteps:
        """Return the steps that the one at the place `root` depends on, or else all steps."""
        roots = range(len(self.ids)) if all_steps else [root]
        try:
            return self._filled(self._decoder.select(roots))
        except OverflowError:  # a literal has more than 32 bits, so start again with a list
            again = Index(self._file, self._encoding, compiled=False)
            steps = again._decoder.select(roots)
            steps.literals = []
            return again._filled(steps)

    def _filled(self, steps: PackedSteps) -> PackedSteps:
        """Give the selected steps their literals and their lines."""
        decoder, binary = self._decoder, self._encoding.binary
        lines = _LineCounter(self._file)
        with phase(Phase.LOAD_NEEDED_STEPS, len(steps)) as progress:
            for start, end in pairwise(self._cuts):
                if offsets := decoder.wanted_before(end):
                    content = b"".join(between(self._file, start, end))
                    try:
                        decoder.load(content if binary else spaced(content) + b" ", start, steps)
                    except ValueError as error:
                        raise self._encoding.error(decoder.offset, str(error)) from None
                    if binary:
                        steps.lines += array("q", [0]) * len(offsets)
                    else:
                        steps.lines.extend(lines.at(offsets, content, start))
                    progress.advance(len(offsets))
        steps.finish()
        return steps


class _LineCounter:
    """Finds the lines of ascending offsets in one pass over a text file."""

    def __init__(self, file: InputFile) -> None:
        self._file = file
        self._offset, self._line = 0, 1

    def at(self, offsets: Iterable[int], content: bytes, start: int) -> list[int]:
        """Return the line of each offset. They lie in `content`, which is at the offset `start`."""
        end = self._file.line_end
        line = self._line + sum(c.count(end) for c in between(self._file, self._offset, start))
        lines, counted = [], 0
        for offset in offsets:
            line += content.count(end, counted, offset - start)
            lines.append(line)
            counted = offset - start
        self._offset, self._line = start + counted, line
        return lines
