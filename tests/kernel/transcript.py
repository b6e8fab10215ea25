"""Prints all that can be seen of a long random run of the kernel: `python -m … SEED STEPS`."""

import sys
from contextlib import suppress

import kernel
from kernel import *
from kernel.store import NATIVE
from tests.kernel.player import RULES, Player, size
from tests.kernel.random_terms import THING, random_term

OTHERS = [
    App, Abs, Var, Const, BaseType, FunctionType, Theorem, alpha_equal, is_free, occurring, variant,
    neg, conj, equals, ite, forall, as_binary, as_quantified,
]  # fmt: skip
ARITIES = {BaseType: 1, occurring: 1, neg: 1, ite: 3}
NAMES = ["", "x", "=", "∀", "∃", "∧", "¬", "if", "⊤"]


def shown(value):
    """Write a value in full, with every type, and with sets sorted."""
    if isinstance(value, frozenset):
        return f"{{{', '.join(sorted(map(shown, value)))}}}"
    if isinstance(value, tuple):
        return f"({', '.join(map(shown, value))})"
    if not isinstance(value, Theorem | Term | Type):
        return repr(value)
    parts = (shown(getattr(value, name)) for name in value.__match_args__)
    return f"{type(value).__name__}({', '.join(parts)})"


def anything(player):
    rng = player.rng
    term = random_term(rng, rng.choice([BOOL, BOOL, NOT.type, THING]), rng.randrange(4))
    terms = [term, term, player.like(term), player.part(REFL(term)), player.part(REFL(term), Var)]
    others = [
        player.theorem(),
        rng.choice(NAMES),
        term.type,
        REFL(term).conclusion.function.function.type,
    ]
    return rng.choice([*terms, *others, None, [term], {term: term}])


def call(player):
    """Pick a function, and arguments that fit it, or nearly, or not at all."""
    rng = player.rng
    if rng.random() < 0.4:
        function = rng.choice(OTHERS)
        return function, [anything(player) for _ in range(ARITIES.get(function, 2))]
    rule = rng.choice(RULES)
    arguments = list(getattr(player, rule)())
    if rng.random() < 0.2:
        arguments[rng.randrange(len(arguments))] = anything(player)
    return getattr(kernel, rule), arguments


def step(player):
    """Make one random call, and return a line that says what it gave."""
    function, arguments = call(player)
    try:
        result = function(*arguments)
    except (RuleError, TypeError) as error:
        # Of several hypotheses in which a variable is free, a set may name any.
        return f"{function.__name__} fails: {error}".partition(" is free in ")[0]
    if isinstance(result, Theorem) and len(result.hypotheses) < 6 and size(result) < 80:
        player.pool = [*player.pool[-60:], result]
    return f"{function.__name__} gives {shown(result)}"


if __name__ == "__main__":
    install_printer(shown)
    print("native" if NATIVE else "plain")
    player = Player(int(sys.argv[1]))
    for _ in range(int(sys.argv[2])):
        with suppress(RuleError):  # from the player's own attempts
            print(step(player))
