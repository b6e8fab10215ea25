"""Computation, simplification and arithmetic, as tactics."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from derived.advice.arguments import checked
from derived.arithmetic.decision import DECIDE, UnprovedError, standard_symbols
from derived.automation.auto import Auto, repeated, stripped_goal, stripped_hypothesis
from derived.automation.quickcheck import refuted
from derived.automation.simplifier import Knowledge, Simplifier
from derived.tactics.advice import meaningless
from derived.tactics.calling import public_tactic
from derived.tactics.goals import Fact, Goal, Outcome, Tactic
from derived.tactics.rewriting import CONV_TAC
from derived.theories.instances import predicate_of
from derived.theories.theory import Theory
from derived.trusted.syntax.locales import show_under
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import as_negation, right_side, spine
from kernel import ASSUME, FALSE, RuleError, Term, Theorem, Var, as_binary


@contextmanager
def _named(tactic: str) -> Iterator[None]:
    """Put the tactic's name before the message of any `RuleError` in the block."""
    try:
        yield
    except RuleError as error:
        raise RuleError(f"{tactic}: {error}") from None


@checked
def EVAL(theory: Theory, term: Term | str) -> Theorem:
    """Compute a term by the theory's definitions.

    >>> N = naturals()
    >>> fib = N.define("fib 0 = 0", "fib 1 = 1", "fib (S (S n)) = fib (S n) + fib n")
    >>> EVAL(N, "fib 20")
    Peano ⊢ fib 20 = 6765
    """
    return show_under(theory, Simplifier(Knowledge(theory)).SIMPLIFY(theory.parse(term)))


@public_tactic
def EVAL_TAC(goal: Goal) -> Outcome:
    """Compute the conclusion by the definitions. That closes a true goal with no variables.

    >>> naturals().prove("100 * 100 = 9999 + 1", EVAL_TAC)
    Peano ⊢ 100 * 100 = 9999 + 1
    """
    evaluate = Simplifier(Knowledge(goal.theory)).SIMPLIFY
    subgoals, justification = CONV_TAC(evaluate)(goal)
    if subgoals and subgoals[0].conclusion is FALSE and not goal.hypotheses:
        sides = as_binary("=", goal.conclusion) or ()
        values = " and ".join(plainly(right_side(evaluate(side))) for side in sides)
        cause = f", for its sides come to {values}" if sides else ""
        raise RuleError(f"EVAL_TAC: {plainly(goal.conclusion)} is false{cause}")
    if list(subgoals) == [goal] and (advice := meaningless(goal) or _on_predicates(goal)):
        raise RuleError(f"EVAL_TAC: there is nothing to compute{advice}")
    return subgoals, justification


def _on_predicates(goal: Goal) -> str:
    """Return advice if the goal is about an inductive predicate, and otherwise ""."""
    head = spine(as_negation(goal.conclusion) or goal.conclusion)[0]
    if not predicate_of(goal.theory, head):
        return ""
    name = plainly(head)
    return f". {name} is inductive: give its rules to AUTO_TAC or APPLY_TAC, or use INVERSION_TAC"


@public_tactic
def SIMP_TAC(*theorems: Fact, at: int | str | None = None) -> Tactic:
    """Simplify the conclusion, or the hypothesis `at`, by rewriting.

    The rules are these theorems, the other hypotheses, the theory's definitions, and the laws of
    constructors, `if` and numerals. An implication applies where its premises can be shown.

    >>> N = naturals()
    >>> double = N.define("double 0 = 0", "double (S n) = S (S (double n))")
    >>> N.prove("∀n. double n = n + n", THEN(INDUCT_TAC, SIMP_TAC))
    Peano ⊢ ∀n : nat. double n = n + n
    """

    def tactic(goal: Goal) -> Outcome:
        facts, place = list(map(goal.fact, theorems)), None if at is None else goal.place(at)
        others = [ASSUME(h) for k, h in enumerate(goal.hypotheses) if k != place]
        with _named("SIMP_TAC"):
            return CONV_TAC(Simplifier(Knowledge(goal.theory), facts, others).SIMPLIFY, at=at)(goal)

    return tactic


@public_tactic
def AUTO_TAC(*theorems: Fact) -> Tactic:
    """Do the routine part of a proof, with these theorems. What it cannot close, it leaves.

    It takes connectives apart, simplifies as `SIMP_TAC` does, splits on each `if`, and tries
    `ARITH_TAC`. It also splits variables by their constructors, if that closes the goal. It does no
    induction, and invents no witness.

    >>> N = naturals()
    >>> larger = N.define("max m n = if m ≤ n then n else m")
    >>> N.prove("∀m n. max m n = max n m", AUTO_TAC)
    Peano ⊢ ∀m n : nat. max m n = max n m
    """

    def tactic(goal: Goal) -> Outcome:
        facts = list(map(goal.fact, theorems))
        with _named("AUTO_TAC"):
            return Auto(Knowledge(goal.theory), facts).all_moves(goal)

    return tactic


@public_tactic
def ARITH_TAC(*theorems: Fact) -> Tactic:
    """Close a goal that follows by linear arithmetic, from the hypotheses and these theorems.

    It knows numerals, + * - / % = ≤ < ≥ >, `if` and the connectives. Products are multiplied out,
    and any other subterm is an atom. A false goal gets a counterexample if there is a small one.

    >>> N = naturals()
    >>> N.prove("∀a b. (a + b) * (a + b) = a * a + 2 * a * b + b * b", ARITH_TAC)
    Peano ⊢ ∀a b : nat. (a + b) * (a + b) = a * a + 2 * a * b + b * b
    >>> N.prove("∀m n. m - n + n = m", ARITH_TAC)
    Traceback (most recent call last):
    kernel.errors.RuleError: ARITH_TAC: the goal is false where m = 0, n = 1
    """

    def tactic(whole: Goal) -> Outcome:
        if not standard_symbols(whole.theory):
            cause = "the goal's theory does not have + * and ≤ as `naturals()` defines them"
            raise RuleError(f"ARITH_TAC: {cause}: state the goal with `naturals().prove`")
        facts = list(map(whole.fact, theorems))

        def decide(goal: Goal) -> Outcome:
            try:
                theorem = DECIDE(
                    goal.conclusion, [*facts, *map(ASSUME, goal.hypotheses)], goal.theory
                )
            except UnprovedError as error:
                raise RuleError(_why_not(goal, error)) from None
            return [], lambda: theorem

        with _named("ARITH_TAC"):
            return repeated(
                whole, [stripped_goal, partial(stripped_hypothesis, branching=False), decide]
            )

    return tactic


def _why_not(goal: Goal, error: UnprovedError) -> str:
    """Return why ARITH_TAC failed: a counterexample, or a term that it took for an atom."""
    hint = {x: value for x, value in error.values.items() if isinstance(x, Var)}
    if where := refuted(goal, hint):
        return f"the goal is false {where}"
    if error.cause:
        return error.cause
    known = standard_symbols(goal.theory)
    atoms = [t for t in error.values if not isinstance(t, Var) and spine(t)[0] not in known]
    advice = "try AUTO_TAC or INDUCT_TAC, or give it an instance of a lemma"
    if atoms:
        return f"the goal does not follow with `{plainly(atoms[0])}` as an atom: {advice}"
    cause = "a product of variables is an atom to it, and so is an inner ∀ or ∃"
    return f"the goal does not follow, for {cause}: {advice}"
