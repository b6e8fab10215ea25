"""Public functions check their arguments against their annotations, and say what was expected."""

import functools
import inspect
import types
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, TypeVar, Union, cast, get_args, get_origin

from derived.trusted.errors import InputError
from kernel import RuleError, Term

Public = TypeVar("Public", bound=Callable[..., Any])

_WORDS = {"str": "text", "int": "a whole number", "float": "a number", "NoneType": "None"}
_WORDS |= {"Var": "a variable", "Term": "a term", "Theorem": "a theorem", "Type": "a type"}
_WORDS |= {"BaseType": "a type variable", "Locale": "a theory"}


def checked(public: Public) -> Public:
    """Decorate a function, a method or a class. A rule raises `RuleError`, as the kernel's do.

    >>> CONJ(ASSUME(p), 2)
    Traceback (most recent call last):
    kernel.errors.RuleError: CONJ: expected a theorem for `right`, not a whole number
    """
    if isinstance(public, type):
        cast(Any, public).__init__ = _checked(public.__name__, cast(Any, public).__init__)
        return public
    return cast(
        Public, _checked(public.__qualname__.removesuffix(".__init__").rpartition(".")[2], public)
    )


def check_arguments(function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    """Raise as `checked` would, without making the call."""
    _fitted_all(function.__name__, function, arguments)


def _checked(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    fitting: set[tuple[type, ...]] = set()  # classes of arguments that need no second look

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if not keywords and tuple(map(type, arguments)) in fitting:
            return function(*arguments)
        arguments = _fitted_all(name, function, arguments)
        keywords = {key: _fitted(name, function, key, value) for key, value in keywords.items()}
        if not any(isinstance(argument, Iterable) for argument in arguments):
            fitting.add(tuple(map(type, arguments)))
        return function(*arguments, **keywords)

    return call


def _fitted_all(
    name: str, function: Callable[..., Any], values: tuple[Any, ...]
) -> tuple[Any, ...]:
    parameters, rest = _parameters(function)
    names = [*parameters, *rest * len(values)]
    return *map(functools.partial(_fitted, name, function), names, values), *values[len(names) :]


@functools.cache
def _parameters(function: Callable[..., Any]) -> tuple[list[str], list[str]]:
    """The names of the positional parameters, and that of `*rest` if there is one."""
    every = inspect.signature(function).parameters.values()
    positional = [p.name for p in every if p.kind is p.POSITIONAL_OR_KEYWORD]
    return positional, [p.name for p in every if p.kind is p.VAR_POSITIONAL]


def _fitted(name: str, function: Callable[..., Any], parameter: str, value: Any) -> Any:
    """The value, or a list of its items if it can be gone through only once."""
    wanted = function.__annotations__.get(parameter, Any)
    origin: object = get_origin(wanted)
    if isinstance(value, Iterator) and origin is Iterable:
        value = list(value)
    if _fits(value, wanted) or (value is ... and name.endswith("_TAC")):  # an exercise's blank
        return value
    found = _word(type(value))
    if isinstance(value, list | tuple) and value:
        found += f" with {' and '.join(sorted({_word(type(item)) for item in value}))} in it"
    elif isinstance(value, Mapping) and value:
        keys, values = ({_word(type(item)) for item in side} for side in (value, value.values()))
        found = f"one from {' and '.join(sorted(keys))} to {' and '.join(sorted(values))}"
    elif isinstance(value, str | Term) and getattr(wanted, "__name__", "") == "Theorem":
        found += ": prove it, or ASSUME it"
    elif isinstance(value, int) and Term in get_args(wanted):
        found += f': write "{value}", in quotes'
    error = RuleError if name.isupper() else InputError
    raise error(f"{name}: expected {_word(wanted)} for `{parameter}`, not {found}")


def _fits(value: object, wanted: Any) -> bool:
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin in (Union, types.UnionType):
        return any(_fits(value, part) for part in parts)
    if origin is Callable and isinstance(value, Term):
        return False
    if wanted in (int, float):
        return hasattr(value, "__index__" if wanted is int else "__float__")
    if origin is None:
        return wanted in (Any, bool) or not isinstance(wanted, type) or isinstance(value, wanted)
    if not issubclass(origin, Iterable) or (origin is tuple and ... not in parts):
        return isinstance(value, origin)
    if origin is Mapping:
        return isinstance(value, Mapping) and all(map(_all_fit, (value, value.values()), parts))
    if not isinstance(value, Collection) or isinstance(value, str | bytes):
        return False
    ordered = hasattr(value, "__getitem__") or hasattr(value, "__reversed__")
    return (ordered or origin in (Iterable, Collection, frozenset)) and _all_fit(value, parts[0])


def _all_fit(items: Collection[object], wanted: Any) -> bool:
    one_of_each_class = dict(zip(map(type, items), items, strict=True)).values()
    return all(_fits(item, wanted) for item in one_of_each_class)


def _word(wanted: Any) -> str:
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin in (Union, types.UnionType):
        return " or ".join(dict.fromkeys(map(_word, parts)))
    if origin is Callable:
        return "a function, such as a tactic or a conversion"
    if origin is Mapping:
        return f"a dict from {_word(parts[0])} to {_word(parts[1])}"
    if origin is not None and issubclass(origin, Iterable):
        return f"a list in which each is {_word(parts[0])}"
    name = (origin or wanted).__name__
    return _WORDS.get("Term" if name in ("App", "Abs", "Const") else name, f"a {name}")
