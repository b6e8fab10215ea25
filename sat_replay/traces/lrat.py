"""LRAT: each lemma with the ids of the clauses that unit propagation needs for it.

Deletions are passed over. The replay works out each clause's last use for itself.
"""

from collections.abc import Iterable, Iterator

from sat_replay.dimacs import Clause
from sat_replay.traces.numbers import Runs, damaged
from sat_replay.traces.record import Ids, Lemma, Trace, cut_short


def parse_lrat(runs: Runs) -> Trace:
    """Read up to the first empty clause."""
    steps: list[Lemma] = []
    rest = iter(runs)
    for deletion, numbers in rest:
        if deletion:
            continue
        if not numbers or numbers[0] < 0:
            raise damaged(runs, "a step must open with its id, which is positive")
        id, literals = numbers[0], numbers[1:]
        if (second := next(rest, None)) is None:
            raise cut_short(runs.file.name, f"inside step {id}")
        deletion, hints = second
        if deletion:
            raise damaged(runs, f"step {id} lacks a 0")
        steps.append(lrat_lemma(id, literals, hints))
        if not literals:
            return Trace("LRAT", steps)
    last = f"after step {steps[-1].id}" if steps else "before its first step"
    raise cut_short(runs.file.name, f"{last}, with no empty clause")


def lrat_lemma(id: int, literals: Clause, hints: Ids) -> Lemma:
    """A negative hint names a clause, and opens the hints for that case of a RAT step."""
    if not hints or min(hints) > 0:
        return Lemma(id, literals, hints)
    starts = [k for k, hint in enumerate(hints) if hint < 0]
    ends = [*starts[1:], len(hints)]
    cases = {-hints[k]: hints[k + 1 : end] for k, end in zip(starts, ends, strict=True)}
    return Lemma(id, literals, hints[: starts[0]], cases)


def lrat_lines(steps: Iterable[tuple[Lemma, Ids]]) -> Iterator[bytes]:
    """The text for each lemma, and for the deletions that follow it."""
    for (id, literals, hints, cases), spent in steps:
        further = [n for clause, more in (cases or {}).items() for n in (-clause, *more)]
        yield " ".join(map(str, (id, *literals, 0, *hints, *further, "0\n"))).encode()
        if spent and literals:
            yield " ".join(map(str, (id, "d", *spent, "0\n"))).encode()
