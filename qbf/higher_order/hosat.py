"""HOSAT files, the input of HOMCSat. This reader is trusted."""

import re
from collections import defaultdict
from types import SimpleNamespace
from typing import Any

from derived.errors import InputError
from derived.grammar import error_at, syntax_tree
from derived.progress import phase
from derived.trampoline import Recursive, run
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
    exists,
    forall,
    implies,
    neg,
)
from sat_replay.files import Source, open_input

_GRAMMAR = r"""
?formula: implication | implication IFF formula -> connective
?implication: disjunction | disjunction IMPLIES implication -> connective
?disjunction: conjunction | conjunction OR disjunction -> connective
?conjunction: unary | unary AND conjunction -> connective
?unary: equation
    | NOT unary -> negation
    | (FORALL | EXISTS) NAME ":" type "." formula -> quantifier
?equation: atom | atom (EQUAL | UNEQUAL) atom
?atom: NAME ("(" (argument ("," argument)*)? ")")? -> application
    | (TRUE | FALSE) -> constant
    | "(" formula ")"
?argument: formula | "|" formula "|"
?type: base | base "->" type -> arrow
?base: NAME -> base | "(" type ")"

IFF: "<=>"
IMPLIES: "=>"
OR: "||"
AND: "&&"
EQUAL: "="
UNEQUAL: "<>"
NOT: "not"
FORALL: "_forall"
EXISTS: "_exists"
TRUE: "tt"
FALSE: "ff"
NAME: /[A-Za-z_][A-Za-z0-9_']*/
%ignore /\s+/
"""
_CONNECTIVES = {"<=>": equals, "=>": implies, "||": disj, "&&": conj}


def read_hosat(source: Source) -> Term:
    """The closed formula of a HOSAT file."""
    with open_input(source) as file, phase("read formula"):
        text = _without_comments(file.text(), file.name)
        return run(_Reader(file.name).formula(syntax_tree(_GRAMMAR, "formula", text, file.name)))


def _without_comments(text: str, name: str) -> str:
    """Comments nest. They become spaces, so that lines and columns stay."""
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(r"\(\*|\*\)", text):
        if mark[0] == "(*":
            if not depth:
                pieces.append(text[start : mark.start()])
                start = mark.start()
            depth += 1
        elif depth and not (depth := depth - 1):
            pieces.append(re.sub(".", " ", text[start : mark.end()]))
            start = mark.end()
    if depth:
        line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
        raise error_at(name, SimpleNamespace(line=line, column=column), "the comment has no end")
    return "".join([*pieces, text[start:]])


class _Reader:
    """Checks the types, and builds the term."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.scope: dict[str, list[Var]] = defaultdict(list)

    def error(self, place: Any, cause: str) -> InputError:
        while not isinstance(place, str):  # down to the first token
            place = place.children[0]
        return error_at(self.name, place, cause)

    def typed(self, tree: Any, expected: Type, what: str) -> Recursive[Term]:
        term: Term = yield self.term(tree)
        if term.type is not expected:
            cause = f"{what} must have the type {expected}, but {term} has the type {term.type}"
            raise self.error(tree, cause)
        return term

    def formula(self, tree: Any) -> Recursive[Term]:
        return self.typed(tree, BOOL, "a formula")

    def term(self, tree: Any) -> Recursive[Term]:
        match tree.data, *tree.children:
            case "constant", token:
                return TRUE if token == "tt" else FALSE
            case "negation", _, operand:
                return neg((yield self.formula(operand)))
            case "connective", left, token, right:
                return _CONNECTIVES[token]((yield self.formula(left)), (yield self.formula(right)))
            case "equation", left, token, right:
                first = yield self.term(left)
                second = yield self.typed(right, first.type, f"the right side of {token}")
                return equals(first, second) if token == "=" else neg(equals(first, second))
            case "quantifier", token, name, annotation, body:
                self.scope[name].append(Var(str(name), (yield self.type(annotation))))
                formula = yield self.formula(body)
                return (forall if token == "_forall" else exists)(self.scope[name].pop(), formula)
        return (yield from self.application(*tree.children))

    def application(self, name: str, *arguments: Any) -> Recursive[Term]:
        if not self.scope[name]:
            raise self.error(name, f"{name[:30]} is not bound by a quantifier")
        term: Term = (function := self.scope[name][-1])
        for number, argument in enumerate(arguments, 1):
            if not isinstance(arrow := term.type, FunctionType):
                cause = (
                    f"{name[:30]} has the type {function.type}, so it takes no argument {number}"
                )
                raise self.error(argument, cause)
            what = f"argument {number} of {name[:30]}"
            term = App(term, (yield self.typed(argument, arrow.domain, what)))
        return term

    def type(self, tree: Any) -> Recursive[Type]:
        if tree.data == "arrow":
            domain, codomain = tree.children
            return FunctionType((yield self.type(domain)), (yield self.type(codomain)))
        if (name := tree.children[0]) != "bool":
            raise self.error(name, f"there is no type {name[:30]}: types are made of bool and ->")
        return BOOL
