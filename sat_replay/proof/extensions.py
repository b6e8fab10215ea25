"""Extended resolution in TraceCheck, where a leaf may belong to the definition of a new variable.

Such leaves become RAT lemmas. The file says neither which variable a leaf defines nor in which
order the definitions come, so both are found by blocked clause elimination.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from itertools import chain

import attrs
from sortedcontainers import SortedSet

from derived.host.limits import check_time
from sat_replay.proof.record import Clauses, Lemma, Trace
from sat_replay.trusted.clauses import Clause


def with_definitions(trace: Trace, clauses: Clauses) -> Trace:
    """Turn the leaves that define variables which the formula lacks into the first lemmas."""
    if isinstance(trace.inputs, int):
        return trace
    old = set(map(abs, chain.from_iterable(clauses)))
    leaves = {id: leaf for id, leaf in trace.inputs.items() if not old.issuperset(map(abs, leaf))}
    lemmas = list(_eliminated(leaves, old))[::-1]
    defining = {lemma.id for lemma in lemmas}
    inputs = {id: leaf for id, leaf in trace.inputs.items() if id not in defining}
    return attrs.evolve(trace, steps=[*lemmas, *trace.steps], inputs=inputs)


def _eliminated(leaves: Mapping[int, Clause], old: Set[int]) -> Iterator[Lemma]:
    """Yield leaves that are blocked on a new variable among those left, with that literal first.

    The largest variable is tried first, since definitions mostly count upwards.
    """
    occurrences: dict[int, set[int]] = defaultdict(set)
    for id, leaf in leaves.items():
        for literal in leaf:
            occurrences[literal].add(id)

    def is_blocked(id: int, pivot: int) -> bool:
        complements = {-literal for literal in leaves[id] if literal != pivot}
        return not any(complements.isdisjoint(leaves[other]) for other in occurrences[-pivot])

    candidates = SortedSet(set(map(abs, occurrences)) - old)
    while candidates:
        check_time()
        variable = candidates.pop()
        if not all(is_blocked(id, variable) for id in occurrences[variable]):
            continue
        for pivot in variable, -variable:
            for id in sorted(occurrences[pivot]):
                rest = [literal for literal in leaves[id] if literal != pivot]
                yield Lemma(id, (pivot, *rest))
                for literal in leaves[id]:
                    occurrences[literal].discard(id)
                candidates.update(set(map(abs, rest)) - old)
