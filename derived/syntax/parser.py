"""Terms and types from text, in Unicode or ASCII. docs/logic.md has the notation."""

import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import Any, cast

from derived.runtime.arguments import checked
from derived.runtime.errors import InputWarning
from derived.runtime.limits import current_limits
from derived.runtime.progress import collector_paused
from derived.runtime.trampoline import Recursive, run
from derived.syntax.grammar import error_at, syntax_tree
from derived.syntax.notation import (
    ARITHMETIC,
    IN_ASCII,
    INDIVIDUAL,
    NAT,
    POWERS,
    PRODUCTS,
    RELATIONS,
    SUMS,
    exists_unique,
    numeral,
)
from derived.syntax.printer import NAME
from derived.syntax.type_inference import (
    Arrow,
    CircularError,
    Guess,
    Unknown,
    known,
    result,
    settle,
    unify,
)
from kernel import (
    AND,
    BOOL,
    FALSE,
    IF,
    IFF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    Abs,
    App,
    BaseType,
    Const,
    FunctionType,
    RuleError,
    Term,
    Type,
    Var,
)


def _one_of(symbols: Iterable[str]) -> str:
    return " | ".join(f'"{symbol}"' for symbol in symbols)


_GRAMMAR = rf"""
?term: implication | implication IFF term -> infix
?implication: disjunction | disjunction (IMPLIES | ARROW) implication -> infix
?disjunction: conjunction | conjunction OR disjunction -> infix
?conjunction: equation | equation AND conjunction -> infix
?equation: unary | unary EQUALS unary -> infix
?unary: relation
    | NOT unary -> negation
    | (FORALL | EXISTS | UNIQUE | LAMBDA) binders "." term -> binder
    | IF term "then" term "else" term -> conditional
?relation: sum | sum RELATION sum -> operator | sum UNEQUAL sum -> unequal
?sum: product | sum SUM product -> operator
?product: power | product PRODUCT power -> operator
?power: application | application POWER power -> operator
?application: atom | application atom
?atom: named
    | NUMERAL -> numeral
    | "(" term ")"
    | "(" term ":" type ")" -> typed
    | (TRUE | FALSE) -> constant
    | "(" (IFF | IMPLIES | OR | AND | EQUALS | NOT | FORALL | EXISTS | IF) ")" -> constant
named: [DOLLAR] _name
binders: (bare | "(" annotated ")")+ [":" type]
bare: _name
annotated: bare+ ":" type
_name: NAME | QUOTED | "(" (RELATION | SUM | PRODUCT | POWER) ")"
?type: base | base ARROW type -> arrow
?base: (NAME | QUOTED) -> bare | "(" type ")"

IFF.3: "⇔" | "↔" | "<=>" | "<->"
IMPLIES.2: "⇒" | "==>" | "=>"
ARROW.2: "→" | "->"
OR.2: "∨" | "\\/" | "||" | "|"
AND.2: "∧" | "/\\" | "&&" | "&"
EQUALS: "="
UNEQUAL.2: "≠" | "!="
UNIQUE.2: "∃!" | "?!"
RELATION: {_one_of([*RELATIONS, *IN_ASCII.values()])}
SUM: {_one_of(SUMS)}
PRODUCT: {_one_of(PRODUCTS)}
POWER: {_one_of(POWERS)}
NUMERAL: /[0-9]+(?![^\Wλ])/
NOT: "¬" | "~"
FORALL.1: /[∀!]|forall(?![^\Wλ]|')/
EXISTS.1: /[∃?]|exists(?![^\Wλ]|')/
TRUE.1: /⊤|true(?![^\Wλ]|')/
FALSE.1: /⊥|false(?![^\Wλ]|')/
LAMBDA: "λ" | "\\"
IF: "if"
DOLLAR: "$"
NAME: /{NAME}/
QUOTED: /"([^"\\\n]|\\["\\]|\\[u]\{{([0-9a-f]{{1,5}}|10[0-9a-f]{{4}})\}})+"/
%ignore /\s+/
"""
_CONSTANTS = {"TRUE": TRUE, "FALSE": FALSE, "NOT": NOT, "AND": AND, "OR": OR, "IF": IF}
_CONSTANTS |= {"IMPLIES": IMPLIES, "ARROW": IMPLIES, "IFF": IFF}
_FROM_ASCII = {text: symbol for symbol, text in IN_ASCII.items()}
_SOURCE = "the term"
_OURS = "derived", "sat_replay", "qbf", "minilcf", "contextlib"

# A term whose types are not settled: a finished term, or a constructor with its two arguments. A
# variable or constant also has its token, for messages.
_Draft = Term | tuple[Any, ...]
_Typed = tuple[_Draft, Guess, Any]  # with its type, and its first token for messages


