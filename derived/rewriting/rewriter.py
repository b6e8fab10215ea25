"""Rewriting with theorems, from left to right."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import cast

from derived.rewriting.conversions import (
    CONV_RULE,
    THENC,
    Conversion,
    ReadingConversion,
    everywhere,
)
from derived.rewriting.matching import SPEC_ALL, Match, Pattern, left_side
from derived.rewriting.sorting import Sorter
from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2, EQF_INTRO, EQT_INTRO, LIST_CONJ
from derived.rules.equality import SYM, TRANS
from derived.rules.lemmas import lemma, trial
from derived.rules.tableau import TAUT
from derived.rules.text import public_rule, read
from derived.runtime.arguments import checked
from derived.runtime.graphs import postorder
from derived.syntax.parser import parse
from derived.syntax.printer import plainly
from derived.syntax.terms import as_negation, expect_binary, right_side, spine
from kernel import (
    ASSUME,
    BETA,
    CHOOSE,
    DEDUCT_ANTISYM,
    EXISTS,
    GEN,
    REFL,
    SPEC,
    TRUE,
    Abs,
    App,
    Const,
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

_LAWS = """
    ¬⊤ ⇔ ⊥;  ¬⊥ ⇔ ⊤;  ¬¬p ⇔ p;
    ⊤ ∧ p ⇔ p;  p ∧ ⊤ ⇔ p;  ⊥ ∧ p ⇔ ⊥;  p ∧ ⊥ ⇔ ⊥;  p ∧ p ⇔ p;
    ⊤ ∨ p ⇔ ⊤;  p ∨ ⊤ ⇔ ⊤;  ⊥ ∨ p ⇔ p;  p ∨ ⊥ ⇔ p;  p ∨ p ⇔ p;
    ⊤ ⇒ p ⇔ p;  p ⇒ ⊤ ⇔ ⊤;  ⊥ ⇒ p ⇔ ⊤;  p ⇒ ⊥ ⇔ ¬p;  p ⇒ p ⇔ ⊤;
    (⊤ ⇔ p) ⇔ p;  (p ⇔ ⊤) ⇔ p;  (⊥ ⇔ p) ⇔ ¬p;  (p ⇔ ⊥) ⇔ ¬p;
    (if ⊤ then p else q) ⇔ p;  (if ⊥ then p else q) ⇔ q
"""


@checked
def REWR_CONV(theorem: Theorem) -> ReadingConversion:
    """Rewrite a whole term, once, with the equation `⊢ l = r`.

    >>> REWR_CONV(TAUT(parse("p ∧ q ⇔ q ∧ p")))(parse("a ∧ ¬b"))
    ⊢ a ∧ ¬b ⇔ ¬b ∧ a
    """
    rule = _Rule(SPEC_ALL(theorem))

    def convert(term: Term | str) -> Theorem:
        if (equation := rule(read(term, ()))) is None:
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
    rules: dict[str | None, list[_Rule]] = defaultdict(list)
    for theorem in theorems if once else (*theorems, _laws()):
        for rule in map(_Rule, _equations(theorem)):
            rules[_head(rule.left)].append(rule)

    precedes = _Order().precedes

    def attempt(term: Term) -> Theorem | None:
        head = _head(term)
        for rule in rules[head] + (rules[None] if head else []):
            equation = rule(term)
            if equation and (once or not rule.permutes or precedes(right_side(equation), term)):
                return equation
        return None if once else _built_in(term)

    convert = everywhere(attempt, once=once)
    if once or not (sorters := list(_sorters([*chain(*rules.values())], precedes))):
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
    """Turn round each equation of a theorem, under its ∀s and ∧s, so as to rewrite backwards.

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
    """Find the first subterm that the theorem rewrites, and rewrite just the copies of that one."""
    rules = list(map(_Rule, _equations(theorem)))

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


class _Rule:
    def __init__(self, equation: Theorem) -> None:
        self.left, right = expect_binary("REWR_CONV", "=", equation.conclusion)
        self._pattern = Pattern(equation, left_side)
        variables = self._pattern.variables
        self.permutes = all(
            (found := Match(variables)).extend(*sides) and set(found.terms.values()) <= variables
            for sides in ((self.left, right), (right, self.left))
        )

    def __call__(self, term: Term) -> Theorem | None:
        if (equation := self._pattern.instance(term)) is None:
            return None
        return TRANS(REFL(term), equation) if term.has_binder else equation  # its own bound names


class _Order:
    """A Knuth-Bendix order: by size, and then by the first part that differs."""

    def __init__(self) -> None:
        self._sizes: dict[Term, int] = {}

    def precedes(self, s: Term, t: Term) -> bool:
        size = self._sizes
        for whole in s, t:
            for term in postorder(whole, lambda term: () if term in size else _parts(term)):
                size[term] = 1 + sum(size[part] for part in _parts(term))
        while size[s] == size[t] > 1 and type(s) is type(t) and s is not t:
            s, t = next((a, b) for a, b in zip(_parts(s), _parts(t), strict=True) if a is not b)
        first, second = ((size[u], type(u).__name__, getattr(u, "name", "")) for u in (s, t))
        return first < second


def _sorters(rules: list[_Rule], precedes: Callable[[Term, Term], bool]) -> Iterator[Sorter]:
    """One for each operator that the rules associate, commute and commute on the left."""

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


def _parts(term: Term) -> tuple[Term, ...]:
    match term:
        case App(first, second) | Abs(first, second):
            return first, second
    return ()


def _head(term: Term) -> str | None:
    """The constant that the term applies, if any: only rules with the same one can fit."""
    head, _ = spine(term)
    return head.name if isinstance(head, Const) else None


def _equations(whole: Theorem) -> Iterator[Theorem]:
    stack = [whole]
    while stack:
        theorem = SPEC_ALL(stack.pop())
        if as_binary("∧", theorem.conclusion):
            stack += CONJUNCT2(theorem), CONJUNCT1(theorem)
        elif as_binary("=", theorem.conclusion):
            yield theorem
        elif theorem.conclusion is not TRUE:
            yield EQF_INTRO(theorem) if as_negation(theorem.conclusion) else EQT_INTRO(theorem)


@lemma
def _laws() -> Theorem:
    return LIST_CONJ([TAUT(parse(law)) for law in _LAWS.split(";")])


def _built_in(term: Term) -> Theorem | None:
    """β, and the rewrites that need no matching."""
    if isinstance(term, App) and isinstance(term.function, Abs):
        return BETA(term)
    if (sides := as_binary("=", term)) and alpha_equal(*sides):
        return EQT_INTRO(TRANS(REFL(sides[0]), REFL(sides[1])))
    if (parts := as_quantified("∀", term)) and not is_free(*parts):
        x, body = parts
        return DEDUCT_ANTISYM(GEN(x, ASSUME(body)), SPEC(x, ASSUME(term)))
    if (parts := as_quantified("∃", term)) and not is_free(*parts):
        x, body = parts
        return DEDUCT_ANTISYM(EXISTS(term, x, ASSUME(body)), CHOOSE(x, ASSUME(term), ASSUME(body)))
    return None
