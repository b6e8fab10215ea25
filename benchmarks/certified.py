"""Count the formulas that are certified with and without preprocessing.

This is Table 1 of Janota, Grigore and Marques-Silva, "On QBF Proofs and Preprocessing". A formula
is *checked* if the kernel proved it or its negation in time, and *unchecked* if a certificate was
found but the time ran out in its replay. The time covers reading, solving and replay.
"""

import argparse
import csv
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from derived.host.limits import time_limit
from derived.trusted.comparison import decided
from derived.trusted.errors import LimitError
from qbf.calculi.table import replay
from qbf.finding import find_certificate
from qbf.solving.decision import SOLVERS
from qbf.translation.problem import as_problem

COLUMNS = ("true, checked", "true, unchecked", "false, checked", "false, unchecked", "unknown")


def attempt(path: Path, solver: str, preprocess: bool, timeout: float) -> tuple[str, float, float]:
    """The outcome, and the seconds of wall time and of CPU time."""
    outcome, wall, cpu = "unknown", time.monotonic(), sum(os.times()[:4])
    try:
        with time_limit(timeout):
            problem = as_problem(path)
            choice = None if solver == "default" else solver
            found = find_certificate(problem.formula, solver=choice, preprocess=preprocess)
            outcome = f"{found.verdict}, unchecked".lower()
            outcome = (
                f"{decided(problem.formula.term, replay(problem.formula, found))}, checked".lower()
            )
    except (LimitError, MemoryError):
        pass
    return outcome, time.monotonic() - wall, sum(os.times()[:4]) - cpu


def listed(path: Path, groups: list[str] | None) -> list[Path]:
    """The formulas of a list. Paths are relative to its folder."""
    lines = path.read_text().splitlines()
    if groups:
        rows = csv.DictReader(lines, delimiter="\t")
        lines = [row["formula"] for row in rows if row["group"] in groups]
    return [path.parent / line for line in lines if line.strip()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path, help="a file with one path on each line")
    parser.add_argument(
        "--group", action="append", help="the list is a TSV with the columns group and formula"
    )
    parser.add_argument("--solver", action="append", choices=[*SOLVERS, "default"])
    parser.add_argument("--timeout", type=float, default=30)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--verbose", action="store_true", help="each outcome, on standard error")
    options = parser.parse_args()
    paths = listed(options.list, options.group)
    print("| solver | preprocessing |", " | ".join(COLUMNS), "| certified |")
    print("| --- " * (len(COLUMNS) + 3) + "|", flush=True)
    for solver in options.solver or SOLVERS:
        for preprocess in False, True:
            job = partial(attempt, solver=solver, preprocess=preprocess, timeout=options.timeout)
            counts: Counter[str] = Counter()
            with ProcessPoolExecutor(options.jobs) as pool:
                for path, (outcome, wall, cpu) in zip(paths, pool.map(job, paths), strict=True):
                    counts[outcome] += 1
                    if options.verbose:
                        row = solver, preprocess, path.name, outcome, f"{wall:.2f}", f"{cpu:.2f}"
                        print(*row, sep="\t", file=sys.stderr)
            certified = counts["true, checked"] + counts["false, checked"]
            cells = solver, "yes" if preprocess else "no", *(counts[name] for name in COLUMNS)
            print("|", " | ".join(map(str, cells)), f"| {certified} of {len(paths)} |", flush=True)


if __name__ == "__main__":
    main()
