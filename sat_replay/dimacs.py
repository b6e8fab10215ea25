"""The text that DIMACS, QDIMACS and DQDIMACS share. This reader is trusted."""

import warnings
from collections.abc import Iterable, Sequence
from typing import IO

import attrs

from derived.errors import InputError, InputWarning
from derived.progress import phase
from sat_replay.files import InputFile, Source, open_input, shown

Clause = tuple[int, ...]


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
    kind, start, largest, ended = "", 0, 0, False
    for number, line in file.lines():
        words = line.split()
        if not words or words[0].startswith(b"c"):
            continue
        first = words[0]
        if ended:
            if words != [b"0"]:
                raise file.error(number, f"found {shown(first)} after the end mark %")
            continue
        if header is None:
            header = _header(file, number, words)
            continue
        if first in (b"a", b"e", b"d"):
            if clauses or (pending and not kind):
                raise file.error(number, "a quantifier after the first clause")
            if kind:
                raise file.error(start, "the quantifier block does not end with 0")
            kind, start = first.decode(), number
            del words[0]
        elif first == b"%":
            ended = True
            continue
        elif first == b"p":
            raise file.error(number, "a second `p` line")
        if b"-0" in line and b"-0" in words:  # some tools count from 0, and mean a literal by it
            raise file.error(number, "variables count from 1, found '-0'")
        numbers = file.integers(number, words)
        if numbers and (top := max(map(abs, numbers))) > largest:
            largest = top
            file.check_variables(number, numbers)
        if not (kind or pending):
            start = number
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
    if pending:
        if len(clauses) + 1 != header[1]:
            raise file.error(start, "the last clause does not end with 0: is the file cut?")
        _warn(file, "the last clause does not end with 0: the file may be cut")
        clauses.append(tuple(pending))
    _compare(file, header, largest, len(clauses))
    return Dimacs(file.name, tuple(prefix), tuple(clauses))


def _header(file: InputFile, number: int, words: list[bytes]) -> list[int]:
    if [word.lower() for word in words[:2]] != [b"p", b"cnf"] or len(words) != 4:
        found = shown(b" ".join(words[:9]))
        raise file.error(number, f"expected `p cnf VARIABLES CLAUSES`, found {found}")
    counts = file.integers(number, words[2:])
    if min(counts) < 0:
        raise file.error(number, "the header's counts cannot be negative")
    file.check_variables(number, counts[:1])
    return counts


def _compare(file: InputFile, header: list[int], largest: int, count: int) -> None:
    variables, clauses = header
    if largest > variables:
        _warn(file, f"the header declares {variables} variables, but variable {largest} is used")
    if count != clauses:
        risk = ": the file may be cut or lack some 0s, and then it is not the formula you meant"
        risk *= count < clauses
        _warn(file, f"the header declares {clauses} clauses, but there are {count}{risk}")


def _warn(file: InputFile, message: str) -> None:
    warnings.warn(f"{file.name}: {message}", InputWarning, stacklevel=2)


def print_dimacs(
    stream: IO[bytes],
    clauses: Sequence[Sequence[int]],
    prefix: Sequence[tuple[str, Sequence[int]]] = (),
    comments: Iterable[str] = (),
) -> None:
    """Write comments, header, `a`, `e` or `d` lines and clauses."""
    rows = [*(variables for _, variables in prefix), *clauses]
    largest = max((abs(literal) for row in rows for literal in row), default=0)
    lines = [f"c {line}" for comment in comments for line in comment.splitlines()]
    lines.append(f"p cnf {largest} {len(clauses)}")
    lines += (" ".join([kind, *map(str, variables), "0"]) for kind, variables in prefix)
    lines += (" ".join([*map(str, clause), "0"]) for clause in clauses)
    stream.write(("\n".join(lines) + "\n").encode())
