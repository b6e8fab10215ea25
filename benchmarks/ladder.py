"""Time `minilcf check` on generated valid formulas of growing size.

The formula is ∀u1 ∃e1 … ∀uN ∃eN with e1 = u1 and ei = ui xor e(i-1): 2N quantifiers and 4N - 2
clauses. Each xor is three extensions of two operands, so that none is a mere renaming and all
reach the kernel. Each size runs as written, and with its variables
renumbered and its clauses, literals and extensions shuffled.
"""

import argparse
import random
import tempfile
from pathlib import Path

from measure import check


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


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[500, 5000, 50000], metavar="N")
    with tempfile.TemporaryDirectory() as folder:
        for size in parser.parse_args().sizes:
            for order, rng in ("written", None), ("shuffled", random.Random(size)):
                write_ladder(size, Path(folder, "ladder"), rng)
                seconds, megabytes, _ = check(
                    Path(folder, "ladder.qdimacs"), Path(folder, "ladder.qbc")
                )
                print(f"N = {size}, {order}: {seconds:.1f} s, {megabytes} MB", flush=True)
