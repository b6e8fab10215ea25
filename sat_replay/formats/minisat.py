"""Read the binary traces of MiniSat 1.14p: Section 2.2.2 of [WA09].

HOL4 and HOL Light ship a changed MiniSat, which also writes each input clause's place in the
formula and each pivot's sign. Nothing in a file says which of the two wrote it, so both readings
are tried on the first chains, and the one under which they resolve is taken.
"""

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import cast

from derived.host.compiled import compiled_version
from derived.host.limits import current_limits
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import InputFile
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.minisat_steps import Statements
from sat_replay.proof.packed import Block, Packed, unpack
from sat_replay.proof.record import Chain, Trace, cut_short
from sat_replay.proof.resolution import resolve_chain
from sat_replay.trusted.clauses import Clause

_TRIAL = 16  # so many chains do not resolve by chance


def parse_minisat(file: InputFile, all_steps: bool = False) -> Trace:
    statements = compiled_version(Statements)(_score(file, True) > _score(file, False))
    chains = Packed()
    pieces = iter(partial(file.stream().read, 1 << 17), b"")
    for block in _blocks(file, statements, pieces, all_steps):
        chains.add(block)
    if not chains:
        raise cut_short(
            file.name, f"after {len(statements.inputs)} input clauses, with no resolution"
        )
    return Trace("MiniSat", chains, statements.inputs, source=file.name)


def _blocks(
    file: InputFile, statements: Statements, pieces: Iterable[bytes], all_steps: bool = False
) -> Iterator[Block]:
    """Yield the chains in each piece of the file."""
    rest, limits = b"", current_limits()
    for piece in pieces:
        try:
            block = statements.chains(rest := rest + piece)
        except ValueError as error:
            if error.args[0] is None:
                raise CertificateError(
                    f"step {statements.id}: its last pivot has no clause"
                ) from None
            cause = f"no number of a MiniSat trace opens with the byte {error.args[0]:#x}"
            raise InputError(f"{file.name}, in step {statements.id}: {cause}") from None
        yield block
        if len(rest := rest[statements.used :]) > limits.line_bytes:
            raise limits.exceeded("line_bytes", f"{file.name}, step {statements.id} has no end")
    if rest and not all_steps:
        raise cut_short(file.name, f"inside step {statements.id}")


def _score(file: InputFile, hol: bool) -> tuple[int, bool, int]:
    """Rate a dialect: by the chains that resolve, whether they refute, and the clauses read."""
    statements, resolved, refuted = compiled_version(Statements)(hol), 0, False
    derived: dict[int, Clause] = {}
    clauses = ChainMap(derived, statements.inputs)
    stream = file.stream()  # in small pieces, so that little is read past the trial
    pieces = iter(lambda: stream.read(16 + stream.tell() // 8), b"")
    with suppress(CertificateError, InputError, KeyError):
        for step in chain.from_iterable(map(unpack, _blocks(file, statements, pieces))):
            resolution = cast(Chain, step)
            clause = derived[resolution.id] = resolve_chain(resolution, clauses)[1]
            resolved, refuted = resolved + 1, not clause
            if resolved == _TRIAL:
                break
    return resolved, refuted, len(clauses)


_NUMBER = re.compile(rb"(?s)[\0-\x7f]|[\x80-\x9f].|[\xa0-\xbf]..|[\xc0-\xdf]...|\xe0.{8}")


def _opens_with_a_clause(opening: Opening) -> bool:
    """Tell whether the file is binary and its first number is even, as an input clause's is."""
    first = _NUMBER.match(opening.file.head)
    return not opening.is_text and first is not None and first[0][-1] % 2 == 0


MINISAT = Format("MiniSat", (".trace",), _opens_with_a_clause, parse_minisat)
