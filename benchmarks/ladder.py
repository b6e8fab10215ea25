"""Time `minilcf check` on generated valid formulas of growing size.

The formula is ∀u1 ∃e1 … ∀uN ∃eN with e1 = u1 and ei = ui xor e(i-1): 2N quantifiers and 4N - 2
clauses. Each xor is three extensions of two operands, so that none is a mere renaming and all
reach the kernel. Each size runs as written, and with its variables
renumbered and its clauses, literals and extensions shuffled.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def write_ladder(n: int, stem: Path, rng: random.Random | None) -> None:
    numbers = list(range(1, 5 * n + 1))
    if rng:
        rng.shuffle(numbers)
    us, es, lefts, rights, sames = (numbers[k::5] for k in range(5))
    clauses = [[-us[0], es[0]], [us[0], -es[0]]]
    gates, functions = [], [us[0]]
    for i in range(1, n):
        u, e, before = us[i], es[i], es[i - 1]
        clauses += [-u, -before, -e], [u, before, -e], [u, -before, e], [-u, before, e]
        gates.append(f"E {lefts[i]} A {u} {-before} 0")
        gates.append(f"E {rights[i]} A {-u} {before} 0")
        gates.append(f"E {sames[i]} A {-lefts[i]} {-rights[i]} 0")
        functions.append(-sames[i])
    for items in (clauses, gates, *clauses) if rng else ():
        rng.shuffle(items)
    formula = [f"p cnf {5 * n} {len(clauses)}"]
    formula += (f"a {u} 0\ne {e} 0" for u, e in zip(us, es, strict=True))
    formula += (" ".join(map(str, [*clause, 0])) for clause in clauses)
    witnesses = " ".join(f"{e} {v}" for e, v in zip(es, functions, strict=True))
    stem.with_suffix(".qdimacs").write_text("\n".join(formula))
    certificate = ["QBCertificate", *gates, f"CONCLUDE VALID {witnesses}"]
    stem.with_suffix(".qbc").write_text("\n".join(certificate))


def check(stem: Path) -> str:
    files = stem.with_suffix(".qdimacs"), stem.with_suffix(".qbc")
    start = time.perf_counter()
    command = [sys.executable, "-m", "minilcf", "check", *files]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        verdict = process.stdout.read().strip()
        usage = os.wait4(process.pid, 0)[2]
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    return f"{wall:8.1f} {cpu:8.1f} {usage.ru_maxrss >> 10:8}  {verdict}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[500, 5000, 50000], metavar="N")
    print("       N  order       wall s    CPU s  peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for size in parser.parse_args().sizes:
            for order, rng in ("written", None), ("shuffled", random.Random(size)):
                write_ladder(size, Path(folder, "ladder"), rng)
                print(f"{size:8}  {order:9} {check(Path(folder, 'ladder'))}", flush=True)
