"""Formulas for the solvers' tests."""

from itertools import combinations, count

from qbf import Block, Formula


def equality(n):
    """False: the universals copy the outer bits. Every Q-resolution proof has 2ⁿ steps."""
    x, u, t = (range(k * n + 1, (k + 1) * n + 1) for k in range(3))
    clauses = [[s * a, s * b, -c] for a, b, c in zip(x, u, t, strict=True) for s in (1, -1)]
    return Formula([Block(False, x), Block(True, u), Block(False, t)], [*clauses, t])


def hopeless(holes=16):
    """The pigeonhole principle under a prefix. No solver here finishes it."""
    pigeons = [range(2 + p * holes, 2 + (p + 1) * holes) for p in range(holes + 1)]
    apart = [[-a, -b] for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    prefix = [Block(True, [1]), Block(False, [v for pigeon in pigeons for v in pigeon])]
    return Formula(prefix, [*([1, *pigeon] for pigeon in pigeons), *apart])


def random_circuit(rng, inputs=7, gates=8):
    """AND, XOR and ITE gates, some with one direction only or quantified early, and constraints."""
    prefix = [Block(rng.random() < 0.45, [v]) for v in range(1, inputs + 1)]
    clauses, numbers = [], count(inputs + 1)

    def literals(k):
        return [block.variables[0] * rng.choice([1, -1]) for block in rng.sample(prefix, k)]

    for _ in range(gates):
        v, (a, b, c) = next(numbers), literals(3)
        forward, backward = rng.choice(
            [
                ([[-v, a], [-v, b], [-v, c]], [[v, -a, -b, -c]]),
                ([[-v, a, b], [-v, -a, -b]], [[v, -a, b], [v, a, -b]]),
                ([[-v, -a, b], [-v, a, c]], [[v, -a, -b], [v, a, -c]]),
            ]
        )
        clauses += rng.choice([forward + backward] * 3 + [forward, backward])
        early = rng.random() < 0.1
        prefix.insert(rng.randrange(len(prefix)) if early else len(prefix), Block(False, [v]))
    clauses += [literals(rng.randint(1, 4)) for _ in range(rng.randint(1, 4))]
    rng.shuffle(clauses)
    return Formula(prefix, clauses)
