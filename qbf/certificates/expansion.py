"""A refutation by universal expansion: instances of the clauses, and a SAT proof from those."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

import attrs

from sat_replay.proof.record import Trace
from sat_replay.trusted.clauses import Clause

REPLAY_ONLY = "replay only"
"""In the place of a format: no file and no strategy is wanted, so an expansion proof will do."""


class Annotated(NamedTuple):
    """A copy of an existential, for one assignment of the universals before it."""

    variable: int
    annotation: Clause


class Axiom(NamedTuple):
    """A clause of the formula under an assignment of the universals, in the copies' numbers."""

    literals: Clause
    origin: int | None
    """The number of that clause, from 1, if the file gives it."""
    line: int


@attrs.frozen(repr=False)
class ExpansionProof:
    verdict: ClassVar[bool] = False

    copies: Mapping[int, Annotated]
    axioms: Sequence[Axiom]
    trace: Trace
    """A refutation of the axioms."""
    source: str = attrs.field(default="the proof", eq=False)

    def __repr__(self) -> str:
        return f"<ExpansionProof: {len(self.axioms):,} axioms over {len(self.copies):,} copies>"
