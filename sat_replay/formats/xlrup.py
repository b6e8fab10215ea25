"""Read CryptoMiniSat's XLRUP: LRAT with no RAT, and with steps about XORs.

    i x XID LITERALS… 0 IDS… 0              an XOR that these clauses imply
    x XID LITERALS… 0 XIDS… [u IDS…] 0      a sum of XORs, perhaps with unit clauses put in
    i cx ID LITERALS… 0 XIDS… 0             a clause that the sum of these XORs implies
    o x XID LITERALS… 0                     an XOR of the input
    x d XIDS… 0                             a deletion

In binary, a step opens with one or two letters, and a sum always has its list of unit clauses.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import attrs

from derived.trusted.errors import InputError
from derived.trusted.files import InputFile
from derived.varints import naturals, signed
from sat_replay.formats.detection import BANNER, Format, Opening
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.proof.packed import Packed, Step
from sat_replay.proof.record import Deletion, Lemma, Trace, XorRule, XorStep, cut_short

NumberedSteps = Iterator[tuple[int, Step | XorStep]]
"""Steps, each after the number of its line."""


class _Kind(NamedTuple):
    """A kind of step, which has `lists` lists of numbers. `rule` is None for those of LRAT."""

    keywords: bytes
    mark: bytes
    lists: int
    rule: XorRule | None


_DELETION = _Kind(b"d", b"d", 1, None)
_KINDS = [
    _DELETION,
    _Kind(b"", b"a", 2, None),
    _Kind(b"o x", b"xo", 1, XorRule.INPUT),
    _Kind(b"i x", b"xi", 2, XorRule.IMPLIED),
    _Kind(b"x", b"xa", 3, XorRule.SUM),
    _Kind(b"i cx", b"xc", 2, XorRule.CLAUSE),
    _Kind(b"x d", b"xd", 1, XorRule.DELETION),
]
_BY_KEYWORDS = {kind.keywords: kind for kind in _KINDS}
_BY_MARK = {kind.mark: kind for kind in _KINDS}
_KEYWORDS = re.compile(rb"\s*(?:\d+\s+(?=d\s))?(i\s+c?x\s|o\s+x\s|x\s+d\s|[xd]\s|)")


def clausal_and_xor_steps(steps: NumberedSteps) -> tuple[Packed, tuple[XorStep, ...]]:
    """Pack the clausal steps up to the empty clause, and set those about XORs apart."""
    xors = []

    def clausal() -> Iterator[tuple[int, Step]]:
        position = 0
        for line, step in steps:
            if isinstance(step, XorStep):
                xors.append(step._replace(line=line, position=position))
                if step.rule is not XorRule.CLAUSE:
                    continue
                step = Lemma(step.id, step.literals)
            yield line, step
            position += 1
            if isinstance(step, Lemma) and not step.literals:
                return

    return Packed.with_lines(clausal()), tuple(xors)


def _step(kind: _Kind, numbers: list[int]) -> Step | XorStep:
    """Make a step of its lists of numbers, which each end with 0, or raise `ValueError`."""
    ends = [k for k, number in enumerate(numbers) if not number]
    if len(ends) != kind.lists or numbers[-1]:
        raise ValueError("expected an id, literals and 0, and then hints and 0")
    starts = [0, *(end + 1 for end in ends)]
    first, *hints = (tuple(numbers[start:end]) for start, end in zip(starts, ends, strict=False))
    if kind is _DELETION:
        return Deletion((), first)
    if kind.rule is XorRule.DELETION:
        return XorStep(kind.rule, 0, (), first)
    if numbers[0] < 1 or min(numbers[ends[0] :]) < 0:
        raise ValueError("an id or a hint is not positive")
    id, literals = first[0], first[1:]
    if kind.rule in (None, XorRule.CLAUSE):
        literals = tuple(dict.fromkeys(literals))
    if kind.rule is None:
        return Lemma(id, literals, hints[0])
    premises, units, *_ = *hints, (), ()
    return XorStep(kind.rule, id, literals, premises, units)


def _text(file: InputFile) -> NumberedSteps:
    for number, line in file.lines():
        if line.lstrip()[:1] in (b"", b"c", b"s"):
            continue
        _, keywords, rest = _KEYWORDS.split(line, maxsplit=1)
        kind, words = _BY_KEYWORDS[b" ".join(keywords.split())], rest.split()
        if kind.rule is XorRule.SUM and b"u" in words:
            words[words.index(b"u")] = b"0"
        elif kind.rule is XorRule.SUM:
            words.append(b"0")
        try:
            yield number, _step(kind, file.integers(number, words))
        except ValueError as error:
            raise file.error(number, str(error)) from None


def _binary(file: InputFile) -> NumberedSteps:
    runs, offset = chain.from_iterable(BinaryRuns(file, 1).split()), 0
    for run in runs:
        opening = BANNER.sub(b"", run, count=1)
        try:
            if not (kind := _BY_MARK.get(opening[:2]) or _BY_MARK.get(opening[:1])):
                raise ValueError("a step must open with a, d, or x and one of o, i, a, c and d")
            if len(hints := [*islice(runs, kind.lists - 1)]) < kind.lists - 1:
                return
            lists = opening[len(kind.mark) :], *hints
            yield 0, _step(kind, [n for part in lists for n in (*map(signed, naturals(part)), 0)])
        except ValueError as error:
            raise InputError(f"{file.name}, byte {offset}: {error}") from None
        offset += sum(len(part) + 1 for part in (run, *hints))


def _parse(read: Callable[[InputFile], NumberedSteps], file: InputFile, all_steps: bool) -> Trace:
    steps, xors = clausal_and_xor_steps(read(file))
    if not (all_steps or steps.refutes):
        raise cut_short(file.name, "with no empty clause")
    return Trace("LRAT", steps, source=file.name, xors=xors)


def _is_text(opening: Opening) -> bool:
    return opening.is_text and opening.matches(rb"[io]\s+x\s+\d")


def _is_binary(opening: Opening) -> bool:
    return any(run[:2] in (b"xi", b"xo") for run in opening.runs[:1])


XLRUP = Format("XLRUP", (".xlrup",), _is_text, partial(_parse, _text))
BINARY_XLRUP = Format("binary XLRUP", (), _is_binary, partial(_parse, _binary))


def or_xlrup(lrat: Format[Trace]) -> Format[Trace]:
    """Make a format of LRAT read XLRUP too, whose first step about XORs may come anywhere."""

    def read(file: InputFile, all_steps: bool) -> Trace:
        try:
            return lrat.read(file, all_steps)
        except InputError:
            steps = _text if Opening(file).is_text else _binary
            has_xors = False
            with suppress(InputError):
                has_xors = any(isinstance(step, XorStep) for _, step in steps(file))
            if not has_xors:
                raise
        return _parse(steps, file, all_steps)

    return attrs.evolve(lrat, read=read)
