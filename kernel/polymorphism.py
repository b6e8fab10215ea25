"""Substitution of types for type variables in formulas, which is the work of `INST_TYPE`."""

from typing import Any

from kernel.logic import conjunction
from kernel.store import (
    Abs,
    App,
    Const,
    FunctionType,
    Term,
    Type,
    Var,
    is_free,
    occurring,
    substitute,
)


def substitute_types(theta: dict[Type, Type], wholes: list[Term]) -> list[Term]:
    """Return the formulas with θ's types for their base types, built again from the leaves up."""
    by_name: dict[str, set[Var]] = {}
    for x in occurring(conjunction([whole for whole in wholes if whole.has_binder])):
        by_name.setdefault(x.name, set()).add(x)
    done: dict[Any, Any] = dict(theta)
    stack: list[Type | Term] = list(wholes)
    while stack:
        value = stack.pop()
        if value in done:
            continue
        parts = _parts(value, by_name)
        missing = [part for part in parts if part not in done]
        if missing:
            stack += [value, *missing]
        else:
            done[value] = _rebuilt(value, [done[part] for part in parts])
    return [done[term] for term in wholes]


def _parts(value: Type | Term, by_name: dict[str, set[Var]]) -> list[Type | Term]:
    """Return the types and terms that `value` is built from."""
    if type(value) is FunctionType:
        return [value.domain, value.codomain]
    if type(value) is Var or type(value) is Const:
        return [value.type]
    if type(value) is App:
        return [value.function, value.argument]
    if type(value) is Abs:
        return list(_named_apart(value.variable, value.body, by_name))
    return []


def _rebuilt(value: Type | Term, parts: list[Any]) -> Type | Term:
    """Return a type or term like `value`, with these parts."""
    if type(value) is FunctionType:
        return FunctionType(*parts)
    if type(value) is Var:
        return Var(value.name, *parts)
    if type(value) is Const:
        return Const(value.name, *parts)
    if type(value) is App:
        return App(*parts)
    if type(value) is Abs:
        return Abs(*parts)
    return value


def _named_apart(x: Var, body: Term, by_name: dict[str, set[Var]]) -> tuple[Var, Term]:
    """Return a binder's variable and body, renamed if the body has a free variable of that name.

    Only their types tell those two apart, and θ may make the types equal. `by_name` has every
    variable that the body can contain, and gets the new one too.
    """
    if not [y for y in by_name.get(x.name, ()) if y is not x and is_free(y, body)]:
        return x, body
    taken, name = {y.name for y in occurring(body)}, x.name
    while name in taken:
        name += "'"
    renamed = Var(name, x.type)
    by_name.setdefault(name, set()).add(renamed)
    return renamed, substitute({x: renamed}, [body])[0]
