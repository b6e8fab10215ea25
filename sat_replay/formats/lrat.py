"""Read and write LRAT and LPR: each lemma with the ids of the clauses that it follows from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from derived.trusted.files import InputFile
from derived.varints import naturals
from sat_replay.formats.detection import Format, Opening, is_remark, refused
from sat_replay.formats.numbers import BinaryRuns, Runs, TextRuns, damaged, decoded
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Deletion, Ids, Lemma, Trace, cut_short, lrat_hints


def parse_lrat(runs: Runs, all_steps: bool = False) -> Trace:
    """Read up to the first empty clause."""
    steps = decoded(runs, hinted=True) or Packed.with_lines(_steps(runs, all_steps))
    return Trace("LPR" if steps.has_witnesses else "LRAT", steps, source=runs.file.name)


def _steps(runs: Runs, all_steps: bool) -> Iterator[tuple[int, Lemma | Deletion]]:
    rest, id = iter(runs), None
    for deletion, numbers in rest:
        if deletion:
            if numbers:
                yield runs.line, Deletion((), numbers)
            continue
        if not numbers or numbers[0] < 0:
            raise damaged(runs, "a step must open with its id, which is positive")
        line, id, literals = runs.line, numbers[0], numbers[1:]
        if (second := next(rest, None)) is None:
            if all_steps:
                return
            raise cut_short(runs.file.name, f"inside step {id}")
        deletion, hints = second
        if deletion:
            raise damaged(runs, f"step {id} lacks a 0")
        yield line, Lemma(id, literals, hints)
        if not literals:
            return
    last = f"after step {id}" if id else "before its first step"
    if not all_steps:
        raise cut_short(runs.file.name, f"{last}, with no empty clause")


def lrat_lines(steps: Iterable[tuple[Lemma, Ids]]) -> Iterator[bytes]:
    """Yield the text of each lemma, and of the deletion of the ids that come with it."""
    for lemma, spent in steps:
        id, literals = lemma.id, lemma.literals
        yield " ".join(map(str, (id, *literals, 0, *lrat_hints(lemma), "0\n"))).encode()
        if spent and literals:
            yield " ".join(map(str, (id, "d", *spent, "0\n"))).encode()


_LRAT_LINE = re.compile(rb"\s*\d+\s+([cd]\b|(-?[1-9]\d*\s+)*+0\s+(-?[1-9]\d*\s+)*+0\s*$)")

_DRAT_LINE = re.compile(rb"\s*(d\s+)?(-?[1-9]\d*\s+)*+0\s*$")


_STEP = re.compile(
    rb"(\d{1,18}) (?:d (?:\d+ )*?|(?:-?[1-9]\d* )*+0 (?P<hints>(?:-?[1-9]\d{0,17} )*+))0 "
)


def _is_text(opening: Opening) -> bool:
    """Tell text LRAT from DRAT. The majority of lines decides, since some may be damaged."""
    lines = opening.steps
    as_drat = len([line for line in lines if _DRAT_LINE.match(line)])
    as_lrat = len([line for line in lines if _LRAT_LINE.match(line)])
    if as_lrat > as_drat and 2 * as_lrat >= len(lines):
        return True
    return as_drat < 0.9 * len(lines) and _flows_as_lrat(opening)


def _flows_as_lrat(opening: Opening) -> bool:
    """Tell whether the words, wherever the lines break, are steps whose hints make sense.

    Any list of clauses with positive first literals has the syntax of LRAT, so that is not enough.
    """
    lines = (line for line in opening.head.splitlines() if not is_remark(line))
    text, at = b" ".join([*b" ".join(lines).split(), b""]), 0
    lemmas = []
    while step := _STEP.match(text, at):
        at = step.end()
        if step["hints"] is not None:
            lemmas.append((int(step[1]), [abs(int(hint)) for hint in step["hints"].split()]))
    hinted = [id for id, hints in lemmas if hints]
    return 2 * _dangling(lemmas) < len(hinted) and 2 * at > len(text)


def _dangling(lemmas: Sequence[tuple[int, Sequence[int]]]) -> int:
    """Count the lemmas with a hint that is neither an earlier lemma's id nor below the first id."""
    count, earlier = 0, set[int]()
    for id, hints in lemmas:
        if any(hint >= lemmas[0][0] and hint not in earlier for hint in hints):
            count += 1
        earlier.add(id)
    return count


