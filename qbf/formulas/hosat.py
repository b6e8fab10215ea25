"""HOSAT files, the input of HOMCSat. This reader is trusted.

Operators group as in HOMCSat's grammar, where a quantifier ends at the next `&&`, `||` or `=>`, and
`<=>` takes one operand on its left and everything on its right. A file that is closed and well
typed only under the textbook's rules is read by those.
"""

import re
from collections import defaultdict
from contextlib import suppress

from derived.runtime.errors import InputError
from derived.runtime.files import InputFile, Source, open_input
from derived.runtime.limits import current_limits
from derived.runtime.progress import phase
from derived.runtime.trampoline import Recursive, run
from derived.syntax.builders import block, quantified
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

# An operator joins the operand on its left if its first number is at least that of the place, and
# gives its second number to the place on its right. Nesting && and || to the right is harmless.
_Grammar = dict[str, tuple[int, int]]
_TEXTBOOK: _Grammar = {"<=>": (1, 1), "=>": (2, 2), "||": (3, 3), "&&": (4, 4), "not": (-1, 5)}
_TEXTBOOK |= {"=": (8, 9), "<>": (8, 9), "_forall": (-1, 0), "_exists": (-1, 0)}
_HOMCSAT = _TEXTBOOK | {"<=>": (7, 0), "_forall": (-1, 6), "_exists": (-1, 6)}

_CONNECTIVES = {"<=>": equals, "=>": implies, "||": disj, "&&": conj}
_CONSTANTS = {"tt": TRUE, "ff": FALSE, "true": TRUE, "false": FALSE}
_NAME = re.compile(r"(?!(?:tt|ff|not|_forall|_exists)\Z)[A-Za-z_].*")
_TOKEN = re.compile(r"\(\*|\*\)|<=>|=>|\|\||&&|<>|->|[A-Za-z_][A-Za-z0-9_']*|\S|\Z")


def read_hosat(source: Source) -> Term:
    """The closed formula of a HOSAT file."""
    with open_input(source) as file, phase("read formula"):
        text = file.text()
        ours, textbook = _Reader(file, text, _HOMCSAT), _Reader(file, text, _TEXTBOOK)
        other = None
        with suppress(InputError):
            other = textbook.whole()
        try:
            term = ours.whole()
        except InputError:
            if other is None:
                raise
            return other
        if other not in (None, term):
            start, end = min(ours.groups - textbook.groups, key=lambda span: span[1] - span[0])
            inside = re.sub(r"(?s)(?<=\A.{60}).{5,}(?=.{60}\Z)", " … ", text[start:end])
            read = f"{text[max(start - 30, 0) : start]}({inside}){text[end : end + 30]}"
            cause = f"as in HOMCSat, this is read as `{' '.join(read.split())}`: add parentheses"
            file.warn(text.count("\n", 0, start) + 1, cause)
        return term


