"""Read HOSAT files, the input of the solver HOMCSat [UTJ25].

Operators group as in HOMCSat's grammar, where a quantifier ends at the next `&&`, `||` or `=>`, and
`<=>` takes one operand on its left and everything on its right. A file that is closed and well
typed only under the textbook's rules is read by those.
"""

import re
from collections import defaultdict
from contextlib import suppress
from enum import IntEnum
from typing import NamedTuple

from derived.host.limits import current_limits
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.builders import block, quantified
from derived.trusted.errors import InputError
from derived.trusted.files import Source, open_input
from derived.trusted.trampoline import Recursive, run
from kernel import (
    BOOL,
    FALSE,
    TRUE,
    App,
    FunctionType,
    Term,
    Type,
    Var,
    conj,
    disj,
    equals,
    implies,
    neg,
)
from qbf.advice.formula_warnings import warn_of_grouping


class _Power(IntEnum):
    """Binding powers, from the loosest to the tightest."""

    ANY, IFF, IMPLIES, OR, AND, NOT, TIGHT_QUANTIFIER, TIGHT_IFF, EQUALS, ATOM = range(10)


class _Infix(NamedTuple):
    """The binding powers of an infix operator."""

    left: _Power
    """The operator continues an expression that is parsed with at most this binding power."""
    right: _Power
    """The binding power with which its right operand is parsed."""


class _Grammar(NamedTuple):
    infix: dict[str, _Infix]
    prefix: dict[str, _Power]
    """For each prefix operator, the binding power with which its operand is parsed."""


_TEXTBOOK = _Grammar(
    {
        "<=>": _Infix(_Power.IFF, _Power.IFF),
        "=>": _Infix(_Power.IMPLIES, _Power.IMPLIES),
        "||": _Infix(_Power.OR, _Power.OR),  # nesting these two to the right is harmless
        "&&": _Infix(_Power.AND, _Power.AND),
        "=": _Infix(_Power.EQUALS, _Power.ATOM),
        "<>": _Infix(_Power.EQUALS, _Power.ATOM),
    },
    {"not": _Power.NOT, "_forall": _Power.ANY, "_exists": _Power.ANY},
)
_HOMCSAT = _Grammar(
    _TEXTBOOK.infix | {"<=>": _Infix(_Power.TIGHT_IFF, _Power.ANY)},
    {"not": _Power.NOT, "_forall": _Power.TIGHT_QUANTIFIER, "_exists": _Power.TIGHT_QUANTIFIER},
)
_CONNECTIVES = {"<=>": equals, "=>": implies, "||": disj, "&&": conj}
_CONSTANTS = {"tt": TRUE, "ff": FALSE, "true": TRUE, "false": FALSE}
_NAME = re.compile(r"(?!(?:tt|ff|not|_forall|_exists)\Z)[A-Za-z_].*")
_TOKEN = re.compile(r"\(\*|\*\)|<=>|=>|\|\||&&|<>|->|[A-Za-z_][A-Za-z0-9_']*|\S|\Z")


def read_hosat(source: Source) -> Term:
    """Return the closed formula of a HOSAT file."""
    with open_input(source) as file, phase(Phase.READ_FORMULA):
        text = file.text()
        homcsat = _Parser(_Tokens(file.name, text), _HOMCSAT)
        textbook = _Parser(_Tokens(file.name, text), _TEXTBOOK)
        by_textbook = None
        with suppress(InputError):
            by_textbook = textbook.whole()
        try:
            term = homcsat.whole()
        except InputError:
            if by_textbook is None:
                raise
            return by_textbook
        if by_textbook not in (None, term):
            warn_of_grouping(file, text, homcsat.spans - textbook.spans)
        return term


class _Tokens:
    """The tokens of a text, less its comments, which nest. At the end, `next` is empty."""

    def __init__(self, name: str, text: str) -> None:
        self._name, self._text, self._matches = name, text, _TOKEN.finditer(text)
        self._open_brackets = 0
        self.next, self.start, self.previous_end = "", 0, 0
        self.take()

    def take(self, expected: str | None = None) -> str:
        """Return the next token and move past it. It must be the `expected` one, if given."""
        if expected not in (None, taken := self.next):
            raise self.unexpected()
        self._open_brackets += {"(": 1, ")": -1}.get(taken, 0)
        if self._open_brackets > (limits := current_limits()).nesting:
            raise limits.exceeded("nesting", str(self.error(self.start, "too many open brackets")))
        self.previous_end = self.start + len(taken)
        for found in self._matches:
            self.next, self.start = found[0], found.start()
            if self.next != "(*":
                break
            self._skip_comment()
        return taken

    def _skip_comment(self) -> None:
        depth = 1
        for found in self._matches:
            depth += {"(*": 1, "*)": -1}.get(found[0], 0)
            if depth == 0:
                return
        raise self.error(self.start, "the comment has no end")

    def error(self, at: int, cause: str) -> InputError:
        line, column = self._text.count("\n", 0, at) + 1, at - self._text.rfind("\n", 0, at)
        return InputError(f"{self._name}, line {line}, column {column}: {cause}")

    def unexpected(self) -> InputError:
        cause = f"unexpected {self.next[:30]!r}" if self.next else "the text ends too early"
        return self.error(self.start, cause)


