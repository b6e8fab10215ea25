"""Types with arguments, such as `nat list`. To the kernel each is a base type of its own.

Its name spells out the type former and the arguments in JSON, as `["list","nat"]` does, with
`null` for →. So two such types are the same just if their formers and their arguments are.
"""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from derived.trusted.errors import InputError, LimitError
from kernel import BaseType, FunctionType, MinilcfError, Type

_LONGEST = 1000  # characters in such a name, which also bounds its depth


class Shape(NamedTuple):
    """A type former with its arguments. The former of a function type is None."""

    former: str | None
    arguments: tuple[Any, ...]

    def is_like(self, other: "Shape | None") -> bool:
        """Return whether the other has the same former, and as many arguments."""
        if other is None:
            return False
        return self.former == other.former and len(self.arguments) == len(other.arguments)


def formed(former: str | None, arguments: Sequence[Type]) -> Type:
    """Return the type that a former makes of these arguments.

    >>> formed("pair", [BOOL, formed("list", [BOOL])])
    (bool, bool list) pair
    """
    if former is None:
        return FunctionType(*arguments)
    name, stack = "", list[Type | Shape | str]([Shape(former, tuple(arguments))])
    while stack:
        top = stack.pop()
        if isinstance(top, str):
            name += top
        elif shape := top if isinstance(top, Shape) else shape_of(top):
            name += "[" + json.dumps(shape.former)
            stack += "]", *(piece for each in reversed(shape.arguments) for piece in (each, ","))
        elif isinstance(top, BaseType):
            if top.name.startswith('["'):
                raise InputError(f"the type {top} cannot be an argument: choose another name")
            name += json.dumps(top.name)
        if len(name) > _LONGEST:
            raise LimitError(f"the arguments of the type `{former}` are too large")
    return BaseType(name)


def shape_of(kind: Type) -> Shape | None:
    """Return a type's former and its arguments, or None if it has no parts."""
    if isinstance(kind, FunctionType):
        return Shape(None, (kind.domain, kind.codomain))
    if isinstance(kind, BaseType) and kind.name.startswith('["') and len(kind.name) <= _LONGEST:
        return _decoded(kind)
    return None


@lru_cache(maxsize=4096)
def _decoded(kind: BaseType) -> Shape | None:
    """Return the shape that a name spells out, if `formed` would give it that very name."""
    try:
        former, *parts = json.loads(kind.name)
        shape = Shape(former, tuple(map(_type_from, parts)))
        return shape if parts and former and formed(*shape) is kind else None
    except (ValueError, RecursionError, MinilcfError):
        return None


def _type_from(value: Any) -> Type:
    match value:
        case str(name) if name and not name.startswith('["'):
            return BaseType(name)
        case [None, domain, codomain]:
            return FunctionType(_type_from(domain), _type_from(codomain))
        case [str(former), *parts] if former and parts:
            return formed(former, list(map(_type_from, parts)))
    raise ValueError("this spells no type")
