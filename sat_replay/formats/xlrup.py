"""CryptoMiniSat's XLRUP: LRAT with no RAT, and with steps about XORs.

    i x XID LITERALS… 0 IDS… 0       an XOR that these clauses imply
    x XID LITERALS… 0 XIDS… 0        a sum of XORs
    i cx ID LITERALS… 0 XIDS… 0      a clause that the sum of these XORs implies
    o x XID LITERALS… 0              an XOR of the input
    x d XIDS… 0                      a deletion

Most proofs derive no clause from an XOR, and are LRAT. In the others, the XORs that such a clause
needs become clausal steps, and all hints are found again.
"""

import re
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import attrs

from derived.host.limits import check_time, current_limits
from derived.ordering import in_postorder
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import InputFile
from derived.varints import naturals, signed
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.proof.packed import Packed
from sat_replay.proof.parity import Parities, Xor
from sat_replay.proof.record import Ids, Lemma, Trace, cut_short
from sat_replay.trusted.clauses import Clause

_WIDEST = 16  # an XOR that clauses imply takes a step for each assignment of its variables
_KINDS = {b"": "clause", b"i x": "implied", b"x": "sum", b"i cx": "from XORs", b"o x": "input"}
_MARKS = {b"a": "clause", b"xi": "implied", b"xa": "sum", b"xc": "from XORs", b"xo": "input"}
_DELETIONS = b"d", b"xd"
_KEYWORDS = re.compile(rb"\s*(i\s+c?x\s|o\s+x\s|x\s|)")


class _Step(NamedTuple):
    kind: str
    id: int
    literals: Clause
    hints: Ids


def _step(kind: str, numbers: list[int]) -> _Step:
    """From an id and two lists, each with its 0."""
    if kind == "input":
        numbers = [*numbers, 0]
    if numbers.count(0) != 2 or numbers[0] < 1 or numbers[-1]:
        raise ValueError("expected an id, literals and 0, and then hints and 0")
    end = numbers.index(0)
    if min(numbers[end:]) < 0:
        raise ValueError("a hint is negative")
    return _Step(kind, numbers[0], tuple(numbers[1:end]), tuple(numbers[end + 1 : -1]))


def _text(file: InputFile) -> Iterator[_Step]:
    for number, line in file.lines():
        if line.lstrip()[:1] in (b"", b"c", b"s") or b"d" in line.split(maxsplit=2)[:2]:
            continue
        _, keywords, rest = _KEYWORDS.split(line, maxsplit=1)
        try:
            yield _step(_KINDS[b" ".join(keywords.split())], file.integers(number, rest.split()))
        except ValueError as error:
            raise file.error(number, str(error)) from None


def _binary(file: InputFile) -> Iterator[_Step]:
    runs, offset = chain.from_iterable(BinaryRuns(file, 1).split()), 0
    for run in runs:
        mark = run[:2] if run[:1] == b"x" else run[:1]
        lists = [run[len(mark) :]]
        if mark not in (*_DELETIONS, b"xo"):
            if (hints := next(runs, None)) is None:
                return
            lists.append(hints)
        try:
            if mark in _MARKS:
                numbers = [n for part in lists for n in (*map(signed, naturals(part)), 0)]
                yield _step(_MARKS[mark], numbers)
            elif mark not in _DELETIONS:
                raise ValueError("a step must open with a, d, or x and one of o, i, a, c and d")
        except ValueError as error:
            raise InputError(f"{file.name}, byte {offset}: {error}") from None
        offset += len(mark) + sum(len(part) + 1 for part in lists)


def _trace(file: InputFile, read: Callable[[InputFile], Iterator[_Step]]) -> Trace:
    """Up to the empty clause."""
    lemmas = Packed.of(_lemmas(file, read(file)))
    if not any(step.kind == "from XORs" for step in read(file)):
        return Trace("LRAT", lemmas)
    clauses = _Clausal(file.name).clauses(read(file))
    steps = Packed.of(Lemma(id, clause) for id, clause in enumerate(clauses, 1))
    return Trace("DRAT", steps, hinted=False, source=file.name)


