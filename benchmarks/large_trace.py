"""Check a DepQBF trace of over 200 MB, and measure the peak memory. Needs `depqbf` on PATH.

The generated formula is true. DepQBF first runs into a pigeonhole problem, whose refutation fills
the trace and is no part of the proof, and then finds one cube for each value of the universals.

The trimmed proof is checked too, to show how much of the memory the needed steps take.
"""

import argparse
import sys
import tempfile
from itertools import combinations
from pathlib import Path

from measure import check, cost
from qbf_traces import solve


def write_formula(path: Path, holes: int, universals: int) -> None:
    """Write `∃ escape, seats ∀ u ∃ e. (escape ∨ pigeonhole) ∧ (escape ⇒ e = u)`."""
    seats = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    escape = seats[-1][-1] + 1
    us = range(escape + 1, escape + 1 + universals)
    es = [u + universals for u in us]
    clauses = [[escape, *row] for row in seats]
    clauses += ([-a, -b] for hole in zip(*seats, strict=True) for a, b in combinations(hole, 2))
    for u, e in zip(us, es, strict=True):
        clauses += [-escape, u, -e], [-escape, -u, e]
    rows = [["e", *range(1, escape + 1)], ["a", *us], ["e", *es], *clauses]
    lines = [f"p cnf {es[-1]} {len(clauses)}", *(" ".join(map(str, [*row, 0])) for row in rows)]
    path.write_text("\n".join(lines) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formula", nargs="?", type=Path, help="in place of the generated one")
    parser.add_argument("--holes", type=int, default=9)
    parser.add_argument("--universals", type=int, default=12)
    parser.add_argument("--format", choices=["qrp", "bqrp"], default="qrp")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        formula = options.formula or Path(folder, "formula.qdimacs")
        full, trimmed = (Path(folder, f"{name}.{options.format}") for name in ("full", "trimmed"))
        if options.formula is None:
            write_formula(formula, options.holes, options.universals)
        solve(formula, full, options.format)
        cost(sys.executable, "-m", "minilcf", "extract", formula, full, "-o", trimmed)
        print("trace     file MB    CPU s  peak MB")
        for trace in full, trimmed:
            seconds, megabytes, _ = check(formula, trace)
            size = trace.stat().st_size / 1e6
            print(f"{trace.stem:8} {size:8.1f} {seconds:8.1f} {megabytes:8}", flush=True)


if __name__ == "__main__":
    main()
