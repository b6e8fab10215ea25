"""Read binary DSR and LSR, as dsr-trim writes them. As text they are read as DRAT and LRAT are."""

from collections.abc import Iterator

from derived.trusted.files import InputFile
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.drat import parse_drat
from sat_replay.formats.lrat import parse_lrat
from sat_replay.formats.numbers import BinaryRuns, Run

_DSR, _LSR = b"\1\2", b"\3\4"  # what opens an addition, and a deletion
_ENOUGH = 20  # a MiniSat trace does not open with so many such steps by chance


class _LsrRuns(BinaryRuns):
    """The runs of binary LSR, without the id of its own that opens each deletion."""

    def __init__(self, file: InputFile) -> None:
        super().__init__(file, parts=2, marks=_LSR)

    def __iter__(self) -> Iterator[Run]:
        for deletion, numbers in super().__iter__():
            yield deletion, numbers[1:] if deletion else numbers


def _is_dsr(opening: Opening) -> bool:
    """Tell whether all runs have DSR's marks, and are many or end with the empty clause."""
    runs = opening.runs
    marked = all(run[:1] and run[0] in _DSR for run in runs)
    return marked and (len(runs) >= _ENOUGH or runs[-1:] == [_DSR[:1]])


def _is_lsr(opening: Opening) -> bool:
    runs, additions = iter(opening.runs), 0
    for run in runs:
        if len(run) < 2 or run[0] not in _LSR:
            return False
        if run[0] == _LSR[0]:
            additions += 1
            next(runs, None)  # its hints
    return additions > 0


BINARY_DSR = Format(
    "binary DSR",
    (),
    _is_dsr,
    lambda file, all_steps: parse_drat(BinaryRuns(file, 1, marks=_DSR), all_steps),
)
BINARY_LSR = Format(
    "binary LSR", (), _is_lsr, lambda file, all_steps: parse_lrat(_LsrRuns(file), all_steps)
)
