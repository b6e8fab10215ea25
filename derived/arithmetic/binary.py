"""Binary numerals with no new symbol: 2k is `k + k`, and 2k + 1 is `S (k + k)`.

Terms share their parts, so such a numeral takes room in proportion to its digits.
"""

from derived.arithmetic.laws import law
from derived.rules.equality import SYM, TRANS
from derived.rules.lemmas import lemma
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO
from derived.trusted.syntax.terms import expect_binary
from kernel import BOOL, INST, REFL, App, FunctionType, Term, Theorem, Var

_OPERATION, _RELATION = (FunctionType(NAT, FunctionType(NAT, result)) for result in (NAT, BOOL))
PLUS, TIMES, MINUS = (Var(sign, _OPERATION) for sign in "+*-")
QUOTIENT, REMAINDER = (Var(sign, _OPERATION) for sign in "/%")
AT_MOST, BELOW, ABOVE, AT_LEAST = (Var(sign, _RELATION) for sign in "≤<>≥")
_X = Var("x", NAT)


def binary(number: int) -> Term:
    """Return the binary numeral for a natural number.

    >>> binary(2) is parse("S (0 + 0) + S (0 + 0)", context=[SUCCESSOR])
    True
    """
    term: Term = ZERO
    for digit in f"{number:b}" if number else "":
        term = SUCCESSOR(PLUS(term, term)) if digit == "1" else PLUS(term, term)
    return term


def _SUCC(a: int) -> Theorem:
    """Prove `⊢ S a = a + 1`, with a and the sum as binary numerals."""
    if a % 2:
        return law("succ_odd", (binary(a // 2), binary(a // 2 + 1)), _SUCC(a // 2))
    return REFL(binary(a + 1)) if a else law("one", ())


@lemma
def ADD(a: int, b: int) -> Theorem:
    """Prove `⊢ a + b = c` on binary numerals, digit by digit."""
    if not a or not b:
        return law("add_zero" if a else "zero_add", (binary(a + b),))
    half = a // 2 + b // 2
    terms, halves = (binary(a // 2), binary(b // 2), binary(half)), ADD(a // 2, b // 2)
    if a % 2 and b % 2:
        return law("add_odd_odd", (*terms, binary(half + 1)), halves, _SUCC(half))
    name = "add_odd_even" if a % 2 else "add_even_odd" if b % 2 else "add_even_even"
    return law(name, terms, halves)


@lemma
def MULTIPLY(a: int, b: int) -> Theorem:
    """Prove `⊢ a * b = c` on binary numerals, by doubling and adding."""
    if not a or not b:
        return law("mul_zero" if a else "zero_mul", (binary(a + b),))
    if a == 1:
        return law("mul_unit", (binary(b),))
    terms, half = (binary(a // 2), binary(b), binary(a // 2 * b)), MULTIPLY(a // 2, b)
    if a % 2:
        return law("mul_odd", (*terms, binary(a * b)), half, ADD((a - 1) * b, b))
    return law("mul_even", terms, half)


def COUNTED(count: int, start: Term) -> Theorem:
    """Prove `⊢ S (… (S start)) = start + count`, with the count in binary."""
    return INST({_X: start}, _counted(count))


@lemma
def _counted(count: int) -> Theorem:
    """Prove `COUNTED` for the variable x, from two copies of the theorem for half the count."""
    if not count:
        return SYM(law("add_zero", (_X,)))
    first = _counted(count // 2)
    second = COUNTED(count // 2, y := _left(first))
    terms = _X, y, _left(second), binary(count // 2)
    return law("count_odd" if count % 2 else "count_even", terms, first, second)


def _left(equation: Theorem) -> Term:
    return expect_binary("count", "=", equation.conclusion)[0]


def IN_BINARY(number: int) -> Theorem:
    """Prove that the unary and the binary numeral of a number are equal."""
    return TRANS(COUNTED(number, ZERO), law("zero_add", (binary(number),)))


def successors(term: Term) -> tuple[int, Term]:
    """Return how many times the term applies S, and the term that it applies them to."""
    count = 0
    while type(term) is App and term.function is SUCCESSOR:
        count, term = count + 1, term.argument
    return count, term
