"""The basic tactics. Each is a rule of inference read from the bottom up.

Where a tactic takes a term it also takes text, in which names mean the goal's variables. Where it
takes a theorem it also takes a hypothesis, by its number or its name: 2, "h2" or "hp".
"""

import re
from collections.abc import Callable
from typing import cast

from derived.rewriting.matching import MATCH_MP, SPECL
from derived.rules.connectives import (
    CONJ,
    CONJUNCT1,
    CONJUNCT2,
    CONTR,
    DISJ1,
    DISJ2,
    DISJ_CASES,
    IFF_INTRO,
    NOT_ELIM,
    NOT_INTRO,
)
from derived.rules.equality import ALPHA, SYM, TRANS
from derived.rules.lemmas import trial
from derived.tactics.advice import misfit
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Justification, Outcome, Tactic
from derived.tactics.tacticals import unfold
from derived.trusted.graphs import postorder
from derived.trusted.syntax.instances import RETYPE, instance_of
from derived.trusted.syntax.locales import schematic_types
from derived.trusted.syntax.notation import SUCCESSOR
from derived.trusted.syntax.printer import plainly, written_name
from derived.trusted.syntax.terms import as_negation, free_variables, right_side
from kernel import (
    ASSUME,
    BETA,
    BOOL,
    CCONTR,
    CHOOSE,
    CUT,
    DISCH,
    EXISTS,
    EXT,
    FALSE,
    GEN,
    MP,
    REFL,
    Abs,
    App,
    FunctionType,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    as_binary,
    as_quantified,
    conjunction,
    equals,
    implies,
    neg,
)

# Closing a goal


@public_tactic
def ACCEPT_TAC(theorem: Fact) -> Tactic:
    """Close a goal with a theorem that proves it.

    >>> Proof("p ∧ q ⇒ q").apply(STRIP_TAC, ACCEPT_TAC("h2")).qed()
    ⊢ p ∧ q ⇒ q
    """

    def tactic(goal: Goal) -> Outcome:
        fact = goal.fact(theorem)
        if types := instance_of(fact.conclusion, goal.conclusion, schematic_types(fact)):
            fact = RETYPE(types, fact)
        if not alpha_equal(fact.conclusion, goal.conclusion):
            wanted, found = plainly(goal.conclusion), plainly(fact.conclusion)
            advice = "for an instance or a consequence of it, try APPLY_TAC"
            raise RuleError(f"ACCEPT_TAC: the goal is {wanted}, not {found}: {advice}")
        return [], lambda: ALPHA(goal.conclusion, fact)

    return tactic


@public_tactic
def REFL_TAC(goal: Goal) -> Outcome:
    """Close `?⊢ t = t`.

    >>> Proof("p ⇔ p").apply(REFL_TAC).qed()
    ⊢ p ⇔ p
    """
    left, right = _binary("REFL_TAC", "=", goal)
    if not alpha_equal(left, right):
        advice = "it does not compute, so rewrite first, or in a theory try EVAL_TAC"
        raise RuleError(f"REFL_TAC: the two sides of {plainly(goal.conclusion)} differ: {advice}")
    return [], lambda: ALPHA(goal.conclusion, REFL(left))


@public_tactic
def ASSUMPTION_TAC(goal: Goal) -> Outcome:
    """Close `Γ, p ?⊢ p`.

    >>> Proof("p ⇒ p").apply(DISCH_TAC, ASSUMPTION_TAC).qed()
    ⊢ p ⇒ p
    """
    for hypothesis in goal.hypotheses:
        if alpha_equal(hypothesis, goal.conclusion):
            return ACCEPT_TAC(ASSUME(hypothesis))(goal)
    raise misfit("ASSUMPTION_TAC", goal, "is not among the hypotheses")


@public_tactic
def CONTRADICTION_TAC(goal: Goal) -> Outcome:
    """Close a goal whose hypotheses have ⊥, or both p and ¬p.

    >>> Proof("p ∧ ¬p ⇒ q").apply(STRIP_TAC, CONTRADICTION_TAC).qed()
    ⊢ p ∧ ¬p ⇒ q
    """
    if FALSE in goal.hypotheses:
        return [], lambda: CONTR(goal.conclusion, ASSUME(FALSE))
    for negation in goal.hypotheses:
        for p in goal.hypotheses:
            if alpha_equal(negation, neg(p)):
                absurd = NOT_ELIM(ASSUME(negation), ASSUME(p))
                return ACCEPT_TAC(CONTR(goal.conclusion, absurd))(goal)
    advice = "to start a proof by contradiction, use CCONTR_TAC"
    raise RuleError(f"CONTRADICTION_TAC: no hypothesis is the negation of another: {advice}")


