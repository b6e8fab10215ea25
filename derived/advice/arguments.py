"""The one reader of annotations: it checks arguments against them, and shortens them for `help`.

`check_arguments` only raises, so trusted functions call it. Other public functions are decorated
with `checked`, directly or through `public_rule` and `public_tactic`.
"""

import functools
import inspect
import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from types import UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin

from derived.trusted.errors import InputError
from kernel import RuleError, Term

Public = TypeVar("Public", bound=Callable[..., Any])
Arguments = dict[str, Any]
"""The arguments of one call, by the names of their parameters."""

_ABSENT = object()
_WORDS = {"str": "text", "int": "a whole number", "float": "a number", "NoneType": "None"}
_WORDS |= {"Var": "a variable", "Term": "a term", "Theorem": "a theorem", "Type": "a type"}
_WORDS |= {"BaseType": "a type variable", "Locale": "a theory"}


def checked(public: Public, convert: Callable[[Arguments], None] | None = None) -> Public:
    """Make a function, method or class check its arguments, after `convert` has changed them.

    >>> CONJ(ASSUME(p), 2)
    Traceback (most recent call last):
    kernel.errors.RuleError: CONJ: expected a theorem for `right`, not a whole number
    """
    if isinstance(public, type):
        cast(Any, public).__init__ = checked(cast(Any, public).__init__)
        return public
    positional, _ = _parameters(public)
    classes = [_plain_classes(public.__annotations__.get(name, object)) for name in positional]
    first, second, *_ = *classes, (), ()

    @functools.wraps(public)
    def call(a: Any = _ABSENT, b: Any = _ABSENT, /, *rest: Any, **keywords: Any) -> Any:
        # A replay calls rules millions of times, so calls with plain arguments are written out.
        if not keywords and isinstance(a, first) and a is not _ABSENT:
            if b is _ABSENT:
                return public(a)
            if isinstance(b, second):
                if not rest:
                    return public(a, b)
                if all(map(isinstance, rest, classes[2:])) and len(rest) <= len(classes) - 2:
                    return public(a, b, *rest)
        values = tuple(value for value in (a, b, *rest) if value is not _ABSENT)
        return _checked_call(public, convert, values, keywords)

    return cast(Public, call)


def _checked_call(
    function: Callable[..., Any],
    convert: Callable[[Arguments], None] | None,
    values: tuple[Any, ...],
    keywords: Arguments,
) -> Any:
    """Convert and check the arguments of a call, and make it."""
    named = dict(zip(_parameters(function)[0], values, strict=False))
    rest, arguments = values[len(named) :], keywords | named
    for name, value in arguments.items():
        if isinstance(value, Iterator) and _wants_iterable(function, name):
            arguments[name] = list(value)  # or the check would use it up
    if convert:
        convert(arguments)
    check_arguments(function, *rest, **arguments)
    return function(*map(arguments.get, named), *rest, **{key: arguments[key] for key in keywords})


def check_arguments(function: Callable[..., Any], /, *rest: object, **arguments: object) -> None:
    """Raise unless the values fit the annotations. `rest` has those of a `*` parameter.

    The error is a `RuleError` if the function is named in capitals, as rules are.
    """
    for parameter, value in arguments.items():
        _check(function, parameter, value)
    if starred := _parameters(function)[1]:
        for value in rest:
            _check(function, starred, value)


@functools.cache
def _parameters(function: Callable[..., Any]) -> tuple[list[str], str | None]:
    """Return the names of the positional parameters, and that of the `*` parameter."""
    every = inspect.signature(function).parameters.values()
    positional = [p.name for p in every if p.kind is p.POSITIONAL_OR_KEYWORD]
    return positional, next((p.name for p in every if p.kind is p.VAR_POSITIONAL), None)


