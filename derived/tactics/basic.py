"""The basic tactics. Each is a rule of inference read from the bottom up.

Where a tactic takes a term it also takes text, in which names mean the goal's variables.
"""

from collections.abc import Callable

from derived.rewriting.conversions import Conversion
from derived.rewriting.matching import SPEC_ALL, match, schematic
from derived.rewriting.rewriter import REWRITE_CONV
from derived.rules.connectives import (
    CONJ,
    CONJUNCT1,
    CONJUNCT2,
    CONTR,
    DISJ1,
    DISJ2,
    DISJ_CASES,
    EQT_ELIM,
    EXCLUDED_MIDDLE,
    IFF_INTRO,
    NOT_ELIM,
    NOT_INTRO,
)
from derived.rules.equality import ALPHA, SYM
from derived.runtime.arguments import checked
from derived.syntax.terms import as_negation, expect_binary, right_side
from derived.tactics.goals import Goal, Justification, Outcome, Tactic
from derived.tactics.tacticals import ORELSE, unfold
from kernel import (
    ASSUME,
    BETA,
    BOOL,
    CCONTR,
    CHOOSE,
    CUT,
    DISCH,
    EQ_MP,
    EXISTS,
    FALSE,
    GEN,
    INST,
    MP,
    TRUE,
    Abs,
    App,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_binary,
    as_quantified,
    implies,
    neg,
)

# Closing a goal


@checked
def ACCEPT_TAC(theorem: Theorem) -> Tactic:
    """Close a goal with a theorem that proves it."""

    def tactic(goal: Goal) -> Outcome:
        if not alpha_equal(theorem.conclusion, goal.conclusion):
            raise RuleError(f"ACCEPT_TAC: the goal is {goal.conclusion}, not {theorem.conclusion}")
        return [], lambda: ALPHA(goal.conclusion, theorem)

    return tactic


@checked
def ASSUMPTION_TAC(goal: Goal) -> Outcome:
    """Close `Γ, p ?⊢ p`."""
    for hypothesis in goal.hypotheses:
        if alpha_equal(hypothesis, goal.conclusion):
            return ACCEPT_TAC(ASSUME(hypothesis))(goal)
    raise RuleError(f"ASSUMPTION_TAC: {goal.conclusion} is not among the hypotheses")


@checked
def CONTRADICTION_TAC(goal: Goal) -> Outcome:
    """Close a goal whose hypotheses have ⊥, or both p and ¬p."""
    if FALSE in goal.hypotheses:
        return [], lambda: CONTR(goal.conclusion, ASSUME(FALSE))
    for negation in goal.hypotheses:
        for p in goal.hypotheses:
            if alpha_equal(negation, neg(p)):
                absurd = NOT_ELIM(ASSUME(negation), ASSUME(p))
                return ACCEPT_TAC(CONTR(goal.conclusion, absurd))(goal)
    raise RuleError("CONTRADICTION_TAC: no hypothesis is the negation of another")


# Working on the conclusion


@checked
def CONJ_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ∧ q` becomes `?⊢ p` and `?⊢ q`."""
    p, q = expect_binary("CONJ_TAC", "∧", goal.conclusion)
    return [goal.proving(p), goal.proving(q)], CONJ


@checked
def DISJ1_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ∨ q` becomes `?⊢ p`."""
    p, q = expect_binary("DISJ1_TAC", "∨", goal.conclusion)
    return [goal.proving(p)], lambda theorem: DISJ1(theorem, q)


@checked
def DISJ2_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ∨ q` becomes `?⊢ q`."""
    p, q = expect_binary("DISJ2_TAC", "∨", goal.conclusion)
    return [goal.proving(q)], lambda theorem: DISJ2(p, theorem)


