"""DRUP and DRAT: lemmas and deletions, with no ids and no hints."""

import re

from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.lrat import has_marks
from sat_replay.formats.numbers import BinaryRuns, Runs, TextRuns
from sat_replay.proof.record import Deletion, Lemma, Trace, cut_short


def parse_drat(runs: Runs) -> Trace:
    """Read up to the first empty clause, or to the end if there is none."""
    steps: list[Lemma | Deletion] = []
    count = 0
    for deletion, literals in runs:
        if deletion:
            steps.append(Deletion(literals))
            continue
        count += 1
        steps.append(Lemma(count, literals))
        if not literals:
            break
    if runs.unfinished:
        raise cut_short(runs.file.name, f"inside the step after lemma {count}")
    return Trace("DRAT", steps, hinted=False, source=runs.file.name)


def _is_text(opening: Opening) -> bool:
    """A proof has no steps if unit propagation refutes the formula."""
    return opening.is_text and all(re.match(rb"(d|[-+]?\d+)(\s|\Z)", s) for s in opening.steps[:1])


DRAT = Format("DRAT", (".drat", ".drup", ".rup"), _is_text, lambda file: parse_drat(TextRuns(file)))
BINARY_DRAT = Format("binary DRAT", (), has_marks, lambda file: parse_drat(BinaryRuns(file, 1)))