def _plain_classes(wanted: Any) -> Any:
    """Return the classes whose instances fit an annotation with no look at their contents."""
    options = get_args(wanted) if get_origin(wanted) in (Union, UnionType) else [wanted]
    classes = tuple(kind for kind in options if isinstance(kind, type) and kind is not Any)
    return classes[0] if len(classes) == 1 else classes  # `isinstance` is quicker with no tuple


def _wants_iterable(function: Callable[..., Any], parameter: str) -> bool:
    origin: object = get_origin(function.__annotations__.get(parameter))
    return origin is Iterable


def _check(function: Callable[..., Any], parameter: str, value: object) -> None:
    """Raise unless one value fits its parameter, and say what was expected and what was found."""
    wanted = function.__annotations__.get(parameter, Any)
    if _fits(value, wanted):
        return
    name = function.__qualname__.removesuffix(".__init__").rpartition(".")[2]
    if value is ... and name.endswith("_TAC"):  # a blank in an exercise, refused when it is used
        return
    found = _in_words(type(value))
    if isinstance(value, list | tuple) and value:
        found += f" with {' and '.join(sorted({_in_words(type(item)) for item in value}))} in it"
    elif isinstance(value, Mapping) and value:
        keys, values = (
            {_in_words(type(item)) for item in side} for side in (value, value.values())
        )
        found = f"one from {' and '.join(sorted(keys))} to {' and '.join(sorted(values))}"
    elif isinstance(value, str | Term) and getattr(wanted, "__name__", "") == "Theorem":
        found += ": prove it, or ASSUME it"
    elif isinstance(value, int) and Term in get_args(wanted):
        found += f': write "{value}", in quotes'
    error = RuleError if name.isupper() else InputError
    raise error(f"{name}: expected {_in_words(wanted)} for `{parameter}`, not {found}")


def _fits(value: object, wanted: Any) -> bool:
    """Return whether a value is what an annotation asks for."""
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin in (Union, UnionType):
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


def _in_words(wanted: Any) -> str:
    """Return an annotation in English."""
    origin, parts = get_origin(wanted), get_args(wanted)
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(map(_in_words, parts)))
    if origin is Callable:
        return "a function, such as a tactic or a conversion"
    if origin is Mapping:
        return f"a dict from {_in_words(parts[0])} to {_in_words(parts[1])}"
    if origin is not None and issubclass(origin, Iterable):
        return f"a list in which each is {_in_words(parts[0])}"
    name = (origin or wanted).__name__
    return _WORDS.get("Term" if name in ("App", "Abs", "Const") else name, f"a {name}")


class _Unquoted(str):
    __repr__ = str.__str__


def shorten_signature(public: object) -> None:
    """Have `help` show a function or class with the names of its source, such as `Tactic`."""
    if isinstance(public, type):
        for member in vars(public).values():
            shorten_signature(getattr(member, "__func__", member))
    if not (callable(public) and inspect.isfunction(inspect.unwrap(public))):
        return
    names = vars(sys.modules.get(public.__module__, sys)).items()
    aliases = {_text(kind): name for name, kind in names if name[0].isupper() and get_origin(kind)}

    def short(annotation: object) -> object:
        if annotation is inspect.Signature.empty or isinstance(annotation, _Unquoted):
            return annotation
        text = _text(annotation)
        for spelt_out in sorted(aliases, key=len, reverse=True):
            text = text.replace(spelt_out, aliases[spelt_out])
        return _Unquoted(text)

    whole = inspect.signature(public)
    parameters = [p.replace(annotation=short(p.annotation)) for p in whole.parameters.values()]
    vars(public)["__signature__"] = whole.replace(
        parameters=parameters, return_annotation=short(whole.return_annotation)
    )


def _text(annotation: object) -> str:
    """Return an annotation as Python writes it, without the names of modules and without quotes."""
    text = re.sub(r"ForwardRef\('(.*?)'\)", r"\1", inspect.formatannotation(annotation))
    return re.sub(r"\w+\.|['~]", "", text)
