"""Say what is wrong or doubtful in a DIMACS file. This code can only warn or refuse."""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile, islice, pairwise, takewhile
from typing import NamedTuple

from derived.host.limits import current_limits
from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown

_OTHER_FORMATS = {
    rb"x\b|x-?\d": "XOR clauses",
    rb"p\s+(wcnf|knf|cnf\+)\s|[hk]\s|\*\s*#variable": "weights and cardinality constraints",
    rb"p\s+inccnf\b": "incremental CNFs",
    rb"a[ai]g\s+\d": "AIGER circuits",
}


def _lines(file: InputFile) -> Iterator[tuple[int, list[bytes]]]:
    """Yield the words of each line that is neither blank nor a comment."""
    for number, line in file.lines():
        if (words := line.split()) and not words[0].startswith(b"c"):
            yield number, words


def check_comment(file: InputFile, number: int, line: bytes) -> None:
    """Warn of a comment that hides what an editor may show as a line of its own."""
    if re.search(rb"\r\s*+[^c]", line):
        file.warn(number, "a lone CR does not end this comment, so what follows it is lost")


def no_header(file: InputFile) -> InputError:
    return InputError(f"{file.name}: there is no `p cnf` line: the file holds no formula")


def bad_header(file: InputFile, number: int, line: bytes) -> InputError:
    cause = f"expected `p cnf VARIABLES CLAUSES`, found {shown(line.strip())}"
    return file.error(number, _other_format(line) or cause)


def check_header_line(file: InputFile) -> None:
    """Refuse words after the header's counts, unless they are numbers that end a clause.

    Some dialects put a third count there, which must not be taken for a literal.
    """
    number, words = next(_lines(file))
    extra = words[4:]
    if extra and not (b"0" in extra and re.fullmatch(rb"[-+\d]+", b"".join(extra))):
        raise bad_header(file, number, b" ".join(words))


def stray_line(file: InputFile, number: int, line: bytes) -> InputError:
    """Return the error for a line that opens with an unknown word."""
    word = line.split()[0]
    if word == b"p":
        return file.error(number, "a second `p` line")
    return file.error(number, _other_format(line) or f"expected a number, found {shown(word)}")


def _other_format(line: bytes) -> str | None:
    for opening, what in _OTHER_FORMATS.items():
        if re.match(opening, line.lstrip()):
            return f"{what} are not read as formulas: found {shown(line)}"
    return None


def after_end_mark(file: InputFile) -> InputError:
    """Return the error for the first word after `%` that is not 0."""
    words = ((number, word) for number, words in _lines(file) for word in words)
    _mark, *rest = dropwhile(lambda place: place[1] != b"%", words)
    number, word = next((number, word) for number, word in rest if word != b"0")
    return file.error(number, f"found {shown(word)} after the end mark %")


def bad_number(file: InputFile, start: int, word: bytes) -> InputError:
    """Return the error for the first occurrence of this word from the line `start` on."""
    number = next(n for n, words in _lines(file) if n >= start and word in words)
    file.check_variables(number, file.integers(number, [word]))
    return file.error(number, f"variables count from 1, found {shown(word)}")


def check_counts(file: InputFile, numbers: Iterable[int], ended: int, unended: bool) -> None:
    """Compare the header's counts with the file, and warn or refuse where they do not fit.

    `ended` clauses end with 0, and `unended` says whether one more follows without.
    """
    top, words = next(_lines(file))
    variables, clauses = file.integers(top, words[2:4])
    if min(variables, clauses) < 0:
        raise file.error(top, "the header's counts cannot be negative")
    file.check_variables(top, [variables])
    largest = max(map(abs, numbers), default=0)
    if largest > current_limits().variable:
        for number, words in _lines(file):
            file.check_variables(number, [int(word) for word in words if word[-1:].isdigit()])
    found = ended + 1 if unended else ended
    if words[4:] and (unended or found != clauses):
        cause = f"the header declares {clauses} clauses, but with those on its line {ended} end"
        raise file.error(top, f"expected `p cnf VARIABLES CLAUSES` alone: {cause} with 0")
    if unended or found < clauses:
        _check_not_cut(file, clauses - found, unended)
    if largest > variables:
        file.warn(top, f"the header declares {variables} variables, but variable {largest} is used")
    if found != clauses:
        cause = f"the header declares {clauses} clauses, but there are {found}"
        risk = ": the file may be cut or lack some 0s, and then it is not the formula you meant"
        file.warn(top, cause + risk if found < clauses else cause)


class _ClauseLine(NamedTuple):
    number: int
    opens_with_0: bool
    ends_with_0: bool


def _clause_lines(file: InputFile) -> Iterator[_ClauseLine]:
    """Yield the lines after the header that hold a part of some clause."""
    in_block = False
    for number, words in islice(_lines(file), 1, None):
        if words[0] == b"%":
            return
        zeros = [not word.lstrip(b"+0") for word in words]
        in_block = in_block or words[0] in (b"a", b"e", b"d")
        if not in_block or True in zeros[:-1]:
            yield _ClauseLine(number, zeros[0], zeros[-1])
        in_block = in_block and True not in zeros


def _check_not_cut(file: InputFile, missing: int, unended: bool) -> None:
    """Refuse where a 0 or the end of the file has very likely been lost."""
    lines = list(_clause_lines(file))
    lacking = [a.number for a, b in pairwise(lines) if not (a.ends_with_0 or b.opens_with_0)]
    if lacking and missing == len(lacking):
        count = f"the header counts each such line as a clause, and the file has {missing:,}"
        raise file.error(lacking[0], f"the 0 is missing at the end of this line: {count}")
    last, text = max(file.lines())
    stops_in_line = text.split()[-1:] not in ([], [b"0"], [b"%"]) and not file.ends_its_last_line()
    if unended:
        start = min(takewhile(lambda line: not line.ends_with_0, reversed(lines))).number
        if missing or (stops_in_line and lines[-1].number == last):
            raise file.error(start, "the last clause does not end with 0: is the file cut?")
        file.warn(start, "the last clause does not end with 0")
    elif stops_in_line:
        raise file.error(last, "the file stops inside this line, with too few clauses: is it cut?")
