"""Time `minilcf check` on DepQBF's traces, beside the solver itself and beside QRPcheck.

DepQBF must be on PATH. QRPcheck is timed too if `qrpcheck` is. Each figure is the least CPU time of
a few runs of the whole process, and the last row has the geometric means of the ratios.
On a very long chain QRPcheck needs a large stack: run `ulimit -s unlimited` first.
"""

import argparse
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from statistics import geometric_mean

from measure import Cost, check, cost

_FLAGS = ["--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"]
_FLAGS_FROM_6 = ["--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth"]


@cache
def tracing_flags() -> list[str]:
    """Return the flags with which the installed DepQBF writes valid proofs."""
    version = subprocess.run(["depqbf", "--version"], capture_output=True, text=True)
    return [*_FLAGS, *_FLAGS_FROM_6] if "DepQBF 6" in version.stdout + version.stderr else _FLAGS


def solve(formula: Path, trace: Path, format: str, *options: str) -> Cost:
    """Have DepQBF write its trace for a formula, and return what that cost."""
    with trace.open("wb") as output:
        return cost(
            "depqbf", f"--trace={format}", *tracing_flags(), *options, formula, output=output
        )


def qrpcheck_seconds(formula: Path, trace: Path, is_true: bool, runs: range) -> float | None:
    """Return QRPcheck's time, or None if it does not accept the trace."""
    # It checks initial cubes only if it is given the formula.
    words = ["qrpcheck", *(["-f", formula] if is_true else []), trace]
    if b"OK" not in subprocess.run(words, capture_output=True).stderr:
        return None
    return min(cost(*words).seconds for _ in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="+", type=Path, metavar="QDIMACS")
    parser.add_argument("--format", choices=["qrp", "bqrp"], default="bqrp")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if not shutil.which("depqbf"):
        parser.error("there is no depqbf on PATH")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    for formula in options.formulas:
        if not formula.is_file():
            parser.error(f"there is no file {formula}")
    runs, to_solver, to_qrpcheck = range(options.runs), [], []
    print("| Formula | Proof by | Trace, MB | DepQBF | QRPcheck | minilcf | Its peak, MB |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace")
        for formula in options.formulas:
            solver = min(solve(formula, trace, options.format) for _ in runs)
            ours = min(check(formula, trace) for _ in runs)
            is_true = "TRUE" in ours.printed
            to_solver.append(ours.seconds / solver.seconds)
            peer = ""
            if shutil.which("qrpcheck"):
                peer = "fails"
                if seconds := qrpcheck_seconds(formula, trace, is_true, runs):
                    to_qrpcheck.append(ours.seconds / seconds)
                    peer = f"{seconds:.2f}"
            print(
                f"| `{formula.stem}` | {'cubes' if is_true else 'clauses'} "
                f"| {trace.stat().st_size / 1e6:.0f} | {solver.seconds:.2f} | {peer} "
                f"| {ours.seconds:.2f} | {ours.megabytes} |",
                flush=True,
            )
    peer = f"{geometric_mean(to_qrpcheck):.1f}" if to_qrpcheck else ""
    print(f"| minilcf's time, as a multiple | | | {geometric_mean(to_solver):.1f} | {peer} | | |")


if __name__ == "__main__":
    main()
