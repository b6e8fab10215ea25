"""Case analysis and induction, on any datatype of the goal's theory."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import cast

from derived.rewriting.matching import SPEC_ALL, Pattern, left_side, with_names
from derived.rewriting.rules import consequent
from derived.rules.connectives import DISJ_CASES, EXCLUDED_MIDDLE
from derived.rules.equality import SYM
from derived.rules.quantifiers import LEIBNIZ
from derived.syntax.structure import split_block, subterms
from derived.tactics.applying import MP_ALL, SPEC_EACH
from derived.tactics.basic import CONJ_TAC, DISCH_TAC, GEN_TAC, STRIP_ASSUME_TAC
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Justification, Outcome, Tactic
from derived.tactics.tacticals import ALL_TAC, THEN, THENL
from derived.trusted.builders import block, quantified
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import expect_binary, right_side
from kernel import (
    ASSUME,
    BOOL,
    CUT,
    EQ_MP,
    MP,
    SPEC,
    Abs,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    as_quantified,
    implies,
    is_free,
    neg,
)


@public_tactic
def CASES_TAC(formula: Term | str) -> Tactic:
    """Split on a formula p, into `p ?⊢ q` and `¬p ?⊢ q`, or on the constructors of a term's type.

    A variable is replaced by each constructor. For another term, the equation is a new hypothesis.

    >>> print(*Proof("q").apply(CASES_TAC("p")).goals, sep="; ")
    p ?⊢ q; ¬p ?⊢ q
    >>> print(*naturals().proof("∀n. 0 ≤ n").apply(CASES_TAC("n")).goals, sep="; ")
    ?⊢ 0 ≤ 0; ?⊢ 0 ≤ S n'
    """

    def tactic(goal: Goal) -> Outcome:
        if isinstance(formula, str) and formula.strip() in _leading_names(goal):
            return THEN(GEN_TAC, tactic)(goal)
        t = goal.term(formula, BOOL)
        if t.type is BOOL:
            subgoals = [goal.assuming(t), goal.assuming(neg(t))]
            return subgoals, lambda true, false: DISJ_CASES(EXCLUDED_MIDDLE(t), true, false)
        if not goal.theory or not (exhaustive := goal.theory.case_analysis(t.type)):
            cause = (
                f"{plainly(t)} is not a formula, and its type {t.type} is no datatype of the goal"
            )
            advice = "state the goal in a theory that has it, as with `naturals().proof`"
            raise RuleError(f"CASES_TAC: {cause}: {advice}")
        return by_constructors(t, exhaustive)(goal)

    return tactic


def _leading_names(goal: Goal) -> list[str]:
    """Return the names of the non-Boolean variables of the leading ∀s that are not also free."""
    bound = split_block("∀", goal.conclusion)[0]
    return [x.name for x in bound if x.type is not BOOL and goal.fresh(x) is x]


def by_constructors(t: Term, exhaustive: Theorem) -> Tactic:
    """Return a tactic that splits on t, given the theorem that its constructors are exhaustive."""
    cases = SPEC(t, exhaustive)
    if not isinstance(t, Var):
        return STRIP_ASSUME_TAC(cases)
    fields = {part.variable for part in subterms(cases.conclusion) if isinstance(part, Abs)}
    if len(own := [x for x in fields if x.type is t.type]) == 1:
        cases = with_names({own[0]: Var(f"{t.name}'", t.type)}, cases)

    def substitute(goal: Goal) -> Outcome:
        if goal.theory is not None and t in goal.theory.signature:
            return ALL_TAC(goal)
        equation = next(h for h in reversed(goal.hypotheses) if (as_binary("=", h) or [h])[0] is t)
        return substituting(ASSUME(equation))(goal)

    return THEN(STRIP_ASSUME_TAC(cases), substitute)


def substituting(equation: Theorem) -> Tactic:
    """Return a tactic that replaces the variable x by t throughout the goal, given `⊢ x = t`."""
    x = cast(Var, expect_binary("substitution", "=", equation.conclusion)[0])

    def tactic(goal: Goal) -> Outcome:
        kept = [h for h in goal.hypotheses if h not in equation.hypotheses]
        facts = [
            EQ_MP(LEIBNIZ([x], h, [equation]), ASSUME(h)) if is_free(x, h) else ASSUME(h)
            for h in kept
        ]
        change = LEIBNIZ([x], goal.conclusion, [equation])
        changes = {h: fact.conclusion for h, fact in zip(kept, facts, strict=True)}
        subgoal = goal.without(equation.hypotheses).restated(changes).proving(right_side(change))
        return [subgoal], SUBST(change, facts)

    return tactic


def SUBST(change: Theorem, facts: Sequence[Theorem]) -> Justification:
    """Return the justification of `substituting`.

    `change` equates the old conclusion with the new, and `facts` prove the new hypotheses.
    """
    return lambda theorem: EQ_MP(SYM(change), CUT(facts, theorem))


@public_tactic
def INDUCT_TAC(
    variable: Var | str | None = None,
    *,
    using: Fact | None = None,
    generalising: str | Sequence[str] = (),
) -> Tactic:
    """Do induction on a variable of the goal, or by default on its outermost ∀.

    The principle is `using`, or that of the variable's datatype, or else the axiom that the theory
    calls `induction`. Hypotheses that mention the variable move into the conclusion first. The
    induction hypothesis holds for all values of the variables in `generalising`. For a principle
    on several variables, name them in its order: `INDUCT_TAC("m n", using=N.gcd_induction)`.

    >>> print(*naturals().proof("∀n. 0 + n = n").apply(INDUCT_TAC).goals, sep="; ")
    ?⊢ 0 + 0 = 0; 0 + n = n ?⊢ 0 + S n = S n
    >>> print(naturals().proof("m ≤ n + m").apply(INDUCT_TAC("n", generalising="m")).goals[1])
    ∀m : nat. m ≤ n + m ?⊢ ∀m : nat. m ≤ S n + m
    """
    name = variable.name if isinstance(variable, Var) else variable

    def tactic(goal: Goal) -> Outcome:
        principle = None if using is None else goal.fact(using)
        first, *others = names_in(name or "") or [""]
        prepare = _bring_to_front(first or None, [*others, *names_in(generalising)])
        if others:
            prepare = THEN(_without_foralls([first, *others]), prepare)
        return THEN(prepare, partial(induct, principle))(goal)

    return tactic


def names_in(given: str | Sequence[str]) -> list[str]:
    """Return the names in a list, or in a text that separates them by commas or spaces."""
    return given.replace(",", " ").split() if isinstance(given, str) else list(given)


def _without_foralls(names: list[str]) -> Tactic:
    """Take off leading ∀s until none of these names is among them."""

    def tactic(goal: Goal) -> Outcome:
        if any(x.name in names for x in split_block("∀", goal.conclusion)[0]):
            return THEN(GEN_TAC, tactic)(goal)
        return ALL_TAC(goal)

    return tactic


def _bring_to_front(name: str | None, others: list[str]) -> Tactic:
    """Make the conclusion start with a ∀ for the variable of this name, and then the others."""

    def tactic(goal: Goal) -> Outcome:
        outermost = [x.name for x in split_block("∀", goal.conclusion)[0]]
        first = name or next(iter(outermost), None)
        if first is None:
            raise RuleError(
                'INDUCT_TAC: the goal starts with no ∀: write INDUCT_TAC("n") for its n'
            )
        if outermost[:1] == [first] and set(others) <= set(outermost):
            return ALL_TAC(goal)
        if first in outermost:
            return THEN(GEN_TAC, _bring_to_front(first, others))(goal)
        free = [first, *(other for other in others if other not in outermost)]
        return generalised([variable_of("INDUCT_TAC", goal, each) for each in free])(goal)

    return tactic


def variable_of(tactic: str, goal: Goal, name: str) -> Var:
    """Return the goal's free variable of this name, or raise in the name of `tactic`."""
    x = goal.term(name)
    if not isinstance(x, Var):
        raise RuleError(f"{tactic}: {name} is not a variable: for any term there is CASES_TAC")
    if goal.fresh(x) is x:
        advice = "if a quantifier inside binds it, take that off first, with STRIP_TAC"
        raise RuleError(f"{tactic}: the goal has no variable {name}: {advice}")
    return x


