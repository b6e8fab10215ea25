"""Reading text where a rule takes a term.

A name in the text means the free variable of that name in the rule's other arguments, hypotheses
included. Nothing else has a say: for other symbols of a theory, pass `theory.parse(text)`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, ParamSpec, Protocol, cast, get_args, overload

from derived.advice.arguments import Arguments, checked
from derived.trusted.syntax.terms import free_in_order
from kernel import BaseType, Term, Theorem, Type, Var

Parameters = ParamSpec("Parameters")
Text = str | Sequence[Term | str] | Mapping[Any, Any]


class Rule(Protocol[Parameters]):
    """For type checkers: a rule as it is declared, or with text among its arguments."""

    @overload
    def __call__(self, *arguments: Parameters.args, **keywords: Parameters.kwargs) -> Theorem: ...
    @overload
    def __call__(self, first: Text, /, *rest: Text | Term | Theorem) -> Theorem: ...
    @overload
    def __call__(self, first: Term | Theorem, second: Text, /, *rest: Theorem) -> Theorem: ...


class TypeHint(NamedTuple):
    """The type in which to read `parameter`: what `find` makes of the argument for `source`.

    `find` gets a term, which for a theorem is its conclusion.
    """

    parameter: str
    source: str
    find: Callable[[Term], Type | None]

    def rule(self, function: Callable[Parameters, Theorem]) -> Rule[Parameters]:
        """Decorate a rule as `public_rule` does, with this hint."""
        return public_rule(function, self)


def public_rule(
    function: Callable[Parameters, Theorem], hint: TypeHint | None = None
) -> Rule[Parameters]:
    """Make a rule take text for its terms and types, and check its arguments.

    >>> DISJ1(ASSUME(parse("P (a : i)")), "P b")
    (P : i → bool) (a : i) ⊢ P a ∨ P (b : i)
    """
    rule: Any = checked(function, partial(_read_arguments, function.__annotations__, hint))
    rule.is_rule = True  # so that it is refused in the place of a tactic
    return cast(Rule[Parameters], rule)


def _read_arguments(
    annotations: Mapping[str, Any], hint: TypeHint | None, arguments: Arguments
) -> None:
    """Replace each text by its term or type, from left to right, so each sees those before it."""
    others = arguments.values()
    for name in filter(arguments.__contains__, annotations):
        value, wanted = arguments[name], annotations[name]
        if wanted in (Term, Var):
            arguments[name] = read(value, others, _hinted_type(hint, name, arguments))
        elif get_args(wanted) == (Term,) and isinstance(value, list | tuple | set | frozenset):
            arguments[name] = terms = list(value)
            for index, item in enumerate(terms):
                terms[index] = read(item, others)
        elif get_args(wanted) == (Var, Term) and isinstance(value, Mapping):
            pairs = [(read(x, others), term) for x, term in value.items()]
            arguments[name] = {x: read(t, others, getattr(x, "type", None)) for x, t in pairs}
        elif get_args(wanted) == (BaseType, Type) and isinstance(value, Mapping):
            arguments[name] = {_read_type(a): _read_type(kind) for a, kind in value.items()}


def _hinted_type(hint: TypeHint | None, parameter: str, arguments: Arguments) -> Type | None:
    if hint is None or hint.parameter != parameter:
        return None
    source = arguments.get(hint.source)
    term = source.conclusion if isinstance(source, Theorem) else source
    return hint.find(term) if isinstance(term, Term) else None


def read(given: Any, others: Iterable[Any] = (), type: Type | None = None) -> Any:
    """Parse text with the free variables of some terms and theorems. Return anything else as it is.

    Of two variables with one name, the later counts, and a conclusion comes after its hypotheses.
    """
    if not isinstance(given, str):
        return given
    from derived.trusted.syntax.parser import parse  # replays read no text, and start-up counts

    terms: list[Term] = []
    for other in flattened(others):
        if isinstance(other, Theorem):
            terms += *sorted(other.hypotheses, key=repr), other.conclusion
        elif isinstance(other, Term):
            terms.append(other)
    return parse(given, context=[x for term in terms for x in free_in_order(term)], type=type)


def _read_type(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    from derived.trusted.syntax.parser import parse_type

    return parse_type(given)


def flattened(arguments: Iterable[Any]) -> tuple[Any, ...]:
    """Return the arguments, with each list or tuple among them replaced by its items."""
    return tuple(x for a in arguments for x in (a if isinstance(a, list | tuple) else [a]))
