"""How the time grows with the input, on shapes that invite quadratic work.

python benchmarks/growth.py [NAME [SIZE…]]
"""

import io
import random
import sys
import time

from minilcf import (
    REPEAT,
    REWRITE_CONV,
    STRIP_TAC,
    Block,
    Formula,
    Goal,
    Proof,
    Var,
    check,
    conjunction,
    forall,
    implies,
    naturals,
    parse,
    read_formula,
    show,
)


def universals(n):
    """Clauses of n universals: one alone, and two that an existential must choose between."""
    block = Block(True, range(1, n + 1))
    false = Formula([block], [block.variables])
    true = Formula([block, Block(False, [n + 1])], [range(1, n + 2), range(-n - 1, 0)])
    return lambda: (check(false), check(true))


def dependencies(n):
    """A DQBF whose k-th existential copies the k-th universal, and sees those before it too."""
    lines = [f"p cnf {2 * n} {2 * n}", f"a {' '.join(map(str, range(1, n + 1)))} 0"]
    lines += (f"d {n + k} {' '.join(map(str, range(1, k + 1)))} 0" for k in range(1, n + 1))
    lines += (f"{k} -{n + k} 0\n-{k} {n + k} 0" for k in range(1, n + 1))
    return lambda: check(read_formula(io.StringIO("\n".join(lines))))


def numeral(n):
    """Show the numeral n, and n successors of a variable."""
    terms = parse(f"{n} = {n}"), parse("S (" * n + "(k : nat)" + ")" * n + " = 0")
    return lambda: [(show(term), repr(term)) for term in terms]


def stripping(n):
    """REPEAT(STRIP_TAC) on n quantifiers, n implications, and a conjunction on each side."""
    xs = [Var(f"x{k}") for k in range(n)]
    goal = implies(conjunction([~x for x in xs]), conjunction(xs))
    for x in xs:
        goal = implies(x, goal)
    for x in xs:
        goal = forall(x, goal)
    return lambda: Proof(Goal((), goal)).apply(REPEAT(STRIP_TAC))


def sorting(n):
    """Rewrite a shuffled sum of n terms with associativity and commutativity."""
    N, names = naturals(), [f"x{k}" for k in range(n)]
    random.Random(0).shuffle(names)
    total = N.parse(" + ".join(names))
    return lambda: REWRITE_CONV([N.add_assoc, N.add_comm, N.add_left_comm])(total)


SIZES = {
    universals: [5_000, 50_000],
    dependencies: [100, 1_000],
    numeral: [10_000, 100_000],
    stripping: [500, 5_000],
    sorting: [50, 500],
}

if __name__ == "__main__":
    name, *sizes = sys.argv[1:] or [None]
    for shape in (shape for shape in SIZES if name in (None, shape.__name__)):
        for size in map(int, sizes or SIZES[shape]):
            work, start = shape(size), time.perf_counter()
            work()
            print(
                f"{shape.__name__:<14}{size:>8,}{time.perf_counter() - start:>9.2f} s", flush=True
            )
