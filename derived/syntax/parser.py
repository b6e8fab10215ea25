"""Terms and types from text, in Unicode or ASCII. docs/logic.md has the notation."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from typing import Any, cast

from derived.runtime.arguments import checked
from derived.runtime.progress import collector_paused
from derived.runtime.trampoline import Recursive, run
from derived.syntax.grammar import error_at, syntax_tree
from derived.syntax.printer import NAME
from derived.syntax.type_inference import (
    Arrow,
    CircularError,
    Guess,
    Unknown,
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

_GRAMMAR = rf"""
?term: implication | implication IFF term -> infix
?implication: disjunction | disjunction (IMPLIES | ARROW) implication -> infix
?disjunction: conjunction | conjunction OR disjunction -> infix
?conjunction: equation | equation AND conjunction -> infix
?equation: unary | unary EQUALS unary -> infix
?unary: application
    | NOT unary -> negation
    | (FORALL | EXISTS | LAMBDA) binders "." term -> binder
    | IF term "then" term "else" term -> conditional
?application: atom | application atom
?atom: named
    | "(" term ")"
    | "(" term ":" type ")" -> typed
    | (TRUE | FALSE) -> constant
    | "(" (IFF | IMPLIES | OR | AND | EQUALS | NOT | FORALL | EXISTS | IF) ")" -> constant
named: [DOLLAR] (NAME | QUOTED)
binders: (bare | "(" annotated ")")+ | annotated
bare: NAME | QUOTED
annotated: (NAME | QUOTED) ":" type
?type: base | base ARROW type -> arrow
?base: bare | "(" type ")"

IFF.3: "⇔" | "↔" | "<=>" | "<->"
IMPLIES.2: "⇒" | "==>" | "=>"
ARROW.2: "→" | "->"
OR.2: "∨" | "\\/" | "||" | "|"
AND.2: "∧" | "/\\" | "&&" | "&"
EQUALS: "="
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
_SOURCE = "the term"

# A term whose types are not settled: a finished term, or a constructor with its two arguments. A
# variable or constant also has its token, for messages.
_Draft = Term | tuple[Any, ...]
_Typed = tuple[_Draft, Guess, Any]  # with its type, and its first token for messages


@collector_paused()
@checked
def parse(text: str, *, context: Iterable[Var] = ()) -> Term:
    r"""Read a term. Types are inferred, and a variable is Boolean unless something says otherwise.

    A free name that belongs to a variable in `context` means that variable.

    >>> parse(r"!x. ?y. x /\ y ==> ~(x <=> z)")
    ∀x. ∃y. x ∧ y ⇒ ¬(x ⇔ z)
    >>> parse("∀f. ∃x. f x ∨ g f")
    ∀f : bool → bool. ∃x. f x ∨ (g : (bool → bool) → bool) f
    >>> parse("p ∧ (q")
    Traceback (most recent call last):
    derived.runtime.errors.InputError: the term, line 1, column 6: the text ends too early
    """
    draft, _, _ = run(_Reader(context).term(_tree("term", text)))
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
        return str(token)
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
    if constructor in (App, Abs):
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
    guess = Arrow(a, Arrow(a, BOOL)) if token.type == "EQUALS" else Arrow(Arrow(a, BOOL), BOOL)
    name = {"EQUALS": "=", "FORALL": "∀", "EXISTS": "∃"}[token.type]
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


class _Reader:
    """Gives each name its meaning, and each subterm a type."""

    def __init__(self, context: Iterable[Var]) -> None:
        self.bound: dict[str, list[Guess]] = defaultdict(list)
        self.free: dict[tuple[type, str], Guess] = defaultdict(Unknown)
        self.free.update(((Var, x.name), x.type) for x in context)

    def term(self, tree: Any) -> Recursive[_Typed]:
        match tree.data, *tree.children:
            case "named", _, _:
                return self.named(tree, None)
            case "constant", token:
                return _constant(token)
            case "typed", inner, annotation:
                stated = yield _type(annotation)
                typed = (
                    self.named(inner, stated) if inner.data == "named" else (yield self.term(inner))
                )
                if not unify(typed[1], stated):
                    cause = f"this has the type {_settled(typed[1], typed[2], {})}, not {stated}"
                    raise error_at(_SOURCE, typed[2], cause)
                return typed
            case "application", function, argument:
                return _apply((yield self.term(function)), (yield self.term(argument)))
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

    def binder(self, token: Any, binders: list[Any], body: Any) -> Recursive[_Typed]:
        names = [_name(binder.children[0]) for binder in binders]
        for name, binder in zip(names, binders, strict=True):
            guess = Unknown() if binder.data == "bare" else (yield _type(binder.children[1]))
            self.bound[name].append(guess)
        typed: _Typed = yield self.term(body)
        for name in reversed(names):
            guess = self.bound[name].pop()
            typed = (Abs, (Var, name, guess, token), typed[0]), Arrow(guess, typed[1]), token
            if token.type != "LAMBDA":
                typed = _apply(_constant(token), typed)
        return typed

    def named(self, tree: Any, stated: Type | None) -> _Typed:
        """A bare name means its innermost binder, or else the first free variable of that name.

        With a stated type, it passes over those that have another type.
        """
        dollar, token = tree.children
        kind, name = Const if dollar else Var, _name(token)
        binders = [] if dollar else self.bound[name]
        meanings = chain(reversed(binders), [self.free[kind, name]], [stated or BOOL])
        guess = next(guess for guess in meanings if stated is None or unify(guess, stated))
        return (kind, name, guess, token), guess, token
