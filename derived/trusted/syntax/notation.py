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
"""The operators whose operands have the type `nat` by default. For the others it is `i`."""
IN_ASCII = {"≤": "<=", "≥": ">="}


def has_usual_type(operator: Var) -> bool:
    """Return whether the parser can infer the operator's type from those of its operands."""
    match operator.type:
        case FunctionType(a, FunctionType(b, c)) if BOOL not in (a, b):
            same = a is b or operator.name == "∈"
            return same and c is (BOOL if operator.name in RELATIONS else a)
    return False


def numeral(number: int) -> Term:
    """Return the unary numeral `S (S (… 0))`."""
    term: Term = ZERO
    for _ in range(number):
        term = App(SUCCESSOR, term)
    return term


def as_numeral(term: Term) -> int | None:
    """Return the number that a unary numeral stands for, or None for another term."""
    number = 0
    while type(term) is App and term.function is SUCCESSOR:
        number, term = number + 1, term.argument
    return number if term is ZERO else None


def is_notation(x: Var) -> bool:
    """Return whether this is a variable that numerals or `if` stand for."""
    return x is ZERO or x is SUCCESSOR or x.name == "if"


def is_own_numeral(x: Term) -> bool:
    """Return whether this is a variable named by digits, at a base type other than nat and bool.

    The 1 of a ring is one.
    """
    digits = type(x) is Var and x.name.isascii() and x.name.isdecimal()
    return digits and type(x.type) is BaseType and x.type not in (NAT, BOOL)


def conditional(kind: Type) -> Term:
    """Return `if` for branches of this type: a constant at `bool`, and otherwise a variable."""
    if kind is BOOL:
        return IF
    return Var("if", FunctionType(BOOL, FunctionType(kind, FunctionType(kind, kind))))


def as_conditional(term: Term) -> tuple[Term, Term, Term] | None:
    """Return the three parts of `if … then … else …`, or None for another term."""
    match term:
        case App(App(App(Var("if") | Const("if") as head, condition), then), otherwise):
            return (condition, then, otherwise) if head is conditional(term.type) else None
    return None


def exists_unique(x: Var, p: Term) -> Term:
    """Return `∃!x. p`, which stands for `∃x'. ∀x. p ⇔ x = x'`."""
    only = variant(x, x, p)
    return exists(only, forall(x, equals(p, equals(x, only))))


def as_exists_unique(term: Term) -> tuple[Var, Term] | None:
    """Return x and p if the term is `∃!x. p`, and otherwise None."""
    if (outer := as_quantified("∃", term)) and (inner := as_quantified("∀", outer[1])):
        sides = as_binary("=", inner[1])
        about_both = sides and spine(sides[1])[1] == [inner[0], outer[0]]
        if sides and about_both and exists_unique(inner[0], sides[0]) is term:
            return inner[0], sides[0]
    return None
