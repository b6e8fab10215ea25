"""Compare a preprocessor's simplified formula with what its QRAT proof leaves of the original."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from derived.trusted.errors import CertificateError, InputError
from qbf.calculi.qrat.levels import Levels, variables_of
from qbf.certificates.qrat import Qrat
from sat_replay.naming import clause_text, named
from sat_replay.proof.record import is_tautology
from sat_replay.solvers.dense import Dense
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


def check_clauses(formula: Formula, proof: Qrat, simplified: Formula, levels: Levels) -> None:
    """Check that the simplified formula has the clauses that are left, over the same variables."""
    left = _as_sets(proof.left(formula.clauses))
    stated = _as_sets(clause for clause in simplified.clauses if not is_tautology(clause))
    if left != stated:
        if _without_gaps(left) == _without_gaps(stated):
            cause = "the simplified formula is renumbered, and the proof is not"
            raise InputError(f"{proof.source}: {cause}: run Bloqqer without --no-keep")
        example = min(left ^ stated, key=lambda clause: (len(clause), sorted(clause)))
        text = clause_text(sorted(example, key=abs))
        if example in left:
            raise _mismatch(proof, f"it lacks the clause {text}, which the proof leaves")
        raise _mismatch(proof, f"it has the clause {text}, which the proof does not leave")
    for v in sorted(variables_of(stated)):
        if (v in simplified.universals) != levels.is_universal(v):
            kind = "universal" if levels.is_universal(v) else "existential"
            raise _mismatch(proof, f"its variable {named(v)} should be {kind}")


def check_nothing_moved_out(proof: Qrat, simplified: Formula, levels: Levels) -> None:
    """Check that no existential comes before a universal on which the original lets it depend."""
    deepest = 0  # the existential so far with the highest level
    for v in _occurring(simplified):
        if v not in simplified.universals:
            deepest = max(deepest or v, v, key=levels.__getitem__)
        elif deepest and levels[deepest] > levels[v]:
            raise _mismatch(proof, f"it must quantify {named(v)} before {named(deepest)}")


def misplaced(proof: Qrat, simplified: Formula, levels: Levels) -> tuple[int, set[int]] | None:
    """Find the first universal that comes before existentials which must not depend on it.

    Return its place in the prefix, and those existentials with all later ones that clauses connect
    them to. An expansion's copies are such. Raise `CertificateError` if they cannot be moved out.
    """
    order, universal, outermost = _occurring(simplified), 0, 0
    for v in reversed(order):
        if v not in simplified.universals:
            outermost = min(outermost or v, v, key=levels.__getitem__)
        elif outermost and levels[outermost] < levels[v]:
            universal = v
    if not universal:
        return None
    later = set(order[order.index(universal) :])
    early = [v for v in later - simplified.universals if levels[v] < levels[universal]]
    moved = _connected(early, later, simplified.clauses)
    if not moved.isdisjoint(simplified.universals):
        raise _mismatch(proof, f"it must quantify {named(min(early))} before {named(universal)}")
    return simplified.variables.index(universal), moved


def _connected(start: Iterable[int], among: set[int], clauses: Iterable[Clause]) -> set[int]:
    """Return the variables that chains of clauses connect to `start`, through those `among`."""
    neighbours = defaultdict(list)
    for clause in clauses:
        variables = among.intersection(map(abs, clause))
        for v in variables:
            neighbours[v].append(variables)
    found, pending = set(start), list(start)
    while pending:
        for variables in neighbours[pending.pop()]:
            pending += variables - found
            found |= variables
    return found


def _occurring(formula: Formula) -> list[int]:
    """Return the variables of the clauses other than tautologies, in the order of the prefix."""
    used = variables_of(clause for clause in formula.clauses if not is_tautology(clause))
    return [v for v in formula.variables if v in used]


def _as_sets(clauses: Iterable[Iterable[int]]) -> set[frozenset[int]]:
    return set(map(frozenset, clauses))


def _without_gaps(clauses: Collection[frozenset[int]]) -> set[frozenset[int]]:
    return _as_sets(map(Dense(variables_of(clauses)).forth, clauses))


def _mismatch(proof: Qrat, cause: str) -> CertificateError:
    return CertificateError(f"{proof.source} does not lead to the simplified formula: {cause}")
