"""Time `minilcf check` on long-distance refutations of the equality and KBKF formulas.

Both need exponential proofs without merged literals. Qute or DepQBF must be on PATH to find them.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from measure import check, cost
from qbf_traces import solve

Rows = tuple[list[tuple[object, ...]], list[list[int]]]
"""The lines of a prefix, and the clauses."""


def equality(n: int) -> Rows:
    """Return the equality formula of size n, which the universals win by copying each x."""
    xs, us, ts = (range(k * n + 1, k * n + n + 1) for k in range(3))
    clauses = [[s * x, s * u, -t] for x, u, t in zip(xs, us, ts, strict=True) for s in (1, -1)]
    return [("e", *xs), ("a", *us), ("e", *ts)], [*clauses, list(ts)]


def kbkf(n: int) -> Rows:
    """Return the formula of Kleine Büning, Karpinski and Flögel, with n universal blocks."""
    ds, es, us, fs = (range(k * n + 1, k * n + n + 1) for k in range(4))
    prefix: list[tuple[object, ...]] = []
    clauses = [[-ds[0], -es[0]]]
    for k in range(n):
        prefix += ("e", ds[k], es[k]), ("a", us[k])
        rest = [-ds[k + 1], -es[k + 1]] if k + 1 < n else [-f for f in fs]
        clauses += [ds[k], us[k], *rest], [es[k], -us[k], *rest], [us[k], fs[k]], [-us[k], fs[k]]
    return [*prefix, ("e", *fs)], clauses


if __name__ == "__main__":
    families = {"equality": equality, "kbkf": kbkf}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=families)
    parser.add_argument("sizes", nargs="+", type=int, metavar="N")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        formula, trace = Path(folder, "formula"), Path(folder, "trace")
        for n in arguments.sizes:
            prefix, clauses = families[arguments.family](n)
            rows = (" ".join(map(str, (*row, 0))) for row in (*prefix, *clauses))
            formula.write_text("\n".join([f"p cnf {4 * n} {len(clauses)}", *rows, ""]))
            if shutil.which("qute"):
                cost("qute", "--trace", trace, formula)
            else:
                solve(formula, trace, "bqrp", "--long-dist-res")
            seconds, megabytes, _ = check(formula, trace)
            size = trace.stat().st_size / 1e6
            print(f"n = {n}: a trace of {size:.2f} MB, {seconds:.2f} s, {megabytes} MB", flush=True)
