"""Functional programs over the Booleans, with recursion, and their evaluation.

This is the language of higher-order model checking in Unno, Tsukada and Jiang, "Solving
Higher-Order Quantified Boolean Satisfiability via Higher-Order Model Checking". It proves nothing.
"""

from typing import NamedTuple

import attrs

from derived.host.limits import check_time, current_limits
from derived.trusted.errors import InputError
from derived.trusted.trampoline import Recursive, run


class If(NamedTuple):
    condition: "Program"
    then: "Program"
    otherwise: "Program"


class Apply(NamedTuple):
    function: "Program"
    argument: "Program"


class Lambda(NamedTuple):
    parameter: str
    body: "Program"


class LetRec(NamedTuple):
    """`let rec name = definition in body`"""

    name: str
    definition: "Program"
    body: "Program"


Program = bool | str | If | Apply | Lambda | LetRec
"""A string is a variable."""


@attrs.define(eq=False, repr=False)
class _Scope:
    name: str
    value: "_Value | None"
    outer: "_Scope | None"


@attrs.frozen(eq=False, repr=False)
class _Closure:
    code: Lambda
    scope: _Scope | None
    results: "dict[_Value, _Value]" = attrs.field(factory=dict)
    """Programs are pure. Without this, the nth successor of a function would take 2^n steps."""


_Value = bool | _Closure


def evaluate(program: Program) -> bool:
    """The value of a closed program of type bool, with arguments evaluated first.

    A program that never ends nests its calls ever deeper, and stops at the limit `nesting`.

    >>> negation = Lambda("x", If("x", False, True))
    >>> evaluate(LetRec("not", negation, Apply("not", Apply("not", True))))
    True
    """
    return _boolean(run(_Machine().value(program, None)))


class _Machine:
    def __init__(self) -> None:
        self.depth_left = current_limits().nesting

    def value(self, program: Program, scope: _Scope | None) -> Recursive[_Value]:
        result: _Value
        match program:
            case bool():
                result = program
            case str():
                result = _look_up(program, scope)
            case Lambda():
                result = _Closure(program, scope)
            case If(condition, then, otherwise):
                taken = then if _boolean((yield self.value(condition, scope))) else otherwise
                result = yield self.value(taken, scope)
            case Apply(function, argument):
                closure = yield self.value(function, scope)
                result = yield from self.call(closure, (yield self.value(argument, scope)))
            case LetRec(name, definition, body):
                scope = _Scope(name, None, scope)
                scope.value = yield self.value(definition, scope)
                result = yield self.value(body, scope)
        return result

    def call(self, closure: _Value, argument: _Value) -> Recursive[_Value]:
        if isinstance(closure, bool):
            raise InputError("the program applies a Boolean to an argument")
        if argument not in closure.results:
            check_time()
            self.depth_left -= 1
            if self.depth_left < 0:
                raise current_limits().exceeded("nesting", "the program's calls nest too deep")
            scope = _Scope(closure.code.parameter, argument, closure.scope)
            closure.results[argument] = yield self.value(closure.code.body, scope)
            self.depth_left += 1
        return closure.results[argument]


def _look_up(name: str, scope: _Scope | None) -> _Value:
    while scope is not None and scope.name != name:
        scope = scope.outer
    if scope is None or scope.value is None:
        raise InputError(f"the program uses {name}, which has no value there")
    return scope.value


def _boolean(value: _Value) -> bool:
    if not isinstance(value, bool):
        raise InputError("the program has a function where it needs a Boolean")
    return value