def _steps_and_hints(opening: Opening) -> tuple[list[bytes], list[bytes]]:
    """Sort the opening's runs as binary LRAT: those that open a step, and the lists of hints."""
    steps, hints, rest = [], [], iter(opening.runs)
    for run in rest:
        steps.append(run)
        if run[:1] == b"a" and (following := next(rest, None)) is not None:
            hints.append(following)
    return steps, hints


def has_marks(opening: Opening) -> bool:
    """Tell whether the file is binary LRAT or DRAT. MiniSat's may open with `d`, but not `a`."""
    steps, _ = _steps_and_hints(opening)
    first = steps[0][:1] if steps else b""
    return first == b"a" or (first == b"d" and _marked(steps) > 0.9 * len(steps))


def _is_binary(opening: Opening) -> bool:
    """Tell binary LRAT from DRAT, in which every run opens with a mark."""
    steps, hints = _steps_and_hints(opening)
    return has_marks(opening) and (2 * _marked(hints) < len(hints) or _ends_as_lrat(steps, hints))


def _marked(runs: list[bytes]) -> int:
    """Count the runs that open with the mark of a step."""
    return sum(run[:1] in (b"a", b"d") for run in runs)


def _ends_as_lrat(steps: list[bytes], hints: list[bytes]) -> bool:
    """Recognise a very short proof whose hints open with clause 50, whose code is the byte `d`."""
    last = steps[-1]
    if not re.fullmatch(rb"a[\x80-\xff]*[\0-\x7f]", last) or last[1] % 2 or last <= b"ad":
        return False  # the empty clause would have only its id, which is positive and past 50
    additions = sum(step[:1] == b"a" for step in steps)
    return additions == len(hints) and all(run[:1] != b"a" for run in hints)


def has_unsigned_ids(opening: Opening) -> bool:
    """Tell whether a binary step's own id lacks the sign bit, as CaDiCaL 1.7 and 1.8 write it.

    Their ids ascend. Read with a sign, about half of them are negative, and the hints dangle.
    """
    steps, hint_lists = _steps_and_hints(opening)
    additions = [step[1:] for step in steps if step[:1] == b"a"][:200]
    lemmas = []
    for addition, hints in zip(additions, hint_lists, strict=False):
        with suppress(ValueError, IndexError):
            lemmas.append((naturals(addition)[0], [code >> 1 for code in naturals(hints)]))
    codes = [code for code, _ in lemmas]
    negative = [code for code in codes if code & 1]
    faults_if_signed = len(negative) + _dangling([(code >> 1, hints) for code, hints in lemmas])
    return codes == sorted(codes) and faults_if_signed > max(len(lemmas) / 4, _dangling(lemmas))


def _parse_binary(file: InputFile, all_steps: bool) -> Trace:
    unsigned_ids = has_unsigned_ids(Opening(file))
    return parse_lrat(BinaryRuns(file, parts=2, unsigned_ids=unsigned_ids), all_steps)


_ID_FIRST = re.compile(rb"[\x80-\xff]*[\x01-\x7f]([\xc2\xc8])\x01")


def _has_id_first(opening: Opening) -> bool:
    """Recognise PGBDD's layout: a step's id, and then `a` or `d` encoded as a number."""
    runs, additions = iter(opening.runs), 0
    for run in runs:
        if not (step := _ID_FIRST.match(run)) or run[0] & 1:
            return False
        if step[1] == b"\xc2":
            additions += 1
            next(runs, None)  # its hints
    return additions > 0


LRAT = Format(
    "LRAT",
    (".lrat", ".lpr", ".lsr"),
    _is_text,
    lambda file, all_steps: parse_lrat(TextRuns(file), all_steps),
)
BINARY_LRAT = Format("binary LRAT", (), _is_binary, _parse_binary)
PGBDD_LRAT = refused(
    "PGBDD's binary LRAT",
    _has_id_first,
    "this is binary LRAT as PGBDD writes it, with each step's id before its mark, which is not "
    "read: have it write text",
)
