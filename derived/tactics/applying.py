"""The tactic that uses a theorem backwards, by matching what it concludes with the goal."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce

from derived.rewriting.matching import SPEC_ALL, Pattern
from derived.rewriting.rules import consequent
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import CONJUNCT1, CONJUNCT2, NOT_ELIM, UNDISCH, discharge_all
from derived.rules.quantifiers import BIND_HYPOTHESIS
from derived.syntax.structure import split_block
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Outcome, Tactic
from derived.trusted.builders import block, quantified
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import as_negation, free_in_order, operands
from kernel import (
    ASSUME,
    CUT,
    MP,
    SPEC,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    conjunction,
    is_free,
    occurring,
)


@public_tactic
def APPLY_TAC(theorem: Fact) -> Tactic:
    """Reduce a goal that is an instance of q to that instance of p, by `⊢ ∀x…. p ⇒ q`.

    `⊢ ¬p` counts as `⊢ p ⇒ ⊥`, and `⊢ p1 ⇒ p2 ⇒ q` gives two subgoals. If the goal is an instance
    of the theorem itself, it is closed. Of a conjunction, the first part that fits is used. A
    variable that only p has is left for you to choose:

    >>> transitivity = ASSUME(parse("∀x y z. x ≤ y ∧ y ≤ z ⇒ x ≤ z"))
    >>> print(*APPLY_TAC(transitivity)(Goal((), parse("a ≤ b")))[0])
    ?⊢ ∃y : nat. a ≤ y ∧ y ≤ b
    """

    def tactic(goal: Goal) -> Outcome:
        fact = goal.fact(theorem)
        for count, reading in _readings(fact):
            pattern = Pattern(reading, partial(consequent, count))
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
                return list(map(goal.proving, premises)), partial(MP_ALL, plain)
            chosen: list[Var] = []
            for x in unknown:
                chosen.append(goal.fresh(found.retyped(x), *reading.hypotheses, *chosen))
            found.terms.update(zip(unknown, chosen, strict=True))
            return _choosing(goal, chosen, count, found.INSTANTIATE(reading))
        cause = f"{plainly(fact.conclusion)} does not lead to {plainly(goal.conclusion)}"
        if as_binary("=", split_block("∀", fact.conclusion)[1]):
            cause += ": to use an equation inside the goal, try RW_TAC"
        elif as_binary("⇒", split_block("∀", fact.conclusion)[1]):
            cause += ": APPLY_TAC works back from the goal. To go forwards, try SPECIALISE_TAC"
        raise RuleError(f"APPLY_TAC: {cause}")

    return tactic


def _readings(theorem: Theorem) -> Iterator[tuple[int, Theorem]]:
    """Yield each way to read the theorem as `⊢ p1 ⇒ … ⇒ pn ⇒ q`, with its n.

    Inner ∀s are dropped.
    """
    premises: list[Term] = []
    while True:
        general, theorem = theorem, SPEC_ALL(theorem)
        for last in dict.fromkeys([theorem, general]):
            yield len(premises), discharge_all(premises, last)
        if denied := as_negation(theorem.conclusion):
            premises.append(denied)
            theorem = NOT_ELIM(theorem, ASSUME(denied))
        elif parts := as_binary("⇒", theorem.conclusion):
            premises.append(parts[0])
            theorem = UNDISCH(theorem)
        else:
            break
    if not premises and as_binary("∧", theorem.conclusion):  # such as the rules of a predicate
        yield from _readings(CONJUNCT1(theorem))
        yield from _readings(CONJUNCT2(theorem))


def MP_ALL(implication: Theorem, *antecedents: Theorem) -> Theorem:
    """From `⊢ p1 ⇒ … ⇒ pn ⇒ q` and each `⊢ pk`, derive `⊢ q`."""
    return reduce(MP, antecedents, implication)


def SPEC_EACH(terms: Sequence[Term], theorem: Theorem) -> Theorem:
    """From `⊢ ∀x1 … xn. p`, derive `⊢ p[t1/x1, …, tn/xn]`."""
    return reduce(lambda th, t: SPEC(t, th), terms, theorem)


def _premises(count: int, term: Term) -> list[Term]:
    return operands("⇒", term)[:count]


def _choosing(goal: Goal, variables: list[Var], count: int, implication: Theorem) -> Outcome:
    """Reduce the goal to one: that the premises hold for some values of the variables."""
    body = conjunction(_premises(count, implication.conclusion))
    prefix = block("∃", [x for x in variables if is_free(x, body)])

    def justification(existence: Theorem) -> Theorem:
        premises = Conjuncts(ASSUME(body), count)
        theorem = MP_ALL(implication, *(premises[k] for k in range(count)))
        return CUT([existence], BIND_HYPOTHESIS(prefix, body, theorem))

    return [goal.proving(quantified(prefix, body))], justification
