"""Qute's traces: QRP with no header and no `r` line, and a type after each step's id.

    ID TYPE LITERALS… 0 PARENTS… 0       TYPE is 0 for a clause and 1 for a cube

The last empty step gives the verdict.
"""

import re
from itertools import takewhile

from derived.trusted.files import InputFile, from_bytes
from qbf.certificates.resolution_proof import CUBE, ResolutionProof
from qbf.formats.qrp.index import Index
from qbf.formats.qrp.text import TextSteps
from sat_replay.formats.detection import Format, Opening, refused
from sat_replay.proof.record import cut_short

_ADVICE = "Qute's traces are replayed for QDIMACS input, without --depscheme"


class _TypedSteps(TextSteps):
    typed = True
    form = "ID TYPE LITERALS… 0 PARENTS… 0"


def parse_qute(file: InputFile, all_steps: bool = False) -> ResolutionProof:
    """Return the last empty step and all that it depends on, or with `all_steps` every step."""
    if not (file.ends_its_last_line() and file.head.isascii()):  # it may be pasted from a page
        file = from_bytes(file.text().encode() + b"\n", file.name)
    index = Index(file, _TypedSteps(file, header=b"", end=file.size))
    root = index.last_empty
    if root is None:
        if not (all_steps and index.ids):
            raise cut_short(file.name, "with no empty clause or cube")
        root = len(index.ids) - 1
    if not all_steps:
        index.check_whole()
    steps = index.load(root, all_steps)
    return ResolutionProof(index.kinds[root] == CUBE, steps, index.ids[root], advice=_ADVICE)


def _is_qute(opening: Opening) -> bool:
    prefix = opening.matches(rb"[ae](\s+\d+)*\s+0\Z")
    return opening.is_text and prefix and not _is_for_qcir(opening)


def _is_for_qcir(opening: Opening) -> bool:
    """Recognise a trace for QCIR input, whose last line of the prefix runs into the first step."""
    prefix = takewhile(lambda line: line[:1] in b"ae", opening.lines)
    return any(re.fullmatch(rb"[ae](\s+\w+)*?\s+1\s+0\s[-\w\s]*\s0", line) for line in prefix)


QUTE = Format("Qute", (".qute",), _is_qute, parse_qute)
QUTE_ON_QCIR = refused(
    "Qute on QCIR",
    _is_for_qcir,
    "Qute's traces for QCIR are not read: give Qute the QDIMACS from write_qdimacs",
)
