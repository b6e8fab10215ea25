"""Tactics that rewrite the conclusion, or with `at` a hypothesis."""

from contextlib import suppress

from derived.rewriting.conversions import CONV_RULE, THENC, Conversion
from derived.rewriting.rewriter import GSYM, REWRITE_CONV, rewriting_first
from derived.rules.connectives import CONTR, EQT_ELIM
from derived.rules.equality import SYM
from derived.rules.lemmas import trial
from derived.syntax.structure import split_block
from derived.tactics.basic import REFL_TAC
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Outcome, Tactic
from derived.tactics.tacticals import THEN, TRY
from derived.trusted.syntax.terms import right_side
from kernel import ASSUME, CUT, EQ_MP, FALSE, TRUE, RuleError, Theorem, as_binary


@public_tactic
def CONV_TAC(conversion: Conversion, *, at: int | str | None = None) -> Tactic:
    """Convert the conclusion. If it becomes ⊤, or the hypothesis `at` ⊥, the goal is closed.

    >>> print(*Proof("(λx. x ∧ q) p").apply(CONV_TAC(BETA)).goals, sep="; ")
    ?⊢ p ∧ q
    """

    def on_conclusion(goal: Goal) -> Outcome:
        equation = conversion(goal.conclusion)
        if right_side(equation) is TRUE:
            return [], lambda: EQT_ELIM(equation)
        return [goal.proving(right_side(equation))], lambda theorem: EQ_MP(SYM(equation), theorem)

    def on_hypothesis(goal: Goal) -> Outcome:
        place, hypotheses = goal.place(at or 0), list(goal.hypotheses)
        fact = CONV_RULE(conversion, ASSUME(hypotheses[place]))
        if fact.conclusion is FALSE:
            return [], lambda: CONTR(goal.conclusion, fact)
        hypotheses[place] = fact.conclusion
        names = goal.restated({goal.hypotheses[place]: fact.conclusion}).names
        subgoal = Goal(tuple(hypotheses), goal.conclusion, goal.theory, names)
        return [subgoal], lambda theorem: CUT([fact], theorem)

    return on_conclusion if at is None else on_hypothesis


@public_tactic
def REWRITE_TAC(
    *theorems: Fact, once: bool = False, backward: bool = False, at: int | str | None = None
) -> Tactic:
    """Rewrite as `REWRITE_CONV` does: everywhere, and until nothing changes.

    >>> print(*REWRITE_TAC("h1", at="h2")(Goal((equals(p, q), disj(p, FALSE)), r))[0])
    p ⇔ q, q ?⊢ r
    """

    def tactic(goal: Goal) -> Outcome:
        facts = [GSYM(fact) if backward else fact for fact in map(goal.fact, theorems)]
        return CONV_TAC(REWRITE_CONV(facts, once=once), at=at)(goal)

    return tactic


@public_tactic
def ASM_REWRITE_TAC(*theorems: Theorem) -> Tactic:
    """Rewrite the conclusion with the hypotheses too.

    >>> prove("p ⇒ p ∨ q", THEN(DISCH_TAC, ASM_REWRITE_TAC()))
    ⊢ p ⇒ p ∨ q
    """
    return lambda goal: REWRITE_TAC(*theorems, *map(ASSUME, goal.hypotheses))(goal)


@public_tactic
def RW_TAC(*theorems: Fact, backward: bool = False, at: int | str | None = None) -> Tactic:
    """Rewrite step by step, as Lean's `rw` does. It cannot loop, and fails if a step does nothing.

    Each theorem in turn rewrites the first subterm that it fits, and the copies of that subterm.
    If that leaves `?⊢ t = t`, the goal is closed.

    >>> goal = Goal((parse("∀m n. m + n = n + m"),), parse("a + b ≤ c + d"))
    >>> RW_TAC("h1")(goal)[0][0].conclusion
    (b : nat) + (a : nat) ≤ (c : nat) + (d : nat)
    """

    def tactic(goal: Goal) -> Outcome:
        facts = [GSYM(fact) if backward else fact for fact in map(goal.fact, theorems)]
        rewrite = CONV_TAC(THENC(*map(rewriting_first, facts)), at=at)
        try:
            return THEN(rewrite, TRY(REFL_TAC))(goal)
        except RuleError as error:
            raise RuleError(f"RW_TAC: {error}{_advice(goal, facts, at)}") from None

    return tactic


def _advice(goal: Goal, facts: list[Theorem], at: int | str | None) -> str:
    """Return advice for a failed RW_TAC, if the facts fit backwards or are implications."""
    with suppress(RuleError), trial():
        CONV_TAC(THENC(*(rewriting_first(GSYM(fact)) for fact in facts)), at=at)(goal)
        return ": it fits from right to left, with backward=True"
    if any(as_binary("⇒", split_block("∀", fact.conclusion)[1]) for fact in facts):
        return ": for an implication, try APPLY_TAC or SPECIALISE_TAC"
    return ""