def _lemmas(file: InputFile, steps: Iterator[_Step]) -> Iterator[Lemma]:
    for kind, id, literals, hints in steps:
        if kind in ("clause", "from XORs"):
            yield Lemma(id, tuple(dict.fromkeys(literals)), hints)
            if not literals:
                return
    raise cut_short(file.name, "with no empty clause")


class _Clausal:
    """The proof as DRAT. An XOR is derived when a clause first needs it."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._parities = Parities(current_limits().variable + 1)  # past any of the formula's
        self._steps: list[_Step] = []  # on XORs, with places in this list for a sum's hints
        self._places: dict[int, int] = {}  # by id, which may be used again
        self._derived: dict[int, Xor] = {}  # by place

    def clauses(self, steps: Iterator[_Step]) -> Iterator[Clause]:
        yield from self._parities.start()
        for step in steps:
            check_time()
            if step.kind in ("sum", "from XORs"):
                step = step._replace(hints=tuple(self._place(step, id) for id in step.hints))
            if step.kind == "from XORs":
                for place in in_postorder(step.hints, self._underived):
                    yield from self._derive(place)
                yield from self._sum(step.hints)
            if step.kind in ("clause", "from XORs"):
                yield tuple(dict.fromkeys(step.literals))
                if not step.literals:
                    return
            else:
                self._places[step.id] = len(self._steps)
                self._steps.append(step)

    def _place(self, user: _Step, id: int) -> int:
        if id not in self._places:
            raise CertificateError(
                f"{self._name}: step {user.id} uses XOR {id}, which is not there"
            )
        return self._places[id]

    def _underived(self, place: int) -> Ids:
        step = self._steps[place]
        return step.hints if step.kind == "sum" and place not in self._derived else ()

    def _derive(self, place: int) -> Iterator[Clause]:
        if place in self._derived:
            return
        step = self._steps[place]
        xor, where = Xor.of(step.literals), f"{self._name}: XOR {step.id}"
        if step.kind == "input":
            raise InputError(f"{where} is of the input, and XOR lines are not read: give clauses")
        if step.kind == "implied" and len(xor.variables) > _WIDEST:
            raise InputError(f"{where} comes from clauses, and is wider than {_WIDEST} variables")
        if step.kind == "implied":
            yield from self._parities.implied(xor)
        elif (yield from self._sum(step.hints)) != xor:
            raise CertificateError(f"{where} is not the sum of the XORs that it names")
        self._derived[place] = xor

    def _sum(self, places: Ids) -> Generator[Clause, None, Xor]:
        total = self._derived[places[0]] if places else Xor(frozenset(), False)
        for place in places[1:]:
            yield from self._parities.added(total, self._derived[place])
            total = total.plus(self._derived[place])
        return total


def _is_text(opening: Opening) -> bool:
    return opening.is_text and opening.matches(rb"[io]\s+x\s+\d")


def _is_binary(opening: Opening) -> bool:
    return any(run[:2] in (b"xi", b"xo") for run in opening.runs[:1])


XLRUP = Format("XLRUP", (".xlrup",), _is_text, lambda file, _: _trace(file, _text))
BINARY_XLRUP = Format("binary XLRUP", (), _is_binary, lambda file, _: _trace(file, _binary))


def or_xlrup(lrat: Format[Trace]) -> Format[Trace]:
    """An XLRUP file looks like LRAT up to its first XOR, which may come anywhere."""

    def read(file: InputFile, all_steps: bool) -> Trace:
        try:
            return lrat.read(file, all_steps)
        except InputError:
            steps = _text if Opening(file).is_text else _binary
            has_xors = False
            with suppress(InputError):
                has_xors = any(step.kind != "clause" for step in steps(file))
            if not has_xors:
                raise
        return _trace(file, steps)

    return attrs.evolve(lrat, read=read)
