"""Datatypes: how a declaration is read, and the statements that are assumed of it.

The logic cannot define a type. So, as with Peano's numbers, it is assumed that the constructors are
injective and distinct, and that induction and primitive recursion hold. That is true of the finite
trees that the constructors build. Those exist if some constructor is not recursive, and if each
argument is the datatype itself or does not mention it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import combinations
from typing import NamedTuple

import attrs

from derived.trusted.builders import applied, block, quantified
from derived.trusted.errors import InputError
from derived.trusted.syntax.notation import NAT, OPERATORS, SUCCESSOR, ZERO, conditional
from derived.trusted.syntax.parser import parse_type
from derived.trusted.syntax.printer import NAME, show
from derived.trusted.syntax.terms import type_variables
from kernel import (
    BOOL,
    FALSE,
    TRUE,
    BaseType,
    FunctionType,
    RuleError,
    Term,
    Type,
    Var,
    conjunction,
    equals,
    forall,
    implies,
    neg,
)

_PEANO = {"0": "zero", "S": "succ"}
_PEANO_RECURSORS: dict[Type, str] = {NAT: "rec", BOOL: "rec_bool"}
_NUMBERS = {1: "n", 2: "mn", 3: "kmn"}


class Assumption(NamedTuple):
    """The hypotheses that one declaration adds. They can be made again from `source` alone."""

    source: str
    subject: Type | Term
    """The type or the symbol that they give a meaning to. No earlier hypothesis may mention it."""
    statements: dict[str, Term]


def arrows(arguments: Sequence[Type], result: Type) -> Type:
    """Return the type of a curried function from these arguments to the result."""
    return reduce(
        lambda codomain, domain: FunctionType(domain, codomain), reversed(arguments), result
    )


def argument_types(kind: Type) -> list[Type]:
    """Return the types of all the arguments that a curried function takes."""
    found = []
    while isinstance(kind, FunctionType):
        found.append(kind.domain)
        kind = kind.codomain
    return found


def closed(variables: Sequence[Var], premises: Sequence[Term], conclusion: Term) -> Term:
    """Return `∀x…. p1 ⇒ … ⇒ pn ⇒ conclusion`."""
    body = reduce(lambda q, p: implies(p, q), reversed(premises), conclusion)
    return quantified(block("∀", variables), body)


@attrs.frozen(slots=False, cache_hash=True)
class Datatype:
    """A type with its constructors. Its text is its declaration."""

    type: BaseType
    constructors: tuple[Term, ...]

    def __str__(self) -> str:
        def alternative(c: Term) -> str:
            kinds = (
                f"({k})" if isinstance(k, FunctionType) else show(k) for k in argument_types(c.type)
            )
            name = _name(c)
            return " ".join([f"({name})" if name in OPERATORS else name, *kinds])

        return f"{self.type} = {' | '.join(map(alternative, self.constructors))}"

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(map(_name, self.constructors))

    def fields(self, *constructors: Term) -> list[Var]:
        """Return a distinct variable for each argument of the constructors, named by its type."""
        kinds = [kind for c in constructors for kind in argument_types(c.type)]
        letters = list(map(_letter, kinds))
        total, seen, variables = Counter(letters), Counter[str](), []
        for letter, kind in zip(letters, kinds, strict=True):
            name = letter if total[letter] == 1 else f"{letter}{seen[letter] + 1}"
            if letter == "n" and total[letter] in _NUMBERS:
                name = _NUMBERS[total[letter]][seen[letter]]
            seen[letter] += 1
            while name in self._names:
                name += "'"
            variables.append(Var(name, kind))
        return variables

    def recursive(self, fields: Sequence[Var]) -> list[Var]:
        """Return the fields that are of the datatype itself."""
        return [x for x in fields if x.type is self.type]

    def injective(self, c: Term) -> Term:
        """Return `∀x… y…. c x… = c y… ⇒ x1 = y1 ∧ …`."""
        both = self.fields(c, c)
        xs, ys = both[: len(both) // 2], both[len(both) // 2 :]
        return closed(both, [equals(c(*xs), c(*ys))], conjunction(list(map(equals, xs, ys))))

    def distinct(self, earlier: Term, later: Term) -> Term:
        """Return `∀x… y…. later x… ≠ earlier y…`."""
        both, count = self.fields(later, earlier), len(argument_types(later.type))
        return closed(
            both, [], neg(equals(applied(later, both[:count]), applied(earlier, both[count:])))
        )

    def induction(self) -> Term:
        """Return the axiom of structural induction."""
        P, x = Var("P", FunctionType(self.type, BOOL)), Var(_letter(self.type), self.type)
        cases = []
        for c in self.constructors:
            fields = self.fields(c)
            cases.append(
                closed(fields, [P(y) for y in self.recursive(fields)], P(applied(c, fields)))
            )
        x = Var(f"{x.name}'", x.type) if x in self.constructors else x
        return forall(P, implies(conjunction(cases), forall(x, P(x))))

    def assumption(self) -> Assumption:
        """Return the axioms of injectivity, distinctness and induction, by name."""
        peano = self == NATURALS
        word = {c: _PEANO[_name(c)] if peano else _name(c) for c in self.constructors}
        axioms = {f"{word[c]}_inj": self.injective(c) for c in word if c.type is not self.type}
        axioms |= {f"{word[d]}_ne_{word[c]}": self.distinct(c, d) for c, d in combinations(word, 2)}
        axioms["induction" if peano else f"{self.type.name}_induction"] = self.induction()
        return Assumption(f"datatype {self}", self.type, axioms)

    def recursor(self, result: Type) -> Term:
        """Return the recursor to `result`, which takes a step for each constructor, and a value."""
        steps = [step.type for step in self._steps(result)]
        name = _PEANO_RECURSORS.get(result) if self == NATURALS else None
        return Var(name or f"rec {self.type.name}", arrows([*steps, self.type], result))

    def recursion(self, result: Type) -> Assumption:
        """Return the recursor's equations: `rec z f 0 = z ∧ rec z f (S n) = f n (rec z f n)`."""
        steps, recursor, equations = self._steps(result), self.recursor(result), []
        function = applied(recursor, steps)
        for c, step in zip(self.constructors, steps, strict=True):
            fields = self.fields(c)
            value = applied(step, [*fields, *map(function, self.recursive(fields))])
            equations.append(
                closed([*steps, *fields], [], equals(function(applied(c, fields)), value))
            )
        source = f"recursion from {self.type} to {show(result)}"
        return Assumption(source, recursor, {source: conjunction(equations)})

    def _steps(self, result: Type) -> list[Var]:
        steps = []
        for k, c in enumerate(self.constructors, 1):
            kinds = argument_types(c.type)
            name = ("f" if kinds else "z") + ("" if self == NATURALS else f"_{k}")
            steps.append(Var(name, arrows([*kinds, *[result] * kinds.count(self.type)], result)))
        return steps


