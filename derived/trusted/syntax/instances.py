"""Instances of generic types, terms and theorems, and the symbols that may be used at any of them.

An instance must be coherent: where `a` becomes `nat`, `a list` becomes `nat list`. The kernel would
replace those two base types independently. That gives a true theorem too, but its hypotheses may
contradict each other, so no theory accepts them as its own.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from types import MappingProxyType
from typing import cast

from derived.trusted.graphs import postorder
from derived.trusted.syntax.formers import formed, shape_of
from derived.trusted.syntax.terms import type_variables
from kernel import INST_TYPE, Abs, App, BaseType, Const, Term, Theorem, Type, Var

Substitution = dict[Type, Type]
_Scope = Mapping[Term, int]  # for each bound variable, the number of its binder


def variables_in(*terms: Term) -> frozenset[Type]:
    """Return the base types in the terms that have no arguments, other than `bool`."""
    return frozenset(kind for kind in type_variables(*terms) if not shape_of(kind))


def instantiated(substitution: Mapping[Type, Type], whole: Type) -> Type:
    """Return a type with types for its variables, also among the arguments of formers.

    >>> instantiated({parse_type("a"): BOOL}, parse_type("a list → a"))
    bool list → bool
    """
    done: Substitution = {}
    for kind in postorder(whole, _arguments):
        if shape := shape_of(kind):
            done[kind] = formed(shape.former, [done[each] for each in shape.arguments])
        else:
            done[kind] = substitution.get(kind, kind)
    return done[whole]


def _arguments(kind: Type) -> tuple[Type, ...]:
    return shape.arguments if (shape := shape_of(kind)) else ()


def RETYPE(substitution: Mapping[Type, Type], theorem: Theorem) -> Theorem:
    """Instantiate a theorem's type variables coherently, by one INST_TYPE."""
    if all(variable is kind for variable, kind in substitution.items()):
        return theorem
    kinds = sorted(type_variables(theorem.conclusion, *theorem.hypotheses), key=repr)
    images = {cast(BaseType, kind): instantiated(substitution, kind) for kind in kinds}
    return INST_TYPE({old: new for old, new in images.items() if old is not new}, theorem)


def match_type(pattern: Type, kind: Type, variables: Set[Type], found: Substitution) -> bool:
    """Extend `found` so that it turns the pattern into `kind`, and return whether it can."""
    stack, seen = [(pattern, kind)], set()
    while stack:
        if (pair := stack.pop()) in seen:
            continue
        seen.add(pair)
        pattern, kind = pair
        if shape := shape_of(pattern):
            if not shape.is_like(shape_of(kind)):
                return False
            stack += zip(shape.arguments, _arguments(kind), strict=True)
        elif kind is not (found.setdefault(pattern, kind) if pattern in variables else pattern):
            return False
    return True


def instance_of(general: Term, term: Term, variables: Set[Type]) -> Substitution | None:
    """Return the types for `variables` that turn `general` into `term`, or None if none do.

    Bound variables may have other names. Each must belong to the binder at the same place.
    """
    found: Substitution = {}
    scopes: list[tuple[_Scope, _Scope]] = [({}, {})]
    stack, seen = [(general, term, 0)], set()
    while stack:
        if (top := stack.pop()) in seen:
            continue
        seen.add(top)
        s, t, scope = top
        if isinstance(s, App) and isinstance(t, App):
            stack += (s.argument, t.argument, scope), (s.function, t.function, scope)
        elif isinstance(s, Abs) and isinstance(t, Abs):
            (left, right), new = scopes[scope], len(scopes)
            scopes.append(({**left, s.variable: new}, {**right, t.variable: new}))
            stack += (s.body, t.body, new), (s.variable, t.variable, new)
        elif not (
            _same_atom(s, t, *scopes[scope]) and match_type(s.type, t.type, variables, found)
        ):
            return None
    return found


def _same_atom(s: Term, t: Term, left: _Scope, right: _Scope) -> bool:
    """Return whether both have one binder, or are free variables or constants of one name."""
    if s in left or t in right:
        return left.get(s) == right.get(t)
    return isinstance(s, Var | Const) and type(s) is type(t) and s.name == cast(Var, t).name


class Signature(Set[Var]):
    """Some variables, in order, of which the generic ones also stand for all their instances.

    `generic` has the type variables that may vary in each of those. `reserved` returns the types
    whose names a new type variable must not get.
    """

    def __init__(
        self,
        variables: Iterable[Var] = (),
        generic: Mapping[Var, frozenset[Type]] = MappingProxyType({}),
        reserved: Callable[[], Set[Type]] = frozenset,
    ) -> None:
        self._variables, self.generic, self.reserved = dict.fromkeys(variables), generic, reserved
        self._generic_by_name = {x.name: x for x in generic if x in self._variables}

    def symbol_of(self, x: object) -> Var | None:
        """Return the variable of which x is an instance, if there is one."""
        if not isinstance(x, Var):
            return None
        if x in self._variables:
            return x
        symbol = self._generic_by_name.get(x.name)
        fits = symbol and match_type(symbol.type, x.type, self.generic[symbol], {})
        return symbol if fits else None

    def plus(self, variables: Iterable[Var]) -> "Signature":
        """Return the signature with those of the variables that it lacks, at its end."""
        new = [x for x in variables if x not in self]
        return Signature([*self, *new], self.generic, self.reserved)

    def minus(self, name: str) -> "Signature":
        """Return the signature without the variables of this name."""
        return Signature((x for x in self if x.name != name), self.generic, self.reserved)

    def __contains__(self, x: object) -> bool:
        return self.symbol_of(x) is not None

    def __iter__(self) -> Iterator[Var]:
        return iter(self._variables)

    def __len__(self) -> int:
        return len(self._variables)
