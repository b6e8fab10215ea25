"""Let tactics be called in the ways that newcomers try, or say what to write.

`STRIP_TAC()` is `STRIP_TAC`, `REWRITE_TAC` is `REWRITE_TAC()`, and a list stands for its items.
"""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, Protocol, overload
from weakref import WeakKeyDictionary

from derived.advice.arguments import checked
from derived.rules.text import flattened
from derived.tactics.goals import Fact, Goal, Outcome, Tactic
from derived.trusted.errors import TacticError
from derived.trusted.syntax.printer import plainly
from kernel import Term, Theorem

Parameters = ParamSpec("Parameters")
Item = Tactic | Fact | Term


class PlainTactic(Protocol):
    """For type checkers: a tactic, which may also be written with `()`, or with a name."""

    @overload
    def __call__(self, goal: Goal) -> Outcome: ...
    @overload
    def __call__(self, name: str = ...) -> Tactic: ...


class TacticMaker(Protocol[Parameters]):
    """For type checkers: it makes a tactic, is one if it needs no argument, and takes lists."""

    @overload
    def __call__(self, goal: Goal, /) -> Outcome: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, *arguments: Parameters.args, **options: Parameters.kwargs) -> Tactic: ...
    @overload
    def __call__(self, *items: Item | Sequence[Item], **options: object) -> Tactic: ...


# The name and the arguments with which each tactic was made, for the display of a proof.
_calls: WeakKeyDictionary[Tactic, tuple[str, tuple[Any, ...], dict[str, Any]]] = WeakKeyDictionary()


@overload
def public_tactic(function: Callable[[Goal], Outcome]) -> PlainTactic: ...
@overload
def public_tactic(function: Callable[Parameters, Tactic]) -> TacticMaker[Parameters]: ...
def public_tactic(function: Callable[..., Any]) -> Any:
    """Make a tactic, or a function that returns one, check its arguments and take lists and `()`.

    >>> prove("∃x. x", EXISTS_TAC)
    Traceback (most recent call last):
    derived.trusted.errors.TacticError: EXISTS_TAC needs its argument: write EXISTS_TAC(witness)
    """
    name, checking = function.__name__, checked(function)
    parameters = inspect.signature(function).parameters.values()
    needed = [
        p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD and p.default is p.empty
    ]
    takes_many = any(p.kind is p.VAR_POSITIONAL for p in parameters)
    takes_name = any(p.name == "name" for p in parameters)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        arguments = flattened(arguments) if takes_many else arguments
        on_goal = len(arguments) == 1 and isinstance(arguments[0], Goal)
        if needed == ["goal"]:
            if takes_name and not on_goal and "goal" not in keywords and (arguments or keywords):
                return _named(function, *arguments, **keywords)
            if arguments and not on_goal:
                raise TacticError(f"{name} takes no argument: write just {name}")
            return checking(*arguments, **keywords) if arguments or keywords else call
        if needed and (on_goal or not (arguments or keywords)):
            raise TacticError(f"{name} needs its argument: write {name}({', '.join(needed)})")
        if on_goal:
            return checking(**keywords)(arguments[0])
        tactic = checking(*arguments, **keywords)
        _calls[tactic] = name, arguments, keywords
        return tactic

    return call


def _named(tactic: Callable[..., Outcome], *names: object, **keywords: object) -> Tactic:
    """Return a tactic that gives a name to what it introduces, as `DISCH_TAC("hp")` does."""
    match (*names, *keywords.values()):
        case [str(name)]:

            def named(goal: Goal) -> Outcome:
                return tactic(goal, name)

            _calls[named] = tactic.__name__, (name,), {}
            return named
    raise TacticError(f"{tactic.__name__} takes no argument, or one name in quotes")


def written(value: Any, goal: Goal) -> str:
    """Return a tactic or one of its arguments as text, much as the user typed it."""
    if isinstance(value, Theorem):
        return (goal.theory and goal.theory.name_of(value)) or f"⊢ {plainly(value.conclusion)}"
    if isinstance(value, str | Term):
        return f'"{value if isinstance(value, str) else plainly(value)}"'
    if isinstance(value, list | tuple):
        return f"[{', '.join(written(item, goal) for item in value)}]"
    if not inspect.isfunction(inspect.unwrap(value)):
        return repr(value)
    if value not in _calls:
        return str(value.__qualname__).split(".")[0].replace("<lambda>", "a tactic")
    name, arguments, keywords = _calls[value]
    parts = [written(argument, goal) for argument in arguments]
    parts += (f"{key}={written(argument, goal)}" for key, argument in keywords.items())
    return f"{name}({', '.join(parts)})"