NATURALS = Datatype(NAT, (ZERO, SUCCESSOR))
TRUTH_VALUES = Datatype(BOOL, (TRUE, FALSE))


def choice(kind: Type) -> Assumption:
    """Return the two equations of `if` at a type other than `bool`."""
    x, y, operator = Var("x", kind), Var("y", kind), conditional(kind)
    cases = [closed([x, y], [], equals(operator(c, x, y), z)) for c, z in ((TRUE, x), (FALSE, y))]
    source = f"if at {show(kind)}"
    return Assumption(source, operator, {source: conjunction(cases)})


def _name(constructor: Term) -> str:
    return str(getattr(constructor, "name", ""))


def _letter(kind: Type) -> str:
    if not isinstance(kind, BaseType):
        return "g"
    return kind.name[0].lower() if len(kind.name) > 1 and kind.name[0].isalpha() else "x"


def read_datatype(text: str) -> Datatype:
    """Read a declaration. Raise `RuleError` unless the type has a model of finite trees.

    >>> read_datatype("seq = empty | push nat seq").constructors
    ((empty : seq), (push : nat → seq → seq))
    """
    name, _, rest = (part.strip() for part in text.partition("="))
    if not re.fullmatch(NAME, name) or not rest:
        advice = "a type takes no parameters: " if rest and len(name.split()) > 1 else ""
        raise _refusal(text, f"{advice}write it like `seq = empty | push a seq`")
    if (kind := BaseType(name)) is BOOL:
        raise _refusal(text, "bool is constrained already: it has just ⊤ and ⊥")
    constructors = [_constructor(kind, part.strip()) for part in rest.removeprefix("|").split("|")]
    for twice, count in Counter(map(_name, constructors)).items():
        if count > 1:
            raise _refusal(text, f"two constructors are called {twice}")
    if all(kind in argument_types(c.type) for c in constructors):
        raise _refusal(text, f"{name} would be empty, for each constructor needs a {name} already")
    return Datatype(kind, tuple(constructors))


def _constructor(kind: BaseType, text: str) -> Var:
    """Read one alternative of a declaration, such as `push nat seq`."""
    words = _words(text)
    name = words[0].strip("() ") if words else ""
    if not (re.fullmatch(f"{NAME}|[0-9]+", name) or name in OPERATORS) or "of" in words[1:2]:
        raise _refusal(text, "write a constructor's name and then its types, like `push nat seq`")
    try:
        arguments = [parse_type(word) for word in words[1:]]
    except InputError:
        advice = "write each type as a word, or in parentheses, like `node tree (nat → bool)`"
        raise _refusal(text, advice) from None
    for argument in arguments:
        if argument is not kind and kind in type_variables(Var("x", argument)):
            if kind in type_variables(*(Var("x", k) for k in argument_types(argument))):
                raise _refusal(
                    text, f"{kind} is negative here, to the left of →, so it has no model"
                )
            raise _refusal(text, f"{kind} may be an argument, but not the result of a function")
    return Var(name, arrows(arguments, kind))


def _words(text: str) -> list[str]:
    """Split text at spaces, but not inside parentheses."""
    words, depth = list[str](), 0
    for token in re.findall(r"[()]|[^\s()]+", text):
        if depth:
            words[-1] += f" {token}"
        else:
            words.append(token)
        depth += {"(": 1, ")": -1}.get(token, 0)
    return words


def _refusal(line: str, cause: str) -> RuleError:
    return RuleError(f"datatype: in `{line.strip()}`, {cause}")
