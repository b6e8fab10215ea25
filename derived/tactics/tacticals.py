"""Tacticals: the control structures of the tactic language."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeVar

from derived.host.limits import check_time, current_limits
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Goal, Justification, Outcome, Tactic, outcome_of
from kernel import ASSUME, RuleError, Theorem


@public_tactic
def ALL_TAC(goal: Goal) -> Outcome:
    """Leave the goal as it is."""
    return [goal], lambda theorem: theorem


@public_tactic
def THENL(first: Tactic, rest: Sequence[Tactic]) -> Tactic:
    """Apply `first`, then one tactic of `rest` to each of its subgoals.

    >>> subgoals, _ = THENL(CONJ_TAC, [DISCH_TAC, ALL_TAC])(Goal((), parse("(p ⇒ q) ∧ r")))
    >>> print(*subgoals, sep="; ")
    p ?⊢ q; ?⊢ r
    """

    def tactic(goal: Goal) -> Outcome:
        subgoals, justification = outcome_of(first, goal)
        if len(subgoals) != len(rest):
            raise RuleError(f"THENL: {len(rest)} tactics for {len(subgoals)} subgoals")
        return join(justification, [outcome_of(t, g) for t, g in zip(rest, subgoals, strict=True)])

    return tactic


@public_tactic
def THEN(first: Tactic, *rest: Tactic) -> Tactic:
    """Apply `first`, then the next tactic to all of its subgoals, and so on.

    >>> print(*THEN(CONJ_TAC, DISCH_TAC)(Goal((), parse("(p ⇒ q) ∧ ¬r")))[0], sep="; ")
    p ?⊢ q; r ?⊢ ⊥
    """

    tactics = first, *rest

    def step(state: tuple[int, Goal]) -> Goal | tuple[list[tuple[int, Goal]], Justification]:
        done, goal = state
        if done == len(tactics):
            return goal
        subgoals, justification = outcome_of(tactics[done], goal)
        return [(done + 1, subgoal) for subgoal in subgoals], justification

    return lambda goal: unfold((0, goal), step)


def join(outer: Justification, outcomes: list[Outcome]) -> Outcome:
    """Combine the outcomes for a tactic's subgoals into one, under its justification `outer`."""

    def justification(*theorems: Theorem) -> Theorem:
        supply = iter(theorems)
        return outer(*(inner(*[next(supply) for _ in goals]) for goals, inner in outcomes))

    return [goal for goals, _ in outcomes for goal in goals], justification


@public_tactic
def ORELSE(*tactics: Tactic) -> Tactic:
    """Apply the first tactic that fits the goal.

    >>> print(*ORELSE(CONJ_TAC, DISCH_TAC)(Goal((), implies(p, q)))[0])
    p ?⊢ q
    """

    def tactic(goal: Goal) -> Outcome:
        for candidate in tactics:
            try:
                return candidate(goal)
            except RuleError:
                continue
        raise RuleError(f"no tactic fits {goal}")

    return tactic


@public_tactic
def FIRST(tactics: Sequence[Tactic]) -> Tactic:
    """Apply the first tactic of a list that fits the goal. It is HOL's name for a long `ORELSE`.

    >>> print(*FIRST([CONJ_TAC, DISCH_TAC])(Goal((), implies(p, q)))[0])
    p ?⊢ q
    """
    return ORELSE(*tactics)


@public_tactic
def TRY(tactic: Tactic) -> Tactic:
    """Apply a tactic if it fits.

    >>> print(*Proof("p ∨ q").apply(TRY(CONJ_TAC)).goals, sep="; ")
    ?⊢ p ∨ q
    """
    return ORELSE(tactic, ALL_TAC)


@public_tactic
def REPEAT(tactic: Tactic) -> Tactic:
    """Apply a tactic to the goal and to all that it gives, until it fails or changes nothing.

    This is LCF's `REPEAT t = (t THEN REPEAT t) ORELSE ALL_TAC`, with a stack for the recursion.

    >>> print(*REPEAT(DISCH_TAC)(Goal((), parse("p ⇒ q ⇒ r")))[0])
    p, q ?⊢ r
    """

    def repeated(root: Goal) -> Outcome:
        counter, limits, attempt = count(), current_limits(), TRY(tactic)

        def step(goal: Goal) -> Goal | Outcome:
            if next(counter) > limits.steps:
                raise limits.exceeded("steps", "REPEAT may never end")
            outcome = outcome_of(attempt, goal)
            return goal if list(outcome[0]) == [goal] else outcome

        return unfold(root, step)

    return repeated


State = TypeVar("State")


def unfold(
    root: State, step: Callable[[State], Goal | tuple[Sequence[State], Justification]]
) -> Outcome:
    """Expand a tree of states without recursion, and return its open goals and justification.

    `step` returns an open goal, or further states with their justification, as a tactic would.
    """
    steps: list[tuple[int, Justification] | None] = []  # in pre-order, with None for an open goal
    left, stack = [], [root]
    while stack:
        check_time()
        if isinstance(outcome := step(stack.pop()), Goal):
            left.append(outcome)
            steps.append(None)
        else:
            stack += reversed(outcome[0])
            steps.append((len(outcome[0]), outcome[1]))

    def justification(*theorems: Theorem) -> Theorem:
        supply, proved = list(theorems), list[Theorem]()
        for done in reversed(steps):
            proved.append(
                done[1](*[proved.pop() for _ in range(done[0])]) if done else supply.pop()
            )
        return proved.pop()

    return left, justification


@public_tactic
def FIRST_ASSUM(use: Callable[[Theorem], Tactic]) -> Tactic:
    """Apply the tactic `use(hypothesis)`, for the newest hypothesis with which it fits.

    >>> print(*FIRST_ASSUM(APPLY_TAC)(Goal((implies(p, q), r), q))[0])
    p ⇒ q, r ?⊢ p
    """

    def using(hypothesis: Theorem) -> Tactic:
        return lambda goal: use(hypothesis)(goal)

    return lambda goal: ORELSE(*(using(ASSUME(h)) for h in reversed(goal.hypotheses)))(goal)
