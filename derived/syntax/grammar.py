"""From text to a syntax tree, for any of the project's grammars, with errors by line and column."""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from derived.runtime.errors import InputError
from derived.runtime.limits import current_limits

if TYPE_CHECKING:
    from lark import Lark, Token, Tree


@cache
def _parser(grammar: str, start: str) -> "Lark":
    from lark import Lark  # slow to import, and most commands parse no term

    return Lark(grammar, start=start, parser="lalr", lexer="basic", maybe_placeholders=True)


def syntax_tree(grammar: str, start: str, text: str, name: str) -> "Tree[Token]":
    """Parse with an LALR(1) grammar of Lark's, which needs no recursion."""
    from lark import UnexpectedCharacters, UnexpectedToken

    _check_nesting(text, name)
    try:
        return _parser(grammar, start).parse(text)
    except UnexpectedCharacters as error:
        raise error_at(name, error, f"unexpected character {error.char!r}") from None
    except UnexpectedToken as error:
        ended = error.token.type == "$END"
        cause = "the text ends too early" if ended else f"unexpected {error.token[:30]!r}"
        raise error_at(name, error, cause) from None


def error_at(name: str, place: Any, cause: str) -> InputError:
    """An error at a token, or at anything else with a `line` and a `column`."""
    return InputError(f"{name}, line {place.line}, column {place.column}: {cause}")


def _check_nesting(text: str, name: str) -> None:
    limits, depth = current_limits(), 0
    if text.count("(") <= limits.nesting:
        return
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth > limits.nesting:
            line = text.count("\n", 0, bracket.start()) + 1
            raise limits.exceeded("nesting", f"{name}, line {line}: too many open parentheses")
