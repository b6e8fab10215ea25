"""Read the syntax that DIMACS, QDIMACS and DQDIMACS share.

    p cnf 3 2      the header, which clauses may follow on the same line
    a 1 0          the prefix: blocks that open with a, e or d
    1 -2 0 3 0     clauses: a 0 ends each, and the end of a line does not
    %              an end mark, in some old files

The file is cut into sections, each section into numbers, and those into rows. `dimacs_faults` can
only warn or refuse, so nothing in it can change what is read.
"""

import re
from itertools import chain
from typing import NamedTuple

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.files import InputFile, Source, open_input
from sat_replay.advice import dimacs_faults as faults
from sat_replay.trusted.clauses import Clause

_HEADER = re.compile(rb"\s*p\s+cnf(?:\s+[-+]?\d+){2}(?=\s|\Z)", re.IGNORECASE)
_NUMBER = re.compile(rb"(?!-0+\Z)[-+]?\d{1,18}")  # a tool that writes -0 counts variables from 0
_AFTER_THE_HEADER = b"a", b"e", b"d", b"%"


class PrefixLine(NamedTuple):
    """An `a`, `e` or `d` line."""

    kind: str
    variables: tuple[int, ...]
    line: int


class Dimacs(NamedTuple):
    """A file's prefix lines and clauses, as they are written."""

    name: str
    prefix: tuple[PrefixLine, ...]
    clauses: tuple[Clause, ...]


class _Section(NamedTuple):
    """A line that opens with a keyword, and the lines of numbers up to the next such line."""

    keyword: bytes
    line: int
    lines: list[bytes]


class _Numbers(dict[bytes, int]):
    """The number for each word. Each word is checked once, and its occurrences share one `int`."""

    def __missing__(self, word: bytes) -> int:
        if not _NUMBER.fullmatch(word):
            raise ValueError(word)
        return self.setdefault(word, int(word))


def parse_dimacs(source: Source) -> Dimacs:
    """Read prefix and clauses. Counts in the header that do not fit give an `InputWarning`."""
    with open_input(source) as file, phase(Phase.READ_FORMULA):
        file.check_fits_memory()
        header, *blocks = _before_end_mark(file, _sections(file))
        faults.check_header_line(file)
        numbers, prefix = _Numbers(), []
        *clauses, unended = _rows(file, header, numbers)
        for block in blocks:
            if clauses or unended:
                raise file.error(block.line, "a quantifier after the first clause")
            *rows, unended = _rows(file, block, numbers)
            prefix.append(_prefix_line(file, block, rows))
            clauses = rows[1:]
        faults.check_counts(file, numbers.values(), len(clauses), bool(unended))
        if unended:
            clauses.append(unended)
        return Dimacs(file.name, tuple(prefix), tuple(clauses))


def _sections(file: InputFile) -> list[_Section]:
    """Return the header's section and those after it, without comments."""
    sections: list[_Section] = []
    for number, line in file.lines():
        opening = line.lstrip()[:1]
        if opening in (b"", b"c"):
            faults.check_comment(file, number, line)
        elif not sections:
            if not (header := _HEADER.match(line)):
                raise faults.bad_header(file, number, line)
            sections.append(_Section(b"p", number, [line[header.end() :]]))
        elif opening.isdigit() or opening in (b"-", b"+"):
            sections[-1].lines.append(line)
        else:
            keyword, *rest = line.split(maxsplit=1)
            if keyword not in _AFTER_THE_HEADER:
                raise faults.stray_line(file, number, line)
            sections.append(_Section(keyword, number, rest))
    if not sections:
        raise faults.no_header(file)
    return sections


def _before_end_mark(file: InputFile, sections: list[_Section]) -> list[_Section]:
    """Return the sections before any `%` line. Only zeros may follow it, and are no clauses."""
    last = sections[-1]
    if last.keyword == b"%" and set(b" ".join(last.lines).split()) <= {b"0"}:
        sections = sections[:-1]
    if any(section.keyword == b"%" for section in sections):
        raise faults.after_end_mark(file)
    return sections


def _rows(file: InputFile, section: _Section, known: _Numbers) -> list[Clause]:
    """Split the section's numbers at each 0. The last row is what follows the last 0."""
    words = chain.from_iterable(map(bytes.split, section.lines))
    try:
        numbers = list(map(known.__getitem__, words))
    except ValueError as error:
        raise faults.bad_number(file, section.line, *error.args) from None
    rows, start = [], 0
    for _ in range(numbers.count(0)):
        end = numbers.index(0, start)
        rows.append(tuple(numbers[start:end]))
        start = end + 1
    return [*rows, tuple(numbers[start:])]


def _prefix_line(file: InputFile, block: _Section, rows: list[Clause]) -> PrefixLine:
    if not rows:
        raise file.error(block.line, "the quantifier block does not end with 0")
    if min(rows[0], default=1) < 0:
        raise file.error(block.line, f"a quantifier block cannot hold {min(rows[0])}")
    return PrefixLine(block.keyword.decode(), rows[0], block.line)
