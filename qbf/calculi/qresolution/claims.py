"""The literals that a proof takes its steps to have, which may be more than the checker keeps.

The checker reduces every line at once, and so may drop a literal on which the proof later resolves.
When it finds no pivot, it asks here whether the proof had one in mind.
"""

from collections.abc import Iterable
from operator import neg

from derived.ordering import in_postorder
from qbf.certificates.resolution_proof import PackedSteps
from sat_replay.trusted.formula import Formula


class Claims:
    """Works out the literals of unstated steps when asked, by resolution with no reduction."""

    def __init__(self, formula: Formula, steps: PackedSteps, verdict: bool) -> None:
        self._formula = formula
        self._steps = steps
        self._verdict = verdict
        self._unstated: dict[int, set[int]] = {}  # by place
        # The step that was asked about last, and the resolvent of its first `_resolved` parents.
        self._place, self._resolved, self._resolvent = -1, 0, set[int]()

    def pivot(self, place: int, index: int) -> int:
        """Return the literal on which a step resolves with its parent number `index`, or 0."""
        start = self._steps.parent_starts[place]
        parents = self._steps.parents
        if place != self._place:
            self._place, self._resolved, self._resolvent = place, 0, set()
        self._resolve(self._resolvent, parents[start + self._resolved : start + index])
        self._resolved = index
        return self._clash(self._resolvent, self._literals(parents[start + index]))

    def _clash(self, first: set[int], second: set[int]) -> int:
        """Return a literal of `second` that clashes with `first`, the opponent's if possible."""
        universals = self._formula.universals
        return min(
            map(neg, first.intersection(map(neg, second))),
            key=lambda literal: ((abs(literal) in universals) != self._verdict, abs(literal)),
            default=0,
        )

    def _resolve(self, resolvent: set[int], parents: Iterable[int]) -> set[int]:
        for literals in map(self._literals, parents):
            pivot = self._clash(resolvent, literals)
            resolvent |= literals
            resolvent -= {pivot, -pivot}
        return resolvent

    def _literals(self, place: int) -> set[int]:
        steps = self._steps
        if (stated := steps.literals_at(place)) is not None:
            return set(stated)
        if place not in self._unstated:
            for unstated in in_postorder([place], self._unknown_parents):
                if parents := steps.parents_at(unstated):
                    self._unstated[unstated] = self._resolve(set(), parents)
                else:
                    self._unstated[unstated] = set(self._formula.clauses[steps.ids[unstated] - 1])
        return self._unstated[place]

    def _unknown_parents(self, place: int) -> list[int]:
        stated = self._steps.stated
        return [p for p in self._steps.parents_at(place) if not (stated[p] or p in self._unstated)]
