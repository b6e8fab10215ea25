"""Datatypes: how a declaration is read, and the statements that are assumed of it.

The logic cannot define a type. So, as with Peano's numbers, it is assumed that the constructors are
injective and distinct, and that induction and primitive recursion hold. That is true of the finite
trees that the constructors build. Those exist if some constructor is not recursive, and if each
argument is the datatype itself or does not mention it.

A declaration with parameters is a schema. It is true of the trees over any sets for them.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import combinations
from typing import NamedTuple

import attrs

from derived.trusted.builders import applied, block, quantified
from derived.trusted.errors import InputError
from derived.trusted.syntax.formers import shape_of
from derived.trusted.syntax.instances import Substitution, instantiated, match_type, variables_in
from derived.trusted.syntax.notation import (
    NAT,
    OPERATORS,
    SUCCESSOR,
    ZERO,
    if_equations,
    if_variable,
)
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
_SPELT = {"[]": "nil", "::": "cons", ",": "pair"}
_PEANO_RECURSORS: dict[Type, str] = {NAT: "rec", BOOL: "rec_bool"}
_NUMBERS = {1: "n", 2: "mn", 3: "kmn"}
LABEL_OF = " of "
"""What stands between an axiom's name and its generic datatype, in the axiom's label."""


class Assumption(NamedTuple):
    """The hypotheses that one declaration adds. They can be made again from `source` alone."""

    source: str
    subject: Type | Term
    """The type or the symbol that they give a meaning to. No earlier hypothesis may mention it."""
    statements: dict[str, Term]
    generic: frozenset[Type] = frozenset()
    """The type variables at whose every instance they are assumed. All occur in the subject."""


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
            kinds = (f"({show(k)})" if shape_of(k) else show(k) for k in argument_types(c.type))
            name = _name(c)
            return " ".join([f"({name})" if name in (*OPERATORS, "::", ",") else name, *kinds])

        return f"{self.type} = {' | '.join(map(alternative, self.constructors))}"

    @property
    def parameters(self) -> tuple[Type, ...]:
        return shape.arguments if (shape := shape_of(self.type)) else ()

    @property
    def name(self) -> str:
        """The name of the type, without its parameters."""
        return _former(self.type)

    def at(self, kind: BaseType) -> "Datatype | None":
        """Return the instance of the datatype that has this type, if there is one."""
        found: Substitution = {}
        if not match_type(self.type, kind, set(self.parameters), found):
            return None
        return Datatype(
            kind, tuple(Var(_name(c), instantiated(found, c.type)) for c in self.constructors)
        )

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
        spelt = _PEANO if peano else _SPELT
        word = {c: spelt.get(_name(c), _name(c)) for c in self.constructors}
        axioms = {f"{word[c]}_inj": self.injective(c) for c in word if c.type is not self.type}
        axioms |= {f"{word[d]}_ne_{word[c]}": self.distinct(c, d) for c, d in combinations(word, 2)}
        axioms["induction" if peano else f"{self.name}_induction"] = self.induction()
        if self.parameters:  # so that a `list` with no parameter can have these names too
            axioms = {f"{name}{LABEL_OF}{self.type}": term for name, term in axioms.items()}
        return Assumption(f"datatype {self}", self.type, axioms, frozenset(self.parameters))

    def recursor(self, result: Type) -> Term:
        """Return the recursor to `result`, which takes a step for each constructor, and a value."""
        steps = [step.type for step in self._steps(result)]
        name = f"rec {self.name}/{len(self.parameters)}" if self.parameters else f"rec {self.name}"
        if self == NATURALS:
            name = _PEANO_RECURSORS.get(result, name)
        return Var(name, arrows([*steps, self.type], result))

    def recursor_equations(self, result: Type) -> Term:
        """Return the recursor's equations: `rec z f 0 = z ∧ rec z f (S n) = f n (rec z f n)`."""
        steps, equations = self._steps(result), []
        function = applied(self.recursor(result), steps)
        for c, step in zip(self.constructors, steps, strict=True):
            fields = self.fields(c)
            value = applied(step, [*fields, *map(function, self.recursive(fields))])
            equations.append(
                closed([*steps, *fields], [], equals(function(applied(c, fields)), value))
            )
        return conjunction(equations)

    def recursion(self, result: Type) -> Assumption:
        """Return the assumption of which the recursor's equations for `result` are an instance.

        There is one for all results, but for Peano's `rec` and `rec_bool`, which have their own.
        """
        source, generic = f"recursion from {self.type}", frozenset(self.parameters)
        if self == NATURALS and result in _PEANO_RECURSORS:
            source += f" to {result}"
        else:
            result = BaseType("r")
            while result in type_variables(*self.constructors):
                result = BaseType(f"{result.name}'")
            generic |= {result}
        equations = {source: self.recursor_equations(result)}
        return Assumption(source, self.recursor(result), equations, generic)

    def _steps(self, result: Type) -> list[Var]:
        steps = []
        for k, c in enumerate(self.constructors, 1):
            kinds = argument_types(c.type)
            name = ("f" if kinds else "z") + ("" if self == NATURALS else f"_{k}")
            steps.append(Var(name, arrows([*kinds, *[result] * kinds.count(self.type)], result)))
        return steps


NATURALS = Datatype(NAT, (ZERO, SUCCESSOR))
TRUTH_VALUES = Datatype(BOOL, (TRUE, FALSE))


_ANY = BaseType("a")
CHOICE = Assumption("if", if_variable(_ANY), {"if": if_equations(_ANY)}, frozenset([_ANY]))
"""The two equations of `if`, at every type."""


