"""The text that DIMACS, QDIMACS and DQDIMACS share. This reader is trusted."""

import re

import attrs

from derived.runtime.errors import InputError
from derived.runtime.files import InputFile, Source, open_input, shown
from derived.runtime.progress import phase
from derived.runtime.refusals import refuse_other_format
from sat_replay.matrix import Clause


@attrs.frozen
class PrefixLine:
    """An `a`, `e` or `d` line."""

    kind: str
    variables: tuple[int, ...]
    line: int


@attrs.frozen
class Dimacs:
    """A file as written."""

    name: str
    prefix: tuple[PrefixLine, ...]
    clauses: tuple[Clause, ...]


class _Declared(dict[bytes, int]):
    """The literals up to a largest variable, plainly written. Each is read once and then shared."""

    def __init__(self, largest: int) -> None:
        self.largest = largest

    def __missing__(self, word: bytes) -> int:
        if not 0 < abs(literal := int(word[:12])) <= self.largest or b"%d" % literal != word:
            raise ValueError
        return self.setdefault(word, literal)


def parse_dimacs(source: Source) -> Dimacs:
    """Read prefix and clauses. Counts in the header that do not fit give an `InputWarning`."""
    with open_input(source) as file, phase("read formula"):
        file.check_fits_memory()
        return _parse(file)


def _parse(file: InputFile) -> Dimacs:
    header: list[int] | None = None
    prefix: list[PrefixLine] = []
    clauses: list[Clause] = []
    pending: list[int] = []  # a 0 ends a clause or a block, and the end of a line does not
    unended: list[int] = []  # the lines whose clause goes on with literals on a later one
    kind, start, last, largest, ended = "", 0, 0, 0, False
    number, line, declared = 0, b"", None
    for number, line in file.lines():
        words = line.split()
        if declared and words and words[-1] == b"0" and not (kind or pending or ended):
            try:  # most lines are one whole clause, and need no closer look
                clauses.append(tuple(map(declared, words[:-1])))
                continue
            except ValueError:
                pass
        if not words or words[0].startswith(b"c"):
            if b"\r" in line and re.search(rb"\r\s*+[^c]", line):
                file.warn(number, "a lone CR does not end this comment, so what follows it is lost")
            continue
        first = words[0]
        if header is None:
            header, top = _header(file, number, words), number
            declared = _Declared(header[0]).__getitem__
            continue
        if ended or first == b"%":
            for word in words[not ended :]:
                if word != b"0":
                    raise file.error(number, f"found {shown(word)} after the end mark %")
            ended = True
            continue
        if first in (b"a", b"e", b"d"):
            if clauses or (pending and not kind):
                raise file.error(number, "a quantifier after the first clause")
            if kind:
                raise file.error(start, "the quantifier block does not end with 0")
            kind, start = first.decode(), number
            del words[0]
        elif first == b"p":
            raise file.error(number, "a second `p` line")
        elif first > b"9":
            refuse_other_format(file.name, number, line)
        if b"-0" in line and re.search(rb"-0+\b", line):  # some tools count from 0
            raise file.error(number, "variables count from 1, found '-0'")
        numbers = file.integers(number, words)
        if numbers and (highest := max(map(abs, numbers))) > largest:
            largest = highest
            file.check_variables(number, numbers)
        if not (kind or pending):
            start = number
        elif not kind and numbers[0]:
            unended.append(last)
        last = number
        for value in numbers:
            if value:
                pending.append(value)
                continue
            if not kind:
                clauses.append(tuple(pending))
            elif min(pending, default=1) < 0:
                raise file.error(start, f"a quantifier block cannot hold {min(pending)}")
            else:
                prefix.append(PrefixLine(kind, tuple(pending), start))
            kind, pending = "", []
    if header is None:
        raise InputError(f"{file.name}: there is no `p cnf` line: the file holds no formula")
    if kind:
        raise file.error(start, "the quantifier block does not end with 0")

    missing = header[1] - len(clauses) - bool(pending)
    stops_in_line = line.split()[-1:] not in ([], [b"0"], [b"%"]) and not file.ends_its_last_line()
    if unended and missing == len(unended):
        count = f"the header counts each such line as a clause, and the file has {missing:,}"
        raise file.error(unended[0], f"the 0 is missing at the end of this line: {count}")
    if pending and (missing or (stops_in_line and last == number)):
        raise file.error(start, "the last clause does not end with 0: is the file cut?")
    if missing > 0 and stops_in_line:
        raise file.error(
            number, "the file stops inside this line, with too few clauses: is it cut?"
        )
    if pending:
        file.warn(start, "the last clause does not end with 0")
        clauses.append(tuple(pending))
    if largest > header[0]:
        file.warn(top, f"the header declares {header[0]} variables, but variable {largest} is used")
    if missing:
        risk = ": the file may be cut or lack some 0s, and then it is not the formula you meant"
        counts = f"the header declares {header[1]} clauses, but there are {len(clauses)}"
        file.warn(top, counts + risk * (missing > 0))
    return Dimacs(file.name, tuple(prefix), tuple(clauses))


def _header(file: InputFile, number: int, words: list[bytes]) -> list[int]:
    if [word.lower() for word in words[:2]] != [b"p", b"cnf"] or len(words) != 4:
        refuse_other_format(file.name, number, line := b" ".join(words[:9]))
        raise file.error(number, f"expected `p cnf VARIABLES CLAUSES`, found {shown(line)}")
    counts = file.integers(number, words[2:])
    if min(counts) < 0:
        raise file.error(number, "the header's counts cannot be negative")
    file.check_variables(number, counts[:1])
    return counts
