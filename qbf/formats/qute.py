"""Qute's traces: QRP with no header and no `r` line, and a type after each step's id.

    ID TYPE LITERALS… 0 PARENTS… 0       TYPE is 0 for a clause and 1 for a cube

The last empty step gives the verdict.
"""

import re
from itertools import takewhile

from derived.trusted.files import InputFile, from_bytes
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.formats.qrp.encodings import between
from qbf.formats.qrp.reading import Index
from qbf.formats.qrp.text import Text
from sat_replay.formats.detection import Format, Opening, refused
from sat_replay.proof.record import cut_short

_ADVICE = "Qute's traces are replayed for QDIMACS input, without --depscheme"
_TYPE = re.compile(rb"(?m)^([ \t]*\d+[ \t]+)[01](?=[ \t])")


class _Steps(Text):
    header = b""
    root = 0

    @staticmethod
    def spaced(text: bytes) -> bytes:
        return Text.spaced(
            _TYPE.sub(rb"\1 ", text if b"\n" in text else text.replace(b"\r", b"\n"))
        )

    def result(self, file: InputFile, all_steps: bool) -> tuple[bool, int]:
        for window in 1 << 16, 1 << 26:
            tail = b"".join(between(file, max(0, file.size - window), file.size))
            if empty := re.findall(rb"[\r\n][ \t]*(\d{1,18})[ \t]+([01])[ \t]+0[ \t]", tail):
                self.root = int(empty[-1][0])
                return empty[-1][1] == b"1", file.size
        if all_steps:
            return False, file.size
        raise cut_short(file.name, "with no empty clause or cube")

    def step(self, content: bytes) -> ResolutionStep:
        return super().step(_TYPE.sub(rb"\1 ", Text.spaced(content), count=1))


def parse_qute(file: InputFile, all_steps: bool = False) -> ResolutionProof:
    if not (file.ends_its_last_line() and file.head.isascii()):  # it may be pasted from a page
        file = from_bytes(file.text().encode() + b"\n", file.name)
    steps = _Steps(file, all_steps)
    index = Index(file, steps, all_steps)
    root = steps.root or max(index.ids, default=1)
    return index.proof(root, _ADVICE)


def _is_qute(opening: Opening) -> bool:
    prefix = opening.matches(rb"[ae](\s+\d+)*\s+0\Z")
    return opening.is_text and prefix and not _is_for_qcir(opening)


def _is_for_qcir(opening: Opening) -> bool:
    """There, the last line of the prefix lacks its end, and runs into the first step."""
    prefix = takewhile(lambda line: line[:1] in b"ae", opening.lines)
    return any(re.fullmatch(rb"[ae](\s+\w+)*?\s+1\s+0\s[-\w\s]*\s0", line) for line in prefix)


QUTE = Format("Qute", (".qute",), _is_qute, parse_qute)
QUTE_ON_QCIR = refused(
    "Qute on QCIR",
    _is_for_qcir,
    "Qute's traces for QCIR are not read: give Qute the QDIMACS from write_qdimacs",
)
