"""Tactics that use a theorem backwards, by matching what it concludes with the goal."""

from collections.abc import Iterator
from functools import partial, reduce
from typing import cast

from derived.rewriting.matching import SPEC_ALL, Pattern, left_side
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import NOT_ELIM, UNDISCH
from derived.rules.quantifiers import BIND_HYPOTHESIS
from derived.syntax.builders import block, quantified
from derived.syntax.printer import plainly
from derived.syntax.structure import split_block
from derived.syntax.terms import as_negation, free_in_order, operands
from derived.tactics.basic import CONJ_TAC, DISCH_TAC, GEN_TAC
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Outcome, Tactic
from derived.tactics.tacticals import ALL_TAC, THEN, THENL
from kernel import (
    ASSUME,
    CUT,
    DISCH,
    MP,
    SPEC,
    App,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    as_quantified,
    conjunction,
    forall,
    implies,
    is_free,
    occurring,
)


@public_tactic
def APPLY_TAC(theorem: Fact) -> Tactic:
    """With `⊢ ∀x…. p ⇒ q`, a goal that is an instance of q becomes that instance of p.

    `⊢ ¬p` counts as `⊢ p ⇒ ⊥`, and `⊢ p1 ⇒ p2 ⇒ q` gives two subgoals. If the goal is an instance
    of the theorem itself, it is closed. A variable that only p has is left for you to choose:

    >>> transitivity = ASSUME(parse("∀x y z. x ≤ y ∧ y ≤ z ⇒ x ≤ z"))
    >>> print(*APPLY_TAC(transitivity)(Goal((), parse("a ≤ b")))[0])
    ?⊢ ∃y : nat. a ≤ y ∧ y ≤ b
    """

    def tactic(goal: Goal) -> Outcome:
        fact = goal.fact(theorem)
        for count, reading in _readings(fact):
            pattern = Pattern(reading, partial(_consequent, count))
            if (found := pattern.match(goal.conclusion)) is None:
                continue
            unknown = [x for x in free_in_order(reading.conclusion) if x in pattern.variables]
            unknown = [x for x in unknown if x not in found.terms]
            if not (plain := pattern.instance(goal.conclusion, found)):
                continue
            premises = _premises(count, plain.conclusion)
            parts = (part for premise in premises for part in operands("∧", premise))
            retyped = list(map(found.retyped, unknown))
            if all(p in goal.hypotheses or occurring(p).isdisjoint(retyped) for p in parts):
                return list(map(goal.proving, premises)), partial(_MP_ALL, plain)
            chosen: list[Var] = []
            for x in unknown:
                chosen.append(goal.fresh(found.retyped(x), *reading.hypotheses, *chosen))
            found.terms.update(zip(unknown, chosen, strict=True))
            return _choosing(goal, chosen, count, found.INSTANTIATE(reading))
        cause = f"{plainly(fact.conclusion)} does not lead to {plainly(goal.conclusion)}"
        raise RuleError(f"APPLY_TAC: {cause}")

    return tactic


def _readings(theorem: Theorem) -> Iterator[tuple[int, Theorem]]:
    """The theorem as `⊢ p1 ⇒ … ⇒ pn ⇒ q` with no ∀ on the way to q, for each n that it allows."""
    premises: list[Term] = []
    while True:
        general, theorem = theorem, SPEC_ALL(theorem)
        for last in dict.fromkeys([theorem, general]):
            yield len(premises), reduce(lambda th, p: DISCH(p, th), reversed(premises), last)
        if denied := as_negation(theorem.conclusion):
            premises.append(denied)
            theorem = NOT_ELIM(theorem, ASSUME(denied))
        elif parts := as_binary("⇒", theorem.conclusion):
            premises.append(parts[0])
            theorem = UNDISCH(theorem)
        else:
            return


def _MP_ALL(implication: Theorem, *antecedents: Theorem) -> Theorem:
    return reduce(MP, antecedents, implication)


def _consequent(count: int, term: Term) -> Term:
    for _ in range(count):
        term = cast(App, term).argument
    return term


