"""Define a function whose recursion makes a measure m smaller. Nothing is assumed for that.

First comes a function that also takes fuel, and is structural in it. Each equation
`f p = … f q …` becomes `g (S k) p = … g k q …`, and `g 0 x` is any value. Then

    f x = g (S (m x)) x

That has fuel enough if each call makes m smaller, which `derived.automation.measures` proves.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from functools import partial

from derived.rewriting.conversions import DEPTH_CONV
from derived.rules.equality import substituted
from derived.syntax.structure import subterms
from derived.theories.patterns import Datatypes, Equation, effective_equations
from derived.theories.recursion import Definition, Recursors
from derived.theories.termination import with_calls
from derived.trusted.builders import abstracted, applied
from derived.trusted.errors import InputError
from derived.trusted.syntax.instances import Signature
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO
from derived.trusted.syntax.parser import parse
from derived.trusted.syntax.terms import free_in_order, right_side
from derived.trusted.theories.datatypes import argument_types, arrows
from kernel import BETA, Abs, FunctionType, RuleError, Term, Type, Var, variant

FUEL = Var("the fuel", NAT)


class Fuelled:
    """The function with fuel for some equations, and the definition that a measure makes of it."""

    def __init__(
        self, given: Sequence[Equation], datatypes: Datatypes, recursors: Recursors
    ) -> None:
        self.symbol = f = given[0].head
        if not given[0].arguments:
            raise given[0].refusal("there is no argument to measure: write them on the left side")
        effective = list(effective_equations(given, datatypes)) if _are_alike(given) else given
        unknown = Var(f"{f.name} itself", f.type)
        without_calls = [e._replace(right=substituted({f: unknown}, e.right)) for e in effective]
        Definition(without_calls, datatypes, recursors)  # which raises if a case is missing
        self.equations = [e._replace(right=with_calls(e, partial(applied, f))) for e in effective]
        self.parameters = _parameters(self.equations)
        self.helper = g = Var(f"{f.name} with fuel", FunctionType(NAT, f.type))
        at_hand = [*self.parameters, *_symbols_in(self.equations)]
        if not (anything := _inhabitant(given[0].right.type, at_hand, datatypes, set())):
            raise given[0].refusal(f"no value of the type {given[0].right.type} can be named")
        equations = [Equation(g, [ZERO, *self.parameters], anything, self.parameters)]
        for _, arguments, right, variables in self.equations:
            fuelled = substituted({f: g(FUEL)}, right)
            equations.append(
                Equation(g, [SUCCESSOR(FUEL), *arguments], fuelled, [FUEL, *variables])
            )
        self.definition = Definition(equations, datatypes, recursors)

    def in_terms_of(self, helper: Term, measure: Term) -> Term:
        """Return `λx…. helper (S measure) x…`, for a measure in the `parameters`."""
        return abstracted(self.parameters, applied(helper, [SUCCESSOR(measure), *self.parameters]))

    def read_measure(self, text: Term | str, symbols: Signature) -> Term:
        """Read a function of all the arguments, or a number in their names, as one in `parameters`.

        A name that no equation has for a whole argument stands for the next argument with no name.
        """
        places: dict[Var, Term] = {}
        for equation in reversed(self.equations):
            pairs = zip(equation.arguments, self.parameters, strict=True)
            places |= {x: y for x, y in pairs if isinstance(x, Var) and x in equation.variables}
        nameless = [y for y in self.parameters if y not in places.values()]
        whole = arrows([x.type for x in self.parameters], NAT)
        try:
            term = (
                parse(text, context=symbols.plus(places), type=whole)
                if isinstance(text, str)
                else text
            )
            new = [
                x
                for x in subterms(term)
                if x in free_in_order(term) and x not in symbols.plus(places)
            ]
            names = [x.name for x in new if isinstance(x, Var) and x.name != "if"]
            places |= {Var(name, y.type): y for name, y in zip(names, nameless, strict=False)}
            if isinstance(text, str) and names:
                term = parse(text, context=symbols.plus(places), type=whole)
        except InputError as error:
            raise InputError(f"define: in the measure `{text}`: {error}") from None
        strays = [
            x for x in free_in_order(term) if x not in symbols.plus(places) and x.name != "if"
        ]
        term = substituted(places, term)
        if term.type is whole:
            term = right_side(DEPTH_CONV(BETA)(applied(term, self.parameters)))
        if strays or term.type is not NAT:
            known = ", ".join(sorted({f"{x.name} : {x.type}" for x in places}))
            advice = (
                f"write a number in terms of the arguments ({known}), or a function of them all"
            )
            raise RuleError(f"define: `{text}` is no measure: {advice}")
        return term


def _are_alike(equations: Sequence[Equation]) -> bool:
    """Return whether the equations have one function and one number of arguments."""
    return len({(e.head, len(e.arguments)) for e in equations}) == 1


def _parameters(equations: Sequence[Equation]) -> list[Var]:
    """Return a variable for each argument, named as in the equations where that is possible."""
    found, symbols = list[Var](), _symbols_in(equations)
    for column in zip(*(equation.arguments for equation in equations), strict=True):
        named = (x for x, e in zip(column, equations, strict=True) if x in e.variables)
        x = next((x for x in named if isinstance(x, Var)), Var("x", column[0].type))
        found.append(variant(x, *found, *symbols))
    return found


def _symbols_in(equations: Sequence[Equation]) -> list[Var]:
    """Return the theory's symbols that the equations use."""
    return [x for e in equations for x in free_in_order(e.term) if x not in (e.head, *e.variables)]


def _inhabitant(
    kind: Type, at_hand: Sequence[Term], datatypes: Datatypes, sought: Set[Type]
) -> Term | None:
    """Return some term of a type, made of constructors and of the terms at hand, or None."""
    if kind in sought:
        return None
    if isinstance(kind, FunctionType):
        x = variant(Var("x", kind.domain), *at_hand)
        body = _inhabitant(kind.codomain, [*at_hand, x], datatypes, sought)
        return body and Abs(x, body)

    def completions(heads: Iterable[Term]) -> Iterator[Term]:
        for head in heads:
            kinds = argument_types(head.type)
            if arrows(kinds, kind) is head.type:
                values = [_inhabitant(k, at_hand, datatypes, {*sought, kind}) for k in kinds]
                if None not in values:
                    yield applied(head, filter(None, values))

    constructors = datatypes[kind].constructors if kind in datatypes else ()
    return next(completions([*constructors, *at_hand]), None)
