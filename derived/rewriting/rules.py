"""Rewrite rules: how theorems become them, how they are found, and those that are built in."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

from derived.rewriting.guards import needs_guards
from derived.rewriting.matching import SPEC_ALL, Match, Pattern, left_side
from derived.rules.connectives import CONJUNCT1, CONJUNCT2, EQF_INTRO, EQT_INTRO
from derived.rules.equality import TRANS
from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from derived.trusted.graphs import postorder
from derived.trusted.syntax.parser import parse
from derived.trusted.syntax.terms import (
    as_negation,
    expect_binary,
    operands,
    spine,
)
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
    Term,
    Theorem,
    Var,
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


class Rule:
    """A rewrite rule, from a theorem `⊢ c1 ⇒ … ⇒ cn ⇒ l = r` with n `conditions`.

    It `permutes` if l and r differ only in the order of their variables. It is `guarded` if it
    would loop but for its `if`s.
    """

    def __init__(self, theorem: Theorem, conditions: int = 0) -> None:
        *self.conditions, equation = (
            operands("⇒", theorem.conclusion) if conditions else [theorem.conclusion]
        )
        self.left, self.right = expect_binary("REWR_CONV", "=", equation)
        self.pattern = Pattern(theorem, lambda whole: left_side(consequent(conditions, whole)))
        variables = self.pattern.variables
        self.guarded = needs_guards(self.left, self.right) and spine(self.left)[0] not in variables
        self.permutes = all(
            (found := Match(variables)).extend(*sides) and set(found.terms.values()) <= variables
            for sides in ((self.left, self.right), (self.right, self.left))
        )

    def __call__(self, term: Term) -> Theorem | None:
        """Rewrite the whole term with an unconditional rule. Return None if it does not match."""
        if (equation := self.pattern.instance(term)) is None:
            return None
        return TRANS(REFL(term), equation) if term.has_binder else equation  # keeps its bound names


def consequent(count: int, term: Term) -> Term:
    """Return an implication without its first `count` antecedents."""
    for _ in range(count):
        term = cast(App, term).argument
    return term


class _Shape(NamedTuple):
    """What can be told of a term at a glance. In a pattern, None stands for anything."""

    head: str | None
    arity: int
    head_of_last_argument: str | None

    @classmethod
    def of(cls, term: Term, variables: frozenset[Var] = frozenset()) -> "_Shape":
        def name(head: Term) -> str | None:
            return head.name if isinstance(head, Const | Var) and head not in variables else None

        head, arguments = spine(term)
        return cls(name(head), len(arguments), name(spine(arguments[-1])[0]) if arguments else None)

    def admits(self, other: "_Shape") -> bool:
        if self.head is None:
            return True
        last_fits = self.head_of_last_argument in (None, other.head_of_last_argument)
        return self.head == other.head and self.arity == other.arity and last_fits


class RuleIndex:
    """Rewrite rules, looked up by a term: `index[term]` lists those that may match it."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._rules = [(_Shape.of(rule.left, rule.pattern.variables), rule) for rule in rules]
        self._by_shape: dict[_Shape, list[Rule]] = {}

    def __getitem__(self, term: Term) -> list[Rule]:
        if (shape := _Shape.of(term)) not in self._by_shape:
            fitting = [(pattern, rule) for pattern, rule in self._rules if pattern.admits(shape)]
            if isinstance(spine(term)[0], Const):  # a constant's own rules come first
                fitting.sort(key=lambda entry: entry[0].head is None)
            self._by_shape[shape] = [rule for _, rule in fitting]
        return self._by_shape[shape]


class TermOrder:
    """A Knuth-Bendix order: by size, and then by the first part that differs."""

    def __init__(self) -> None:
        self._sizes: dict[Term, int] = {}

    def is_smaller(self, s: Term, t: Term) -> bool:
        size = self._sizes
        for whole in s, t:
            for term in postorder(whole, lambda term: () if term in size else _parts(term)):
                size[term] = 1 + sum(size[part] for part in _parts(term))
        return size[s] < size[t]

    def precedes(self, s: Term, t: Term) -> bool:
        if self.is_smaller(s, t):
            return True
        size = self._sizes
        while size[s] == size[t] > 1 and type(s) is type(t) and s is not t:
            s, t = next((a, b) for a, b in zip(_parts(s), _parts(t), strict=True) if a is not b)
        first, second = ((size[u], type(u).__name__, getattr(u, "name", "")) for u in (s, t))
        return first < second


def _parts(term: Term) -> tuple[Term, ...]:
    match term:
        case App(first, second) | Abs(first, second):
            return first, second
    return ()


def equations_in(whole: Theorem) -> Iterator[Theorem]:
    """Yield a theorem's conjuncts as equations. `p` gives `p ⇔ ⊤`, and `¬p` gives `p ⇔ ⊥`."""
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
def logical_rules() -> tuple[Rule, ...]:
    """Return the rules that simplify ⊤, ⊥ and ¬¬."""
    return tuple(Rule(TAUT(parse(law))) for law in _LAWS.split(";"))


def built_in(term: Term) -> Theorem | None:
    """Rewrite a β-redex, `t = t` or a vacuous quantifier. Return None for any other term."""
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
