"""Tell a trace's format from its first bytes.

None of the formats has a mark of its own. Where two are alike the majority of the steps decides,
so that a damaged file still goes to the reader that can say what is wrong with it.
"""

import re

from sat_replay.files import InputFile
from sat_replay.traces.numbers import is_remark

_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19\x1b-\x1f]")
_MARKS = (b"a", b"d")
_LRAT_LINE = re.compile(rb"\s*\d+\s+(d\b|(-?[1-9]\d*\s+)*+0\s+(-?[1-9]\d*\s+)*+0\s*$)")
_DRAT_LINE = re.compile(rb"\s*(d\s+)?(-?[1-9]\d*\s+)*+0\s*$")
_MINISAT_NUMBER = re.compile(rb"(?s)[\0-\x7f]|[\x80-\x9f].|[\xa0-\xbf]..|[\xc0-\xdf]...|\xe0.{8}")
_SAMPLE = 50  # lines


def trace_format(file: InputFile) -> str | None:
    """`MiniSat`, `zChaff`, `LRAT`, `DRAT`, `binary LRAT`, `binary DRAT`, `model`, or None."""
    return _text_format(file) if _is_text(file.head) else _binary_format(file)


def _is_text(head: bytes) -> bool:
    if b"\0" not in head:  # in binary, one step would have to fill the head
        return not (head[:1] in _MARKS and _CONTROL.search(head, 0, 1000))
    opening = head[: head.index(0)]
    return len(opening) > 100 and b"\n" in opening and not _CONTROL.search(opening, 0, 100)


def _text_format(file: InputFile) -> str | None:
    lines, satisfiable = [], False
    for _, line in file.lines():
        satisfiable |= line.split(maxsplit=2) == [b"s", b"SATISFIABLE"]
        if not is_remark(line):
            lines.append(line)
            if len(lines) == _SAMPLE:
                break
    first = lines[0].split(maxsplit=1)[0] if lines else b""
    if satisfiable or first in (b"v", b"SAT", b"SATISFIABLE"):
        return "model"
    if first in (b"CL:", b"VAR:", b"CONF:"):
        return "zChaff"
    if not re.fullmatch(rb"d|[-+]?\d+", first):
        return None
    votes = sum(bool(_LRAT_LINE.match(line)) - bool(_DRAT_LINE.match(line)) for line in lines)
    return "LRAT" if votes > 0 else "DRAT"


def _binary_format(file: InputFile) -> str | None:
    head = file.head
    runs = head.split(b"\0")[:-1] or [head]
    # Read as LRAT, where the run after an addition holds its hints and has no mark.
    steps, hints, rest = [], [], iter(runs)
    for run in rest:
        steps.append(run)
        if run[:1] == b"a" and (following := next(rest, None)) is not None:
            hints.append(following)
    # A MiniSat trace opens with an even number, which `a` is not, but `d` is.
    if head[:1] == b"a" or (head[:1] == b"d" and _marked(steps) > 0.9 * len(steps)):
        is_lrat = 2 * _marked(hints) < len(hints) or _ends_as_lrat(steps, hints)
        return "binary LRAT" if is_lrat else "binary DRAT"
    opening = _MINISAT_NUMBER.match(head)
    return "MiniSat" if opening and opening[0][-1] % 2 == 0 else None


def _marked(runs: list[bytes]) -> int:
    return sum(run[:1] in _MARKS for run in runs)


def _ends_as_lrat(steps: list[bytes], hints: list[bytes]) -> bool:
    """For a very short proof, whose hints open with clause 50: its code is the byte `d`."""
    last = steps[-1]
    if not re.fullmatch(rb"a[\x80-\xff]*[\0-\x7f]", last) or last[1] % 2 or last <= b"ad":
        return False  # the empty clause would have only its id, which is positive and past 50
    additions = sum(step[:1] == b"a" for step in steps)
    return additions == len(hints) and all(run[:1] != b"a" for run in hints)