class Datatypes(Mapping[Type, Datatype]):
    """Datatypes by their types. Each instance of a generic one is found, but is not listed."""

    def __init__(self, declared: Iterable[Datatype] = (TRUTH_VALUES,)) -> None:
        self._declared: dict[Type, Datatype] = {each.type: each for each in declared}
        self._instances: dict[Type, Datatype] = {}

    def plus(self, datatype: Datatype) -> "Datatypes":
        return Datatypes([*self.values(), datatype])

    def copy(self) -> "Datatypes":
        return Datatypes(self.values())

    def declaration_of(self, kind: Type) -> Datatype | None:
        """Return the declared datatype of which this type is an instance, if there is one."""
        if shape := shape_of(kind):
            return next((d for d in self.values() if shape.is_like(shape_of(d.type))), None)
        return self._declared.get(kind)

    def __getitem__(self, kind: Type) -> Datatype:
        if found := self._declared.get(kind) or self._instances.get(kind):
            return found
        general = self.declaration_of(kind)
        if not (general and isinstance(kind, BaseType) and (found := general.at(kind))):
            raise KeyError(kind)
        return self._instances.setdefault(kind, found)

    def __iter__(self) -> Iterator[Type]:
        return iter(self._declared)

    def __len__(self) -> int:
        return len(self._declared)


def occurs(subject: Type, kinds: Iterable[Type]) -> bool:
    """Return whether a type is among these, or has parameters and is among them at any others."""
    shape = shape_of(subject)
    return any(kind is subject or (shape and shape.is_like(shape_of(kind))) for kind in kinds)


def _former(kind: BaseType) -> str:
    return ((shape := shape_of(kind)) and shape.former) or kind.name


def _name(constructor: Term) -> str:
    return str(getattr(constructor, "name", ""))


def _letter(kind: Type) -> str:
    if not isinstance(kind, BaseType):
        return "g"
    if (name := _former(kind)) == "list" and shape_of(kind):
        return "xs"
    return name[0].lower() if len(name) > 1 and name[0].isalpha() else "x"


def read_datatype(text: str) -> Datatype:
    """Read a declaration. Raise `RuleError` unless the type has a model of finite trees.

    >>> read_datatype("seq = empty | push nat seq").constructors
    ((empty : seq), (push : nat → seq → seq))
    """
    name, _, rest = (part.strip() for part in text.partition("="))
    if (kind := _declared_type(name)) is None or not rest:
        examples = "`seq = empty | push nat seq`, `a box = put a` or `(a, b) both = two a b`"
        raise _refusal(text, f"write it like {examples}")
    if re.fullmatch(r"\w\w+\s+[a-z]", name):
        raise _refusal(text, f"parameters come first: write `{' '.join(name.split()[::-1])}`")
    if kind is BOOL:
        raise _refusal(text, "bool is constrained already: it has just ⊤ and ⊥")
    constructors = [_constructor(kind, part.strip()) for part in rest.removeprefix("|").split("|")]
    for twice, count in Counter(map(_name, constructors)).items():
        if count > 1:
            raise _refusal(text, f"two constructors are called {twice}")
    if all(kind in argument_types(c.type) for c in constructors):
        raise _refusal(text, f"{name} would be empty, for each constructor needs a {name} already")
    return Datatype(kind, tuple(constructors))


def _declared_type(text: str) -> BaseType | None:
    """Read a name, after distinct type variables if it has parameters. Else return None."""
    if re.fullmatch(NAME, text):
        return BaseType(text)
    try:
        kind = parse_type(text)
    except InputError:
        return None
    if not isinstance(kind, BaseType) or not (shape := shape_of(kind)):
        return None
    variables = variables_in(Var("x", kind)) - {NAT}
    are_variables = len(variables.intersection(shape.arguments)) == len(shape.arguments)
    return kind if are_variables and re.fullmatch(NAME, _former(kind)) else None


def _constructor(kind: BaseType, text: str) -> Var:
    """Read one alternative of a declaration, such as `push nat seq`."""
    words = _words(text)
    name = words[0].strip("() ") if words else ""
    if (
        not (re.fullmatch(f"{NAME}|[0-9]+", name) or name in (*OPERATORS, *_SPELT))
        or "of" in words[1:2]
    ):
        raise _refusal(text, "write a constructor's name and then its types, like `push nat seq`")
    try:
        arguments = [parse_type(word) for word in words[1:]]
    except InputError:
        advice = "write each type as a word, or in parentheses, like `node tree (nat → bool)`"
        raise _refusal(text, advice) from None
    for argument in arguments:
        if argument is not kind and (cause := _fault(kind, argument)):
            raise _refusal(text, cause)
    return Var(name, arrows(arguments, kind))


def _fault(kind: BaseType, argument: Type) -> str | None:
    """Return why a constructor cannot take an argument other than the datatype itself, or None."""
    inside = type_variables(Var("x", argument))
    if shape_of(kind) and BaseType(_former(kind)) in inside:
        return f"{_former(kind)} needs its parameters, in parentheses: write ({kind})"
    if not occurs(kind, inside):
        return None
    if occurs(kind, inside - {kind}):
        return f"{kind} recurs at other parameters, which is not supported"
    if kind in type_variables(*(Var("x", k) for k in argument_types(argument))):
        return f"{kind} is negative here, to the left of →, so it has no model"
    if isinstance(argument, FunctionType):
        return f"{kind} may be an argument, but not the result of a function"
    return f"{kind} is nested in {argument}, which is not supported"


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