@collector_paused()
@checked
def parse(text: str, *, context: Iterable[Var] = (), type: Type | None = None) -> Term:
    r"""Read a term. Types are inferred, and a variable is Boolean unless something says otherwise.

    A free name that belongs to a variable in `context` means that variable. The term gets this
    `type` if it can.

    >>> parse(r"!x. ?y. x /\ y ==> ~(x <=> z)")
    ∀x. ∃y. x ∧ y ⇒ ¬(x ⇔ z)
    >>> parse("∀x y : i. x ≠ y ⇒ R x y")
    ∀x y : i. x ≠ y ⇒ (R : i → i → bool) x y
    >>> parse("∀n. n + 0 <= 2 * n")
    ∀n : nat. n + 0 ≤ 2 * n
    >>> parse("p ∧ (q")
    Traceback (most recent call last):
    derived.runtime.errors.InputError: the term, line 1, column 6: the text ends too early
    """
    reader = _Reader(context)
    draft, guess, _ = run(reader.term(_tree("term", text)))
    if type is not None:
        unify(guess, type)
    reader.apply_defaults()
    return run(_build(draft, {}))


@checked
def parse_type(text: str) -> Type:
    """Read a type. The arrow groups to the right.

    >>> parse_type("(person -> bool) -> bool")
    (person → bool) → bool
    """
    return run(_type(_tree("type", text)))


def _tree(start: str, text: str) -> Any:
    return syntax_tree(_GRAMMAR, start, text, f"the {start}")


def _name(token: str) -> str:
    if not token.startswith('"'):
        return _FROM_ASCII.get(token, str(token))
    escape = r"\\(?:u\{(\w+)\}|(.))"
    return re.sub(escape, lambda found: found[2] or chr(int(found[1], 16)), token[1:-1])


def _type(tree: Any) -> Recursive[Type]:
    if tree.data == "bare":
        return BaseType(_name(tree.children[0]))
    return FunctionType((yield _type(tree.children[0])), (yield _type(tree.children[2])))


def _settled(guess: Guess, place: Any, settled: dict[Arrow, Type]) -> Type:
    try:
        return settle(guess, settled)
    except CircularError:
        raise error_at(_SOURCE, place, "the type of this would have to contain itself") from None


def _build(draft: _Draft, settled: dict[Arrow, Type]) -> Recursive[Term]:
    if isinstance(draft, Term):
        return draft
    constructor, first, second, *token = draft
    if constructor in (App, Abs, exists_unique):
        parts = (yield _build(first, settled)), (yield _build(second, settled))
        return cast(Term, constructor(*parts))
    try:
        return cast(Term, constructor(first, _settled(second, token[0], settled)))
    except RuleError as error:  # such as $"¬", at a type that ¬ does not have
        raise error_at(_SOURCE, token[0], str(error)) from None


def _constant(token: Any) -> _Typed:
    if token.type in _CONSTANTS:
        return _CONSTANTS[token.type], _CONSTANTS[token.type].type, token
    a = Unknown()
    name = {"FORALL": "∀", "EXISTS": "∃", "UNIQUE": "∃"}.get(token.type, "=")
    guess = Arrow(a, Arrow(a, BOOL)) if name == "=" else Arrow(Arrow(a, BOOL), BOOL)
    return (Const, name, guess, token), guess, token


def _apply(function: _Typed, *arguments: _Typed) -> _Typed:
    draft, guess, token = function
    for argument, argument_guess, place in arguments:
        if (codomain := result(guess, argument_guess)) is None:
            needs, found = _settled(guess, token, {}), _settled(argument_guess, place, {})
            wanted = needs.domain if isinstance(needs, FunctionType) else "no argument"
            cause = f"this has the type {found}, but {token[:30]} takes {wanted}"
            raise error_at(_SOURCE, place, cause)
        draft, guess = (App, draft, argument), codomain
    return draft, guess, token


def _negated(formula: _Typed) -> _Typed:
    return (App, NOT, formula[0]), BOOL, formula[2]


