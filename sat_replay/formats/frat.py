"""FRAT: DRAT with ids, and with hints where the solver has them.

See [BCH21]. Hints may be missing, out of order or wrong, so elaboration only tries them first.
"""

import re
from collections.abc import Iterator
from itertools import chain

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile, shown
from derived.varints import naturals, signed
from sat_replay.formats.detection import BANNER, Format, Opening
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.proof.packed import InputClause, Packed
from sat_replay.proof.record import Deletion, Lemma, Trace

_Segment = tuple[bytes, list[int]]
"""A letter, and the numbers after it without the closing 0."""
_LETTERS = b"oadflrt"


def _trace(segments: Iterator[_Segment], name: str) -> Trace:
    return Trace("FRAT", Packed.of(_steps(segments)), hinted=False, source=name)


def _steps(segments: Iterator[_Segment]) -> Iterator[Lemma | Deletion | InputClause]:
    """Up to the empty clause. A clause that is renumbered keeps its first id here."""
    first_ids: dict[int, int] = {}
    lemma = None
    for letter, numbers in segments:
        if lemma is not None:
            hints = [first_ids.get(id, id) for id in numbers if id > 0] if letter == b"l" else ()
            yield lemma._replace(hints=tuple(hints))
            if not lemma.literals:
                return
        lemma = Lemma(numbers[0], tuple(numbers[1:])) if letter == b"a" else None
        if letter == b"o":
            yield InputClause(numbers[0], tuple(numbers[1:]))
        elif letter == b"d":
            yield Deletion(tuple(numbers[1:]))
        elif letter == b"r":
            first_ids |= {
                new: first_ids.get(old, old)
                for old, new in zip(numbers[::2], numbers[1::2], strict=False)
            }
    if lemma is not None:
        yield lemma


def _statements(file: InputFile) -> Iterator[tuple[int, bytes]]:
    """The lines that are no comments. One that opens with a number goes on from the one before."""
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
        split = every.index(b"l", 1) if b"l" in every[1:] else len(every)
        for letter, *words in filter(None, [every[:split], every[split:]]):
            if len(letter) != 1 or letter not in _LETTERS:
                raise file.error(number, f"expected o, a, d, f, r or t, found {shown(letter)}")
            if words[-1:] != [b"0"] and next(lines, None) is None:
                return  # the file is cut, which is reported if no conflict has come by then
            numbers = file.integers(number, words)
            if (
                not numbers
                or numbers.pop()
                or not (all(numbers) or letter == b"t")
                or (letter in b"oad" and not numbers)
            ):
                raise file.error(
                    number, "expected `LETTER ID LITERALS… 0`, and perhaps `l HINTS… 0`"
                )
            yield letter, numbers


def _binary(file: InputFile) -> Iterator[_Segment]:
    """A step's own id has no sign bit."""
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
            plain = 0 if letter == b"l" else len(codes) if letter in b"rt" else 1
            numbers = [*codes[:plain], *map(signed, codes[plain:])]
            if not all(numbers):
                raise ValueError("there is no number -0")
        except ValueError as error:
            raise InputError(f"{file.name}, byte {offset}: {error}") from None
        yield letter, numbers
        offset += len(run) + 1


def _is_text(opening: Opening) -> bool:
    """Statistics may come before the first input clause."""
    first = next((line for line in opening.lines if not re.fullmatch(rb"t[\s\d]+", line)), b"")
    return opening.is_text and bool(re.fullmatch(rb"o\s+\d+\s+(-?\d+\s+)*0", first))


def _is_binary(opening: Opening) -> bool:
    return next((run[:1] for run in opening.runs if run[:1] not in (b"c", b"t")), b"") == b"o"


FRAT = Format("FRAT", (".frat",), _is_text, lambda file, _: _trace(_text(file), file.name))
BINARY_FRAT = Format(
    "binary FRAT", (), _is_binary, lambda file, _: _trace(_binary(file), file.name)
)
