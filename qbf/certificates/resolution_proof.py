"""Clause and cube resolution proofs: the one record for every format that holds them."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import attrs

from derived.advice.arguments import checked

UNMARKED, CLAUSE, CUBE = range(3)
"""The kinds of step. QRP marks none, Qute marks each, and QBC has only clauses."""


class ResolutionStep(NamedTuple):
    """A clause or a cube, and where it comes from.

    With no parents it is a clause of the formula, or an initial cube. With one it is a reduction
    of that parent. With more it is their resolvent, from left to right. Reduction is implicit,
    before and after each resolution. The pivot may be a variable of either kind. A merged literal
    of long-distance resolution is written as both signs of its variable.
    """

    literals: tuple[int, ...] | None
    """None if they are not stated."""
    parents: tuple[int, ...]


class PackedSteps(Mapping[int, ResolutionStep]):
    """The steps of a proof in flat arrays, as the readers give them and the checker takes them.

    The arrays are indexed by a step's *place*, from 0. The step at place k has the literals
    `literals[literal_starts[k] : literal_starts[k + 1]]`, and its parents are stored in the same
    way, as places. An id that is only cited, such as that of a clause of the formula, gets a place
    after the first `len(self)`, with no literals and no parents.
    """

    def __init__(self) -> None:
        self.ids: Any = array("q")
        self.kinds = bytearray()
        self.stated = bytearray()
        """Whether each step states its literals."""
        self.lines = array("q")
        """The line of each step in a text file, and otherwise 0."""
        self.literals: Any = array("i")
        """A list takes the place of this array, or of `ids`, if a number does not fit."""
        self.literal_starts = array("q", [0])
        self.parents = array("q")
        self.parent_starts = array("q", [0])
        self._cited: dict[int, int] = {}

    @classmethod
    def of(
        cls,
        steps: Mapping[int, ResolutionStep],
        root: int,
        kind: int = UNMARKED,
        lines: Mapping[int, int] | None = None,
    ) -> "PackedSteps":
        """Pack steps in the order of their ids. The root gets a place even if it is not there."""
        packed = cls()
        places = {id: place for place, id in enumerate(sorted(steps))}
        packed.ids = list(places)
        for id in places:
            literals, parents = steps[id]
            packed.kinds.append(kind)
            packed.stated.append(literals is not None)
            packed.lines.append(lines[id] if lines else 0)
            packed._add_literals(literals or ())
            packed.parents.extend([places[p] if p in places else packed.cite(p) for p in parents])
            packed.parent_starts.append(len(packed.parents))
        if root not in places:
            packed.cite(root)
        packed.finish()
        return packed

    def _add_literals(self, literals: Iterable[int]) -> None:
        try:
            self.literals += array("i", literals)
        except OverflowError:
            self.literals = [*self.literals, *literals]
        self.literal_starts.append(len(self.literals))

    def cite(self, id: int) -> int:
        """Return the place for an id that is no step. All steps must be in `ids` already."""
        if id not in self._cited:
            self._cited[id] = len(self.ids)
            self.ids.append(id)
        return self._cited[id]

    def finish(self) -> None:
        """Fill the other arrays at the places that `cite` gave out, once every step is in."""
        for _ in self._cited:
            self.kinds.append(UNMARKED)
            self.stated.append(False)
            self.lines.append(0)
            self.literal_starts.append(len(self.literals))
            self.parent_starts.append(len(self.parents))

    def literals_at(self, place: int) -> Sequence[int] | None:
        """Return the literals of the step at a place, or None if they are not stated."""
        start, end = self.literal_starts[place], self.literal_starts[place + 1]
        return self.literals[start:end] if self.stated[place] else None

    def parents_at(self, place: int) -> Sequence[int]:
        """Return the places of the parents of the step at a place."""
        return self.parents[self.parent_starts[place] : self.parent_starts[place + 1]]

    @cached_property
    def _places(self) -> dict[int, int]:
        return {id: place for place, id in enumerate(self)}

    def __getitem__(self, id: int) -> ResolutionStep:
        place = self._places[id]
        literals = self.literals_at(place)
        parents = tuple([self.ids[parent] for parent in self.parents_at(place)])
        return ResolutionStep(None if literals is None else tuple(literals), parents)

    def __iter__(self) -> Iterator[int]:
        return islice(self.ids, len(self))

    def __len__(self) -> int:
        return len(self.ids) - len(self._cited)

    def __repr__(self) -> str:
        return repr(dict(self))


@checked
@attrs.frozen(repr=False)
class ResolutionProof:
    """A derivation of the empty clause or the empty cube."""

    verdict: bool
    """True for a proof by cubes, False for a refutation by clauses."""
    steps: PackedSteps | Mapping[int, ResolutionStep]  # so that packed ones are not walked
    """By id. In a refutation, an id that is missing here is the formula's clause, from 1."""
    root: int
    """The id of the empty clause or cube."""
    advice: str = attrs.field(default="", eq=False, kw_only=True)
    """What to add to a rejection, about the solvers that write this proof's format."""

    def __repr__(self) -> str:
        return f"<ResolutionProof: {len(self.steps):,} {'cubes' if self.verdict else 'clauses'}>"