def _warn(message: str) -> None:
    """Warn in the name of the nearest caller that is not part of minilcf."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{_SOURCE}: {message}", InputWarning, stacklevel=level)


class _Reader:
    """Gives each name its meaning, and each subterm a type."""

    def __init__(self, context: Iterable[Var]) -> None:
        self.context = {x.name: x for x in context}
        self.bound: dict[str, list[Guess]] = defaultdict(list)
        self.free: dict[tuple[type, str], Guess] = defaultdict(Unknown)
        self.free.update(((Var, name), x.type) for name, x in self.context.items())
        self.operands: list[tuple[Guess, Type]] = []  # with the type that each has by default
        self.quantified: dict[Guess, str] = {}  # the variables that are bound with no type
        self.used: set[Guess] = set()

    def term(self, tree: Any) -> Recursive[_Typed]:
        match tree.data, *tree.children:
            case "named", _, _:
                return self.named(tree, None)
            case "constant", token:
                return _constant(token)
            case "typed", inner, annotation:
                return (yield from self.typed(inner, (yield _type(annotation))))
            case "application", function, argument:
                return _apply((yield self.term(function)), (yield self.term(argument)))
            case "numeral", token:
                return self.numeral(token)
            case "operator", left, token, right:
                return self.operator(token, (yield self.term(left)), (yield self.term(right)))
            case "unequal", left, token, right:
                sides = (yield self.term(left)), (yield self.term(right))
                return _negated(_apply(_constant(token), *sides))
            case "infix", left, token, right if token.type == "EQUALS" and left.data == "negation":
                return (yield from self.negated_equation(left, token, right))
            case "infix", left, token, right:
                first = yield self.term(left)
                draft, guess, _ = _apply(_constant(token), first, (yield self.term(right)))
                return draft, guess, first[2]
            case "binder", token, binders, body:
                return (yield from self.binder(token, binders.children, body))
        token, *operands = tree.children  # a negation or a conditional
        arguments = []
        for operand in operands:
            arguments.append((yield self.term(operand)))
        return _apply(_constant(token), *arguments)

    def typed(self, tree: Any, stated: Type) -> Recursive[_Typed]:
        typed = self.named(tree, stated) if tree.data == "named" else (yield self.term(tree))
        _, guess, token = typed
        if not unify(guess, stated):
            cause = f"this has the type {_settled(guess, token, {})}, not {stated}"
            raise error_at(_SOURCE, token, cause)
        return typed

    def negated_equation(self, negation: Any, equals: Any, right: Any) -> Recursive[_Typed]:
        """`¬p = q` is `(¬p) = q`, but `¬m + 1 = n` can only be `¬(m + 1 = n)`."""
        sign, left = negation.children
        first, second = (yield self.term(left)), (yield self.term(right))
        if left.data == "operator" or known(first[1]) not in (BOOL, None):
            return _negated(_apply(_constant(equals), first, second))
        return _apply(_constant(equals), _apply(_constant(sign), first), second)

    def binder(self, token: Any, binders: list[Any], body: Any) -> Recursive[_Typed]:
        names = []
        for group in binders[:-1]:
            *members, annotation = (group, binders[-1]) if group.data == "bare" else group.children
            for member in members:
                names.append(name := _name(member.children[0]))
                guess = (yield _type(annotation)) if annotation else Unknown()
                self.bound[name].append(guess)
                if not annotation and token.type != "LAMBDA":
                    self.quantified[guess] = name
        typed: _Typed = yield self.term(body)
        for name in reversed(names):
            guess = self.bound[name].pop()
            x, inner = (Var, name, guess, token), typed[0]
            typed = (Abs, x, inner), Arrow(guess, typed[1]), token
            if token.type != "LAMBDA":
                typed = _apply(_constant(token), typed)
            if token.type == "UNIQUE":
                typed = (exists_unique, x, inner), BOOL, token
        return typed

    def numeral(self, token: Any) -> _Typed:
        """`S (… 0)`, unless the context has a variable of this name, such as the 0 of a ring."""
        if len(token) > 9 or int(token) > current_limits().nesting:
            raise current_limits().exceeded("nesting", f"{_SOURCE}: numerals are unary")
        term = self.context.get(token) or numeral(int(token))
        return term, term.type, token

    def operator(self, token: Any, left: _Typed, right: _Typed) -> _Typed:
        """The context's operator if it fits. Otherwise the type is the usual one for the symbol."""
        name, a = _name(token), Unknown()
        b = Unknown() if name == "∈" else a
        guess: Guess = Arrow(a, Arrow(b, BOOL if name in RELATIONS else a))
        declared = None if self.bound[name] else self.context.get(name)
        if declared and unify(declared.type, Arrow(left[1], Arrow(right[1], Unknown()))):
            guess = declared.type
        draft, result_guess, _ = _apply(((Var, name, guess, token), guess, token), left, right)
        any(unify(bound, guess) for bound in reversed(self.bound[name]))
        self.operands += ((side, NAT if name in ARITHMETIC else INDIVIDUAL) for side in (a, b))
        return draft, result_guess, left[2]

    def apply_defaults(self) -> None:
        """Give operands their types, and warn of what is Boolean only for want of another type."""
        for guess, default in self.operands:
            if not known(guess):
                unify(guess, default)
        doubtful = [
            x for guess, x in self.quantified.items() if guess in self.used and not known(guess)
        ]
        if names := " ".join(dict.fromkeys(doubtful)):
            _warn(
                f"nothing gives a type to {names}, so the quantifier is over just ⊤ and ⊥: "
                f"for individuals write `{names} : i` after it, and else `{names} : bool`"
            )
        for name in "True", "False":
            if name in self.bound and name not in self.context:  # which lists every name seen
                _warn(f"{name} is a variable here: for the truth value, write {name.lower()}")

    def named(self, tree: Any, stated: Type | None) -> _Typed:
        """A bare name means its innermost binder, or else the first free variable of that name.

        With a stated type, it passes over those that have another type.
        """
        dollar, token = tree.children
        kind, name = Const if dollar else Var, _name(token)
        binders = [] if dollar else self.bound[name]
        meanings = chain(reversed(binders), [self.free[kind, name]], [stated or BOOL])
        guess = next(guess for guess in meanings if stated is None or unify(guess, stated))
        self.used.add(guess)
        return (kind, name, guess, token), guess, token
