"""Find the clauses that a recording derives from other clauses, for the views that draw them.

The kernel keeps the clause a ∨ ¬b as the sequent ¬a, b ⊢ ⊥.
"""

from typing import NamedTuple

from derived.host.phases import Phase
from derived.trusted.syntax.terms import as_negation
from kernel import CUT, EQ_MP, FALSE, Term, Theorem
from minilcf.recording.steps import Recording, Step
from minilcf.rules import CCONTR, DISCH


class Parent(NamedTuple):
    """The inference that proves a clause from which another is derived."""

    step: Step
    pivot: Term | None = None
    rule: str = ""
    """The rule's name in lower case, if the step is no resolution."""


def clause_parents(recording: Recording) -> dict[Step, list[Parent]]:
    """Return the parents of each inference that resolves or reduces clauses, in order."""
    return {
        step: parents
        for step in recording.inferences
        if _is_clause(step.theorem)
        and (parents := _reduced(recording, step) or _resolved(step))
        and not step.within("lemma")
    }


def _is_clause(value: object) -> bool:
    return type(value) is Theorem and value.conclusion is FALSE


def _reduced(recording: Recording, step: Step) -> list[Parent]:
    """Return the one parent, if `step` ends a replay's rule whose last argument is a clause."""
    rule = step.parent
    if not (rule and rule.parent and rule.parent.name == Phase.REPLAY_RESOLUTION):
        return []
    if rule.number != step.number or not rule.arguments or not _is_clause(rule.arguments[-1]):
        return []
    parent = recording._origins.get(rule.arguments[-1])
    return [Parent(parent, rule=rule.name.lower())] if parent else []


def _resolved(step: Step) -> list[Parent]:
    """Return the clauses that `step` resolves, if any. All but the first have a pivot.

    A chain of resolutions is one CUT, whose lemmas are clauses that `UNIT` has read as reasons.
    """
    if step.rule is not CUT or len(step.uses) < 2:
        return []
    *reasons, first = step.uses
    parents = [Parent(first)]
    for reason in reasons:
        reading = reason.uses[1] if reason.rule is EQ_MP else reason
        if reading.rule not in (CCONTR, DISCH) or not _is_clause(reading.uses[0].theorem):
            return []
        literal = reason.theorem.conclusion
        parents.append(Parent(reading.uses[0], as_negation(literal) or literal))
    return parents