def _premises(count: int, term: Term) -> list[Term]:
    return operands("⇒", term)[:count]


def _choosing(goal: Goal, variables: list[Var], count: int, implication: Theorem) -> Outcome:
    """One subgoal: there are values of the variables for which all the premises hold."""
    body = conjunction(_premises(count, implication.conclusion))
    prefix = block("∃", [x for x in variables if is_free(x, body)])

    def justification(existence: Theorem) -> Theorem:
        premises = Conjuncts(ASSUME(body), count)
        theorem = _MP_ALL(implication, *(premises[k] for k in range(count)))
        return CUT([existence], BIND_HYPOTHESIS(prefix, body, theorem))

    return [goal.proving(quantified(prefix, body))], justification


@public_tactic
def INDUCT_TAC(variable: Var | str | None = None, *, using: Fact | None = None) -> Tactic:
    """Induction on a variable of the goal, or by default on its outermost ∀.

    The principle is `using`, or else the axiom that the goal's theory calls `induction`. Hypotheses
    that mention the variable move into the conclusion first.

    >>> print(*naturals().proof("∀n. 0 + n = n").apply(INDUCT_TAC).goals, sep="; ")
    ?⊢ 0 + 0 = 0; 0 + n = n ?⊢ 0 + S n = S n
    """

    def tactic(goal: Goal) -> Outcome:
        axiom = goal.theory and goal.theory.induction_principle()
        if using is None and not axiom:
            cause = "state the goal with `naturals().proof`, or give a principle with `using=`"
            raise RuleError(f"INDUCT_TAC: the goal has no induction axiom: {cause}")
        principle = goal.fact(using if using is not None else ASSUME(cast(Term, axiom)))
        name = variable.name if isinstance(variable, Var) else variable
        return THEN(_bring_to_front(name), partial(_induct, SPEC_ALL(principle)))(goal)

    return tactic


def _bring_to_front(name: str | None) -> Tactic:
    """Make the conclusion start with a ∀ for the variable of this name."""

    def tactic(goal: Goal) -> Outcome:
        outermost = [x.name for x in split_block("∀", goal.conclusion)[0]]
        if outermost and name in (None, outermost[0]):
            return ALL_TAC(goal)
        if name in outermost:
            return THEN(GEN_TAC, tactic)(goal)
        if name is None:
            raise RuleError(
                'INDUCT_TAC: the goal starts with no ∀: write INDUCT_TAC("n") for its n'
            )
        x = goal.term(name)
        if not isinstance(x, Var) or goal.fresh(x) is x:
            raise RuleError(f"INDUCT_TAC: the goal has no variable {name}")
        moved = [h for h in goal.hypotheses if is_free(x, h)]
        kept = tuple(h for h in goal.hypotheses if h not in moved)
        claim = forall(x, reduce(lambda q, p: implies(p, q), reversed(moved), goal.conclusion))
        subgoal = Goal(kept, claim, goal.theory)
        return [subgoal], lambda theorem: _MP_ALL(SPEC(x, theorem), *map(ASSUME, moved))

    return tactic


def _induct(principle: Theorem, goal: Goal) -> Outcome:
    parts = as_binary("⇒", principle.conclusion)
    instance = parts and Pattern(principle, partial(_consequent, 1)).instance(goal.conclusion)
    if not parts or not instance:
        cause = f"{plainly(principle.conclusion)} does not lead to {plainly(goal.conclusion)}"
        raise RuleError(f"INDUCT_TAC: {cause}")
    subgoals, justification = _cases(parts[0])(goal.proving(left_side(instance.conclusion)))
    return subgoals, lambda *theorems: MP(instance, justification(*theorems))


def _cases(shape: Term) -> Tactic:
    """Take off the connectives that the principle has, and not those of the property."""
    if halves := as_binary("∧", shape):
        return THENL(CONJ_TAC, list(map(_cases, halves)))
    if parts := as_quantified("∀", shape):
        return THEN(GEN_TAC, _cases(parts[1]))
    if halves := as_binary("⇒", shape):
        return THEN(DISCH_TAC, _cases(halves[1]))
    return ALL_TAC