@checked
def DISCH_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ⇒ q` becomes `p ?⊢ q`, and `?⊢ ¬p` becomes `p ?⊢ ⊥`."""
    if denied := as_negation(goal.conclusion):
        return [goal.assuming(denied).proving(FALSE)], lambda theorem: NOT_INTRO(denied, theorem)
    p, q = expect_binary("DISCH_TAC", "⇒", goal.conclusion)
    return [goal.assuming(p).proving(q)], lambda theorem: DISCH(p, theorem)


@checked
def EQ_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ⇔ q` becomes `?⊢ p ⇒ q` and `?⊢ q ⇒ p`."""
    p, q = expect_binary("EQ_TAC", "=", goal.conclusion)
    if p.type is not BOOL:
        raise RuleError(f"EQ_TAC: {p} is not a formula")
    return [goal.proving(implies(p, q)), goal.proving(implies(q, p))], IFF_INTRO


@checked
def GEN_TAC(goal: Goal) -> Outcome:
    """`?⊢ ∀x. p` becomes `?⊢ p`, with primes on x if the goal has it free already."""
    x, p = _quantified("GEN_TAC", "∀", goal.conclusion)
    y = goal.fresh(x)
    return [goal.proving(_instance(x, p, y))], lambda th: ALPHA(goal.conclusion, GEN(y, th))


@checked
def EXISTS_TAC(witness: Term | str) -> Tactic:
    """`?⊢ ∃x. p` becomes `?⊢ p[witness/x]`."""

    def tactic(goal: Goal) -> Outcome:
        x, p = _quantified("EXISTS_TAC", "∃", goal.conclusion)
        t = goal.term(witness)
        if isinstance(witness, str) and isinstance(t, Var) and t is goal.fresh(t):
            t = Var(t.name, x.type)  # a new name stands for anything of the right type
        return [goal.proving(_instance(x, p, t))], lambda th: EXISTS(goal.conclusion, t, th)

    return tactic


@checked
def STRIP_TAC(goal: Goal) -> Outcome:
    """Take the outermost ∀, ∧, ⇒ or ¬ off the conclusion, and take a new hypothesis apart.

    >>> STRIP_TAC(Goal((), parse("p ∧ (q ∨ r) ⇒ s")))[0]
    [p, q ?⊢ s, p, r ?⊢ s]
    """
    if parts := as_binary("⇒", goal.conclusion):
        p, q = parts
        subgoals, justification = STRIP_ASSUME_TAC(ASSUME(p))(goal.proving(q))
        return subgoals, lambda *theorems: DISCH(p, justification(*theorems))
    return ORELSE(GEN_TAC, CONJ_TAC, DISCH_TAC)(goal)


@checked
def CCONTR_TAC(goal: Goal) -> Outcome:
    """`?⊢ p` becomes `¬p ?⊢ ⊥`."""
    p = goal.conclusion
    return [goal.assuming(neg(p)).proving(FALSE)], lambda theorem: CCONTR(p, theorem)


@checked
def APPLY_TAC(theorem: Theorem) -> Tactic:
    """With `⊢ ∀x…. p ⇒ q`, a goal that is an instance of q becomes that instance of p.

    `⊢ ¬p` counts as `⊢ p ⇒ ⊥`. If the goal is an instance of the theorem itself, it is closed.
    """
    rule = SPEC_ALL(theorem)
    if denied := as_negation(rule.conclusion):
        implication = DISCH(denied, NOT_ELIM(rule, ASSUME(denied)))
    else:
        implication = rule

    def tactic(goal: Goal) -> Outcome:
        if (found := match(rule.conclusion, goal.conclusion, schematic(rule))) is not None:
            return ACCEPT_TAC(INST(found, rule))(goal)
        parts = as_binary("⇒", implication.conclusion)
        if not parts or (found := match(parts[1], goal.conclusion, schematic(rule))) is None:
            raise RuleError(f"APPLY_TAC: {theorem.conclusion} does not lead to {goal.conclusion}")
        instance = INST(found, implication)
        needed, _ = expect_binary("APPLY_TAC", "⇒", instance.conclusion)
        return [goal.proving(needed)], lambda antecedent: MP(instance, antecedent)

    return tactic


@checked
def CONV_TAC(conversion: Conversion) -> Tactic:
    """Convert the conclusion. If it becomes ⊤, the goal is closed."""

    def tactic(goal: Goal) -> Outcome:
        equation = conversion(goal.conclusion)
        if right_side(equation) is TRUE:
            return [], lambda: EQT_ELIM(equation)
        return [goal.proving(right_side(equation))], lambda theorem: EQ_MP(SYM(equation), theorem)

    return tactic


@checked
def REWRITE_TAC(*theorems: Theorem, once: bool = False) -> Tactic:
    """Rewrite the conclusion as `REWRITE_CONV` does."""
    return CONV_TAC(REWRITE_CONV(theorems, once=once))


@checked
def ASM_REWRITE_TAC(*theorems: Theorem) -> Tactic:
    """Rewrite the conclusion with the hypotheses too.

    >>> prove("p ⇒ p ∨ q", THEN(DISCH_TAC, ASM_REWRITE_TAC()))
    ⊢ p ⇒ p ∨ q
    """
    return lambda goal: REWRITE_TAC(*theorems, *map(ASSUME, goal.hypotheses))(goal)


# Working on the hypotheses


@checked
def ASSUME_TAC(theorem: Theorem) -> Tactic:
    """Add what a theorem proves to the hypotheses."""
    return lambda goal: ([goal.assuming(theorem.conclusion)], lambda proof: CUT([theorem], proof))


@checked
def STRIP_ASSUME_TAC(theorem: Theorem) -> Tactic:
    """ASSUME_TAC, with each ∧ split, a subgoal for each side of a ∨, and a name for each ∃."""
    facts: tuple[Theorem, ...] = (theorem,)
    return lambda goal: unfold((goal, facts), _strip_facts)


_Stripping = tuple[Goal, tuple[Theorem, ...]]
"""A goal, and the facts that are yet to be taken apart for it, the next one last."""


def _strip_facts(state: _Stripping) -> Goal | tuple[list[_Stripping], Justification]:
    goal, facts = state[0], list(state[1])
    if not facts:
        return goal
    if cases := as_binary("∨", fact := (theorem := facts.pop()).conclusion):
        states = [(goal, (*facts, ASSUME(case))) for case in cases]
        return states, lambda left, right: DISJ_CASES(theorem, left, right)
    if parts := as_quantified("∃", fact):
        y = goal.fresh(parts[0], fact, *theorem.hypotheses)
        states = [(goal, (*facts, ASSUME(_instance(*parts, y))))]
        return states, lambda proof: CHOOSE(y, theorem, proof)
    facts.append(theorem)
    plain = []
    while facts and not (as_binary("∨", fact := facts[-1].conclusion) or as_quantified("∃", fact)):
        top = facts.pop()
        if as_binary("∧", fact):
            facts += CONJUNCT2(top), CONJUNCT1(top)
        else:
            plain.append(top)
    hypotheses = dict.fromkeys((*goal.hypotheses, *(lemma.conclusion for lemma in plain)))
    states = [(Goal(tuple(hypotheses), goal.conclusion), tuple(facts))]
    return states, lambda proof: CUT(reversed(plain), proof)


@checked
def CASES_TAC(formula: Term | str) -> Tactic:
    """`?⊢ q` becomes `formula ?⊢ q` and `¬formula ?⊢ q`."""

    def tactic(goal: Goal) -> Outcome:
        p = goal.term(formula)
        subgoals = [goal.assuming(p), goal.assuming(neg(p))]
        return subgoals, lambda true, false: DISJ_CASES(EXCLUDED_MIDDLE(p), true, false)

    return tactic


@checked
def SUBGOAL_TAC(formula: Term | str) -> Tactic:
    """`?⊢ q` becomes `?⊢ formula` and `formula ?⊢ q`."""

    def tactic(goal: Goal) -> Outcome:
        p = goal.term(formula)
        return [goal.proving(p), goal.assuming(p)], lambda proof, rest: CUT([proof], rest)

    return tactic


@checked
def RULE_TAC(procedure: Callable[[Term], Theorem]) -> Tactic:
    """Close `h1, …, hn ?⊢ p` with a decision procedure that proves `h1 ⇒ … ⇒ hn ⇒ p`.

    >>> prove(Goal((p,), disj(p, q)), RULE_TAC(TAUT))
    p ⊢ p ∨ q
    """

    def tactic(goal: Goal) -> Outcome:
        claim = goal.conclusion
        for hypothesis in reversed(goal.hypotheses):
            claim = implies(hypothesis, claim)
        theorem = procedure(claim)
        if theorem.conclusion is not claim:
            raise RuleError(f"{goal} is not proved: the procedure gives {theorem}")
        for hypothesis in goal.hypotheses:
            theorem = MP(theorem, ASSUME(hypothesis))
        return ACCEPT_TAC(theorem)(goal)

    return tactic


def _quantified(tactic: str, quantifier: str, term: Term) -> tuple[Var, Term]:
    if (parts := as_quantified(quantifier, term)) is None:
        raise RuleError(f"{tactic}: {term} is not of the form {quantifier}x. …")
    return parts


def _instance(x: Var, body: Term, t: Term) -> Term:
    if x.type is not t.type:
        raise RuleError(f"{t}, of type {t.type}, cannot stand for {x}, of type {x.type}")
    return right_side(BETA(App(Abs(x, body), t)))
