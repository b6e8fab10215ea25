"""Rewriting with theorems, from left to right."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from derived.rewriting.conversions import CONV_RULE, Conversion, everywhere
from derived.rewriting.matching import SPEC_ALL, match, schematic
from derived.rules.connectives import CONJUNCT1, CONJUNCT2, EQF_INTRO, EQT_INTRO, LIST_CONJ
from derived.rules.equality import TRANS
from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from derived.runtime.arguments import checked
from derived.syntax.parser import parse
from derived.syntax.terms import as_negation, expect_binary, spine
from kernel import (
    ASSUME,
    BETA,
    CHOOSE,
    DEDUCT_ANTISYM,
    EXISTS,
    GEN,
    INST,
    REFL,
    SPEC,
    TRUE,
    Abs,
    App,
    Const,
    RuleError,
    Term,
    Theorem,
    alpha_equal,
    as_binary,
    as_quantified,
    is_free,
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
def REWR_CONV(theorem: Theorem) -> Conversion:
    """Rewrite a whole term, once, with the equation `⊢ l = r`.

    >>> REWR_CONV(TAUT(parse("p ∧ q ⇔ q ∧ p")))(parse("a ∧ ¬b"))
    ⊢ a ∧ ¬b ⇔ ¬b ∧ a
    """
    rule = _Rule(SPEC_ALL(theorem))

    def convert(term: Term) -> Theorem:
        if (equation := rule(term)) is None:
            raise RuleError(f"REWR_CONV: {term} is not an instance of {rule.left}")
        return equation

    return convert


@checked
def REWRITE_CONV(theorems: Iterable[Theorem] = (), *, once: bool = False) -> Conversion:
    """Rewrite everywhere with the theorems, with β, and with the laws of ⊤ and ⊥.

    `⊢ p` counts as `p ⇔ ⊤`, `⊢ ¬p` as `p ⇔ ⊥`, and a conjunction as its parts. With `once`, only
    the theorems are used, on the outermost subterms that they fit: the way to use `p ∧ q ⇔ q ∧ p`.

    >>> REWRITE_CONV([ASSUME(neg(p))])(parse("p ∨ q ∧ ¬p"))
    ¬p ⊢ p ∨ q ∧ ¬p ⇔ q
    """
    rules: dict[Term | None, list[_Rule]] = defaultdict(list)
    for theorem in theorems if once else (*theorems, _laws()):
        for rule in map(_Rule, _equations(theorem)):
            rules[_head(rule.left)].append(rule)

    def attempt(term: Term) -> Theorem | None:
        head = _head(term)
        for rule in rules[head] + (rules[None] if head else []):
            if equation := rule(term):
                return equation
        return None if once else _built_in(term)

    return everywhere(attempt, once=once)


@checked
def REWRITE_RULE(theorems: Iterable[Theorem], theorem: Theorem) -> Theorem:
    """Rewrite a theorem's conclusion.

    >>> REWRITE_RULE([ASSUME(neg(p))], ASSUME(disj(p, q)))
    p ∨ q, ¬p ⊢ q
    """
    return CONV_RULE(REWRITE_CONV(theorems), theorem)


class _Rule:
    def __init__(self, equation: Theorem) -> None:
        self.equation = equation
        self.left, _ = expect_binary("REWR_CONV", "=", equation.conclusion)
        self.variables = schematic(equation)

    def __call__(self, term: Term) -> Theorem | None:
        if (found := match(self.left, term, self.variables)) is None:
            return None
        equation = INST(found, self.equation)
        return TRANS(REFL(term), equation) if term.has_binder else equation  # its own bound names


def _head(term: Term) -> Term | None:
    """The constant that the term applies, if any: only rules with the same one can fit."""
    head, _ = spine(term)
    return head if isinstance(head, Const) else None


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
    """The rewrites that hold at every type, which no one theorem of this logic can state."""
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
