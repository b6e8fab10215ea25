"""Check a DepQBF trace of over 200 MB, and measure the peak memory. Needs `depqbf` on PATH.

The generated formula is true. DepQBF first runs into a pigeonhole problem, whose refutation fills
the trace and is no part of the proof, and then finds one cube for each value of the universals.

What the needed steps take is measured as the peak memory of checking the trimmed proof.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import combinations
from pathlib import Path

FLAGS = ["--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"]
FLAGS_6 = ["--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth"]


def write_formula(path: Path, holes: int, universals: int) -> None:
    """∃ escape, seats ∀ u ∃ e. (escape ∨ pigeonhole) ∧ (escape ⇒ e = u)"""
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


def write_trace(formula: Path, trace: Path, format: str) -> None:
    version = subprocess.run(["depqbf", "--version"], capture_output=True, text=True)
    flags = FLAGS + FLAGS_6 * ("DepQBF 6" in version.stdout + version.stderr)
    with trace.open("wb") as output:
        subprocess.run(["depqbf", f"--trace={format}", *flags, formula], stdout=output)


def minilcf(*arguments: str | Path) -> tuple[str, float]:
    """A line of the table, and the peak memory in MB."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "minilcf", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        verdict = process.stdout.read().strip()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"minilcf {arguments[0]} failed: {verdict}")
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    peak = usage.ru_maxrss * 1024 / 1e6
    return f"{wall:8.1f} {cpu:8.1f} {peak:8.0f}  {verdict}", peak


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
        write_trace(formula, full, options.format)
        minilcf("extract", formula, full, "-o", trimmed)
        print("trace     file MB   wall s    CPU s  peak MB")
        peaks = {}
        for trace in full, trimmed:
            line, peaks[trace] = minilcf("check", formula, trace)
            print(f"{trace.stem:8} {trace.stat().st_size / 1e6:8.1f} {line}", flush=True)
        bound = full.stat().st_size / 1e6 + peaks[trimmed]
        print(f"the peak of {peaks[full]:.0f} MB is {peaks[full] / bound:.0%} of file plus proof")


if __name__ == "__main__":
    main()
