"""The record of a preprocessor's run, in four kinds of step that serve all its techniques.

The formula's clauses count from 1, and each step but `Force` makes the next clause. Removing a
clause is not recorded: a refutation stays valid, and `Force` steps repair a model.
"""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError
from sat_replay.proof.record import ClauseSet
from sat_replay.proof.resolution import resolve
from sat_replay.trusted.formula import Block, Formula

_BYTES_PER_LITERAL = 32


class Resolve(NamedTuple):
    """The resolvent of these clauses, from left to right, with no reduction on the way."""

    parents: tuple[int, ...]


class Reduce(NamedTuple):
    """The ∀-reduction of a clause."""

    parent: int


class Drop(NamedTuple):
    """A clause without some universal literals that are pure."""

    parent: int
    literals: tuple[int, ...]


class Force(NamedTuple):
    """To repair a model, make this existential literal true wherever all of `guard` is false."""

    literal: int
    guard: tuple[int, ...]


TraceStep = Resolve | Reduce | Drop | Force


@attrs.frozen(repr=False)
class PreprocessingTrace:
    """The steps from a formula to its simplified form, with which `reconstruct` goes back."""

    original: str
    """The `digest` of the formula."""
    inputs: int
    """The number of the formula's clauses."""
    steps: tuple[TraceStep, ...]
    kept: tuple[int, ...]
    """The ids of the simplified formula's clauses, in order."""
    simplified: str
    """The `digest` of the simplified formula."""

    def __repr__(self) -> str:
        sizes = f"from {self.inputs:,} clauses to {len(self.kept):,}"
        return f"<PreprocessingTrace: {len(self.steps):,} steps, {sizes}>"


def digest(formula: Formula) -> str:
    """Return the SHA-256 of the blocks and clauses. Names, comments and layout do not count."""
    rows = [("a" if block.universal else "e", *block.variables) for block in formula.blocks]
    lines = (" ".join(map(str, (*row, "0\n"))) for row in (*rows, *formula.clauses))
    return hashlib.sha256("".join(lines).encode()).hexdigest()


def reduced(formula: Formula, clause: ClauseSet) -> ClauseSet:
    """Return the clause's ∀-reduction: without universals that follow all its existentials."""
    universals, level = formula.universals, formula.level
    if universals.isdisjoint(map(abs, clause)):
        return clause
    innermost = max((level[v] for v in map(abs, clause) if v not in universals), default=-1)
    return frozenset([literal for literal in clause if level[abs(literal)] <= innermost])


def with_clauses(formula: Formula, clauses: Iterable[ClauseSet]) -> Formula:
    """Return these clauses under the part of the formula's prefix that they use."""
    rows = [sorted(clause, key=abs) for clause in clauses]
    used = {abs(literal) for row in rows for literal in row}
    prefix = [Block(b.universal, [v for v in b.variables if v in used]) for b in formula.blocks]
    names = {number: name for number, name in formula.names.items() if number in used}
    return Formula([block for block in prefix if block.variables], rows, names)


@attrs.frozen
class Unfolded:
    """A preprocessing trace together with the clause that each of its steps derives."""

    original: Formula
    trace: PreprocessingTrace
    clauses: Sequence[ClauseSet]
    """The clause of each id. Entry 0 is unused."""
    simplified: Formula


def unfold(formula: Formula, trace: PreprocessingTrace) -> Unfolded:
    """Compute the trace's clauses.

    Side conditions are not checked: the kernel checks the result.
    """
    clauses: list[ClauseSet] = [frozenset(), *map(frozenset, formula.clauses)]
    limits = current_limits()
    room = limits.formula_bytes // _BYTES_PER_LITERAL  # a short line can copy a long clause

    def clause(number: int) -> ClauseSet:
        nonlocal room
        if not 0 < number < len(clauses):
            raise _damaged(f"it uses clause {number} before there is one")
        if (room := room - len(clauses[number])) < 0:
            raise limits.exceeded(
                "formula_bytes", "the preprocessing trace's clauses are too large"
            )
        return clauses[number]

    with phase(Phase.UNFOLD_PREPROCESSING) as progress:
        for step in progress.over(trace.steps):
            match step:
                case Resolve(parents):
                    resolvent = set(clause(parents[0]))
                    if not all(resolve(resolvent, clause(other)) for other in parents[1:]):
                        raise _damaged(f"the parents of clause {len(clauses)} do not resolve")
                    clauses.append(frozenset(resolvent))
                case Reduce(parent):
                    clauses.append(reduced(formula, clause(parent)))
                case Drop(parent, literals):
                    _check_kind(formula, literals, universal=True)
                    clauses.append(clause(parent).difference(literals))
                case Force(literal, guard):
                    _check_kind(formula, [literal], universal=False)
                    if unknown := set(map(abs, guard)).difference(formula.level):
                        raise _damaged(f"the formula has no variable {min(unknown)}")
        simplified = with_clauses(formula, map(clause, trace.kept))
        if digest(simplified) != trace.simplified:
            raise _damaged("its steps do not lead to the simplified formula that it names")
    return Unfolded(formula, trace, clauses, simplified)


def _check_kind(formula: Formula, literals: Iterable[int], *, universal: bool) -> None:
    for variable in map(abs, literals):
        if variable not in formula.level or (variable in formula.universals) != universal:
            kind = "a universal" if universal else "an existential"
            raise _damaged(f"{variable} is not {kind} variable of the formula")


def _damaged(cause: str) -> CertificateError:
    return CertificateError(f"the preprocessing trace is damaged: {cause}")
