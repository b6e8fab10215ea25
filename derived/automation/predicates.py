"""Rule induction and inversion: the two ways to use the fact that an inductive predicate holds."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from derived.automation.auto import Auto, repeated, stripped_hypothesis, substituted_variable
from derived.automation.simplifier import Knowledge
from derived.rewriting.matching import MATCH_MP
from derived.tactics.applying import MP_ALL, SPEC_EACH
from derived.tactics.basic import GEN_TAC, STRIP_ASSUME_TAC, STRIP_TAC
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Goal, Outcome, Tactic
from derived.tactics.induction import induct, names_in, variable_of
from derived.tactics.tacticals import THEN
from derived.theories.instances import predicate_of
from derived.trusted.builders import applied
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import as_negation, free_in_order, spine
from derived.trusted.theories.datatypes import closed
from derived.trusted.theories.foundation import Predicate
from kernel import (
    ASSUME,
    REFL,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    as_quantified,
    equals,
    is_free,
)


def _with_fact(
    tactic: str, given: int | str | None, use: Callable[[Term, Predicate, list[Var], Goal], Outcome]
) -> Tactic:
    """Return a tactic that finds a hypothesis of an inductive predicate, and calls `use` on it.

    If need be it takes the conclusion apart. `use` also gets the variables of the ∀s taken off.
    """

    def search(stripped: list[Var], goal: Goal) -> Outcome:
        candidates = goal.hypotheses if given is None else [goal.fact(given).conclusion]
        for hypothesis in candidates:
            if predicate := predicate_of(goal.theory, spine(hypothesis)[0]):
                return use(hypothesis, predicate, stripped, goal)
        if given is not None:
            raise RuleError(f"{tactic}: {plainly(candidates[0])} is not of an inductive predicate")
        if parts := as_quantified("∀", goal.conclusion):
            return THEN(GEN_TAC, partial(search, [*stripped, goal.fresh(parts[0])]))(goal)
        if as_binary("⇒", goal.conclusion) or as_negation(goal.conclusion):
            return THEN(STRIP_TAC, partial(search, stripped))(goal)
        cause = "no hypothesis or premise is of a predicate from `theory.inductive`"
        raise RuleError(f"{tactic}: {cause}: to prove one, apply its rules with APPLY_TAC")

    return lambda goal: search([], goal)


@public_tactic
def RULE_INDUCT_TAC(
    hypothesis: int | str | None = None, *, generalising: str | Sequence[str] = ()
) -> Tactic:
    """Do induction on how a hypothesis was derived, with a goal for each rule of its predicate.

    By default that is the first hypothesis or premise of an inductive predicate. The induction
    hypothesis holds for all values of the goal's other ∀s, and of the variables in `generalising`.

    >>> N = naturals()
    >>> even = N.inductive("even 0", "even n ⇒ even (S (S n))")
    >>> print(*N.proof("∀n. even n ⇒ n ≠ 1").apply(RULE_INDUCT_TAC).goals, sep="; ")
    ?⊢ 0 ≠ 1; even n, n ≠ 1 ?⊢ S (S n) ≠ 1
    """

    def use(fact: Term, predicate: Predicate, stripped: list[Var], goal: Goal) -> Outcome:
        named = [variable_of("RULE_INDUCT_TAC", goal, name) for name in names_in(generalising)]
        general = _about_variables(fact, predicate.parameters, [*named, *stripped])
        return THEN(general, partial(induct, predicate.induction))(goal)

    return _with_fact("RULE_INDUCT_TAC", hypothesis, use)


def _about_variables(fact: Term, parameters: int, others: Sequence[Var]) -> Tactic:
    """Restate the goal as `∀y…. predicate y… ⇒ …`, with `y = t` for a compound argument t."""
    head, every = spine(fact)
    fixed, arguments = every[:parameters], every[parameters:]

    def tactic(goal: Goal) -> Outcome:
        symbols = goal.theory.signature if goal.theory else ()

        def may_vary(x: Term) -> bool:
            is_variable = isinstance(x, Var) and x.name != "if" and x not in symbols
            return is_variable and not any(is_free(cast(Var, x), t) for t in fixed)

        ys: list[Var] = []
        for t in arguments:
            own = may_vary(t) and t not in ys
            ys.append(cast(Var, t) if own else goal.fresh(Var("y", t.type), *ys))
        equations = [(y, t) for y, t in zip(ys, arguments, strict=True) if y is not t]
        inside = [*(x for _, t in equations for x in free_in_order(t)), *others]
        inner = [x for x in dict.fromkeys(inside) if may_vary(x) and x not in ys]
        rest = [h for h in goal.hypotheses if h is not fact]
        moved = [h for h in rest if any(is_free(x, h) for x in (*ys, *inner))]
        body = closed(inner, [*(equals(y, t) for y, t in equations), *moved], goal.conclusion)
        claim = closed(ys, [applied(head, [*fixed, *ys])], body)

        def justification(theorem: Theorem) -> Theorem:
            theorem = MP_ALL(SPEC_EACH(arguments, theorem), ASSUME(fact))
            given = [*(REFL(t) for _, t in equations), *map(ASSUME, moved)]
            return MP_ALL(SPEC_EACH(inner, theorem), *given)

        return [goal.without([fact, *moved]).proving(claim)], justification

    return tactic


@public_tactic
def INVERSION_TAC(hypothesis: int | str | None = None) -> Tactic:
    """Replace a hypothesis by the premises of a rule that gives it, with a goal for each rule.

    By default that is the first hypothesis or premise of an inductive predicate.

    >>> N = naturals()
    >>> even = N.inductive("even 0", "even n ⇒ even (S (S n))")
    >>> print(*N.proof("even (S (S k)) ⊢ even k").apply(INVERSION_TAC("h1")).goals)
    even k ?⊢ even k
    >>> N.prove("¬even 1", INVERSION_TAC)
    Peano ⊢ ¬even 1
    """

    def use(fact: Term, predicate: Predicate, stripped: list[Var], goal: Goal) -> Outcome:
        auto = Auto(Knowledge(goal.theory, unfold=False), [])
        moves = (
            partial(stripped_hypothesis, branching=False),
            substituted_variable,
            partial(auto.simplified_hypotheses, only_equations=True),
        )
        ways = STRIP_ASSUME_TAC(MATCH_MP(predicate.cases, ASSUME(fact)))
        return THEN(ways, lambda case: repeated(case, moves))(goal.without([fact]))

    return _with_fact("INVERSION_TAC", hypothesis, use)
