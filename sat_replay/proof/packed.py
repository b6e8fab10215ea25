"""Steps as flat arrays of numbers, for the compiled loops and for proofs larger than memory.

`blocks` has the layout. A chain has its pivots in the place of literals, and RAT hints are negative
as in LRAT. A deletion has either literals or, in the place of hints, ids. An input clause gives a
clause of the formula an id of the solver's.
"""

import weakref
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import IO, TYPE_CHECKING, Any, NamedTuple, cast

from derived.host.compiled import compiled_version
from derived.host.scratch import room_needed
from derived.trusted.errors import LimitError
from sat_replay.proof.blocks import (
    CHAIN,
    DELETION,
    HEADER,
    HINTS,
    INPUT,
    KIND,
    LEMMA,
    step_end,
    survey,
)
from sat_replay.proof.record import Chain, Deletion, Ids, Lemma, lrat_hints, lrat_lemma
from sat_replay.trusted.clauses import Clause

_BLOCK = 1 << 16  # numbers
_IN_MEMORY = 64 << 20  # bytes, past which further blocks go to a temporary file

if TYPE_CHECKING:
    Block = array[int]
else:
    Block = array


class InputClause(NamedTuple):
    id: int
    literals: Clause


def zeros(count: int, code: str = "q") -> Block:
    return array(code, [0]) * count


def pack(step: Chain | Lemma | Deletion | InputClause) -> list[int]:
    """
    >>> pack(Lemma(7, (1, -2), (3,), {4: (5,)}))
    [0, 7, 2, 3, 1, -2, 3, -4, 5]
    """
    if isinstance(step, Lemma):
        kind, id, literals, hints = LEMMA, step.id, step.literals, lrat_hints(step)
    elif isinstance(step, Chain):
        kind, id, literals, hints = CHAIN, step.id, step.pivots or (), step.hints
    elif isinstance(step, Deletion):
        kind, id, literals, hints = DELETION, 0, step.literals, step.ids
    else:
        kind, id, literals, hints = INPUT, step.id, step.literals, ()
    return [kind, id, len(literals), len(hints), *literals, *hints]


def unpack(block: Block) -> Iterator[Chain | Lemma | Deletion | InputClause]:
    start = 0
    while start < len(block):
        kind, id, n, m = block[start : start + HEADER]
        middle = start + HEADER + n
        literals, hints = tuple(block[start + HEADER : middle]), tuple(block[middle : middle + m])
        if kind == LEMMA:
            yield lrat_lemma(id, literals, hints)
        elif kind == CHAIN:
            yield Chain(id, hints, literals if n + 1 == m else None)
        else:
            yield Deletion(literals, hints) if kind == DELETION else InputClause(id, literals)
        start = middle + m


class Packed(Sequence[Any]):
    """Blocks of steps. As a sequence it has the lemmas, the chains and the deleted clauses."""

    def __init__(self) -> None:
        self._blocks: list[Block | tuple[int, int]] = []  # or its offset and length in the file
        self._file: IO[bytes] | None = None
        self.numbers = 0
        """The length of all blocks together."""
        self.last_id = 0
        self.has_witnesses = False
        """Whether some lemma repeats its first literal."""
        self._count = 0

    @classmethod
    def of(cls, steps: Iterable[Chain | Lemma | Deletion | InputClause]) -> "Packed":
        if isinstance(steps, Packed):
            return steps
        packed, block = cls(), array("q")
        for step in steps:
            try:
                block.fromlist(pack(step))
            except OverflowError:
                raise LimitError("a number in the trace has more than 63 bits") from None
            if len(block) > _BLOCK:
                packed.add(block)
                block = array("q")
        packed.add(block)
        return packed

    def add(self, block: Block) -> None:
        count, last_id, has_witnesses = compiled_version(survey)(block)
        self._count += count
        self.last_id = self.last_id if last_id is None else last_id
        self.has_witnesses |= has_witnesses
        self.numbers += len(block)
        if self.numbers * block.itemsize <= _IN_MEMORY:
            self._blocks.append(block)
            return
        import tempfile

        with room_needed():
            if self._file is None:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._blocks.append((self._file.seek(0, 2), len(block)))
            block.tofile(self._file)
            self._file.flush()

    def reverse_blocks(self, last_id: int) -> None:
        """For blocks that were added last first."""
        self._blocks.reverse()
        self.last_id = last_id

    def blocks(self, *, backwards: bool = False) -> Iterator[Block]:
        for block in reversed(self._blocks) if backwards else self._blocks:
            if isinstance(block, tuple):
                (offset, length), block, file = block, array("q"), cast(IO[bytes], self._file)
                file.seek(offset)
                block.fromfile(file, length)
            yield block

    def every(self) -> Iterator[Chain | Lemma | Deletion | InputClause]:
        """Also the input clauses, and the deletions by id."""
        return chain.from_iterable(map(unpack, self.blocks()))

    def __iter__(self) -> Iterator[Any]:
        for step in self.every():
            if not isinstance(step, InputClause) and not (isinstance(step, Deletion) and step.ids):
                yield step

    def __len__(self) -> int:
        return self._count

    @cached_property
    def _list(self) -> list[Any]:
        return list(self)

    def __getitem__(self, index: Any) -> Any:
        return self._list[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_blocks, (list(self.blocks()),)


def _from_blocks(blocks: Iterable[Block]) -> Packed:
    packed = Packed()
    for block in blocks:
        packed.add(block)
    return packed


def lemma_at(block: Block, start: int) -> tuple[Lemma, Ids, int]:
    """The lemma at `start`, the ids that are deleted right after it, and where it ends."""
    end = step_end(block, start)
    deleted = block[end + HINTS] if end < len(block) and block[end + KIND] == DELETION else 0
    return (
        cast(Lemma, next(unpack(block[start:end]))),
        tuple(block[end + HEADER : end + HEADER + deleted]),
        end,
    )
