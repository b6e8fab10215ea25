"""Putting types for type variables, all through a term."""

from typing import Any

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
    """Build each type and term again from its parts, with θ's types for its base types."""
    done: dict[Any, Any] = dict(theta)
    stack: list[Type | Term] = list(wholes)
    while stack:
        value = stack.pop()
        if value in done:
            continue
        parts = _parts(value)
        missing = [part for part in parts if part not in done]
        if missing:
            stack += [value, *missing]
        else:
            done[value] = _rebuilt(value, [done[part] for part in parts])
    return [done[term] for term in wholes]


def _parts(value: Type | Term) -> list[Type | Term]:
    if type(value) is FunctionType:
        return [value.domain, value.codomain]
    if type(value) is Var or type(value) is Const:
        return [value.type]
    if type(value) is App:
        return [value.function, value.argument]
    if type(value) is Abs:
        return list(_named_apart(value.variable, value.body))
    return []


def _rebuilt(value: Type | Term, parts: list[Any]) -> Type | Term:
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


def _named_apart(x: Var, body: Term) -> tuple[Var, Term]:
    """A binder's parts, renamed if only its type tells its variable from a free one in its body."""
    namesakes = [y for y in occurring(body) if y.name == x.name and y is not x]
    if not [y for y in namesakes if is_free(y, body)]:
        return x, body
    taken, name = {y.name for y in occurring(body)}, x.name
    while name in taken:
        name += "'"
    renamed = Var(name, x.type)
    return renamed, substitute({x: renamed}, [body])[0]
