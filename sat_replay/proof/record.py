"""The one record in which the traces of all solvers meet. Nothing in it has been checked."""

from collections.abc import Mapping, Sequence
from operator import neg
from typing import ClassVar, NamedTuple

import attrs

from derived.advice.arguments import checked
from derived.trusted.errors import CertificateError
from sat_replay.trusted.clauses import Clause

Ids = tuple[int, ...]
Clauses = Sequence[Sequence[int]]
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
    """A clause that follows by unit propagation (RUP), or is RAT on its first literal.

    If the first literal comes again, a witness starts there, and the clause before it is PR or SR.
    """

    id: int
    literals: Clause
    hints: Ids = ()
    """The clauses that become unit, in order, once all the literals are taken to be false."""
    rat_hints: Mapping[int, Ids] | None = None
    """For RAT, PR and SR: each clause that the witness changes, and its further hints."""


class Deletion(NamedTuple):
    """A clause that a trace has no more use for, or with hints, the ids of several."""

    literals: Clause
    ids: Ids = ()


def lrat_lemma(id: int, literals: Clause, hints: Ids) -> Lemma:
    """A negative hint names a clause, and opens the hints for that case of a RAT step."""
    if not hints or min(hints) > 0:
        return Lemma(id, literals, hints)
    starts = [k for k, hint in enumerate(hints) if hint < 0]
    ends = [*starts[1:], len(hints)]
    cases: dict[int, list[int]] = {}
    for k, end in zip(starts, ends, strict=True):  # a clause may be named twice
        cases.setdefault(-hints[k], []).extend(hints[k + 1 : end])
    return Lemma(id, literals, hints[: starts[0]], {n: tuple(case) for n, case in cases.items()})


def lrat_hints(lemma: Lemma) -> Ids:
    """The converse of `lrat_lemma`."""
    further = (n for id, more in (lemma.rat_hints or {}).items() for n in (-id, *more))
    return (*lemma.hints, *further)


@attrs.frozen(repr=False)
class Trace:
    """A SAT solver's account of why a formula is unsatisfiable."""

    verdict: ClassVar[bool] = False

    format: str
    """`MiniSat`, `zChaff`, `LRAT`, `DRAT`, `FRAT`, `TraceCheck`, `LPR` or `DPR`."""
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


def cut_short(name: str, where: str) -> CertificateError:
    """The error for a trace that stops too early."""
    return CertificateError(f"{name} ends {where}: is the file cut?")


def is_tautology(clause: Sequence[int]) -> bool:
    """Whether the clause has a literal and its complement."""
    return not set(clause).isdisjoint(map(neg, clause))
