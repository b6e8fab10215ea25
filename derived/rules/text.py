"""Rules take text where they take a term. Its names mean the variables of the other arguments."""

import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ParamSpec, Protocol, cast, get_args, overload

from derived.advice.arguments import check_arguments, checked
from derived.trusted.syntax.locales import locales_with
from derived.trusted.syntax.terms import free_in_order
from kernel import (
    BaseType,
    FunctionType,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    as_binary,
    as_quantified,
)

Parameters = ParamSpec("Parameters")
Text = str | Sequence[Term | str] | Mapping[Any, Any]
_PLAIN = Term, Var, Theorem, int | None


class Rule(Protocol[Parameters]):
    """For type checkers: a rule as it is declared, or with text among its arguments."""

    @overload
    def __call__(self, *arguments: Parameters.args, **keywords: Parameters.kwargs) -> Theorem: ...
    @overload
    def __call__(self, first: Text, /, *rest: Text | Term | Theorem) -> Theorem: ...
    @overload
    def __call__(self, first: Term | Theorem, second: Text, /, *rest: Theorem) -> Theorem: ...


def public_rule(function: Callable[Parameters, Theorem]) -> Rule[Parameters]:
    """Decorate a public rule: it reads text, and says what it expected of a wrong argument.

    >>> DISJ1(ASSUME(parse("P (a : i)")), "P b")
    (P : i → bool) (a : i) ⊢ P a ∨ P (b : i)
    """
    careful = checked(function)
    plain = all(kind in _PLAIN for kind in function.__annotations__.values())

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Theorem:
        if plain:  # a replay calls these millions of times, and the kernel lets nothing wrong by
            try:
                return function(*arguments, **keywords)
            except (AttributeError, TypeError, RuleError):
                if not keywords and all(isinstance(value, Term | Theorem) for value in arguments):
                    check_arguments(function, arguments)
                    raise
        given = _signature(function).bind(*arguments, **keywords)
        _read_all(function, given.arguments)
        return careful(*given.args, **given.kwargs)

    cast(Any, call).is_rule = True  # so that it is refused in the place of a tactic
    return cast(Rule[Parameters], call)


_signature = functools.cache(inspect.signature)


def _read_all(function: Callable[..., Theorem], arguments: dict[str, Any]) -> None:
    for name, value in arguments.items():
        wanted = function.__annotations__[name]
        parts = get_args(wanted)
        if isinstance(value, str):
            if wanted in (Term, Var):
                arguments[name] = read(
                    value, arguments.values(), _type_of(function, name, arguments)
                )
        elif isinstance(value, Mapping) and parts in ((Var, Term), (BaseType, Type)):
            arguments[name] = dict(_pair(*pair, parts[1], arguments) for pair in value.items())
        elif isinstance(value, list | tuple | Iterator) and parts == (Term,):
            arguments[name] = terms = list(value)
            for index, item in enumerate(terms):
                terms[index] = read(item, arguments.values())


def _pair(key: Any, value: Any, kind: type, arguments: dict[str, Any]) -> tuple[Any, Any]:
    from derived.trusted.syntax.parser import parse_type

    if kind is Type:
        key, value = (parse_type(text) if isinstance(text, str) else text for text in (key, value))
        return key, value
    key = read(key, arguments.values())
    return key, read(value, arguments.values(), getattr(key, "type", None))


def read(given: Any, others: Iterable[Any], type: Type | None = None) -> Any:
    """Text as a term, in the context of some terms and theorems. Anything else stays as it is."""
    if not isinstance(given, str):
        return given
    from derived.trusted.syntax.parser import (
        parse,  # only here: replays read no text, and start-up counts
    )

    context: list[Var] = []
    for other in (part for o in others for part in (o if isinstance(o, list | tuple) else [o])):
        if isinstance(other, Theorem):
            for newest in locales_with(other.hypotheses)[-1:]:
                context += newest.symbols.values()
            for term in (*sorted(other.hypotheses, key=repr), other.conclusion):
                context += free_in_order(term)
        elif isinstance(other, Term):
            context += free_in_order(other)
    return parse(given, context=context, type=type)


def _type_of(function: Callable[..., Theorem], name: str, arguments: dict[str, Any]) -> Type | None:
    """The type that the rule's other arguments ask of this one, if they do."""
    terms = (getattr(value, "conclusion", value) for value in arguments.values())
    other = next((term for term in terms if isinstance(term, Term)), None)
    if other is None:
        return None
    match function.__name__, name:
        case ("SPEC", _) | ("CHOOSE", _) | ("EXISTS", "witness"):
            parts = as_quantified("∀", other) or as_quantified("∃", other)
            return parts[0].type if parts else None
        case "AP_THM", _ if sides := as_binary("=", other):
            return sides[0].type.domain if isinstance(sides[0].type, FunctionType) else None
        case "ELIMINATE", "t":
            return other.type
    return None
