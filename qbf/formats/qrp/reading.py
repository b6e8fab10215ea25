"""Read the proof out of a trace, most of which is unused.

One pass notes where each step stands, in 16 bytes a step. Then only the steps that the last one
depends on are loaded. The trace's copy of the prefix is passed over: only the formula's counts.
"""

import re
from array import array
from bisect import bisect_left
from functools import partial
from itertools import accumulate, filterfalse, islice
from operator import lt

from derived.host.limits import check_time, current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from derived.trusted.files import InputFile, from_bytes
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.formats.qrp.binary import Binary
from qbf.formats.qrp.encodings import QrpEncoding, between
from qbf.formats.qrp.text import Text
from qbf.formats.qrp.writing import print_qrp
from sat_replay.formats.detection import Format

_ADVICE = (
    "DepQBF can write invalid proofs of right answers unless it is run with --trace=qrp "
    "--dep-man=simple --traditional-qcdcl --no-qbce-dynamic, and from version 6 also with "
    "--no-dynamic-nenofex --no-trivial-falsity --no-trivial-truth"
)


def parse_qrp(file: InputFile, all_steps: bool = False) -> ResolutionProof:
    """The last step of the trace, and all that it depends on."""
    binary = re.search(rb"p +bqrp ", file.head) and b"\0" in file.head
    if not binary and file.size == len(file.head) and not file.head.isascii():
        file = from_bytes(file.text().encode(), file.name)  # it may be pasted from a page
    encoding = Binary(file, all_steps) if binary else Text(file, all_steps)
    index = Index(file, encoding, all_steps)
    if encoding.verdict and len(index.ids) < 2 and not any(map(index.has_literals, index.ids)):
        # If every clause is a tautology, DepQBF leaves out the initial cube, which is empty.
        root = max(index.ids, default=1)
        return ResolutionProof(True, {root: ResolutionStep((), ())}, root, advice=_ADVICE)
    if not index.ids:
        raise CertificateError(f"{file.name}: the trace has no steps")
    root = index.ids[-1]
    if not encoding.verdict:  # after an empty input clause, DepQBF still prints the others
        root = next(filterfalse(index.has_literals, reversed(index.ids)), root)
    return index.proof(root, _ADVICE)


class Index:
    def __init__(self, file: InputFile, encoding: QrpEncoding, all_steps: bool) -> None:
        self._file = file
        self._all_steps = all_steps
        self._line_end = file.line_end
        self._stream = file.stream()
        self._encoding = encoding
        self.ids = array("q")
        self._offsets = array("q", [encoding.start])  # step k lies between offsets k and k + 1
        self._scan()
        self._places: dict[int, int] | None = None
        if not all(map(lt, self.ids, islice(self.ids, 1, None))):
            self._places = self._unordered()

    def _scan(self) -> None:
        encoding, rest, limits = self._encoding, b"", current_limits()
        with phase(Phase.INDEX_TRACE, self._file.size) as progress:
            for chunk in encoding.chunks():
                content, start = rest + chunk, self._offsets[-1]
                parts = encoding.split(content)
                del parts[(len(parts) - 1) & ~1 :]
                ends = accumulate([len(part) + encoding.zero for part in parts], initial=start)
                self._offsets.extend(islice(ends, 2, None, 2))
                self._add(parts[::2])
                if len(rest := content[self._offsets[-1] - start :]) > limits.line_bytes:
                    raise limits.exceeded("line_bytes", f"{self._file.name} has too long a step")
                progress.advance(len(chunk))
        if rest.strip(b" ") and not self._all_steps:
            raise encoding.error(self._offsets[-1], "the last step does not end with its two 0s")

    def _add(self, heads: list[bytes]) -> None:
        try:
            self.ids.extend(self._encoding.ids(heads))
        except ValueError:
            for place, head in enumerate(heads, len(self.ids)):
                try:
                    self._encoding.ids([head])
                except ValueError as error:
                    raise self._encoding.error(self._offsets[place], str(error)) from None

    def _unordered(self) -> dict[int, int]:
        places: dict[int, int] = {}
        for place, identifier in enumerate(self.ids):
            if places.setdefault(identifier, place) != place:
                cause = f"there are two steps {identifier}"
                raise self._encoding.error(self._offsets[place], cause)
        return places

    def _place(self, identifier: int) -> int | None:
        if self._places is not None:
            return self._places.get(identifier)
        place = bisect_left(self.ids, identifier)
        return place if place < len(self.ids) and self.ids[place] == identifier else None

    def _load(self, identifier: int) -> ResolutionStep | None:
        if (place := self._place(identifier)) is None:
            return None
        self._stream.seek(start := self._offsets[place])
        try:
            return self._encoding.step(self._stream.read(self._offsets[place + 1] - start))
        except ValueError as error:
            raise self._encoding.error(start, str(error)) from None

    def has_literals(self, identifier: int) -> bool:
        check_time()
        return bool((step := self._load(identifier)) and step.literals)

    def proof(self, root: int, advice: str) -> ResolutionProof:
        steps, lines = self.needed(root), {}
        if isinstance(self._encoding, Text):
            ends = {
                id: self._offsets[place + 1]
                for id in steps
                if (place := self._place(id)) is not None
            }
            line, start = 1, 0
            for identifier in sorted(ends, key=ends.__getitem__):
                chunks = between(self._file, start, ends[identifier])
                line += sum(chunk.count(self._line_end) for chunk in chunks)
                lines[identifier], start = line, ends[identifier]
        return ResolutionProof(self._encoding.verdict, steps, root, advice=advice, lines=lines)

    def needed(self, root: int) -> dict[int, ResolutionStep]:
        """The steps that `root` depends on, in the order of their ids."""
        steps: dict[int, ResolutionStep] = {}
        pending = [*self.ids] if self._all_steps else [root]
        with phase(Phase.LOAD_NEEDED_STEPS) as progress:
            while pending:
                identifier = pending.pop()
                if identifier not in steps and (step := self._load(identifier)):
                    steps[identifier] = step
                    pending += step.parents
                    if not len(steps) % 1024:
                        progress.advance(1024)
        return {identifier: steps[identifier] for identifier in sorted(steps)}


QRP = Format(
    "QRP",
    (".qrp", ".bqrp"),
    lambda opening: opening.matches(rb"p\s+b?qrp\b"),
    parse_qrp,
    {"qrp": partial(print_qrp, binary=False), "bqrp": partial(print_qrp, binary=True)},
)
