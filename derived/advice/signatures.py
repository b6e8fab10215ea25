"""Signatures for `help` and IPython's `?` that say `Tactic`, as the source does."""

import inspect
import sys
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

Public = TypeVar("Public")


class _Words(str):
    __repr__ = str.__str__


def readable(public: Public) -> Public:
    """Give a function, or the methods of a class, a signature with short names for its types."""
    if isinstance(public, type):
        for member in vars(public).values():
            readable(getattr(member, "__func__", member))
    elif callable(public) and inspect.isfunction(inspect.unwrap(public)):
        names = vars(sys.modules.get(public.__module__, sys))
        aliases = [
            (name, kind) for name, kind in names.items() if name[0].isupper() and get_origin(kind)
        ]
        aliases.sort(key=lambda alias: -len(get_args(alias[1])))

        def short(kind: Any) -> Any:
            return kind if kind is inspect.Signature.empty else _Words(_words(kind, aliases))

        whole = inspect.signature(public)
        parameters = [p.replace(annotation=short(p.annotation)) for p in whole.parameters.values()]
        vars(public)["__signature__"] = whole.replace(
            parameters=parameters, return_annotation=short(whole.return_annotation)
        )
    return public


def _words(kind: Any, aliases: list[tuple[str, Any]]) -> str:
    origin, parts = get_origin(kind), list(get_args(kind))
    if name := next((name for name, alias in aliases if alias == kind), None):
        return name
    if origin in (Union, UnionType):
        names = []
        for name, alias in aliases:
            if get_origin(alias) in (Union, UnionType) and all(p in parts for p in get_args(alias)):
                names.append(name)
                parts = [part for part in parts if part not in get_args(alias)]
        return " | ".join(names + [_words(part, aliases) for part in parts])
    if isinstance(kind, list):
        return f"[{', '.join(_words(part, aliases) for part in kind)}]"
    if origin and parts:
        return f"{origin.__name__}{_words(parts, aliases)}"
    if kind in (None, NoneType, ...):
        return "..." if kind is ... else "None"
    return str(getattr(kind, "__name__", getattr(kind, "__forward_arg__", kind)))
