"""Say what is wrong with a step, in the proof's own terms."""

from collections.abc import Collection

from sat_replay.naming import clause_text, named
from sat_replay.trusted.formula import Formula


class Fault(Exception):
    """A bad step. The text is the rest of a sentence that opens with "step 7"."""


def shown_literals(literals: Collection[int]) -> str:
    """Return a clause or a cube as text for a message.

    >>> shown_literals({-3, 1})
    '(1 -3)'
    """
    return clause_text(sorted(literals, key=lambda literal: (abs(literal), -literal)))


def inconsistency(formula: Formula, literals: Collection[int], noun: str) -> Fault:
    """Return the fault of a leaf that has an unknown literal, or both signs of a variable."""
    for literal in literals:
        if abs(literal) not in formula.level:
            return Fault(f"has the literal {literal}, whose variable is not in the formula")
    members = set(literals)
    both = next(abs(literal) for literal in literals if -literal in members)
    return Fault(f"is {noun}: it holds {named(both)} and -{named(both)}")


def lost_literal(formula: Formula, verdict: bool, derived: set[int], stated: set[int]) -> Fault:
    """Return the fault of a step that lacks a literal of `derived`, which is fully reduced."""
    lost = sorted(derived - stated, key=abs)
    for literal in lost:
        if not _is_players(formula, verdict, literal):
            what = f"drops {_described(formula, literal)}, which cannot be reduced"
            return Fault(f"{what}: its parents give {shown_literals(derived)}")
    blocker = max(sorted(derived, key=abs), key=lambda literal: formula.level[abs(literal)])
    return Fault(
        f"is an illegal reduction: it drops {_described(formula, lost[0])}, "
        f"but keeps {_described(formula, blocker)}, which is quantified later"
    )


def illegal_merge(formula: Formula, verdict: bool, variable: int, pivot: int, parent: int) -> Fault:
    """Return the fault of a resolvent that has both signs of a variable, and may not."""
    kind = "contradictory" if verdict else "tautological"
    on, both = named(abs(pivot)), f"{named(variable)} and {named(-variable)}"
    what = f"resolving with step {parent} on {on} leaves {both}"
    if _is_players(formula, verdict, variable):
        what += f", and long-distance resolution may merge only what comes after the pivot {on}"
    return Fault(f"has a {kind} resolvent: {what}")


def _is_players(formula: Formula, verdict: bool, literal: int) -> bool:
    return (abs(literal) in formula.universals) != verdict


def _described(formula: Formula, literal: int) -> str:
    universal = abs(literal) in formula.universals
    return f"the {'universal' if universal else 'existential'} literal {named(literal)}"
