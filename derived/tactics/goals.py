"""Goal-directed proof: goals, what a tactic is, and how its claims are checked.

A tactic works backwards. It splits a goal into subgoals, and promises a *justification*: a function
that makes the goal's theorem from theirs. Tactics are not trusted. Only the justifications make
theorems, with the kernel's rules, so the worst that a wrong tactic can do is to fail.
"""

from collections.abc import Callable, Sequence

import attrs

from derived.rules.connectives import ADD_ASSUM, CONTR
from derived.rules.equality import ALPHA
from derived.runtime.arguments import checked
from derived.runtime.errors import TacticError
from derived.syntax.parser import parse
from derived.syntax.printer import joined
from derived.syntax.terms import free_variables
from kernel import ASSUME, BOOL, FALSE, RuleError, Term, Theorem, Var, alpha_equal, is_free


@checked
@attrs.frozen(repr=False)
class Goal:
    """A sequent that is yet to be proved. Anyone can make one.

    >>> Goal((p, q), conj(p, q))
    p, q ?⊢ p ∧ q
    """

    hypotheses: tuple[Term, ...]
    conclusion: Term

    @checked
    def proving(self, conclusion: Term) -> "Goal":
        """Another conclusion under the same hypotheses."""
        return Goal(self.hypotheses, conclusion)

    @checked
    def assuming(self, hypothesis: Term) -> "Goal":
        """The same conclusion with one more hypothesis."""
        return Goal(tuple(dict.fromkeys((*self.hypotheses, hypothesis))), self.conclusion)

    @checked
    def term(self, given: Term | str) -> Term:
        """A term, or text in which names mean the goal's variables."""
        if isinstance(given, Term):
            return given
        terms = self.conclusion, *self.hypotheses
        return parse(given, context=frozenset[Var]().union(*map(free_variables, terms)))

    @checked
    def fresh(self, x: Var, *others: Term) -> Var:
        """`x`, with as many primes as it takes to be free in neither the goal nor `others`."""
        while any(is_free(x, term) for term in (self.conclusion, *self.hypotheses, *others)):
            x = Var(x.name + "'", x.type)
        return x

    def parts(self) -> list[Term | str]:
        """The terms and the text between them, as the goal is written."""
        left: list[Term | str] = [part for h in self.hypotheses for part in (", ", h)]
        return [*left[1:], " ?⊢ " if left else "?⊢ ", self.conclusion]

    def __repr__(self) -> str:
        return "".join(joined(self.parts()))


Justification = Callable[..., Theorem]
"""Takes one theorem for each subgoal, in order."""
Outcome = tuple[Sequence[Goal], Justification]
Tactic = Callable[[Goal], Outcome]
"""Raises `RuleError` on a goal that it does not fit."""


def as_goal(goal: Goal | Term | str) -> Goal:
    if not isinstance(goal, Goal):
        goal = Goal((), goal if isinstance(goal, Term) else parse(goal))
    if goal.conclusion.type is not BOOL:
        raise RuleError(f"{goal.conclusion} is not a formula, so it cannot be a goal")
    return goal


def achieving(goal: Goal, theorem: Theorem) -> Theorem:
    """The theorem, if it proves the goal from no more than the goal's hypotheses."""
    if not isinstance(theorem, Theorem):
        raise TacticError(f"invalid tactic: its justification gave {theorem!r}, not a theorem")
    if not alpha_equal(theorem.conclusion, goal.conclusion):
        raise TacticError(
            f"invalid tactic: the goal is {goal.conclusion}, but it proves {theorem.conclusion}"
        )
    for extra in theorem.hypotheses.difference(goal.hypotheses):
        if not any(alpha_equal(extra, allowed) for allowed in goal.hypotheses):
            raise TacticError(f"invalid tactic: it assumes {extra}, which the goal does not")
    return ALPHA(goal.conclusion, theorem)


def justify(justification: Justification, theorems: Sequence[Theorem]) -> Theorem:
    try:
        return justification(*theorems)
    except RuleError as error:
        raise TacticError(f"invalid tactic: its justification fails: {error}") from error


@checked
def VALID(tactic: Tactic) -> Tactic:
    """The same tactic, with its justification tried out at once instead of at the end.

    HOL tries it on theorems that it simply asserts. This kernel asserts nothing, so each subgoal
    is proved honestly instead: from the extra hypothesis ⊥.

    >>> VALID(lambda goal: ([], TRUTH))(Goal((), p))
    Traceback (most recent call last):
    derived.runtime.errors.TacticError: invalid tactic: the goal is p, but it proves ⊤
    """

    def checked(goal: Goal) -> Outcome:
        subgoals, justification = tactic(goal)
        trial = justify(justification, [_from_falsehood(subgoal) for subgoal in subgoals])
        achieving(goal.assuming(FALSE) if subgoals else goal, trial)
        return subgoals, justification

    return checked


def _from_falsehood(goal: Goal) -> Theorem:
    theorem = CONTR(goal.conclusion, ASSUME(FALSE))
    for hypothesis in goal.hypotheses:
        theorem = ADD_ASSUM(hypothesis, theorem)
    return theorem


@checked
def prove(goal: Goal | Term | str, tactic: Tactic) -> Theorem:
    """Prove a goal with one tactic.

    >>> prove("p ∧ q ⇒ q ∧ p", THEN(REPEAT(STRIP_TAC), ASSUMPTION_TAC))
    ⊢ p ∧ q ⇒ q ∧ p
    """
    goal = as_goal(goal)
    subgoals, justification = tactic(goal)
    if subgoals:
        raise RuleError("prove: the tactic leaves " + "; ".join(map(repr, subgoals[:5])))
    return achieving(goal, justify(justification, []))


@checked
@attrs.frozen(repr=False)
class Proof:
    """A proof in progress. Each step gives a new one, so to undo is to go back to an earlier value.

    >>> proof = Proof.of("p ⇒ p ∧ ⊤").apply(DISCH_TAC, CONJ_TAC)
    >>> proof
    2 goals
      p ?⊢ p
      p ?⊢ ⊤
    >>> proof.apply(ASSUMPTION_TAC, ACCEPT_TAC(TRUTH())).qed()
    ⊢ p ⇒ p ∧ ⊤
    """

    goals: tuple[Goal, ...]
    """What remains. The first is next."""
    _steps: tuple[tuple[Goal, int, Justification], ...] = ()

    @classmethod
    @checked
    def of(cls, goal: Goal | Term | str) -> "Proof":
        return cls((as_goal(goal),))

    @checked
    def apply(self, *tactics: Tactic) -> "Proof":
        """Apply each tactic to the first goal of its time. An invalid one is caught here."""
        goals, steps = self.goals, self._steps
        for tactic in tactics:
            if not goals:
                raise RuleError("no goal is left: call qed()")
            subgoals, justification = VALID(tactic)(goals[0])
            steps += ((goals[0], len(subgoals), justification),)
            goals = (*subgoals, *goals[1:])
        return Proof(goals, steps)

    def qed(self) -> Theorem:
        """Run the justifications, last first."""
        if self.goals:
            raise RuleError(f"the proof is not finished: {self}")
        proved: list[Theorem] = []
        for goal, count, justification in reversed(self._steps):
            theorems = [proved.pop() for _ in range(count)]
            proved.append(achieving(goal, justify(justification, theorems)))
        return proved.pop()

    def __repr__(self) -> str:
        title = f"{len(self.goals) or 'no'} goal{'s' * (len(self.goals) != 1)}"
        return "\n  ".join([title, *map(repr, self.goals)])
