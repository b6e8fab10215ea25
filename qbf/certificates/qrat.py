"""A QRAT proof: clauses that are added, deleted, or lose a universal literal."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import ClassVar, NamedTuple

import attrs

from sat_replay.matrix import Clause
from sat_replay.proof.record import ClauseSet, Deletion, Trace, is_tautology


class QratStep(NamedTuple):
    kind: str
    """`a`, `d` or `u`."""
    literals: Clause
    """The first is the pivot, or the literal that a `u` step removes."""
    line: int


@attrs.frozen(repr=False)
class Qrat:
    verdict: ClassVar[None] = None
    """The file does not say whether it is a refutation or a satisfaction proof."""

    steps: Sequence[QratStep]
    source: str = attrs.field(default="the proof", eq=False)

    def left(self, clauses: Iterable[Clause]) -> list[ClauseSet]:
        """The clauses that remain at the end, other than tautologies."""
        live = Counter(map(frozenset, clauses))
        for kind, literals, _ in self.steps:
            if kind != "a" and live[frozenset(literals)]:
                live[frozenset(literals)] -= 1
            if kind != "d":
                live[frozenset(literals[kind == "u" :])] += 1
        return [clause for clause in +live if not is_tautology([*clause])]

    def __repr__(self) -> str:
        return f"<Qrat: {len(self.steps):,} steps>"


def as_qrat(trace: Trace) -> Qrat:
    """A QRAT proof with no `u` step reads as DRAT. Its steps then stand in for its lines."""
    kinds = (
        ("d" if isinstance(step, Deletion) else "a", step.literals or ()) for step in trace.steps
    )
    return Qrat(
        [
            QratStep(kind, tuple(dict.fromkeys(clause)), k)
            for k, (kind, clause) in enumerate(kinds, 1)
        ],
        trace.source,
    )
