"""Read FRAT: DRAT with ids, and with hints where the solver has them.

See [BCH21]. Hints may be missing, out of order or wrong, so elaboration only tries them first.
CryptoMiniSat adds steps about XORs, in text: `o x`, `a x`, `d x` and `f x` are for XORs what the
plain letters are for clauses, `i x` is an XOR that clauses imply, and `i` a clause that XORs imply.
"""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown
from derived.varints import naturals, signed
from sat_replay.formats.detection import BANNER, Format, Opening
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.formats.xlrup import NumberedSteps, clausal_and_xor_steps
from sat_replay.proof.packed import InputClause
from sat_replay.proof.record import Deletion, Ids, Trace, XorRule, XorStep, lrat_lemma

_LETTERS = b"oadflrt"
_XOR_RULES = {
    b"o x": XorRule.INPUT,
    b"i x": XorRule.IMPLIED,
    b"a x": XorRule.SUM,
    b"i": XorRule.CLAUSE,
}
_WITH_ID = {b"o", b"a", b"d", b"d x", *_XOR_RULES}
_HINTS = b"l", b"u"  # `u` has the unit clauses of a sum
_KEYWORDS = {b"f", b"f x", b"r", b"t", *_HINTS, *_WITH_ID}


class _Segment(NamedTuple):
    """A keyword, and the numbers after it without the closing 0."""

    line: int
    keyword: bytes
    numbers: list[int]


def _trace(segments: Iterator[_Segment], name: str) -> Trace:
    steps, xors = clausal_and_xor_steps(_steps(segments))
    return Trace("FRAT", steps, hinted=False, source=name, xors=xors)


def _steps(segments: Iterator[_Segment]) -> NumberedSteps:
    """Yield the steps. A clause that the file renumbers keeps its first id."""
    first_ids: dict[int, int] = {}

    def clause_ids(ids: Ids) -> Ids:
        return tuple([first_ids.get(n, n) if n > 0 else -first_ids.get(-n, -n) for n in ids])

    for (line, keyword, numbers), lists in _with_hints(segments):
        hints, units = (lists.get(letter, ()) for letter in _HINTS)
        literals = tuple(numbers[1:])
        if keyword == b"a":
            yield line, lrat_lemma(numbers[0], literals, clause_ids(hints))
        elif keyword == b"o":
            yield line, InputClause(numbers[0], literals)
        elif keyword == b"d":
            yield line, Deletion(literals)
        elif keyword == b"r":
            pairs = zip(numbers[::2], numbers[1::2], strict=False)
            first_ids |= {new: first_ids.get(old, old) for old, new in pairs}
        elif keyword == b"d x":
            yield line, XorStep(XorRule.DELETION, 0, (), (numbers[0],))
        elif rule := _XOR_RULES.get(keyword):
            premises = clause_ids(hints) if rule is XorRule.IMPLIED else hints
            yield line, XorStep(rule, numbers[0], literals, premises, clause_ids(units))


def _with_hints(segments: Iterator[_Segment]) -> Iterator[tuple[_Segment, dict[bytes, Ids]]]:
    """Yield each segment that opens a step, with the lists of hints that follow it."""
    opening, lists = None, dict[bytes, Ids]()
    for segment in segments:
        if segment.keyword in _HINTS:
            lists[segment.keyword] = tuple(segment.numbers)
            continue
        if opening:
            yield opening, lists
        opening, lists = segment, {}
    if opening:
        yield opening, lists


def _statements(file: InputFile) -> Iterator[tuple[int, bytes]]:
    """Yield each statement with its first line. A line that opens with a number continues one."""
    first, parts = 0, list[bytes]()
    for number, line in file.lines():
        if (opening := line.lstrip()[:1]) in (b"", b"c", b"s"):
            continue
        if parts and not (opening.isdigit() or opening == b"-"):
            yield first, b" ".join(parts)
            parts = []
        first = first if parts else number
        parts.append(line)
    if parts:
        yield first, b" ".join(parts)


def _text(file: InputFile) -> Iterator[_Segment]:
    lines = _statements(file)
    for number, line in lines:
        every = line.split()
        later = sorted(every.index(letter, 1) for letter in _HINTS if letter in every[1:])
        for start, end in pairwise([0, *later, len(every)]):
            keyword, *words = every[start:end]
            if words[:1] == [b"x"]:
                keyword += b" " + words.pop(0)
            if keyword not in _KEYWORDS:
                raise file.error(number, f"expected o, a, d, f, r or t, found {shown(keyword)}")
            if words[-1:] != [b"0"] and next(lines, None) is None:
                return  # the file is cut, which is reported if no conflict has come by then
            *numbers, last = file.integers(number, words) or [1]
            has_zero = 0 in numbers and keyword != b"t"
            if last or has_zero or (keyword in _WITH_ID and not numbers):
                form = "`LETTER ID LITERALS… 0`, and perhaps `l HINTS… 0`"
                raise file.error(number, f"expected {form}")
            yield _Segment(number, keyword, numbers)


def _binary(file: InputFile) -> Iterator[_Segment]:
    """Yield the segments of a binary file, in which a step's own id has no sign bit."""
    offset = 0
    for run in chain.from_iterable(BinaryRuns(file, 1).split()):
        if run[:1] in b"cs" and (banner := BANNER.match(run)):
            offset, run = offset + banner.end(), run[banner.end() :]
        if run[:1] == b"c":  # a comment
            offset += len(run) + 1
            continue
        try:
            letter, codes = run[:1], naturals(run[1:])
            if not letter or letter not in _LETTERS or (letter in b"oad" and not codes):
                raise ValueError("a step must open with o, a, d, f, l, r or t, and then its id")
            unsigned = {b"l": 0, b"r": len(codes), b"t": len(codes)}.get(letter, 1)
            numbers = [*codes[:unsigned], *map(signed, codes[unsigned:])]
            if not all(numbers):
                raise ValueError("there is no number -0")
        except ValueError as error:
            raise InputError(f"{file.name}, byte {offset}: {error}") from None
        yield _Segment(0, letter, numbers)
        offset += len(run) + 1


def _is_text(opening: Opening) -> bool:
    """Tell whether the first line, after any statistics, is an input clause."""
    first = next((line for line in opening.lines if not re.fullmatch(rb"t[\s\d]+", line)), b"")
    return opening.is_text and bool(re.fullmatch(rb"o\s+\d+\s+(-?\d+\s+)*0", first))


def _is_binary(opening: Opening) -> bool:
    return next((run[:1] for run in opening.runs if run[:1] not in (b"c", b"t")), b"") == b"o"


FRAT = Format("FRAT", (".frat",), _is_text, lambda file, _: _trace(_text(file), file.name))
BINARY_FRAT = Format(
    "binary FRAT", (), _is_binary, lambda file, _: _trace(_binary(file), file.name)
)
