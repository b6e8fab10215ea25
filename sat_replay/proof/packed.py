"""Steps as flat arrays of numbers, for the compiled loops and for proofs larger than memory.

`blocks` has the layout. A chain has its pivots in the place of literals, and RAT hints are negative
as in LRAT. A deletion has either literals or, in the place of hints, ids. An input clause gives a
clause of the formula an id of the solver's.
"""

import weakref
from array import array
from collections.abc import Generator, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, repeat
from typing import IO, TYPE_CHECKING, Any, NamedTuple, cast

from derived.host.compiled import compiled_version
from derived.host.scratch import room_needed
from derived.trusted.errors import LimitError
from sat_replay.proof.blocks import (
    CHAIN,
    DELETION,
    HEADER,
    HINTS,
    ID,
    INPUT,
    KIND,
    LEMMA,
    LINE,
    LITERALS,
    step_end,
    survey,
)
from sat_replay.proof.record import (
    Chain,
    Deletion,
    Ids,
    Lemma,
    Model,
    Trace,
    lrat_hints,
    lrat_lemma,
)
from sat_replay.trusted.clauses import Clause

_BLOCK = 1 << 16  # numbers
_IN_MEMORY = 64 << 20  # bytes, past which further blocks go to a temporary file

if TYPE_CHECKING:
    Block = array[int]
else:
    Block = array


class InputClause(NamedTuple):
    """A clause of the formula, with the id that the solver gave it."""

    id: int
    literals: Clause


Step = Chain | Lemma | Deletion | InputClause


def pack(step: Step, line: int = 0) -> list[int]:
    """Return the numbers that stand for a step in a block.

    >>> pack(Lemma(7, (1, -2), (3,), {4: (5,)}), line=9)
    [0, 7, 9, 2, 3, 1, -2, 3, -4, 5]
    """
    if isinstance(step, Lemma):
        kind, id, literals, hints = LEMMA, step.id, step.literals, lrat_hints(step)
    elif isinstance(step, Chain):
        kind, id, literals, hints = CHAIN, step.id, step.pivots or (), step.hints
    elif isinstance(step, Deletion):
        kind, id, literals, hints = DELETION, 0, step.literals, step.ids
    else:
        kind, id, literals, hints = INPUT, step.id, step.literals, ()
    return [kind, id, line, len(literals), len(hints), *literals, *hints]


def step_at(block: Block, start: int) -> Step:
    """Return the step that begins at `start`."""
    kind, id, _, literal_count, hint_count = block[start : start + HEADER]
    middle = start + HEADER + literal_count
    literals = tuple(block[start + HEADER : middle])
    hints = tuple(block[middle : middle + hint_count])
    if kind == LEMMA:
        return lrat_lemma(id, literals, hints)
    if kind == CHAIN:
        return Chain(id, hints, literals if literal_count + 1 == hint_count else None)
    return Deletion(literals, hints) if kind == DELETION else InputClause(id, literals)


def unpack(block: Block) -> Iterator[Step]:
    """Yield the steps of a block."""
    return (step_at(block, start) for start in _starts(block))


def _starts(block: Block) -> Iterator[int]:
    start = 0
    while start < len(block):
        yield start
        start = step_end(block, start)


def deleted_at(block: Block, start: int) -> Ids:
    """Return the ids that the step at `start` deletes: none, if no deletion begins there."""
    if start == len(block) or block[start + KIND] != DELETION:
        return ()
    return tuple(block[start + HEADER : start + HEADER + block[start + HINTS]])


class Packed(Sequence[Any]):
    """A proof's steps in blocks, which go to a temporary file once there are many.

    As a sequence it holds the lemmas, the chains and the deletions by literals.
    """

    def __init__(self) -> None:
        self._blocks: list[Block | tuple[int, int]] = []  # or its offset and length in the file
        self._file: IO[bytes] | None = None
        self.numbers = 0
        """The length of all blocks together."""
        self.last_id = 0
        self.refutes = False
        """Whether the last lemma that was added is the empty clause."""
        self.has_witnesses = False
        """Whether some lemma repeats its first literal."""
        self._count = 0

    @classmethod
    def of(cls, steps: Iterable[Step]) -> "Packed":
        """Pack steps that come from no text file. Steps that are packed already are returned."""
        return steps if isinstance(steps, Packed) else cls.with_lines(zip(repeat(0), steps))

    @classmethod
    def with_lines(cls, steps: Iterable[tuple[int, Step]]) -> "Packed":
        """Pack steps, each of which comes after the number of its line."""
        packed, block = cls(), array("q")
        for line, step in steps:
            try:
                block.fromlist(pack(step, line))
            except OverflowError:
                raise LimitError("a number in the trace has more than 63 bits") from None
            if len(block) > _BLOCK:
                packed.add(block)
                block = array("q")
        packed.add(block)
        return packed

    def add(self, block: Block) -> None:
        """Append a block of whole steps."""
        count, last, has_witnesses = compiled_version(survey)(block)
        self._count += count
        if last >= 0:
            self.last_id, self.refutes = block[last + ID], block[last + LITERALS] == 0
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
        """Put blocks that were added last first in order. `last_id` is then the last step's."""
        self._blocks.reverse()
        self.last_id = last_id

    def blocks(self, *, backwards: bool = False) -> Iterator[Block]:
        return self._stored(backwards=backwards)

    def _stored(self, *, backwards: bool = False) -> Iterator[Block]:
        for block in reversed(self._blocks) if backwards else self._blocks:
            if isinstance(block, tuple):
                (offset, length), block, file = block, array("q"), cast(IO[bytes], self._file)
                file.seek(offset)
                block.fromfile(file, length)
            yield block

    def every(self) -> Iterator[Step]:
        """Yield all steps, including the input clauses and the deletions by id."""
        return chain.from_iterable(map(unpack, self.blocks()))

    def every_with_line(self) -> Iterator[tuple[int, Step]]:
        """Yield all steps, each after the number of its line."""
        for block in self.blocks():
            for start in _starts(block):
                yield block[start + LINE], step_at(block, start)

    def line_of(self, step: Chain | Lemma) -> int:
        """Return the line on which the step stands, or 0. This searches the whole proof."""
        for block in self._stored():
            for start in _starts(block):
                if block[start + ID] == step.id and step_at(block, start) == step:
                    return block[start + LINE]
        return 0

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


class Arriving(Packed):
    """Steps that are replayed while they arrive. They can be read once, and only a block is kept.

    The generator may return the rest of the file, if it had to be read in another way.
    """

    def __init__(self, blocks: Generator[Block, None, Trace | Model | None]) -> None:
        super().__init__()
        self.rest: Trace | Model | None = None
        self._arriving = blocks

    def blocks(self, *, backwards: bool = False) -> Iterator[Block]:
        while True:
            try:
                block = next(self._arriving)
            except StopIteration as end:
                self.rest = end.value
                return
            self._blocks, self.numbers = [], 0  # `line_of` needs only the present block
            self.add(block)
            yield block
