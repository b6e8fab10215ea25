"""A proof in progress: the goals that remain, and the tree of those that have been split."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from derived.advice.arguments import check_arguments, checked
from derived.rules.text import flattened
from derived.tactics.calling import written
from derived.tactics.goals import (
    VALID,
    Goal,
    Justification,
    Tactic,
    Tactics,
    achieving,
    as_goal,
    justify,
)
from derived.trusted.syntax.locales import show_under
from kernel import RuleError, Term, Theorem

_WIDEST = 70  # characters of a tactic in the tree
_SHOWN = 8  # goals that are displayed in full


class Heading(str):
    """A token that a notebook shows in bold."""


class Aside(str):
    """A token that a notebook shows faintly, in a fixed width."""


class _Split(NamedTuple):
    """One step of a proof: a goal, the tactic applied to it, and its number of subgoals."""

    goal: Goal
    tactic: Tactic
    subgoals: int
    justification: Justification


def _as_goals(goals: Sequence[Goal] | Goal | Term | str) -> tuple[Goal, ...]:
    return (as_goal(goals),) if isinstance(goals, Goal | Term | str) else tuple(goals)


@checked
@attrs.frozen(repr=False)
class Proof:
    """A proof in progress. Each step gives a new one, and leaves the old one as it was.

    >>> proof = Proof("p ⇒ p ∧ ⊤").apply(DISCH_TAC, CONJ_TAC, ASSUMPTION_TAC)
    >>> proof
    ?⊢ p ⇒ p ∧ ⊤   by DISCH_TAC
    ?⊢ p ∧ ⊤   by CONJ_TAC
    ├─ ?⊢ p   ✓ by ASSUMPTION_TAC
    └─ ?⊢ ⊤   ← goal 1
    <BLANKLINE>
    Goal 1 of 1
    p : bool
    h1 : p
    ?⊢ ⊤
    >>> len(proof.undo().goals)
    2
    >>> proof.apply(ACCEPT_TAC(TRUTH())).qed()
    ⊢ p ⇒ p ∧ ⊤
    """

    goals: tuple[Goal, ...] = attrs.field(converter=_as_goals)
    """The open goals. The next tactic works on the first."""
    _steps: tuple[_Split, ...] = ()

    @classmethod
    @checked
    def of(cls, goal: Goal | Term | str) -> "Proof":
        """Start a proof, as `Proof(goal)` does."""
        return cls(goal)

    def apply(self, *tactics: Tactics) -> "Proof":
        """Apply each tactic in turn to the first open goal. An invalid tactic is caught here."""
        goals, steps = self.goals, self._steps
        for tactic in flattened(tactics):
            _check_is_tactic(tactic)
            if not goals:
                raise RuleError("no goal is left: leave out the remaining tactics, and call qed()")
            goal = goals[0]
            subgoals, justification = VALID(tactic)(goal)
            steps += (_Split(goal, tactic, len(subgoals), justification),)
            goals = (*subgoals, *goals[1:])
        return Proof(goals, steps)

    @checked
    def undo(self, count: int = 1) -> "Proof":
        """Return the proof as it was before its last `count` tactics."""
        if not 0 <= count <= len(self._steps):
            raise RuleError(
                f"undo: the proof has {len(self._steps)} steps to take back, not {count}"
            )
        goals, kept = self.goals, len(self._steps) - count
        for step in reversed(self._steps[kept:]):
            goals = (step.goal, *goals[step.subgoals :])
        return Proof(goals, self._steps[:kept])

    def qed(self, name: str | None = None) -> Theorem:
        """Return the theorem of a finished proof, and keep it in the goal's theory as `name`."""
        if self.goals or not self._steps:
            advice = (
                "" if self._steps else ". `apply` gives a new proof: write proof = proof.apply(…)"
            )
            left = "; ".join(map(str, self.goals[:5]))
            raise RuleError(f"the proof is not finished: {left}{advice}")
        proved: list[Theorem] = []
        for goal, _, count, justification in reversed(self._steps):
            theorems = [proved.pop() for _ in range(count)]
            proved.append(achieving(goal, justify(justification, theorems)))
        theory = self._steps[0].goal.theory
        theorem = show_under(theory, proved.pop()) if theory else proved.pop()
        if name is not None:
            if theory is None:
                raise RuleError(
                    f"qed: no theory is there to keep {name}: start with `theory.proof`"
                )
            theory.keep(name, theorem)
        return theorem

    def lines(self) -> list[list[str]]:
        """Return the display as lines of tokens: the tree, and then each open goal in full."""
        lines = [*self._tree(), []] if self._steps else []
        for number, goal in enumerate(self.goals[:_SHOWN], 1):
            lines += [Heading(f"Goal {number} of {len(self.goals)}")], *goal.lines(), []
        return lines[:-1] if self.goals else [*lines, [Heading("No goals: call qed()")]]

    def _tree(self) -> Iterator[list[str]]:
        """Yield a line for each goal, with its tactic. A lone subgoal is not indented."""
        steps, open_goals = iter(self._steps), enumerate(self.goals, 1)
        stack = [("", "")]  # what goes before a goal's line, and before the lines below it
        while stack:
            first, below = stack.pop()
            if (step := next(steps, None)) is None:
                number, goal = next(open_goals)
                fate = f"← goal {number}"
            else:
                goal, name = step.goal, written(step.tactic, step.goal)
                name = name if len(name) <= _WIDEST else name[: _WIDEST - 1] + "…"
                fate = f"by {name}" if step.subgoals else f"✓ by {name}"
                if step.subgoals == 1:
                    stack.append((below, below))
                elif step.subgoals:
                    stack.append((below + "└─ ", below + "   "))
                    stack += [(below + "├─ ", below + "│  ")] * (step.subgoals - 1)
            yield [Aside(first), "?⊢ ", *goal.written(goal.conclusion), Aside(f"   {fate}")]

    def __repr__(self) -> str:
        return "\n".join(map("".join, self.lines()))


def _check_is_tactic(given: object) -> None:
    name = getattr(given, "__name__", "")
    if isinstance(given, Theorem):
        raise RuleError("a theorem is not a tactic: give it to APPLY_TAC, RW_TAC or ACCEPT_TAC")
    if isinstance(given, str):
        raise RuleError(f"the text {given!r} is not a tactic: write a tactic's name with no quotes")
    if getattr(given, "is_rule", False):
        cause = f"{name} is a rule, which makes a theorem from others"
        raise RuleError(f"{cause}: the names of tactics end in _TAC")


def prove(goal: Goal | Term | str, tactic: Tactics, *more: Tactics) -> Theorem:
    """Prove a goal with one tactic, or with several as `Proof.apply` takes them.

    >>> prove("p ∧ q ⇒ q ∧ p", THEN(REPEAT(STRIP_TAC), ASSUMPTION_TAC))
    ⊢ p ∧ q ⇒ q ∧ p
    >>> prove("p ⇒ p", [DISCH_TAC, ASSUMPTION_TAC])
    ⊢ p ⇒ p
    """
    tactics = flattened((tactic, *more))
    for each in tactics:
        _check_is_tactic(each)
    check_arguments(prove, *more, goal=goal, tactic=tactic)
    goal = as_goal(goal)
    if len(tactics) != 1:
        return Proof(goal).apply(*tactics).qed()
    subgoals, justification = tactics[0](goal)
    if subgoals:
        advice = "Give more tactics, or go step by step with `Proof(goal).apply(…)`"
        raise RuleError(f"prove: the tactic leaves {'; '.join(map(str, subgoals[:5]))}. {advice}")
    return achieving(goal, justify(justification, []))