class _Reader:
    """Parses by precedence climbing, checks the types, and builds the term."""

    def __init__(self, file: InputFile, text: str, grammar: _Grammar) -> None:
        self.name, self.text, self.grammar = file.name, text, grammar
        self.scope: dict[str, list[Var]] = defaultdict(list)
        self.groups: set[tuple[int, int]] = set()  # the stretch of text that each operator spans
        self.tokens = _TOKEN.finditer(text)
        self.token, self.start, self.end, self.open = "", 0, 0, 0

    def whole(self) -> Term:
        self.take()
        term = run(self.typed(0, BOOL, "a formula"))
        self.take("")
        return term

    def take(self, expected: str | None = None) -> str:
        """The present token. The next one, after any comments, takes its place."""
        taken, depth = self.token, 0
        if expected not in (None, taken):
            raise self.unexpected()
        self.open += (taken == "(") - (taken == ")")
        if self.open > (limits := current_limits()).nesting:
            raise limits.exceeded("nesting", str(self.error(self.start, "too many open brackets")))
        self.end = self.start + len(taken)
        for found in self.tokens:
            if not depth:
                self.token, self.start = found[0], found.start()
            if found[0] != "(*" and not depth:
                break
            depth += (found[0] == "(*") - (found[0] == "*)")
        if depth:
            raise self.error(self.start, "the comment has no end")
        return taken

    def error(self, at: int, cause: str) -> InputError:
        line, column = self.text.count("\n", 0, at) + 1, at - self.text.rfind("\n", 0, at)
        return InputError(f"{self.name}, line {line}, column {column}: {cause}")

    def unexpected(self) -> InputError:
        cause = f"unexpected {self.token[:30]!r}" if self.token else "the text ends too early"
        return self.error(self.start, cause)

    def check(self, at: int, term: Term, wanted: Type = BOOL, what: str = "a formula") -> Term:
        if term.type is not wanted:
            cause = f"{what} must have the type {wanted}, but {term} has the type {term.type}"
            raise self.error(at, cause)
        return term

    def typed(self, place: int, wanted: Type, what: str) -> Recursive[Term]:
        at, strength = self.start, self.grammar.get(self.token, (0, 0))
        if strength[0] < 0 and place < 9:
            term = yield self.prefixed(self.take(), strength[1])
            self.groups.add((at, self.end))
        else:
            term = yield self.atom()
        while (strength := self.grammar.get(self.token, (-1, 0)))[0] >= place:
            if (operator := self.take()) in _CONNECTIVES:
                left = self.check(at, term)
                right = yield self.typed(strength[1], BOOL, "a formula")
                term = _CONNECTIVES[operator](left, right)
            else:
                right = yield self.typed(strength[1], term.type, f"the right side of {operator}")
                term = equals(term, right) if operator == "=" else neg(equals(term, right))
            self.groups.add((at, self.end))
        return term if not what else self.check(at, term, wanted, what)

    def prefixed(self, operator: str, place: int) -> Recursive[Term]:
        if operator == "not":
            return neg((yield self.typed(place, BOOL, "a formula")))
        variables = []
        while _NAME.match(self.token):
            name, _ = self.take(), self.take(":")
            variables.append(Var(name, (yield self.type())))
            self.scope[name].append(variables[-1])
        self.take(".")
        body = yield self.typed(place, BOOL, "a formula")
        for variable in variables:
            self.scope[variable.name].pop()
        return quantified(block("∀" if operator == "_forall" else "∃", variables), body)

    def atom(self) -> Recursive[Term]:
        at, name, count = self.start, self.token, 0
        if name == "(":
            self.take()
            term: Term = yield self.typed(0, BOOL, "")
            self.take(")")
            return term
        if not self.scope[name] and name not in _CONSTANTS:
            unbound = self.error(at, f"{name[:30]} is not bound by a quantifier")
            raise unbound if _NAME.match(name) else self.unexpected()
        term = function = self.scope[name][-1] if self.scope[name] else _CONSTANTS[name]
        self.take()
        if self.token == "(":
            self.take()
            while self.token != ")":
                if (count := count + 1) > 1:
                    self.take(",")
                if not isinstance(arrow := term.type, FunctionType):
                    has = f"{name[:30]} has the type {function.type}"
                    raise self.error(self.start, f"{has}, so it takes no argument {count}")
                bar = self.token == "|" and self.take()
                what = f"argument {count} of {name[:30]}"
                term = App(term, (yield self.typed(0, arrow.domain, what)))
                if bar:
                    self.take("|")
            self.take()
        return term

    def type(self) -> Recursive[Type]:
        at, domain = self.start, BOOL
        if self.token == "(":
            self.take()
            domain = yield self.type()
            self.take(")")
        elif not _NAME.match(self.token):
            raise self.unexpected()
        elif (name := self.take()) != "bool":
            raise self.error(at, f"there is no type {name[:30]}: types are made of bool and ->")
        if self.token != "->":
            return domain
        self.take()
        return FunctionType(domain, (yield self.type()))
