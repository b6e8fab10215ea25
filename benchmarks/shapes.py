"""How the reduction to prenex CNF, and its proof, grow with a formula of each shape.

    python benchmarks/shapes.py [SHAPE:SIZE]...

The output is a Markdown table of this process's CPU seconds. The solver's time is left out.
"""

import time
from collections.abc import Callable
from functools import reduce

import click

from derived import conjunction
from derived.host.progress import collector_paused
from derived.trusted.builders import abstracted, applied, block, quantified
from derived.trusted.comparison import decided
from kernel import TRUE, Term, Var, conj, disj, equals, exists, forall, implies
from qbf.calculi.table import replay
from qbf.finding import find_certificate
from qbf.translation.problem import as_problem

P = Var("p")


def variables(count: int, stem: str = "v") -> list[Var]:
    return [Var(f"{stem}{index}") for index in range(count)]


def gates(n: int) -> Term:
    """A prefix, and implications nested n deep."""
    return quantified(block("∀", x := variables(n)), reduce(implies, x))


def siblings(n: int) -> Term:
    """A conjunction of n quantified formulas."""
    return forall(P, conjunction([exists(y, equals(y, P)) for y in variables(n)]))


def nested(n: int) -> Term:
    """Each of n quantifiers is under a ∧ inside the one before."""
    x, term = variables(n + 1), TRUE
    for i in range(n, 0, -1):
        term = exists(x[i], conj(equals(x[i], x[i - 1]), term))
    return forall(x[0], term)


def equivalences(n: int) -> Term:
    """Each of n quantifiers is under a ⇔ inside the one before."""
    x, term = variables(n + 1), TRUE
    for i in range(n, 0, -1):
        term = exists(x[i], equals(disj(x[i], x[i - 1]), term))
    return forall(x[0], term)


def wide(n: int) -> Term:
    """One block of n variables that is not at the front."""
    x = variables(n)
    return exists(P, conj(P, quantified(block("∀", x), implies(conjunction(x), x[0]))))


def table(n: int) -> Term:
    """A function of n arguments, applied twice."""
    x = variables(n)
    f = Var("f", abstracted(x, P).type)
    return exists(f, quantified(block("∀", x), conj(applied(f, x), applied(f, x[::-1]))))


def dependencies(n: int) -> Term:
    """Two functions of n universals, each of which lacks one."""
    x = variables(n)
    f, g = (Var(name, abstracted(x[1:], P).type) for name in "fg")
    matrix = conj(equals(applied(f, x[1:]), x[-1]), equals(applied(g, x[:-1]), x[0]))
    return exists(f, exists(g, quantified(block("∀", x), matrix)))


SHAPES: dict[str, tuple[Callable[[int], Term], tuple[int, ...]]] = {
    "gates": (gates, (5000, 20_000)),
    "siblings": (siblings, (2000, 8000)),
    "nested": (nested, (1000, 4000)),
    "equivalences": (equivalences, (25, 100)),
    "wide": (wide, (1000, 4000)),
    "table": (table, (10, 12)),
    "dependencies": (dependencies, (25, 100)),
}


@click.command(help=__doc__)
@click.argument("cases", nargs=-1)
def main(cases: tuple[str, ...]) -> None:
    default = [f"{name}:{n}" for name, (_, sizes) in SHAPES.items() for n in sizes]
    print("| Shape | n | Clauses | Reduce (s) | Replay (s) | Lift (s) |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, _, size in (case.partition(":") for case in cases or default):
        if name not in SHAPES or not size.isdigit():
            raise click.BadParameter(f"write SHAPE:SIZE, where SHAPE is in {', '.join(SHAPES)}")
        row = [name, f"{int(size):,}", *measure(SHAPES[name][0](int(size)))]
        print(f"| {' | '.join(row)} |", flush=True)


@collector_paused()
def measure(term: Term) -> list[str]:
    started = time.process_time()
    problem = as_problem(term)
    reduced = time.process_time()
    certificate = find_certificate(problem.formula)
    solved = time.process_time()
    theorem = replay(problem.formula, certificate)
    replayed = time.process_time()
    decided(term, problem.lift(theorem))
    seconds = reduced - started, replayed - solved, time.process_time() - replayed
    return [f"{len(problem.formula.clauses):,}", *(f"{s:.2f}" for s in seconds)]


if __name__ == "__main__":
    main()
