"""Rewriting with theorems, from left to right."""

from collections.abc import Callable, Iterable, Iterator
from typing import cast

from derived.advice.arguments import checked
from derived.rewriting.conversions import (
    CONV_RULE,
    THENC,
    Conversion,
    ReadingConversion,
    Traversal,
    everywhere,
    taking_text,
)
from derived.rewriting.guards import UNFOLD_GUARDED
from derived.rewriting.matching import SPEC_ALL
from derived.rewriting.rules import (
    Rule,
    RuleIndex,
    TermOrder,
    built_in,
    equations_in,
    logical_rules,
)
from derived.rewriting.sorting import Sorter
from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2
from derived.rules.equality import SYM
from derived.rules.lemmas import trial
from derived.rules.text import public_rule
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import expect_binary, right_side
from derived.trusted.trampoline import run
from kernel import (
    BETA,
    GEN,
    REFL,
    SPEC,
    Abs,
    App,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_binary,
    as_quantified,
    is_free,
    variant,
)


@checked
def REWR_CONV(theorem: Theorem) -> ReadingConversion:
    """Rewrite a whole term, once, with the equation `⊢ l = r`.

    >>> REWR_CONV(TAUT(parse("p ∧ q ⇔ q ∧ p")))(parse("a ∧ ¬b"))
    ⊢ a ∧ ¬b ⇔ ¬b ∧ a
    """
    rule = Rule(SPEC_ALL(theorem))

    @taking_text
    def convert(term: Term) -> Theorem:
        if (equation := rule(term)) is None:
            raise RuleError(f"REWR_CONV: {term} is not an instance of {rule.left}")
        return equation

    return convert


@checked
def REWRITE_CONV(theorems: Iterable[Theorem] = (), *, once: bool = False) -> ReadingConversion:
    """Rewrite everywhere with the theorems, with β, and with the laws of ⊤ and ⊥.

    `⊢ p` counts as `p ⇔ ⊤`, `⊢ ¬p` as `p ⇔ ⊥`, and a conjunction as its parts. With `once`, only
    the theorems are used, on the outermost subterms that they fit. Without it, a rule that only
    permutes its variables, such as `p ∧ q ⇔ q ∧ p`, is used where it brings the term into order.

    >>> REWRITE_CONV([ASSUME(neg(p))])(parse("p ∨ q ∧ ¬p"))
    ¬p ⊢ p ∨ q ∧ ¬p ⇔ q
    """
    every = [rule for theorem in theorems for rule in map(Rule, equations_in(theorem))]
    every += () if once else logical_rules()
    index, precedes = RuleIndex(every), TermOrder().precedes

    def attempt(term: Term) -> Theorem | None:
        for rule in index[term]:
            equation = rule(term)
            if equation and rule.guarded and not once:
                equation = UNFOLD_GUARDED(term, equation, convert)
            if equation and (once or not rule.permutes or precedes(right_side(equation), term)):
                return equation
        return None if once else built_in(term)

    convert = everywhere(attempt, once=once)
    if once or not (sorters := list(_sorters(every, precedes))):
        return convert

    def sort(term: Term) -> Theorem | None:
        return next(filter(None, (sorter.SORT(term, convert) for sorter in sorters)), None)

    return THENC(everywhere(sort, once=True), convert)


@public_rule
def REWRITE_RULE(theorems: Iterable[Theorem], theorem: Theorem) -> Theorem:
    """Rewrite a theorem's conclusion.

    >>> REWRITE_RULE([ASSUME(neg(p))], ASSUME(disj(p, q)))
    p ∨ q, ¬p ⊢ q
    """
    return CONV_RULE(REWRITE_CONV(theorems), theorem)


@public_rule
def GSYM(theorem: Theorem) -> Theorem:
    """Reverse each equation of a theorem, under its ∀s and ∧s, so as to rewrite backwards.

    >>> GSYM(ASSUME(parse("∀n. n + 0 = n"))).conclusion
    ∀n : nat. n = n + 0
    """
    if as_binary("∧", theorem.conclusion):
        return CONJ(GSYM(CONJUNCT1(theorem)), GSYM(CONJUNCT2(theorem)))
    if parts := as_quantified("∀", theorem.conclusion):
        x = parts[0]
        if any(is_free(x, hypothesis) for hypothesis in theorem.hypotheses):
            x = variant(x, theorem.conclusion, *theorem.hypotheses)
        return GEN(x, GSYM(SPEC(x, theorem)))
    expect_binary("GSYM", "=", theorem.conclusion)
    return SYM(theorem)


def rewriting_first(theorem: Theorem) -> Conversion:
    """Return a conversion that rewrites the first subterm that the theorem fits, and its copies."""
    rules = list(map(Rule, equations_in(theorem)))

    def convert(whole: Term) -> Theorem:
        chosen: list[Term] = []

        def attempt(term: Term) -> Theorem | None:
            if chosen and not alpha_equal(term, chosen[0]):
                return None
            equation = next(filter(None, (rule(term) for rule in rules)), None)
            chosen.extend([term] if equation else [])
            return equation

        equation = everywhere(attempt, once=True)(whole)
        if right_side(equation) is whole:
            wanted = " or ".join(plainly(rule.left) for rule in rules)
            raise RuleError(f"nothing in {plainly(whole)} has the form {wanted or '⊤'}")
        return equation

    return convert


def _sorters(rules: list[Rule], precedes: Callable[[Term, Term], bool]) -> Iterator[Sorter]:
    """Yield a sorter for each operator that the rules associate, commute and left-commute."""

    def rule_for(left: Term, right: Term) -> Conversion | None:
        with trial():
            fitting = (r for r in rules if (equation := r(left)) and right_side(equation) is right)
            return cast(Conversion | None, next(fitting, None))

    for rule in rules:
        match rule.left:
            case App(App(f, Var() as x), Var() as y) if (
                rule.permutes and x.type is y.type is rule.left.type
            ):
                a, b, c = (Var(f"any {name}", x.type) for name in "abc")
                associate = rule_for(f(f(a, b), c), f(a, f(b, c)))
                commute = rule_for(f(a, b), f(b, a))
                if associate and commute and rule_for(f(a, f(b, c)), f(b, f(a, c))):
                    yield Sorter(f, associate, commute, precedes)


def by_rules_alone(theorems: Iterable[Theorem]) -> Conversion:
    """Return a conversion that rewrites with the theorems and β, but with no law of logic."""
    index = RuleIndex(rule for theorem in theorems for rule in map(Rule, equations_in(theorem)))

    def attempt(term: Term) -> Theorem | None:
        if isinstance(term, App) and isinstance(term.function, Abs):
            return BETA(term)
        return next(filter(None, (rule(term) for rule in index[term])), None)

    done: dict[Term, Theorem | None] = {}  # shared, since the terms to convert have common parts
    return lambda term: run(Traversal(attempt, False, done).visit(term)) or REFL(term)
