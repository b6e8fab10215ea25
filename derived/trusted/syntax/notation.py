"""Notation that stands for plain terms: infix operators, numerals, `if` and ∃!.

The parser and the printer share these tables, and neither has any state. An operator is a variable
with a symbol for its name, and has whatever meaning the hypotheses give it.
"""

from derived.trusted.syntax.terms import spine
from kernel import (
    BOOL,
    IF,
    App,
    BaseType,
    Const,
    FunctionType,
    Term,
    Type,
    Var,
    as_binary,
    as_quantified,
    equals,
    exists,
    forall,
    variant,
)

NAT, INDIVIDUAL = BaseType("nat"), BaseType("i")
ZERO, SUCCESSOR = Var("0", NAT), Var("S", FunctionType(NAT, NAT))

# From the loosest to the tightest. Relations do not chain, and only ^ groups to the right.
RELATIONS = ("<", "≤", ">", "≥", "∣", "∈", "⊆", "⊂", "⊑", "≺", "≼", "≈", "≡", "∼", "≅")
SUMS = ("+", "-", "++", "∪", "⊔", "⊕")
PRODUCTS = ("*", "/", "%", "·", "×", "∩", "⊓", "⊗", "∘", "⋆")
POWERS = ("^",)
OPERATORS = frozenset(RELATIONS + SUMS + PRODUCTS + POWERS)
ARITHMETIC = frozenset("<≤>≥∣+-*/%^")
"""Where nothing else gives these a type, they are on `nat`. The others are then on `i`."""
IN_ASCII = {"≤": "<=", "≥": ">="}


def has_usual_type(operator: Var) -> bool:
    """Whether the parser can infer the operator's type from those of its operands."""
    match operator.type:
        case FunctionType(a, FunctionType(b, c)) if BOOL not in (a, b):
            same = a is b or operator.name == "∈"
            return same and c is (BOOL if operator.name in RELATIONS else a)
    return False


def numeral(number: int) -> Term:
    """`S (S (… 0))`"""
    term: Term = ZERO
    for _ in range(number):
        term = App(SUCCESSOR, term)
    return term


def as_numeral(term: Term) -> int | None:
    """The converse of `numeral`."""
    number = 0
    while type(term) is App and term.function is SUCCESSOR:
        number, term = number + 1, term.argument
    return number if term is ZERO else None


def is_own_numeral(x: Term) -> bool:
    """Whether this is a symbol such as the 1 of a ring, which cannot be taken for a number."""
    digits = type(x) is Var and x.name.isascii() and x.name.isdecimal()
    return digits and type(x.type) is BaseType and x.type not in (NAT, BOOL)


def conditional(kind: Type) -> Term:
    """`if` with branches of this type. Past `bool`, it is a variable that a theory speaks of."""
    if kind is BOOL:
        return IF
    return Var("if", FunctionType(BOOL, FunctionType(kind, FunctionType(kind, kind))))


def as_conditional(term: Term) -> tuple[Term, Term, Term] | None:
    """The three parts of `if … then … else …`."""
    match term:
        case App(App(App(Var("if") | Const("if") as head, condition), then), otherwise):
            return (condition, then, otherwise) if head is conditional(term.type) else None
    return None


def exists_unique(x: Var, p: Term) -> Term:
    """`∃!x. p`, which stands for `∃x'. ∀x. p ⇔ x = x'`."""
    only = variant(x, x, p)
    return exists(only, forall(x, equals(p, equals(x, only))))


def as_exists_unique(term: Term) -> tuple[Var, Term] | None:
    """The converse of `exists_unique`."""
    if (outer := as_quantified("∃", term)) and (inner := as_quantified("∀", outer[1])):
        sides = as_binary("=", inner[1])
        about_both = sides and spine(sides[1])[1] == [inner[0], outer[0]]
        if sides and about_both and exists_unique(inner[0], sides[0]) is term:
            return inner[0], sides[0]
    return None