# Working on the conclusion


@public_tactic
def CONJ_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ∧ q` becomes `?⊢ p` and `?⊢ q`.

    >>> print(*Proof("p ∧ (q ∨ r)").apply(CONJ_TAC).goals, sep="; ")
    ?⊢ p; ?⊢ q ∨ r
    """
    p, q = _binary("CONJ_TAC", "∧", goal)
    return [goal.proving(p), goal.proving(q)], CONJ


@public_tactic
def DISJ1_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ∨ q` becomes `?⊢ p`.

    >>> print(*Proof("p ∨ q").apply(DISJ1_TAC).goals, sep="; ")
    ?⊢ p
    """
    p, q = _binary("DISJ1_TAC", "∨", goal)
    return [goal.proving(p)], lambda theorem: DISJ1(theorem, q)


@public_tactic
def DISJ2_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ∨ q` becomes `?⊢ q`.

    >>> print(*Proof("p ∨ q").apply(DISJ2_TAC).goals, sep="; ")
    ?⊢ q
    """
    p, q = _binary("DISJ2_TAC", "∨", goal)
    return [goal.proving(q)], lambda theorem: DISJ2(p, theorem)


@public_tactic
def DISCH_TAC(goal: Goal, name: str | None = None) -> Outcome:
    """`?⊢ p ⇒ q` becomes `p ?⊢ q`, and `?⊢ ¬p` becomes `p ?⊢ ⊥`.

    >>> print(*Proof("p ∧ q ⇒ r").apply(DISCH_TAC).goals, sep="; ")
    p ∧ q ?⊢ r
    >>> Proof("p ⇒ q ⇒ p").apply(DISCH_TAC("hp"), DISCH_TAC, ACCEPT_TAC("hp")).qed()
    ⊢ p ⇒ q ⇒ p
    """
    if denied := as_negation(goal.conclusion):
        subgoal = goal.assuming(denied, name=name).proving(FALSE)
        return [subgoal], lambda theorem: NOT_INTRO(denied, theorem)
    p, q = _binary("DISCH_TAC", "⇒", goal)
    return [goal.assuming(p, name=name).proving(q)], lambda theorem: DISCH(p, theorem)


@public_tactic
def EQ_TAC(goal: Goal) -> Outcome:
    """`?⊢ p ⇔ q` becomes `?⊢ p ⇒ q` and `?⊢ q ⇒ p`.

    >>> print(*Proof("p ⇔ ¬¬p").apply(EQ_TAC).goals, sep="; ")
    ?⊢ p ⇒ ¬¬p; ?⊢ ¬¬p ⇒ p
    """
    p, q = _binary("EQ_TAC", "=", goal)
    if p.type is not BOOL:
        raise RuleError(
            f"EQ_TAC: {plainly(p)} is not a formula: EQ_TAC is for ⇔. For =, try RW_TAC"
        )
    return [goal.proving(implies(p, q)), goal.proving(implies(q, p))], IFF_INTRO


@public_tactic
def GEN_TAC(goal: Goal, name: str | None = None) -> Outcome:
    """`?⊢ ∀x. p` becomes `?⊢ p`, with primes on x if the goal has it free already.

    >>> print(*Proof("∀n. n ≤ n").apply(GEN_TAC).goals, sep="; ")
    ?⊢ n ≤ n
    >>> print(*Proof("∀n. n ≤ n").apply(GEN_TAC("k")).goals, sep="; ")
    ?⊢ k ≤ k
    """
    x, p = _quantified("GEN_TAC", "∀", goal)
    y = goal.fresh(x) if name is None else _new_variable(goal, name, x.type)
    return [goal.proving(_instance(x, p, y))], lambda th: ALPHA(goal.conclusion, GEN(y, th))


def _new_variable(goal: Goal, name: str, kind: Type) -> Var:
    """Return a variable of the name that the user chose, unless the goal has that name."""
    if written_name(name) != name:
        raise RuleError(f'GEN_TAC: call the variable by one word like "k", and not {name!r}')
    if name in _names_in_use(goal) or Var(name, kind) is SUCCESSOR:
        raise RuleError(
            f"GEN_TAC: the goal or its theory has a {name} already: choose another name"
        )
    return Var(name, kind)


def _names_in_use(goal: Goal) -> set[str]:
    free = free_variables(conjunction([*goal.hypotheses, goal.conclusion]))
    return {x.name for x in free}.union(goal.theory.symbols if goal.theory else ())


