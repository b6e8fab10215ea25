"""Read DRUP and DRAT: lemmas and deletions, with no ids and no hints."""

import re
from collections.abc import Iterator

from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.lrat import has_marks
from sat_replay.formats.numbers import BinaryRuns, Runs, TextRuns, decoded
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Deletion, Lemma, Trace, cut_short


def parse_drat(runs: Runs, all_steps: bool = False) -> Trace:
    """Read up to the first empty clause, or to the end if there is none."""
    steps = decoded(runs, hinted=False) or Packed.with_lines(_steps(runs, all_steps))
    return Trace(
        "DPR" if steps.has_witnesses else "DRAT", steps, hinted=False, source=runs.file.name
    )


def _steps(runs: Runs, all_steps: bool) -> Iterator[tuple[int, Lemma | Deletion]]:
    count = 0
    for deletion, literals in runs:
        if deletion:
            yield runs.line, Deletion(literals)
            continue
        count += 1
        yield runs.line, Lemma(count, literals)
        if not literals:
            return
    if runs.unfinished and not all_steps:
        raise cut_short(runs.file.name, f"inside the step after lemma {count}")


def _is_text(opening: Opening) -> bool:
    """Tell whether the file is text that opens with a DRAT step, or has none, as a proof may."""
    return opening.is_text and all(re.match(rb"(d|[-+]?\d+)(\s|\Z)", s) for s in opening.steps[:1])


DRAT = Format(
    "DRAT",
    (".drat", ".drup", ".rup", ".dpr", ".pr", ".dsr", ".sr"),
    _is_text,
    lambda file, all_steps: parse_drat(TextRuns(file), all_steps),
)
BINARY_DRAT = Format(
    "binary DRAT", (), has_marks, lambda file, all_steps: parse_drat(BinaryRuns(file, 1), all_steps)
)
