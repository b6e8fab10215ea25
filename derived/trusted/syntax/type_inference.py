"""Type inference for the parser, by unification. A type that nothing fixes is `bool`.

Types share their parts, and as trees they can be exponentially larger than the text. So two arrows
that have been unified become one, and the occurs check waits until the types are settled.
"""

from derived.trusted.trampoline import Recursive, run
from kernel import BOOL, FunctionType, Type


class Unknown:
    """A type yet to be found. Once it has a `value`, it stands for that."""

    def __init__(self) -> None:
        self.value: Guess | None = None


class Arrow(Unknown):
    """A function type whose parts may be unknown."""

    def __init__(self, domain: "Guess", codomain: "Guess") -> None:
        super().__init__()
        self.domain = domain
        self.codomain = codomain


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
        if isinstance(a, Arrow) and isinstance(b, Arrow | FunctionType):
            stack += (a.domain, b.domain), (a.codomain, b.codomain)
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


def result(function: Guess, argument: Guess) -> Guess | None:
    """Return the type of an application, by unifying. Return None if it has no type."""
    function = _follow(function, [])
    if isinstance(function, Arrow | FunctionType):
        return function.codomain if unify(function.domain, argument) else None
    codomain = Unknown()
    return codomain if unify(function, Arrow(argument, codomain)) else None


def settle(guess: Guess, settled: dict[Arrow, Type]) -> Type:
    """Return the inferred type, with `bool` for each unknown. `settled` caches shared parts."""
    begun: set[Arrow] = set()

    def walk(guess: Guess) -> Recursive[Type]:
        guess = _follow(guess, [])
        if not isinstance(guess, Arrow):
            return BOOL if isinstance(guess, Unknown) else guess
        if guess not in settled:
            if guess in begun:
                raise CircularError
            begun.add(guess)
            settled[guess] = FunctionType((yield walk(guess.domain)), (yield walk(guess.codomain)))
        return settled[guess]

    return guess if isinstance(guess, Type) else run(walk(guess))
