"""Sums, products and comparisons of numerals, in inferences proportional to the digits."""

import operator
from collections.abc import Callable
from typing import cast

from derived.arithmetic.binary import (
    ADD,
    IN_BINARY,
    MINUS,
    MULTIPLY,
    PLUS,
    QUOTIENT,
    REMAINDER,
    TIMES,
)
from derived.arithmetic.decision import DECIDE
from derived.host.limits import current_limits
from derived.rules.connectives import EQF_INTRO, EQT_INTRO
from derived.rules.equality import AP_TERM, SYM, TRANS
from derived.trusted.syntax.locales import Locale
from derived.trusted.syntax.notation import NAT, as_numeral, numeral
from derived.trusted.syntax.terms import spine
from kernel import MK_COMB, Term, Theorem, Var, equals, neg

OPERATIONS: dict[str, Callable[[int, int], int | bool]] = {"+": operator.add, "*": operator.mul}
OPERATIONS |= {"-": lambda a, b: max(a - b, 0), "=": operator.eq, "≤": operator.le}
OPERATIONS |= {"/": lambda a, b: a // b if b else 0, "%": lambda a, b: a % b if b else a}
OPERATIONS |= {"<": operator.lt, ">": operator.gt, "≥": operator.ge}


def COMPUTE(term: Term, theory: Locale | None) -> Theorem | None:
    """Prove `⊢ term = value` for = or an arithmetic operator on two numerals. Else return None."""
    head, operands = spine(term)
    if len(operands) != 2 or operands[0].type is not NAT:
        return None
    if (b := as_numeral(operands[1])) is None or (a := as_numeral(operands[0])) is None:
        return None
    value = OPERATIONS[cast(Var, head).name](a, b)
    if value > current_limits().nesting:
        raise current_limits().exceeded(
            "nesting", f"{value:,} is too large, for numerals are unary"
        )
    if head is PLUS or head is TIMES:
        in_binary = MK_COMB(AP_TERM(head, IN_BINARY(a)), IN_BINARY(b))
        return TRANS(
            TRANS(in_binary, (ADD if head is PLUS else MULTIPLY)(a, b)), SYM(IN_BINARY(value))
        )
    if head in (MINUS, QUOTIENT, REMAINDER):
        return DECIDE(equals(term, numeral(value)), [], theory)
    return (
        EQT_INTRO(DECIDE(term, [], theory)) if value else EQF_INTRO(DECIDE(neg(term), [], theory))
    )
