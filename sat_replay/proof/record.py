"""The one record in which the traces of all solvers meet. Nothing in it has been checked."""

from collections.abc import Mapping, Sequence
from operator import neg
from typing import ClassVar, NamedTuple

import attrs

from derived.runtime.arguments import checked
from derived.runtime.errors import CertificateError
from sat_replay.matrix import Clause

Ids = tuple[int, ...]
ClauseSet = frozenset[int]


class Chain(NamedTuple):
    """The first clause of `hints`, resolved with each of the others in turn."""

    id: int
    hints: Ids
    pivots: tuple[int, ...] | None = None
    """The variable of each resolution, if the trace gives it."""
    literals: Clause | None = None
    """The resolvent, if the trace gives it."""


class Lemma(NamedTuple):
    """A clause that follows by unit propagation (RUP), or is RAT on its first literal."""

    id: int
    literals: Clause
    hints: Ids = ()
    """The clauses that become unit, in order, once all the literals are taken to be false."""
    rat_hints: Mapping[int, Ids] | None = None
    """For RAT: each clause with the complement of the first literal, and its further hints."""


class Deletion(NamedTuple):
    """A clause that a trace without hints has no more use for."""

    literals: Clause


@attrs.frozen(repr=False)
class Trace:
    """A SAT solver's account of why a formula is unsatisfiable."""

    verdict: ClassVar[bool] = False

    format: str
    """`MiniSat`, `zChaff`, `LRAT` or `DRAT`."""
    steps: Sequence[Chain | Lemma | Deletion]
    """Each comes after those that it uses. If there are hints, the last is the empty clause."""
    inputs: int | Mapping[int, Clause] = 1
    """The id of the formula's first clause, or the literals of each clause that the trace uses."""
    hinted: bool = True
    """False if the lemmas come without hints. Their ids then count from 1."""
    labels: Mapping[int, str] = attrs.field(factory=dict)
    """What to call the steps that have no id in the file."""
    source: str = attrs.field(default="the trace", eq=False, kw_only=True)

    def label(self, id: int) -> str:
        return self.labels.get(id, f"step {id}")

    def cyclic(self, ids: list[int]) -> CertificateError:
        """The error for steps that use each other in turn."""
        cycle = f"it needs {self.label(ids[0])}, which needs it in turn"
        return CertificateError(f"{self.label(ids[-1])}: the trace is cyclic: {cycle}")

    def __repr__(self) -> str:
        return f"<Trace: {self.format}, {len(self.steps):,} steps>"


@checked
@attrs.frozen(repr=False)
class Model:
    """A SAT solver's satisfying assignment. A variable that it leaves out is false."""

    verdict: ClassVar[bool] = True

    literals: frozenset[int]

    def __repr__(self) -> str:
        return f"<Model: {len(self.literals):,} literals>"


def clause_text(literals: Sequence[int]) -> str:
    """A clause for a message, cut short if it is long.

    >>> clause_text([1, -2])
    '(1 -2)'
    """
    return f"({' '.join(map(str, literals[:20]))}{' …' if len(literals) > 20 else ''})"


def cut_short(name: str, where: str) -> CertificateError:
    """The error for a trace that stops too early."""
    return CertificateError(f"{name} ends {where}: is the file cut?")


def is_tautology(clause: Sequence[int]) -> bool:
    """Whether the clause has a literal and its complement."""
    return not set(clause).isdisjoint(map(neg, clause))
