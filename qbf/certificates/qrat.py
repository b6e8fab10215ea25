"""The record for a QRAT proof: clauses that are added, deleted, or lose a universal literal."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

import attrs

from derived.advice.arguments import checked
from derived.trusted.errors import CertificateError
from sat_replay.naming import clause_text
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Deletion, Trace, is_tautology
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class QratStep(NamedTuple):
    """One line of a QRAT proof."""

    kind: str
    """`a` adds the clause, `d` deletes it, and `u` removes a universal literal from it."""
    literals: Clause
    """The clause. Its first literal is the pivot, or the literal that a `u` step removes."""
    line: int

    @property
    def added(self) -> Clause:
        """The clause that an `a` or `u` step adds."""
        return self.literals[1:] if self.kind == "u" else self.literals


@checked
@attrs.frozen(repr=False)
class Qrat:
    """A QRAT proof, which may be a refutation or a satisfaction proof."""

    verdict: ClassVar[None] = None
    """Unknown without the formula: a satisfaction proof is one that deletes all its clauses."""

    steps: Sequence[QratStep]
    source: str = attrs.field(default="the proof", eq=False)
    """The file's name, for messages."""
    has_lines: bool = attrs.field(default=True, eq=False, kw_only=True)
    """False for a binary file. A step's `line` is then its position among the steps."""

    def place(self, step: QratStep) -> str:
        """Return the file and the line of a step, as a message gives them."""
        return f"{self.source}, {'line' if self.has_lines else 'step'} {step.line}"

    def error(self, step: QratStep, cause: str) -> CertificateError:
        """Return the error that gives a step's place and its clause, followed by the cause."""
        message = f"{self.place(step)}: {clause_text(step.literals)} {cause}"
        return CertificateError(message).at(step.line)

    def left(self, clauses: Iterable[Clause]) -> list[Clause]:
        """Return the clauses that remain after the last step, other than tautologies."""
        live = Counter(map(_sorted, clauses))
        for step in self.steps:
            if step.kind != "a" and (copies := live.pop(key := _sorted(step.literals), 0)) > 1:
                live[key] = copies - 1
            if step.kind != "d":
                key = _sorted(step.added)
                live[key] = live.get(key, 0) + 1
        return [clause for clause in live if not is_tautology(clause)]

    def __repr__(self) -> str:
        return f"<Qrat: {len(self.steps):,} steps>"


@attrs.frozen(repr=False)
class Chain:
    """A preprocessor's QRAT proof, and a certificate for the simplified formula that it leaves."""

    verdict: ClassVar[None] = None
    """Unknown until the certificate has been replayed."""

    preprocessing: Qrat
    simplified: Formula
    certificate: Any
    """A record of any calculus, or the theorem that a saved proof has given."""

    def __repr__(self) -> str:
        return f"<Chain: {self.preprocessing!r}, and then {self.certificate!r}>"


def _sorted(clause: Clause) -> Clause:
    return tuple(sorted(set(clause)))


def as_qrat(trace: Trace) -> Qrat:
    """Return a DRAT proof as QRAT, which is the same format if it has no `u` step."""
    steps, has_lines = [], True
    for position, (line, step) in enumerate(Packed.of(trace.steps).every_with_line(), 1):
        kind = "d" if isinstance(step, Deletion) else "a"
        steps.append(QratStep(kind, tuple(dict.fromkeys(step.literals or ())), line or position))
        has_lines = line > 0
    return Qrat(steps, trace.source, has_lines=has_lines)