@public_tactic
def EXISTS_TAC(witness: Term | str) -> Tactic:
    """`?⊢ ∃x. p` becomes `?⊢ p[witness/x]`.

    >>> print(*Proof("∃n. n + n = 4").apply(EXISTS_TAC("2")).goals, sep="; ")
    ?⊢ 2 + 2 = 4
    """

    def tactic(goal: Goal) -> Outcome:
        x, p = _quantified("EXISTS_TAC", "∃", goal)
        t = goal.term(witness, x.type)
        return [goal.proving(_instance(x, p, t))], lambda th: EXISTS(goal.conclusion, t, th)

    return tactic


@public_tactic
def STRIP_TAC(goal: Goal) -> Outcome:
    """Take the outermost ∀, ∧, ⇒ or ¬ off the conclusion, and take a new hypothesis apart.

    What a ¬ denies is taken apart if it has an ∃ to give a name to.

    >>> print(*STRIP_TAC(Goal((), parse("p ∧ (q ∨ r) ⇒ s")))[0], sep="; ")
    p, q ?⊢ s; p, r ?⊢ s
    >>> print(*STRIP_TAC(Goal((), parse("¬∃x : i. P x ∧ q")))[0])
    P x, q ?⊢ ⊥
    """
    denied = as_negation(goal.conclusion)
    if denied and any(as_quantified("∃", part) for part in postorder(denied, _stripped)):
        subgoals, refutation = STRIP_ASSUME_TAC(ASSUME(denied))(goal.proving(FALSE))
        return subgoals, lambda *theorems: NOT_INTRO(denied, refutation(*theorems))
    if parts := as_binary("⇒", goal.conclusion):
        p, q = parts
        subgoals, justification = STRIP_ASSUME_TAC(ASSUME(p))(goal.proving(q))
        return subgoals, lambda *theorems: DISCH(p, justification(*theorems))
    if as_quantified("∀", goal.conclusion):
        return GEN_TAC(goal)
    if as_binary("∧", goal.conclusion):
        return CONJ_TAC(goal)
    if denied:
        return DISCH_TAC(goal)
    raise misfit("STRIP_TAC", goal, "has no ∀, ∧, ⇒ or ¬ to take off")


def _stripped(fact: Term) -> tuple[Term, ...]:
    return as_binary("∧", fact) or as_binary("∨", fact) or ()


@public_tactic
def EXT_TAC(goal: Goal) -> Outcome:
    """`?⊢ f = g` becomes `?⊢ f x = g x`, for a new x. A λ is applied at once.

    >>> print(*EXT_TAC(Goal((), parse("(λn. n + 0) = f")))[0])
    ?⊢ n + 0 = f n
    """
    f, g = _binary("EXT_TAC", "=", goal)
    if not isinstance(f.type, FunctionType):
        raise RuleError(f"EXT_TAC: {plainly(f)} is not a function")
    named = [side.variable for side in (f, g) if isinstance(side, Abs)]
    x = goal.fresh(named[0] if named else Var("x", f.type.domain))
    left, right = ((BETA if isinstance(side, Abs) else REFL)(side(x)) for side in (f, g))
    subgoal = goal.proving(equals(right_side(left), right_side(right)))
    return [subgoal], lambda theorem: EXT(TRANS(TRANS(left, theorem), SYM(right)))


@public_tactic
def CCONTR_TAC(goal: Goal) -> Outcome:
    """`?⊢ p` becomes `¬p ?⊢ ⊥`.

    >>> print(*Proof("p ∨ ¬p").apply(CCONTR_TAC).goals, sep="; ")
    ¬(p ∨ ¬p) ?⊢ ⊥
    """
    p = goal.conclusion
    return [goal.assuming(neg(p)).proving(FALSE)], lambda theorem: CCONTR(p, theorem)


# Working on the hypotheses


@public_tactic
def ASSUME_TAC(theorem: Theorem) -> Tactic:
    """Add what a theorem proves to the hypotheses.

    >>> print(*Proof("q").apply(ASSUME_TAC(EXCLUDED_MIDDLE(p))).goals, sep="; ")
    p ∨ ¬p ?⊢ q
    """
    return lambda goal: ([goal.assuming(theorem.conclusion)], lambda proof: CUT([theorem], proof))


@public_tactic
def MP_TAC(theorem: Fact) -> Tactic:
    """With `⊢ p`, `?⊢ q` becomes `?⊢ p ⇒ q`.

    >>> print(*Proof("p ⇒ q").apply(DISCH_TAC, MP_TAC("h1")).goals, sep="; ")
    p ?⊢ p ⇒ q
    """

    def tactic(goal: Goal) -> Outcome:
        fact = goal.fact(theorem)
        subgoal = goal.proving(implies(fact.conclusion, goal.conclusion))
        return [subgoal], lambda implication: MP(implication, fact)

    return tactic


