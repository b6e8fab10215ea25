"""Check that recursion is structural, by finding a lexicographic order on the arguments.

The arguments are tried in any order, so Ackermann's function and `merge` are structural too.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from derived.rules.equality import substituted
from derived.theories.patterns import Equation
from derived.trusted.builders import abstracted, applied
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import spine
from derived.trusted.theories.datatypes import argument_types
from kernel import Abs, Term, Var, is_free, variant

Path = tuple[tuple[Term, int], ...]
"""The way from a pattern to a part of it: each constructor, with the index of the field taken."""


class Level(NamedTuple):
    """One argument to recurse on, for the calls that pass a proper part of it."""

    place: int
    paths: list[Path]
    changing: list[int]
    """The places of the other arguments that a call of this level or a later one changes."""
    equations: list[Equation]
    """The equations that have a call of this level."""


def with_calls(equation: Equation, replace: Callable[[list[Term]], Term]) -> Term:
    """Return the right side with `replace(arguments)` for each recursive call, innermost first."""
    function, arity = equation.head, len(equation.arguments)

    def walk(term: Term) -> Term:
        if not is_free(function, term):
            return term
        if isinstance(term, Abs):  # whose variable must not pass for one of the patterns
            x = variant(term.variable, term, equation.term)
            return Abs(x, walk(substituted({term.variable: x}, term.body)))
        head, arguments = spine(term)
        arguments = list(map(walk, arguments))
        if head is not function:
            return applied(walk(head), arguments)
        missing: list[Var] = []
        for kind in argument_types(function.type)[len(arguments) : arity]:
            missing.append(variant(Var("y", kind), term, equation.term, *missing))
        every = [*arguments, *missing]
        return abstracted(missing, applied(replace(every[:arity]), every[arity:]))

    return walk(equation.right)


def path_to(part: Term, pattern: Term) -> Path | None:
    """Return the path from a pattern to a part of it, or None if it is no part."""
    return next(_paths(part, pattern), None)


def _paths(part: Term, pattern: Term) -> Iterator[Path]:
    if part is pattern:
        yield ()
    constructor, fields = spine(pattern)
    for place, field in enumerate(fields):
        yield from (((constructor, place), *path) for path in _paths(part, field))


def levels(equations: Sequence[Equation]) -> list[Level]:
    """Return the arguments to recurse on, outermost first. Raise if no order shows termination."""
    calls = [(equation, call) for equation in equations for call in _calls(equation)]
    places, found = list(range(len(equations[0].arguments))), []
    while calls:
        paths = {k: [path_to(call[k], e.arguments[k]) for e, call in calls] for k in places}
        usable = [k for k in places if None not in paths[k] and any(paths[k])]
        if not usable:
            raise _endless(calls, paths)
        place = min(usable, key=lambda k: paths[k].count(()))
        places.remove(place)
        smaller = [call for call, path in zip(calls, paths[place], strict=True) if path]
        changing = [k for k in places if any(call[k] is not e.arguments[k] for e, call in calls)]
        own = list(dict.fromkeys(filter(None, paths[place])))
        found.append(Level(place, own, changing, [equation for equation, _ in smaller]))
        calls = [call for call, path in zip(calls, paths[place], strict=True) if not path]
    return found


def _calls(equation: Equation) -> list[list[Term]]:
    calls = []

    def note(arguments: list[Term]) -> Term:
        calls.append(arguments)
        return applied(equation.head, arguments)

    with_calls(equation, note)
    return calls


def _endless(
    calls: list[tuple[Equation, list[Term]]], paths: dict[int, list[Path | None]]
) -> Exception:
    """Return the error for calls that no order of the arguments shows to terminate."""
    hopeless = (k for k in range(len(calls)) if not any(some[k] for some in paths.values()))
    worst = next(hopeless, None)
    equation, arguments = calls[-1 if worst is None else worst]
    call = plainly(applied(equation.head, arguments))
    if worst is None:
        return equation.refusal(
            f"the call `{call}` decreases an argument that another call may increase"
        )
    advice = "a call must take a part of a pattern, as `f n` does in `f (S n) = …`"
    advice += ', or else name a number that decreases, as in measure="n"'
    return equation.refusal(f"the call `{call}` does not decrease: {advice}")
