"""Resolution and unit propagation on plain numbers: to find pivots, and to name a fault."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from operator import neg
from typing import Protocol

from derived.trusted.errors import CertificateError
from sat_replay.naming import clause_text, named
from sat_replay.proof.record import Chain, ClauseSet, Ids
from sat_replay.trusted.clauses import Clause


class ClausesById(Protocol):
    """The literals of clauses, by id: a dict, or the replay's clause database."""

    def __contains__(self, id: int, /) -> bool: ...

    def __getitem__(self, id: int, /) -> Collection[int]: ...


def resolve_chain(chain: Chain, clauses: ClausesById) -> tuple[tuple[int, ...], Clause]:
    """Return the chain's pivots and its resolvent. An error does not name the step.

    >>> resolve_chain(Chain(3, (1, 2)), {1: (1, -2), 2: (2, 3)})
    ((2,), (1, 3))
    """
    resolvent, pivots = set(clauses[chain.hints[0]]), []
    for k, hint in enumerate(chain.hints[1:]):
        clause = tuple(clauses[hint])
        clashes = resolvent.intersection(map(neg, clause))
        if chain.pivots is not None:
            clashes &= {chain.pivots[k], -chain.pivots[k]}
        if len(clashes) != 1:
            pair = f"{clause_text(sorted(resolvent, key=abs))} and {clause_text(clause)}"
            on = "one variable" if chain.pivots is None else f"variable {named(chain.pivots[k])}"
            raise CertificateError(f"in resolution {k + 1}, {pair} do not clash on {on}")
        (literal,) = clashes
        if literal in clause:
            raise CertificateError(f"in resolution {k + 1}, {clause_text(clause)} is a tautology")
        kept = -literal in resolvent
        resolvent.update(clause)
        resolvent -= {literal} if kept else {literal, -literal}
        pivots.append(abs(literal))
    result = tuple(sorted(resolvent, key=abs))
    if chain.literals is not None and not resolvent.issubset(chain.literals):
        claim = clause_text(chain.literals) if chain.literals else "the empty clause"
        raise CertificateError(f"it derives {clause_text(result)}, not {claim}")
    return tuple(pivots), result


def resolve(resolvent: set[int], other: ClauseSet) -> int:
    """Resolve `other` into `resolvent`, and return the pivot with the sign that it has in `other`.

    Unless exactly one pair of literals clashes, change nothing and return 0.
    """
    pivots = [literal for literal in other if -literal in resolvent]
    if len(pivots) != 1:
        return 0
    resolvent |= other
    resolvent -= {pivots[0], -pivots[0]}
    return pivots[0]


def propagate(
    false: set[int], hints: Iterable[int], clauses: ClausesById
) -> Iterator[tuple[int, list[int]]]:
    """Propagate along hints, and yield each with its literals that are not false, up to a conflict.

    Where one literal is left, it is made true by adding its complement to `false`.

    >>> list(propagate({1}, [7, 8], {7: (1, 2), 8: (1, -2)}))
    [(7, [2]), (8, [])]
    """
    for id in hints:
        rest = sorted(set(clauses[id]) - false, key=abs)
        yield id, rest
        if not rest:
            return
        if len(rest) == 1:
            false.add(-rest[0])


def in_unit_order(
    literals: Iterable[int], hints: Iterable[int], clauses: ClausesById
) -> Ids | None:
    """Return the hints in an order in which they propagate to a conflict, or None if none does.

    >>> in_unit_order([], [7, 8, 9], {7: (-1, -2), 8: (-1, 2), 9: (1,)})
    (9, 7, 8)
    """
    false, ordered = set(literals), list[int]()
    left = {id: set(clauses[id]) - false for id in hints}
    occurrences = defaultdict(list)
    for id, rest in left.items():
        for literal in rest:
            occurrences[literal].append(id)
    queue = [id for id, rest in left.items() if len(rest) < 2]
    for id in queue:  # the list grows
        if not left[id]:
            return *ordered, id
        (unit,) = left[id]
        if -unit not in false:
            ordered.append(id)
            false.add(-unit)
            for other in occurrences[-unit]:
                left[other].remove(-unit)
                if len(left[other]) < 2:
                    queue.append(other)
    return None


def reaches_conflict(false: set[int], hints: Iterable[int], known: ClausesById) -> bool:
    """Propagate along the hints, and tell whether one is false. Raise if one is not unit."""
    for id, rest in propagate(false, hints, known):
        if len(rest) > 1:
            raise CertificateError(f"hint {id} is not unit: {clause_text(rest)} is left of it")
        if not rest:
            return True
    return False
