"""Read QRAT, which has the lines of DRAT and `u` lines. Bloqqer writes a reason after each 0."""

import re

from derived.trusted.files import InputFile
from qbf.certificates.qrat import Qrat, QratStep
from sat_replay.formats.detection import Format, Opening, is_remark

# A line that DRAT cannot have: a `u` step, or a step that is followed by a word.
_NOT_DRAT = re.compile(
    rb"(?m)^[ \t]*+(?:u[ \t]+-?\d|(?:[du][ \t]+)?(?:-?[1-9]\d*+[ \t]++)*+0[ \t]+[a-z]{3})"
)


def parse_qrat(file: InputFile) -> Qrat:
    """Return the steps of a QRAT file. A step may take several lines, and has the last one."""
    file.check_fits_memory()
    steps, kind = [], "a"
    pending: list[int] = []
    for number, line in file.lines():
        if is_remark(line):
            continue
        words = line.split()
        if words[0] in (b"d", b"u") and not pending:
            kind = words.pop(0).decode()
        end = words.index(b"0") if b"0" in words else len(words)
        pending += (literals := file.integers(number, words[:end]))
        file.check_variables(number, literals)
        if end < len(words):
            if (
                (kind == "u" and not pending)
                or not all(pending)
                or any(not w[:1].isalpha() for w in words[end + 1 : end + 2])
            ):
                raise file.error(number, "expected one step: perhaps `d` or `u`, literals, and 0")
            steps.append(QratStep(kind, tuple(dict.fromkeys(pending)), number))
            kind, pending = "a", []
    return Qrat(steps, file.name)


def _is_qrat(opening: Opening) -> bool:
    """Return whether some line has a `u` step or a reason. Any other file is read as DRAT."""
    if not opening.is_text or not any(
        re.match(rb"[du]\s|-?\d", step) for step in opening.steps[:1]
    ):
        return False
    rest = b""
    is_small = opening.file.size == len(opening.file.head)  # and so may be pasted from a page
    for chunk in [opening.file.text().encode()] if is_small else opening.file.chunks():
        text, _, rest = (rest + chunk).replace(b"\r", b"\n").rpartition(b"\n")
        if text.translate(None, b"-0123456789 d\t\n") and _NOT_DRAT.search(text):
            return True
        rest = rest[:1000]
    return bool(_NOT_DRAT.search(rest))


QRAT = Format("QRAT", (".qrat",), _is_qrat, lambda file, _: parse_qrat(file))
