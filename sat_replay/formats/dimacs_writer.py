"""Write DIMACS, QDIMACS and DQDIMACS."""

from collections.abc import Mapping, Sequence
from typing import IO

from kernel import Var


def print_dimacs(
    stream: IO[bytes],
    clauses: Sequence[Sequence[int]],
    prefix: Sequence[tuple[str, Sequence[int]]] = (),
    names: Mapping[int, str] | None = None,
) -> None:
    """Write a formula: its names as comments, the header, `a`, `e` or `d` lines and clauses."""
    rows = [*(variables for _, variables in prefix), *clauses]
    largest = max((abs(literal) for row in rows for literal in row), default=0)
    lines = [f"c {number} {Var(name)}" for number, name in (names or {}).items()]
    lines.append(f"p cnf {largest} {len(clauses)}")
    lines += (" ".join([kind, *map(str, variables), "0"]) for kind, variables in prefix)
    lines += (" ".join([*map(str, clause), "0"]) for clause in clauses)
    stream.write(("\n".join(lines) + "\n").encode())
