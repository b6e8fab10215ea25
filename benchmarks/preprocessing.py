"""Time preprocessing, reconstruction and replay, in CPU seconds.

With no files, this proves formula (1) of Janota, Grigore and Marques-Silva, ∀u1 ∃e1 … ∀uN ∃eN with
each ei ⇔ ui, whose proofs by cubes have 2^N leaves. Each of three techniques decides it alone.

Given QDIMACS files, it takes them through all techniques, and what is left through DepQBF.
"""

import argparse
import os
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from derived.host.limits import time_limit
from derived.trusted.comparison import decided
from derived.trusted.errors import LimitError
from qbf import Block, Formula, read_qdimacs
from qbf.calculi.table import replay
from qbf.finding import find_certificate
from qbf.preprocessing import ALL, preprocess, reconstruct


def copying(n: int) -> Formula:
    prefix = [Block(v % 2 == 1, [v]) for v in range(1, 2 * n + 1)]
    return Formula(
        prefix, ([sign * u, -sign * (u + 1)] for u in range(1, 2 * n, 2) for sign in (-1, 1))
    )


def cpu() -> float:
    return sum(os.times()[:4])


def measure(title: str, formula: Formula, techniques: Iterable[str], timeout: float) -> None:
    times, left = [cpu()], "-"
    try:
        with time_limit(timeout):
            result = preprocess(formula, techniques=techniques)
            times.append(cpu())
            left = str(len(result.formula.clauses))
            given = result.certificate or find_certificate(
                result.formula, solver="depqbf", preprocess=False
            )
            times.append(cpu())
            certificate = reconstruct(formula, result.trace, given)
            times.append(cpu())
            outcome = str(decided(formula.term, replay(formula, certificate))).lower()
            times.append(cpu())
    except LimitError:
        outcome = "unknown"
    seconds = "".join(f"{end - start:12.2f}" for start, end in pairwise(times))
    print(f"{title[:36]:<36}{len(formula.clauses):>8}{left:>8}{seconds:<48}  {outcome}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("-n", type=int, default=10_000)
    parser.add_argument("--timeout", type=float, default=30)
    arguments = parser.parse_args()
    stages = "".join(f"{stage:>12}" for stage in ("preprocess", "solve", "reconstruct", "replay"))
    print(f"{'':<36}{'clauses':>8}{'left':>8}{stages}")
    for file in arguments.files:
        measure(file.name, read_qdimacs(file), ALL, arguments.timeout)
    if not arguments.files:
        for name in "all", "blocked", "elimination", "equivalences":
            techniques = ALL if name == "all" else [name]
            measure(
                f"N = {arguments.n}, {name}", copying(arguments.n), techniques, arguments.timeout
            )


if __name__ == "__main__":
    main()
