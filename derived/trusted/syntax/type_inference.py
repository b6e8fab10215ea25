"""Type inference for the parser, by unification. A type that nothing fixes is `bool`.

Types share their parts, and as trees they can be exponentially larger than the text. So two arrows
that have been unified become one, and the occurs check waits until the types are settled.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from derived.trusted.graphs import postorder
from derived.trusted.syntax.formers import Shape, formed, shape_of
from derived.trusted.syntax.terms import components
from derived.trusted.trampoline import Recursive, run
from kernel import BOOL, Type


class Unknown:
    """A type yet to be found. Once it has a `value`, it stands for that."""

    def __init__(self) -> None:
        self.value: Guess | None = None


class Compound(Unknown):
    """A type whose former is known, and whose arguments may not be."""

    def __init__(self, former: str | None, *arguments: "Guess") -> None:
        super().__init__()
        self.shape = Shape(former, arguments)


class Arrow(Compound):
    """A function type whose parts may be unknown."""

    def __init__(self, domain: "Guess", codomain: "Guess") -> None:
        super().__init__(None, domain, codomain)


Guess = Type | Unknown
_Trail = list[tuple[Unknown, Guess | None]]  # the values that were replaced, to undo a failure


class CircularError(Exception):
    """A type would have to contain itself."""


def _follow(guess: Guess, trail: _Trail) -> Guess:
    """Return what a guess stands for, and shorten the chain to it. `trail` records the changes."""
    passed = []
    while isinstance(guess, Unknown) and guess.value is not None:
        passed.append(guess)
        guess = guess.value
    for unknown in passed:
        trail.append((unknown, unknown.value))
        unknown.value = guess
    return guess


def unify(first: Guess, second: Guess) -> bool:
    """Make two types equal if they can be, and otherwise leave both as they were."""
    stack, trail = [(first, second)], _Trail()
    while stack:
        a, b = (_follow(guess, trail) for guess in stack.pop())
        if a is b:
            continue
        if type(b) is Unknown or isinstance(a, Type):
            a, b = b, a
        if isinstance(a, Compound) and (shape := known_shape(b)) and shape.is_like(a.shape):
            stack += zip(a.shape.arguments, shape.arguments, strict=True)
        elif type(a) is not Unknown:
            for unknown, value in reversed(trail):
                unknown.value = value
            return False
        trail.append((a, None))
        a.value = b
    return True


def known(guess: Guess) -> Guess | None:
    """Return what has been inferred of a type so far, or None if nothing has."""
    return None if type(found := _follow(guess, [])) is Unknown else found


def known_shape(guess: Guess) -> Shape | None:
    """Return the former and the arguments of a type, if it is known to have some."""
    if isinstance(found := known(guess), Type):
        return shape_of(found)
    return found.shape if isinstance(found, Compound) else None


def known_arrow(guess: Guess) -> tuple[Guess, ...]:
    """Return the domain and the codomain of what is known to be a function type, or else ()."""
    shape = known_shape(guess)
    return shape.arguments if shape and shape.former is None else ()


def leaves(guesses: Iterable[Guess]) -> list[Guess]:
    """Return the unknowns and the types without parts that are in the guesses, from the left."""
    seen: dict[Guess, None] = {}
    stack = list(guesses)[::-1]
    while stack:
        if (guess := _follow(stack.pop(), [])) not in seen:
            seen[guess] = None
            stack += reversed(shape.arguments) if (shape := known_shape(guess)) else ()
    return [guess for guess in seen if not known_shape(guess)]


def opened(whole: Type, unknowns: Mapping[Type, Guess]) -> Guess:
    """Return a type with unknowns in the place of some of its variables."""
    done: dict[Any, Guess] = {}
    kinds: list[Any] = postorder(whole, components)
    for kind in kinds:
        if shape := shape_of(kind):
            done[kind] = Compound(shape.former, *(done[each] for each in shape.arguments))
        else:
            done[kind] = unknowns.get(kind, kind)
    return done[whole]


def result(function: Guess, argument: Guess) -> Guess | None:
    """Return the type of an application, by unifying. Return None if it has no type."""
    if sides := known_arrow(function):
        return sides[1] if unify(sides[0], argument) else None
    codomain = Unknown()
    return codomain if unify(function, Arrow(argument, codomain)) else None


def settle(guess: Guess, settled: dict[Compound, Type]) -> Type:
    """Return the inferred type, with `bool` for each unknown. `settled` caches shared parts."""
    begun: set[Compound] = set()

    def walk(guess: Guess) -> Recursive[Type]:
        guess = _follow(guess, [])
        if not isinstance(guess, Compound):
            return BOOL if isinstance(guess, Unknown) else guess
        if guess not in settled:
            if guess in begun:
                raise CircularError
            begun.add(guess)
            arguments = []
            for argument in guess.shape.arguments:
                arguments.append((yield walk(argument)))
            settled[guess] = formed(guess.shape.former, arguments)
        return settled[guess]

    return guess if isinstance(guess, Type) else run(walk(guess))
