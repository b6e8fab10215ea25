"""A refutation by universal expansion: instances of the clauses, and a SAT proof from those."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple

import attrs

from derived.advice.arguments import checked
from sat_replay.proof.record import Trace
from sat_replay.trusted.clauses import Clause

REPLAY_ONLY = "replay only"
"""The `format` to ask a solver for when only a theorem is wanted. It allows an expansion proof."""


class Annotated(NamedTuple):
    """A copy of an existential, for one assignment of the universals before it."""

    variable: int
    annotation: Clause


class Axiom(NamedTuple):
    """A clause of the formula under an assignment of the universals, in the copies' numbers."""

    literals: Clause
    origin: int | None
    """The number of the formula's clause, from 1, if the file gives it."""
    line: int


@checked
@attrs.frozen(repr=False)
class ExpansionProof:
    """A refutation by universal expansion, as FERAT and FERP files hold one."""

    verdict: ClassVar[bool] = False

    copies: Mapping[int, Annotated]
    """The existential and the assignment that each variable of the SAT proof stands for."""
    axioms: Sequence[Axiom]
    """The instances of the formula's clauses."""
    trace: Trace
    """A refutation of the axioms."""
    source: str = attrs.field(default="the proof", eq=False)

    def __repr__(self) -> str:
        return f"<ExpansionProof: {len(self.axioms):,} axioms over {len(self.copies):,} copies>"
