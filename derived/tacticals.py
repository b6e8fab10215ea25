"""Tacticals: the control structures of the tactic language."""

from collections.abc import Callable, Sequence

from derived.bounds import check_time, current_limits
from derived.goals import Goal, Justification, Outcome, Tactic
from kernel import ASSUME, RuleError, Theorem


def ALL_TAC(goal: Goal) -> Outcome:
    """Do nothing."""
    return [goal], lambda theorem: theorem


def THENL(first: Tactic, rest: Sequence[Tactic]) -> Tactic:
    """Apply `first`, then one tactic of `rest` to each of its subgoals.

    >>> THENL(CONJ_TAC, [DISCH_TAC, ALL_TAC])(Goal((), parse("(p ⇒ q) ∧ r")))[0]
    [p ?⊢ q, ?⊢ r]
    """

    def tactic(goal: Goal) -> Outcome:
        subgoals, justification = first(goal)
        if len(subgoals) != len(rest):
            raise RuleError(f"THENL: {len(rest)} tactics for {len(subgoals)} subgoals")
        return join(justification, [t(g) for t, g in zip(rest, subgoals, strict=True)])

    return tactic


def THEN(first: Tactic, *rest: Tactic) -> Tactic:
    """Apply `first`, then the next tactic to all of its subgoals, and so on.

    >>> THEN(CONJ_TAC, DISCH_TAC)(Goal((), parse("(p ⇒ q) ∧ ¬r")))[0]
    [p ?⊢ q, r ?⊢ ⊥]
    """

    def tactic(goal: Goal) -> Outcome:
        subgoals, justification = first(goal)
        for second in rest:
            subgoals, justification = join(justification, [second(g) for g in subgoals])
        return subgoals, justification

    return tactic


def join(outer: Justification, outcomes: list[Outcome]) -> Outcome:
    """One outcome from an outcome for each of the theorems that `outer` needs."""

    def justification(*theorems: Theorem) -> Theorem:
        supply = iter(theorems)
        return outer(*(inner(*[next(supply) for _ in goals]) for goals, inner in outcomes))

    return [goal for goals, _ in outcomes for goal in goals], justification


def ORELSE(*tactics: Tactic) -> Tactic:
    """The first tactic that fits the goal.

    >>> ORELSE(CONJ_TAC, DISCH_TAC)(Goal((), implies(p, q)))[0]
    [p ?⊢ q]
    """

    def tactic(goal: Goal) -> Outcome:
        for candidate in tactics:
            try:
                return candidate(goal)
            except RuleError:
                continue
        raise RuleError(f"no tactic fits {goal}")

    return tactic


def TRY(tactic: Tactic) -> Tactic:
    """Apply a tactic if it fits."""
    return ORELSE(tactic, ALL_TAC)


def REPEAT(tactic: Tactic) -> Tactic:
    """Apply a tactic to the goal and to all that it gives, until it fails or changes nothing.

    This is LCF's `REPEAT t = (t THEN REPEAT t) ORELSE ALL_TAC`, with a stack for the recursion.

    >>> REPEAT(DISCH_TAC)(Goal((), parse("p ⇒ q ⇒ r")))[0]
    [p, q ?⊢ r]
    """

    def repeated(goal: Goal) -> Outcome:
        steps: list[Outcome | None] = []  # the tree in pre-order, with None for an open goal
        left, stack, limits = [], [goal], current_limits()
        while stack:
            check_time()
            if len(steps) > limits.steps:
                raise limits.exceeded("steps", "REPEAT may never end")
            outcome = TRY(tactic)(current := stack.pop())
            if list(outcome[0]) == [current]:
                left.append(current)
                steps.append(None)
            else:
                stack += reversed(outcome[0])
                steps.append(outcome)

        def justification(*theorems: Theorem) -> Theorem:
            supply, proved = list(theorems), list[Theorem]()
            for step in reversed(steps):
                proved.append(step[1](*[proved.pop() for _ in step[0]]) if step else supply.pop())
            return proved.pop()

        return left, justification

    return repeated


def FIRST_ASSUM(use: Callable[[Theorem], Tactic]) -> Tactic:
    """Give `use` the newest hypothesis, as a theorem, with which its tactic fits the goal.

    >>> FIRST_ASSUM(APPLY_TAC)(Goal((implies(p, q), r), q))[0]
    [p ⇒ q, r ?⊢ p]
    """

    def using(hypothesis: Theorem) -> Tactic:
        return lambda goal: use(hypothesis)(goal)

    return lambda goal: ORELSE(*(using(ASSUME(h)) for h in reversed(goal.hypotheses)))(goal)
