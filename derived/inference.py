"""Type inference for the parser, by unification. A type that nothing fixes is `bool`."""

from derived.trampoline import Recursive, run
from kernel import BOOL, FunctionType, Type


class Unknown:
    """A type yet to be found."""

    def __init__(self) -> None:
        self.value: Guess | None = None


class Arrow:
    """A function type whose parts may be unknown."""

    def __init__(self, domain: "Guess", codomain: "Guess") -> None:
        self.domain = domain
        self.codomain = codomain


Guess = Type | Unknown | Arrow


def _follow(guess: Guess) -> Guess:
    passed = []
    while isinstance(guess, Unknown) and guess.value is not None:
        passed.append(guess)
        guess = guess.value
    for unknown in passed:
        unknown.value = guess
    return guess


def _occurs(unknown: Unknown, guess: Guess) -> bool:
    seen, stack = set(), [guess]
    while stack:
        if isinstance(guess := _follow(stack.pop()), Arrow) and guess not in seen:
            stack += guess.domain, guess.codomain
        seen.add(guess)
    return unknown in seen


def unify(first: Guess, second: Guess) -> bool:
    """Make two types equal, if they can be."""
    stack = [(first, second)]
    while stack:
        a, b = map(_follow, stack.pop())
        if isinstance(b, Unknown):
            a, b = b, a
        if a is b:
            continue
        if isinstance(a, Unknown):
            if _occurs(a, b):
                return False
            a.value = b
        elif isinstance(a, Arrow | FunctionType) and isinstance(b, Arrow | FunctionType):
            stack += (a.domain, b.domain), (a.codomain, b.codomain)
        else:
            return False
    return True


def result(function: Guess, argument: Guess) -> Guess | None:
    """The type of an application, if it has one."""
    function = _follow(function)
    if isinstance(function, Arrow | FunctionType):
        return function.codomain if unify(function.domain, argument) else None
    codomain = Unknown()
    return codomain if unify(function, Arrow(argument, codomain)) else None


def settle(guess: Guess) -> Type:
    """The type, with `bool` for whatever is still unknown."""
    settled: dict[Arrow, Type] = {}

    def walk(guess: Guess) -> Recursive[Type]:
        guess = _follow(guess)
        if not isinstance(guess, Arrow):
            return BOOL if isinstance(guess, Unknown) else guess
        if guess not in settled:
            settled[guess] = FunctionType((yield walk(guess.domain)), (yield walk(guess.codomain)))
        return settled[guess]

    return guess if isinstance(guess, Type) else run(walk(guess))
