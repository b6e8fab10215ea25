"""The records for SAT solvers' proofs and models, in any format. Nothing in them is checked."""

import warnings
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from operator import neg
from typing import ClassVar, NamedTuple

import attrs

from derived.advice.arguments import checked
from derived.trusted.errors import CertificateError, InputWarning
from sat_replay.trusted.clauses import Clause

Ids = tuple[int, ...]
Clauses = Sequence[Sequence[int]]
ClauseSet = frozenset[int]


class Chain(NamedTuple):
    """A resolution chain: the first clause of `hints`, resolved with each other one in turn."""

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
    """The deletion of one clause by its literals, as in DRAT, or of several by id, as in LRAT."""

    literals: Clause
    ids: Ids = ()


class XorRule(Enum):
    """The kinds of step about XORs that CryptoMiniSat writes."""

    INPUT = auto()
    """An XOR of the formula."""
    IMPLIED = auto()
    """An XOR that the hinted clauses imply."""
    SUM = auto()
    """The sum of the hinted XORs."""
    CLAUSE = auto()
    """A clause that the sum of the hinted XORs implies."""
    DELETION = auto()
    """The deletion of the hinted XORs."""


class XorStep(NamedTuple):
    """A step about XORs. An XOR says that an odd number of its literals is true."""

    rule: XorRule
    id: int
    """The ids of XORs are apart from those of clauses."""
    literals: Clause
    hints: Ids
    units: Ids = ()
    """For a sum, unit clauses whose values are put into it."""
    line: int = 0
    position: int = 0
    """How many of the trace's clausal steps come before it. A `CLAUSE` is also the next of them."""


def lrat_lemma(id: int, literals: Clause, hints: Ids) -> Lemma:
    """Return the lemma for LRAT's hints, in which a negative id opens a case of a RAT step."""
    if not hints or min(hints) > 0:
        return Lemma(id, literals, hints)
    starts = [k for k, hint in enumerate(hints) if hint < 0]
    ends = [*starts[1:], len(hints)]
    cases: dict[int, list[int]] = {}
    for k, end in zip(starts, ends, strict=True):  # a clause may be named twice
        cases.setdefault(-hints[k], []).extend(hints[k + 1 : end])
    return Lemma(id, literals, hints[: starts[0]], {n: tuple(case) for n, case in cases.items()})


def lrat_hints(lemma: Lemma) -> Ids:
    """Return the lemma's hints as one list, as LRAT writes them."""
    further = (n for id, more in (lemma.rat_hints or {}).items() for n in (-id, *more))
    return (*lemma.hints, *further)


@attrs.frozen(repr=False)
class Trace:
    """A SAT solver's proof that a formula is unsatisfiable."""

    verdict: ClassVar[bool] = False

    format: str
    """`MiniSat`, `zChaff`, `LRAT`, `DRAT`, `FRAT`, `TraceCheck`, `LPR` or `DPR`."""
    steps: Sequence[Chain | Lemma | Deletion]
    """The steps, each after those that it uses. With hints, the last is the empty clause."""
    inputs: int | Mapping[int, Clause] = 1
    """The id of the formula's first clause, or the literals of each clause that the trace uses."""
    hinted: bool = True
    """False if the lemmas come without hints. Their ids then count from 1."""
    labels: Mapping[int, str] = attrs.field(factory=dict)
    """What to call the steps that have no id in the file."""
    source: str = attrs.field(default="the trace", eq=False, kw_only=True)
    """The name of the file, for messages."""
    lines: Mapping[int, int] = attrs.field(factory=dict, eq=False, kw_only=True)
    """The line of each step, by id. Packed steps hold their own."""
    xors: tuple[XorStep, ...] = attrs.field(default=(), kw_only=True)
    """The steps about XORs, in XLRUP and in CryptoMiniSat's FRAT."""

    def label(self, id: int) -> str:
        """Return what a message calls the step."""
        return self.labels.get(id, f"step {id}")

    def cyclic(self, ids: list[int]) -> CertificateError:
        """Return the error for steps that use each other in a cycle."""
        cycle = f"it needs {self.label(ids[0])}, which needs it in turn"
        return self.error(ids[-1], f"the trace is cyclic: {cycle}")

    def error(self, id: int, cause: str) -> CertificateError:
        """Return the error that blames a step."""
        where = place(self.source, self.lines.get(id, 0))
        return CertificateError(f"{where}{self.label(id)}: {cause}")

    def __repr__(self) -> str:
        return f"<Trace: {self.format}, {len(self.steps):,} steps>"


@checked
@attrs.frozen(repr=False)
class Model:
    """A SAT solver's satisfying assignment. A variable that it leaves out is false."""

    verdict: ClassVar[bool] = True

    literals: frozenset[int]
    source: str = attrs.field(default="the certificate", eq=False, kw_only=True)
    """The name of the file, for messages."""

    def __repr__(self) -> str:
        return f"<Model: {len(self.literals):,} literals>"


class EndsWithModelError(CertificateError):
    """A solver's proof was followed while it arrived, and the solver then found a model."""

    def __init__(self, model: Model) -> None:
        super().__init__(f"{model.source} ends with a model, and not with the empty clause")
        self.model = model


def place(source: str, line: int) -> str:
    """Return how a message about this line begins. For line 0, which is unknown, that is empty."""
    return f"{source}, line {line}: " if line else ""


def warn(message: str) -> None:
    """Warn of a flaw in a certificate that does not change its verdict."""
    warnings.warn(message, InputWarning, stacklevel=3)


def cut_short(name: str, where: str) -> CertificateError:
    """Return the error for a trace that stops too early."""
    return CertificateError(f"{name} ends {where}: is the file cut?")


def is_tautology(clause: Sequence[int]) -> bool:
    """Whether the clause has a literal and its complement."""
    return not set(clause).isdisjoint(map(neg, clause))
