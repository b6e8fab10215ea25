"""Clause and cube resolution proofs: the one record for every format that holds them."""

from collections.abc import Mapping
from typing import NamedTuple

import attrs

from derived.advice.arguments import checked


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


@checked
@attrs.frozen(repr=False)
class ResolutionProof:
    """A derivation of the empty clause or the empty cube."""

    verdict: bool
    """True for a proof by cubes, False for a refutation by clauses."""
    steps: Mapping[int, ResolutionStep]
    """By id. In a refutation, an id that is missing here is the formula's clause, from 1."""
    root: int
    advice: str = attrs.field(default="", eq=False, kw_only=True)
    """What to add to a rejection, about the solvers that write this proof's format."""
    lines: Mapping[int, int] = attrs.field(factory=dict, eq=False, kw_only=True)
    """The line of each step, if the proof was read from a text file."""

    def __repr__(self) -> str:
        return f"<ResolutionProof: {len(self.steps):,} {'cubes' if self.verdict else 'clauses'}>"
