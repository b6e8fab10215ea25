"""DRUP and DRAT: lemmas and deletions, with no ids and no hints."""

from sat_replay.traces.numbers import Runs
from sat_replay.traces.record import Deletion, Lemma, Trace, cut_short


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
    return Trace("DRAT", steps, hinted=False)
