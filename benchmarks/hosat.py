"""Time `minilcf prove` on HOMCSat's problems, beside the times that its authors report.

    python benchmarks/hosat.py DIRECTORY

DIRECTORY has the `.hosat` files. The output is a Markdown table. HOMCSat's times are from the
slides of Unno, Tsukada and Jiang, "Solving Higher-Order Quantified Boolean Satisfiability via
Higher-Order Model Checking". They were taken on another machine, and include no proof.
"""

import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

import click

# For each file: its name in the slides, and HOMCSat's seconds.
SLIDES = {
    "example1_ord1": ("example1", "0.032"),
    "example2_ord2": ("example2", "0.024"),
    "aaai23-example1_ord2": ("aaai23_ex1", "0.437"),
    "aaai23-example2_ord2": ("aaai23_ex2", "12.274"),
    "symmetry-anti-symmetry-exists-b_ord2": ("sym-asym-b", "0.190"),
    "symmetry-anti-symmetry-exists-bb_ord2": ("sym-asym-bb", "out of time"),
    "symmetry-anti-symmetry-id_ord2": ("sym-asym-id", "0.070"),
    "Schroder-Bernstein-theorem_ord2": ("SB-theorem", "0.152"),
    "left-total_ord2": ("left-total", "0.035"),
    "right-total_ord2": ("right-total", "0.035"),
    "left-unique_ord2": ("left-uniq", "0.035"),
    "right-unique_ord2": ("right-uniq", "0.032"),
    "reflexive-closure-exist_ord2": ("refl-cl-exist", "3.415"),
    "reflexive-closure-unique_ord2": ("refl-cl-uniq", "124.717"),
    "symmetric-closure-exist_ord2": ("sym-cl-exist", "7.717"),
    "symmetric-closure-unique_ord2": ("sym-cl-uniq", "out of memory"),
    "transitive-closure-exist_ord2": ("tran-cl-exist", "30.286"),
    "transitive-closure-unique_ord2": ("tran-cl-uniq", "out of memory"),
    "f_h-neq-g_h_ord3": ("f_h-neq-g_h", "0.111"),
    "cps-arity1_ord3": ("cps-arity1", "11.785"),
    "cps-arity2_ord4": ("cps-arity2", "out of memory"),
}


def cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def prove(path: Path, timeout: float) -> tuple[str, float, float]:
    """The verdict, and the wall and CPU seconds of the whole process."""
    command = [sys.executable, "-m", "minilcf", "prove", str(path), "--timeout", str(timeout)]
    wall, cpu = time.perf_counter(), cpu_seconds()
    lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    verdict = next((line.split(maxsplit=1)[1] for line in lines if line.startswith("s ")), "error")
    return verdict, time.perf_counter() - wall, cpu_seconds() - cpu


@click.command(help=__doc__)
@click.argument("directory", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(min=1), default=3, help="The median is shown.")
@click.option("--timeout", default=10.0)
def main(directory: Path, runs: int, timeout: float) -> None:
    files = {path.stem: path for path in sorted(directory.glob("*.hosat"))}
    print("| Problem | Result | Wall (s) | CPU (s) | HOMCSat (s) |")
    print("| --- | --- | ---: | ---: | ---: |")
    for stem in (stem for stem in SLIDES | files if stem in files):
        verdicts, walls, cpus = zip(
            *(prove(files[stem], timeout) for _ in range(runs)), strict=True
        )
        name, theirs = SLIDES.get(stem, (stem, "not listed"))
        times = (f"{statistics.median(seconds):.2f}" for seconds in (walls, cpus))
        row = [name, ", ".join(sorted(set(verdicts))), *times, theirs]
        print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
