"""From text to a syntax tree, for any of the project's grammars, with errors by line and column."""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from derived.advice.syntax_errors import syntax_advice
from derived.host.limits import current_limits
from derived.trusted.errors import InputError

if TYPE_CHECKING:
    from lark import Lark, Token, Tree


@cache
def _parser(grammar: str, starts: tuple[str, ...], postlexer: type | None) -> "Lark":
    from lark import Lark  # slow to import, and most commands parse no term

    options = {"maybe_placeholders": True, "postlex": postlexer and postlexer()}
    return Lark(grammar, start=list(starts), parser="lalr", lexer="basic", **options)


def syntax_tree(
    grammar: str, starts: tuple[str, ...], start: str, text: str, name: str, postlexer: type | None
) -> "Tree[Token]":
    """Parse from one of the start symbols of an LALR(1) grammar of Lark's, with no recursion."""
    from lark import UnexpectedCharacters, UnexpectedToken

    _check_nesting(text, name)
    try:
        return _parser(grammar, starts, postlexer).parse(text, start)
    except UnexpectedCharacters as error:
        cause = f"unexpected character {error.char!r}"
        raise error_at(name, error, cause + _advice(error.char, text, postlexer)) from None
    except UnexpectedToken as error:
        ended = error.token.type == "$END"
        cause = "the text ends too early" if ended else f"unexpected {error.token[:30]!r}"
        raise error_at(name, error, cause + _advice(error.token, text, postlexer)) from None


def _advice(found: str, text: str, postlexer: type | None) -> str:
    return f": {advice}" if postlexer and (advice := syntax_advice(found, text)) else ""


def error_at(name: str, place: Any, cause: str) -> InputError:
    """Return the error at a token, or at anything else with a `line` and a `column`."""
    return InputError(f"{name}, line {place.line}, column {place.column}: {cause}")


def _check_nesting(text: str, name: str) -> None:
    limits, depth = current_limits(), 0
    if text.count("(") + text.count("[") <= limits.nesting:
        return
    for bracket in re.finditer(r"[][()]", text):
        depth += 1 if bracket[0] in "([" else -1
        if depth > limits.nesting:
            line = text.count("\n", 0, bracket.start()) + 1
            raise limits.exceeded("nesting", f"{name}, line {line}: too many open parentheses")
