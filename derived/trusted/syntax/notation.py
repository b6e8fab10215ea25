"""Notation that stands for plain terms: infix operators, numerals, lists, pairs, `if` and ∃!.

The parser and the printer share these tables, and neither has any state. An operator is a variable
with a symbol for its name, and has whatever meaning the hypotheses give it.
"""

from derived.trusted.syntax.formers import formed
from derived.trusted.syntax.instances import Signature, variables_in
from derived.trusted.syntax.terms import spine
from kernel import (
    BOOL,
    FALSE,
    IF,
    TRUE,
    App,
    BaseType,
    Const,
    FunctionType,
    Term,
    Type,
    Var,
    as_binary,
    as_quantified,
    conj,
    equals,
    exists,
    forall,
    variant,
)

NAT, INDIVIDUAL = BaseType("nat"), BaseType("i")
ZERO, SUCCESSOR = Var("0", NAT), Var("S", FunctionType(NAT, NAT))

_A, _B = BaseType("a"), BaseType("b")
_LIST = formed("list", [_A])
NIL, CONS = Var("[]", _LIST), Var("::", FunctionType(_A, FunctionType(_LIST, _LIST)))
PAIR = Var(",", FunctionType(_A, FunctionType(_B, formed("pair", [_A, _B]))))
BRACKETS = Signature([NIL, CONS, PAIR], {x: variables_in(x) for x in (NIL, CONS, PAIR)})
"""The variables that the notation for lists and pairs stands for."""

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
    """Return whether this is a variable that numerals, lists, pairs or `if` stand for."""
    return x is ZERO or x is SUCCESSOR or x.name == "if" or x in BRACKETS


def is_own_numeral(x: Term) -> bool:
    """Return whether this is a variable named by digits, at a base type other than nat and bool.

    The 1 of a ring is one.
    """
    digits = type(x) is Var and x.name.isascii() and x.name.isdecimal()
    return digits and type(x.type) is BaseType and x.type not in (NAT, BOOL)


def conditional(kind: Type) -> Term:
    """Return `if` for branches of this type: a constant at `bool`, and otherwise a variable."""
    return IF if kind is BOOL else if_variable(kind)


def if_variable(kind: Type) -> Var:
    """Return the variable `if`. At `bool` it arises only as an instance of a generic `if`."""
    return Var("if", FunctionType(BOOL, FunctionType(kind, FunctionType(kind, kind))))


def if_equations(kind: Type) -> Term:
    """Return `(∀x y. (if ⊤ then x else y) = x) ∧ ∀x y. (if ⊥ then x else y) = y`."""
    x, y, operator = Var("x", kind), Var("y", kind), if_variable(kind)
    cases = equals(operator(TRUE, x, y), x), equals(operator(FALSE, x, y), y)
    return conj(*(forall(x, forall(y, case)) for case in cases))


def as_conditional(term: Term) -> tuple[Term, Term, Term] | None:
    """Return the three parts of `if … then … else …`, or None for another term."""
    match term:
        case App(App(App(Var("if") | Const("if") as head, condition), then), otherwise):
            return (condition, then, otherwise) if head in (IF, if_variable(term.type)) else None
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
