"""Check one formula by more and more cubes: time should grow with them, and memory should not.

The formula is random 3-SAT, and the cubes are the leaves of a balanced tree over its first
variables. Each piece's proof comes from a solver of its own.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from measure import cost
from pysat.solvers import Glucose4

from sat_replay import write_dimacs


def formula(variables: int) -> list[list[int]]:
    """Return five clauses for each variable, which is far too many to be satisfiable."""
    rng = random.Random(0)
    triples = (rng.sample(range(1, variables + 1), 3) for _ in range(5 * variables))
    return [[v * rng.choice([1, -1]) for v in triple] for triple in triples]


def split(count: int) -> list[list[int]]:
    """Return `count` cubes that cover every case, by splitting a shortest one again and again."""
    cubes: list[list[int]] = [[]]
    while len(cubes) < count:
        cube = cubes.pop(0)
        cubes += [*cube, len(cube) + 1], [*cube, -len(cube) - 1]
    return cubes


def write_pieces(folder: Path, clauses: list[list[int]], cubes: list[list[int]]) -> None:
    write_dimacs(clauses, folder / "formula.cnf")
    (folder / "all.cubes").write_text("".join(f"a {' '.join(map(str, c))} 0\n" for c in cubes))
    for number, cube in enumerate(cubes, 1):
        with Glucose4(clauses, with_proof=True) as solver:
            if solver.solve(cube):
                sys.exit("the formula is satisfiable")
            (folder / f"cube{number}.drat").write_text("\n".join([*solver.get_proof(), ""]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="*", type=int, default=[100, 1000], metavar="CUBES")
    parser.add_argument("--variables", type=int, default=120)
    given, first = parser.parse_args(), None
    print("  cubes  CPU s  times the first  MB")
    for count in given.counts:
        with tempfile.TemporaryDirectory() as name:
            write_pieces(folder := Path(name), formula(given.variables), split(count))
            words = "check", folder / "formula.cnf", folder, "--cubes", folder / "all.cubes"
            found = cost(sys.executable, "-m", "minilcf", *words)
        if "s VERIFIED FALSE" not in found.printed:
            sys.exit(f"{count} cubes are not verified")
        first = first or found.seconds
        print(f"{count:7} {found.seconds:6.2f} {found.seconds / first:16.1f} {found.megabytes:3}")
