"""LRAT and LPR: each lemma with the ids of the clauses that unit propagation needs for it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from derived.trusted.files import InputFile
from derived.varints import VARINT, natural
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.numbers import BinaryRuns, Runs, TextRuns, damaged, decoded
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Deletion, Ids, Lemma, Trace, cut_short, lrat_hints


def parse_lrat(runs: Runs, all_steps: bool = False) -> Trace:
    """Read up to the first empty clause."""
    steps = decoded(runs, hinted=True) or Packed.of(_steps(runs, all_steps))
    return Trace("LPR" if steps.has_witnesses else "LRAT", steps)


def _steps(runs: Runs, all_steps: bool) -> Iterator[Lemma | Deletion]:
    rest, id = iter(runs), None
    for deletion, numbers in rest:
        if deletion:
            if numbers:
                yield Deletion((), numbers)
            continue
        if not numbers or numbers[0] < 0:
            raise damaged(runs, "a step must open with its id, which is positive")
        id, literals = numbers[0], numbers[1:]
        if (second := next(rest, None)) is None:
            if all_steps:
                return
            raise cut_short(runs.file.name, f"inside step {id}")
        deletion, hints = second
        if deletion:
            raise damaged(runs, f"step {id} lacks a 0")
        yield Lemma(id, literals, hints)
        if not literals:
            return
    last = f"after step {id}" if id else "before its first step"
    if not all_steps:
        raise cut_short(runs.file.name, f"{last}, with no empty clause")


def lrat_lines(steps: Iterable[tuple[Lemma, Ids]]) -> Iterator[bytes]:
    """The text for each lemma, and for the deletions that follow it."""
    for lemma, spent in steps:
        id, literals = lemma.id, lemma.literals
        yield " ".join(map(str, (id, *literals, 0, *lrat_hints(lemma), "0\n"))).encode()
        if spent and literals:
            yield " ".join(map(str, (id, "d", *spent, "0\n"))).encode()


_LRAT_LINE = re.compile(rb"\s*\d+\s+([cd]\b|(-?[1-9]\d*\s+)*+0\s+(-?[1-9]\d*\s+)*+0\s*$)")

_DRAT_LINE = re.compile(rb"\s*(d\s+)?(-?[1-9]\d*\s+)*+0\s*$")


def _is_text(opening: Opening) -> bool:
    """The majority decides, so that a damaged file goes to the reader that can name the fault."""
    steps = opening.steps
    return sum(bool(_LRAT_LINE.match(line)) - bool(_DRAT_LINE.match(line)) for line in steps) > 0


def _steps_and_hints(opening: Opening) -> tuple[list[bytes], list[bytes]]:
    """The runs read as LRAT, where the one after an addition holds its hints and has no mark."""
    steps, hints, rest = [], [], iter(opening.runs)
    for run in rest:
        steps.append(run)
        if run[:1] == b"a" and (following := next(rest, None)) is not None:
            hints.append(following)
    return steps, hints


def has_marks(opening: Opening) -> bool:
    """Whether it is binary LRAT or DRAT. A MiniSat trace can open with `d`, but not with `a`."""
    steps, _ = _steps_and_hints(opening)
    first = steps[0][:1] if steps else b""
    return first == b"a" or (first == b"d" and _marked(steps) > 0.9 * len(steps))


def _is_binary(opening: Opening) -> bool:
    steps, hints = _steps_and_hints(opening)
    return has_marks(opening) and (2 * _marked(hints) < len(hints) or _ends_as_lrat(steps, hints))


def _marked(runs: list[bytes]) -> int:
    return sum(run[:1] in (b"a", b"d") for run in runs)


def _ends_as_lrat(steps: list[bytes], hints: list[bytes]) -> bool:
    """For a very short proof, whose hints open with clause 50: its code is the byte `d`."""
    last = steps[-1]
    if not re.fullmatch(rb"a[\x80-\xff]*[\0-\x7f]", last) or last[1] % 2 or last <= b"ad":
        return False  # the empty clause would have only its id, which is positive and past 50
    additions = sum(step[:1] == b"a" for step in steps)
    return additions == len(hints) and all(run[:1] != b"a" for run in hints)


def _parse_binary(file: InputFile, all_steps: bool) -> Trace:
    """CaDiCaL 1.7 and 1.8 write a step's own id with no sign bit.

    Read with one, about half of those ids are negative, and the hints lie ahead of their step.
    """
    steps, hints = _steps_and_hints(Opening(file))
    additions, odd = [step[1:] for step in steps if step[:1] == b"a"][:200], 0
    for addition, run in zip(additions, hints, strict=False):
        with suppress(ValueError):
            id, *_ = map(natural, VARINT.findall(addition)[:1])
            odd += id % 2 or any(natural(hint) >= id for hint in VARINT.findall(run))
    return parse_lrat(BinaryRuns(file, parts=2, unsigned_ids=4 * odd > len(additions)), all_steps)


LRAT = Format(
    "LRAT",
    (".lrat", ".lpr", ".lsr"),
    _is_text,
    lambda file, all_steps: parse_lrat(TextRuns(file), all_steps),
)
BINARY_LRAT = Format("binary LRAT", (), _is_binary, _parse_binary)
