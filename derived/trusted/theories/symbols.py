"""Which names a theory may give a meaning to, so that what is shown is what is meant."""

from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.notation import (
    BRACKETS,
    IN_ASCII,
    OPERATORS,
    SUCCESSOR,
    ZERO,
    is_own_numeral,
)
from derived.trusted.syntax.printer import ASCII, KEYWORDS
from kernel import RuleError, Type, Var

_WORDS = {*KEYWORDS, *ASCII.values(), "True", "False"}
_SIGNS = {*ASCII, *"=(),:"}


def symbol_name(name: str) -> str:
    """Return the name of a symbol, with an ASCII operator such as `<=` in its usual form."""
    return next((symbol for symbol, text in IN_ASCII.items() if text == name), name)


def check_declarable(x: Var) -> None:
    """Raise if the symbol's name would read as a numeral or as notation."""
    if x.name[0].isnumeric() and not (x is ZERO or is_own_numeral(x)):
        raise RuleError(f"the name {x.name!r} looks like a numeral: choose another")
    if (
        x.name not in OPERATORS
        and x not in BRACKETS
        and (x.name in _WORDS or not _SIGNS.isdisjoint(x.name))
    ):
        raise RuleError(f"the name {x.name!r} looks like notation: choose another")


def check_definable(x: Var, generic: frozenset[Type]) -> None:
    """Raise unless the symbol is declarable, and no instance of it is a numeral or part of one."""
    if not Signature([x], {x: generic}).isdisjoint([ZERO, SUCCESSOR]):
        raise RuleError(f"define: {x.name} cannot be defined, for numerals are made of it")
    if x.name[0].isnumeric():
        raise RuleError(f"the name {x.name!r} looks like a numeral: choose another")
    if any(x.name == bracket.name for bracket in BRACKETS):
        raise RuleError(f"the name {x.name!r} looks like notation: choose another")
    check_declarable(x)
