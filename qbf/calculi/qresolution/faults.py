"""What is wrong with a step, in the proof's own terms."""

from collections.abc import Collection

from sat_replay.naming import clause_text, named
from sat_replay.trusted.formula import Formula


class Fault(Exception):
    """The rest of a sentence that opens with the step's id."""


def shown_literals(literals: Collection[int]) -> str:
    """A clause or a cube, for a message.

    >>> shown_literals({-3, 1})
    '(1 -3)'
    """
    return clause_text(sorted(literals, key=abs))


class Faults:
    """Tells apart the ways in which a derived step fails, in a proof of this verdict."""

    def __init__(self, formula: Formula, verdict: bool) -> None:
        self._formula = formula
        self._verdict = verdict

    def _level(self, literal: int) -> int:
        return self._formula.level[abs(literal)]

    def _reducible(self, literal: int) -> bool:
        return (abs(literal) in self._formula.universals) != self._verdict

    def _described(self, literal: int) -> str:
        universal = abs(literal) in self._formula.universals
        return f"the {'universal' if universal else 'existential'} literal {named(literal)}"

    def loss(self, derived: set[int], stated: Collection[int]) -> Fault:
        """For a step that lacks some of `derived`, which is fully reduced."""
        lost = sorted(derived.difference(stated), key=abs)
        for literal in lost:
            if not self._reducible(literal):
                gives = f"its parents give {shown_literals(derived)}"
                return Fault(f"drops {self._described(literal)}, which cannot be reduced: {gives}")
        blocker = max(sorted(derived, key=abs), key=self._level)
        return Fault(
            f"is an illegal reduction: it drops {self._described(lost[0])}, "
            f"but keeps {self._described(blocker)}, which is quantified later"
        )

    def tautology(self, pivot: int, variable: int, parent: int) -> Fault:
        """For parents that differ on a variable which long-distance resolution may not merge."""
        kind = "contradictory" if self._verdict else "tautological"
        on, both = named(pivot), f"{named(variable)} and {named(-variable)}"
        what = f"resolving with step {parent} on {on} leaves {both}"
        if self._reducible(variable):
            what += f", and long-distance resolution may merge only what comes after the pivot {on}"
        return Fault(f"has a {kind} resolvent: {what}")
