"""Check generated LRAT proofs of some hundred megabytes, in which every step is needed.

The formula has a thousand cycles of implications. Each lemma goes once around its cycle from the
lemma before, which is then deleted. So the proof is as long as one likes, and few clauses are live.
"""

import argparse
import tempfile
from pathlib import Path

from measure import check

WIDTH, LENGTH = 1000, 40


def write(formula: Path, proof: Path, megabytes: int) -> None:
    def variable(lane: int, step: int) -> int:
        return 2 + lane * (LENGTH + 1) + step

    # Each lane is a cycle of implications. Variable 1 is a guard that is refuted last.
    lanes = range(WIDTH)
    clauses = [
        [-variable(k, s), variable(k, (s + 1) % (LENGTH + 1)), 1]
        for k in lanes
        for s in range(LENGTH + 1)
    ]
    clauses += [[variable(k, 0), 1] for k in lanes]
    clauses += [[*(-variable(k, 0) for k in lanes), 1], [-1]]
    rows = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    formula.write_text("\n".join([f"p cnf {variable(WIDTH, 0)} {len(clauses)}", *rows, ""]))
    # A lemma says that a lane's last variable holds. The next goes once around from there.
    paths = [" ".join(str(k * (LENGTH + 1) + s + 1) for s in range(LENGTH)) for k in lanes]
    latest, id = [WIDTH * (LENGTH + 1) + k + 1 for k in lanes], len(clauses)
    with proof.open("w") as file:
        while file.tell() < megabytes * 10**6:
            for k in lanes:
                first, last = variable(k, 0), variable(k, LENGTH)
                file.write(f"{id + 1} {last} 1 0 {latest[k]} {paths[k]} 0\n")
                file.write(f"{id + 2} {first} 1 0 {id + 1} {(k + 1) * (LENGTH + 1)} 0\n")
                file.write(f"{id + 2} d {latest[k]} {id + 1} 0\n")
                latest[k] = id = id + 2
        file.write(f"{id + 1} 0 {len(clauses)} {' '.join(map(str, latest))} {len(clauses) - 1} 0\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[50, 500], metavar="MEGABYTES")
    with tempfile.TemporaryDirectory() as folder:
        formula, proof = Path(folder, "formula"), Path(folder, "proof")
        for size in parser.parse_args().sizes:
            write(formula, proof, size)
            seconds, megabytes, _ = check(formula, proof)
            print(
                f"{proof.stat().st_size / 1e6:.0f} MB of LRAT: {seconds:.1f} s, {megabytes} MB",
                flush=True,
            )