@public_tactic
def SPECIALISE_TAC(theorem: Fact, *arguments: Term | Fact) -> Tactic:
    """Add an instance of a fact to the hypotheses. Give a term for each ∀, and a fact for each ⇒.

    >>> goal = Goal((parse("∀x : i. P x ⇒ Q x"), parse("P (a : i)")), q)
    >>> print(*SPECIALISE_TAC("h1", "a", "h2")(goal)[0])
    ∀x : i. P x ⇒ Q x, P a, Q a ?⊢ q
    """

    def tactic(goal: Goal) -> Outcome:
        fact, left = goal.fact(theorem), list(arguments)
        while left:
            if terms := _leading_terms(goal, fact.conclusion, left):
                fact, left = SPECL(terms, fact), left[len(terms) :]
            elif not _is_fact(goal, given := left.pop(0), set()):
                raise RuleError(f"SPECIALISE_TAC: {plainly(fact.conclusion)} has no ∀ for {given}")
            elif as_negation(fact.conclusion):
                fact = NOT_ELIM(fact, goal.fact(cast(Fact, given)))
            else:
                fact = MATCH_MP(fact, goal.fact(cast(Fact, given)))
        return ASSUME_TAC(fact)(goal)

    return tactic


def _is_fact(goal: Goal, given: Term | Fact, variables: set[str]) -> bool:
    """Return whether an argument is a theorem or a hypothesis, and not one of these variables."""
    if isinstance(given, str):
        return given in set(goal.names.values()) - variables or bool(re.fullmatch(r"h\d+", given))
    return not isinstance(given, Term)


def _leading_terms(goal: Goal, formula: Term, arguments: list[Term | Fact]) -> list[Term]:
    """Read the first arguments as terms for the formula's leading ∀s, while there are both."""
    terms = []
    for given in arguments:
        if not (parts := as_quantified("∀", formula)) or _is_fact(goal, given, _names_in_use(goal)):
            break
        terms.append(goal.term(cast(Term | str, given), parts[0].type))
        formula = parts[1]
    return terms


@public_tactic
def STRIP_ASSUME_TAC(theorem: Fact) -> Tactic:
    """Assume a fact in parts: split each ∧, make a subgoal for each side of a ∨, and open each ∃.

    >>> print(*Proof("p ∨ q ⇒ r").apply(DISCH_TAC, STRIP_ASSUME_TAC("h1")).goals, sep="; ")
    p ∨ q, p ?⊢ r; p ∨ q, q ?⊢ r
    """

    def tactic(goal: Goal) -> Outcome:
        start: _Stripping = goal, (goal.fact(theorem),)
        return unfold(start, _strip_facts)

    return tactic


_Stripping = tuple[Goal, tuple[Theorem, ...]]
"""A goal, and the facts that are yet to be taken apart for it, the next one last."""


def _strip_facts(state: _Stripping) -> Goal | tuple[list[_Stripping], Justification]:
    """Take the next facts apart, as a step of `unfold`. With none left, return the goal."""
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
    states = [
        (goal.assuming(*(lemma.conclusion for lemma in plain)) if plain else goal, tuple(facts))
    ]
    return states, lambda proof: CUT(reversed(plain), proof)


@public_tactic
def SUBGOAL_TAC(formula: Term | str, name: str | None = None) -> Tactic:
    """`?⊢ q` becomes `?⊢ formula` and `formula ?⊢ q`, where the hypothesis may get a name.

    >>> print(*Proof("q").apply(SUBGOAL_TAC("p")).goals, sep="; ")
    ?⊢ p; p ?⊢ q
    """

    def tactic(goal: Goal) -> Outcome:
        p = goal.term(formula, BOOL)
        subgoals = [goal.proving(p), goal.assuming(p, name=name)]
        return subgoals, lambda proof, rest: CUT([proof], rest)

    return tactic


@public_tactic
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


def _binary(tactic: str, operator: str, goal: Goal) -> tuple[Term, Term]:
    if (parts := as_binary(operator, goal.conclusion)) is None:
        raise misfit(tactic, goal, f"is not of the form … {operator} …", operator)
    return parts


def _quantified(tactic: str, quantifier: str, goal: Goal) -> tuple[Var, Term]:
    if (parts := as_quantified(quantifier, goal.conclusion)) is None:
        raise misfit(tactic, goal, f"is not of the form {quantifier}x. …", quantifier)
    return parts


def _instance(x: Var, body: Term, t: Term) -> Term:
    """Return `body[t/x]`, in inferences that a recording leaves out."""
    if x.type is not t.type:
        raise RuleError(f"{t}, of type {t.type}, cannot stand for {x}, of type {x.type}")
    with trial():
        return body if t is x else right_side(BETA(App(Abs(x, body), t)))