class _Parser:
    """Parses by precedence climbing, checks the types, and builds the term."""

    def __init__(self, tokens: _Tokens, grammar: _Grammar) -> None:
        self.tokens, self.grammar = tokens, grammar
        self.scope: dict[str, list[Var]] = defaultdict(list)
        self.spans: set[tuple[int, int]] = set()  # of each operator with its operands, for warnings

    def whole(self) -> Term:
        term = run(self.typed(_Power.ANY))
        self.tokens.take("")
        return term

    def typed(self, power: _Power, wanted: Type = BOOL, what: str = "a formula") -> Recursive[Term]:
        """Parse an expression of the `wanted` type. An error calls it `what`."""
        at = self.tokens.start
        return self.check(at, (yield self.expression(power)), wanted, what)

    def check(self, at: int, term: Term, wanted: Type = BOOL, what: str = "a formula") -> Term:
        if term.type is not wanted:
            cause = f"{what} must have the type {wanted}, but {term} has the type {term.type}"
            raise self.tokens.error(at, cause)
        return term

    def expression(self, power: _Power) -> Recursive[Term]:
        """Parse the longest expression whose operators have at least this binding power."""
        tokens, at = self.tokens, self.tokens.start
        if tokens.next in self.grammar.prefix and power < _Power.ATOM:
            term: Term = yield self.prefixed(tokens.take())
            self.spans.add((at, tokens.previous_end))
        else:
            term = yield self.atom()
        while (infix := self.grammar.infix.get(tokens.next)) and infix.left >= power:
            if (operator := tokens.take()) in _CONNECTIVES:
                term = _CONNECTIVES[operator](self.check(at, term), (yield self.typed(infix.right)))
            else:
                right = yield self.typed(infix.right, term.type, f"the right side of {operator}")
                term = equals(term, right) if operator == "=" else neg(equals(term, right))
            self.spans.add((at, tokens.previous_end))
        return term

    def prefixed(self, operator: str) -> Recursive[Term]:
        """Parse what follows `not` or a quantifier, and return the whole term."""
        power, variables = self.grammar.prefix[operator], []
        if operator == "not":
            return neg((yield self.typed(power)))
        while _NAME.match(self.tokens.next):
            name = self.tokens.take()
            self.tokens.take(":")
            variables.append(Var(name, (yield self.type())))
            self.scope[name].append(variables[-1])
        self.tokens.take(".")
        body = yield self.typed(power)
        for variable in variables:
            self.scope[variable.name].pop()
        return quantified(block("∀" if operator == "_forall" else "∃", variables), body)

    def atom(self) -> Recursive[Term]:
        """Parse a bracketed expression, or a name with any arguments."""
        tokens, name = self.tokens, self.tokens.next
        if name == "(":
            tokens.take()
            term: Term = yield self.expression(_Power.ANY)
            tokens.take(")")
            return term
        if not self.scope[name] and name not in _CONSTANTS:
            unbound = tokens.error(tokens.start, f"{name[:30]} is not bound by a quantifier")
            raise unbound if _NAME.match(name) else tokens.unexpected()
        tokens.take()
        term = self.scope[name][-1] if self.scope[name] else _CONSTANTS[name]
        return (yield from self.applied(name[:30], term)) if tokens.next == "(" else term

    def applied(self, name: str, function: Term) -> Recursive[Term]:
        """Parse arguments `(a, b, …)`, each perhaps between bars, and apply the function."""
        tokens, term, count = self.tokens, function, 0
        tokens.take("(")
        while tokens.next != ")":
            if count:
                tokens.take(",")
            count += 1
            if not isinstance(arrow := term.type, FunctionType):
                cause = f"{name} has the type {function.type}, so it takes no argument {count}"
                raise tokens.error(tokens.start, cause)
            if barred := tokens.next == "|":
                tokens.take()
            argument = yield self.typed(_Power.ANY, arrow.domain, f"argument {count} of {name}")
            if barred:
                tokens.take("|")
            term = App(term, argument)
        tokens.take()
        return term

    def type(self) -> Recursive[Type]:
        tokens, at, domain = self.tokens, self.tokens.start, BOOL
        if tokens.next == "(":
            tokens.take()
            domain = yield self.type()
            tokens.take(")")
        elif not _NAME.match(tokens.next):
            raise tokens.unexpected()
        elif (name := tokens.take()) != "bool":
            raise tokens.error(at, f"there is no type {name[:30]}: types are made of bool and ->")
        if tokens.next != "->":
            return domain
        tokens.take()
        return FunctionType(domain, (yield self.type()))
