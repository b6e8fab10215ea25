"""Random propositional terms, and the truth tables of their connectives."""

import random
from functools import reduce

from derived import parse
from kernel import (
    AND,
    FALSE,
    IF,
    IFF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    App,
    Var,
)

# The names are those of the lemmas' variables and of the conversions' fresh ones.
ATOMS = [Var("p"), Var("p1"), Var("v1"), parse("f a1"), parse("∀p. p ∨ q")]
TABLES = {
    TRUE: lambda: True,
    FALSE: lambda: False,
    NOT: lambda a: not a,
    AND: lambda a, b: a and b,
    OR: lambda a, b: a or b,
    IMPLIES: lambda a, b: not a or b,
    IFF: lambda a, b: a == b,
    IF: lambda a, b, c: b if a else c,
}


def random_terms(number, size, seed):
    rng = random.Random(seed)
    for _ in range(number):
        pool = rng.sample(ATOMS, rng.randint(1, 4))
        for connective in rng.choices(
            list(TABLES), [1, 1, 7, 3, 4, 4, 2, 1], k=rng.randint(0, size)
        ):
            parts = rng.choices(pool[-5:], k=TABLES[connective].__code__.co_argcount)
            pool.append(reduce(App, parts, connective))
        yield pool[-1]