def generalised(variables: Sequence[Var]) -> Tactic:
    """Return a tactic that quantifies the variables, and the hypotheses that mention them."""

    def tactic(goal: Goal) -> Outcome:
        moved = [h for h in goal.hypotheses if any(is_free(x, h) for x in variables)]
        body = reduce(lambda q, p: implies(p, q), reversed(moved), goal.conclusion)

        def justification(theorem: Theorem) -> Theorem:
            return MP_ALL(SPEC_EACH(variables, theorem), *map(ASSUME, moved))

        return [goal.without(moved).proving(quantified(block("∀", variables), body))], justification

    return tactic


def induct(principle: Theorem | None, goal: Goal) -> Outcome:
    """Reduce the goal to the cases of an induction principle, by default that of its first ∀."""
    if principle is None:
        x = split_block("∀", goal.conclusion)[0][0]
        if not goal.theory or not (axiom := goal.theory.induction_principle(x.type)):
            cause = "state the goal with `naturals().proof`, or give a principle with `using=`"
            raise RuleError(f"INDUCT_TAC: the goal has no induction axiom: {cause}")
        principle = ASSUME(axiom)
    principle = SPEC_ALL(principle)
    parts = as_binary("⇒", principle.conclusion)
    instance = parts and Pattern(principle, partial(consequent, 1)).instance(goal.conclusion)
    if not parts or not instance:
        cause = f"{plainly(principle.conclusion)} does not lead to {plainly(goal.conclusion)}"
        raise RuleError(
            f'INDUCT_TAC: {cause}: name a variable of a datatype, as in INDUCT_TAC("n")'
        )
    subgoals, justification = _cases(parts[0])(goal.proving(left_side(instance.conclusion)))
    return subgoals, lambda *theorems: INDUCTION(instance, justification(*theorems))


def INDUCTION(principle: Theorem, cases: Theorem) -> Theorem:
    """Conclude an induction, from an instance of its principle and the conjunction of its cases."""
    return MP(principle, cases)


def _cases(shape: Term) -> Tactic:
    """Return a tactic that takes off the principle's own connectives, and not the property's."""
    if halves := as_binary("∧", shape):
        return THENL(CONJ_TAC, list(map(_cases, halves)))
    if parts := as_quantified("∀", shape):
        return THEN(GEN_TAC, _cases(parts[1]))
    if halves := as_binary("⇒", shape):
        return THEN(DISCH_TAC, _cases(halves[1]))
    return ALL_TAC
