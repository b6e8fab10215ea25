"""A formula as a functional program that returns its truth value, in linear time.

This is Theorem 2 of Unno, Tsukada and Jiang. A quantifier is a loop over its type, and each type
has an *enumeration structure* for that: a first value `zero`, the step `succ`, and the test `ismax`
for the last. A function counts like a number, with a digit for each value of its argument.

No table is built and no theorem is made, so this is a second opinion on `decide`.
"""

from functools import reduce
from typing import NamedTuple

from derived.trusted.errors import InputError
from derived.trusted.trampoline import Recursive, run
from kernel import BOOL, Abs, App, Const, FunctionType, Term, Type, Var, as_quantified
from tests.qbf.translation.higher_order.programs import Apply, If, Lambda, LetRec, Program


def _call(function: Program, *arguments: Program) -> Program:
    return reduce(Apply, arguments, function)


def _function(parameters: str, body: Program) -> Program:
    return reduce(lambda inner, name: Lambda(name, inner), reversed(parameters.split()), body)


_CONNECTIVES: dict[str, Program] = {
    "⊤": True,
    "⊥": False,
    "¬": _function("x", If("x", False, True)),
    "∧": _function("x y", If("x", "y", False)),
    "∨": _function("x y", If("x", True, "y")),
    "⇒": _function("x y", If("x", "y", True)),
    "if": _function("x y z", If("x", "y", "z")),
}


class Enumeration(NamedTuple):
    """The programs, or their names, that count through a type. The carry needs `equal`."""

    zero: Program
    succ: Program
    ismax: Program
    equal: Program

    def loop(self, quantifier: str, x: str, body: Program) -> Program:
        """Whether the body is true for all values of x, or for some."""
        universal = quantifier == "∀"
        rest = If(Apply(self.ismax, x), universal, Apply("loop", Apply(self.succ, x)))
        step = Lambda(x, _call("∧" if universal else "∨", body, rest))
        return LetRec("loop", step, Apply("loop", self.zero))


_BOOLEANS = Enumeration(
    zero=False,
    succ=Lambda("x", True),
    ismax=Lambda("x", "x"),
    equal=_function("x y", If("x", "y", Apply("¬", "y"))),
)


def _functions(place: Enumeration, digit: Enumeration) -> Enumeration:
    """Numbers with a digit in each place. The place `zero` is the least significant.

    With Booleans for places these are the two-digit numbers of Unno, Tsukada and Jiang.
    """
    here, there = Apply("f", "x"), Apply("f", "y")
    further = If(Apply(digit.ismax, there), Apply("carry", Apply(place.succ, "y")), False)
    carry = Lambda("y", If(_call(place.equal, "x", "y"), True, further))
    carried = LetRec("carry", carry, Apply("carry", place.zero))
    stepped = If(Apply(digit.ismax, here), digit.zero, Apply(digit.succ, here))
    return Enumeration(
        zero=Lambda("x", digit.zero),
        succ=_function("f x", If(carried, stepped, here)),
        ismax=Lambda("f", place.loop("∀", "x", Apply(digit.ismax, here))),
        equal=_function("f g", place.loop("∀", "x", _call(digit.equal, here, Apply("g", "x")))),
    )


def translate(formula: Term) -> Program:
    """The program for a closed formula whose types are made of bool and →.

    >>> from tests.qbf.translation.higher_order.programs import evaluate
    >>> evaluate(translate(parse("∀f : bool → bool. ∃g z. f (g z) ⇔ z")))
    True
    """
    translator = _Translator()
    program = run(translator.program(formula))
    for name, definition in reversed(translator.definitions.items()):
        program = LetRec(name, definition, program)
    return program


class _Translator:
    """Each type's structure is defined once, at the top, and each subterm is translated once."""

    def __init__(self) -> None:
        self.definitions = dict(_CONNECTIVES)
        self.enumerations: dict[Type, Enumeration] = {}
        self.programs: dict[Term, Program] = {}

    def enumeration(self, of: Type) -> Recursive[Enumeration]:
        if of not in self.enumerations:
            if isinstance(of, FunctionType):
                place = yield self.enumeration(of.domain)
                programs = _functions(place, (yield self.enumeration(of.codomain)))
            elif of is BOOL:
                programs = _BOOLEANS
            else:
                raise InputError(f"the values of the type {of} cannot be counted through")
            names = [f"{field}{len(self.enumerations)}" for field in Enumeration._fields]
            self.definitions.update(zip(names, programs, strict=True))
            self.enumerations[of] = Enumeration(*names)
        return self.enumerations[of]

    def name(self, x: Var) -> str:
        """A name that no other variable and no definition has."""
        return str(self.programs.setdefault(x, f"{x.name}#{len(self.programs)}"))

    def program(self, term: Term) -> Recursive[Program]:
        if term not in self.programs:
            self.programs[term] = yield from self.new_program(term)
        return self.programs[term]

    def new_program(self, term: Term) -> Recursive[Program]:
        for quantifier in "∀∃":
            if parts := as_quantified(quantifier, term):
                x, body = parts
                counting: Enumeration = yield self.enumeration(x.type)
                return counting.loop(quantifier, self.name(x), (yield self.program(body)))
        match term:
            case Var():
                return self.name(term)
            case Abs(x, body):
                return Lambda(self.name(x), (yield self.program(body)))
            case App(function, argument):
                return Apply((yield self.program(function)), (yield self.program(argument)))
            case Const("=", FunctionType(compared)):
                comparing: Enumeration = yield self.enumeration(compared)
                return comparing.equal
            case Const("∀" | "∃" as quantifier, FunctionType(FunctionType(bound))):
                counting = yield self.enumeration(bound)
                return Lambda("p", counting.loop(quantifier, "x", Apply("p", "x")))
            case Const(name) if name in _CONNECTIVES:
                return name
        raise InputError(f"the constant {term} has no fixed meaning")
