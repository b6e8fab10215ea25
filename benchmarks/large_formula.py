"""State a circuit of many clauses, and refute four more that contradict each other.

python benchmarks/large_formula.py [CLAUSES…]
"""

import random
import sys
import tempfile
from pathlib import Path

from measure import check

INPUTS = 1000


def write(path, clauses):
    """Random AND gates, each over the thousand before it. Gives a variable of the contradiction."""
    rng, last = random.Random(0), INPUTS + clauses // 3
    with path.open("w") as file:
        file.write(f"p cnf {last + 2} {clauses // 3 * 3 + 4}\n")
        for gate in range(INPUTS + 1, last + 1):
            a, b = (v * rng.choice((1, -1)) for v in rng.sample(range(gate - INPUTS, gate), 2))
            file.write(f"{-gate} {a} 0\n{-gate} {b} 0\n{gate} {-a} {-b} 0\n")
        file.writelines(f"{s * (last + 1)} {t * (last + 2)} 0\n" for s in (1, -1) for t in (1, -1))
    return last + 1


with tempfile.TemporaryDirectory() as folder:
    formula, proof = Path(folder, "circuit.cnf"), Path(folder, "circuit.drat")
    for clauses in map(int, sys.argv[1:] or [500_000, 5_000_000]):
        proof.write_text(f"{write(formula, clauses)} 0\n0\n")
        cost = check(formula, proof)
        print(f"{clauses:>10,} clauses{cost.seconds:>7.1f} s{cost.megabytes:>7,} MB", flush=True)
