"""The binary traces of MiniSat 1.14p: Section 2.2.2 of Weber and Amjad.

HOL4 and HOL Light ship a changed MiniSat, which also writes each input clause's place in the
formula and each pivot's sign. Nothing in a file says which of the two wrote it, so both readings
are tried on the first chains, and the one under which they resolve_chain is taken.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, chain

from derived.runtime.errors import CertificateError, InputError
from derived.runtime.files import InputFile
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.numbers import signed
from sat_replay.matrix import Clause
from sat_replay.proof.record import Chain, Trace, cut_short
from sat_replay.proof.resolution import resolve_chain

_TRIAL = 16  # so many chains do not resolve_chain by chance

Statement = Chain | tuple[int, Clause]


def parse_minisat(file: InputFile) -> Trace:
    numbers = _numbers(file)
    scores = {hol: _score(_statements(numbers, hol, file.name)) for hol in (False, True)}
    chains: list[Chain] = []
    inputs: dict[int, Clause] = {}
    for statement in _statements(numbers, scores[True] > scores[False], file.name):
        if isinstance(statement, Chain):
            chains.append(statement)
        else:
            inputs[statement[0]] = statement[1]
    if not chains:
        raise cut_short(file.name, f"after {len(inputs)} input clauses, with no resolution")
    return Trace("MiniSat", chains, inputs)


def _numbers(file: InputFile) -> list[int]:
    """All the file's numbers. An unfinished one at the end is given as 1, which opens a step."""
    numbers: list[int] = []
    rest = chain.from_iterable(file.chunks())
    try:
        for byte in rest:  # the first three bits give the length
            if byte < 0x80:
                numbers.append(byte)
            elif byte < 0xA0:
                numbers.append((byte - 0x80) * 256 + next(rest))
            elif byte < 0xC0:
                numbers.append(((byte - 0xA0) * 256 + next(rest)) * 256 + next(rest))
            elif byte <= 0xE0:
                tail = [next(rest) for _ in range(3 if byte < 0xE0 else 8)]
                numbers.append(int.from_bytes([byte & 0x1F, *tail]))
            else:
                cause = f"no number of a MiniSat trace opens with the byte {byte:#x}"
                raise InputError(f"{file.name}, after {len(numbers):,} numbers: {cause}")
    except StopIteration:
        numbers.append(1)
    return numbers


def _statements(numbers: list[int], hol: bool, name: str) -> Iterator[Statement]:
    """Input clauses and chains, which take ids in turn. A chain with no pivot is a deletion."""
    id, start = int(hol), 0
    while start < len(numbers):
        first, is_chain = numbers[start] >> 1, numbers[start] & 1
        try:
            end = numbers.index(0, start + 1 + (hol and not is_chain))
        except ValueError:
            raise cut_short(name, f"inside step {id}") from None
        body, start = numbers[start + 1 : end], end + 1
        if not is_chain:
            codes = accumulate(body if hol else [first, *body])
            yield id, tuple([signed(code + 2) for code in codes])
        elif not body:
            continue
        elif len(body) % 2:
            raise CertificateError(f"step {id}: its last pivot has no clause")
        else:
            pivots = [(code + 1) >> 1 for code in body[::2]] if hol else body[::2]
            yield Chain(id, (id - first, *[id - back for back in body[1::2]]), tuple(pivots))
        id += 1


def _score(statements: Iterator[Statement]) -> tuple[int, bool, int]:
    """How well a reading fits: the chains that resolve_chain, and failing that, how far it gets."""
    clauses: dict[int, Clause] = {}
    resolved, refuted = 0, False
    with suppress(CertificateError, KeyError):
        for statement in statements:
            if not isinstance(statement, Chain):
                clauses[statement[0]] = statement[1]
                continue
            _, clauses[statement.id] = resolve_chain(statement, clauses)
            resolved, refuted = resolved + 1, not clauses[statement.id]
            if resolved == _TRIAL:
                break
    return resolved, refuted, len(clauses)


_NUMBER = re.compile(rb"(?s)[\0-\x7f]|[\x80-\x9f].|[\xa0-\xbf]..|[\xc0-\xdf]...|\xe0.{8}")


def _opens_with_a_clause(opening: Opening) -> bool:
    """Its first number is even."""
    first = _NUMBER.match(opening.file.head)
    return not opening.is_text and first is not None and first[0][-1] % 2 == 0


MINISAT = Format("MiniSat", (".trace",), _opens_with_a_clause, parse_minisat)
