"""Have CaDiCaL refute your own DIMACS files, and set the time of `minilcf check` beside its own."""

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from measure import check, cost

SOLVE = """
import ctypes, sys, pysolvers
from sat_replay import read_dimacs
solver = pysolvers.cadical300_new()
for option in ("lrat", int(sys.argv[3] == "lrat")), ("binary", 1), ("factor", 0):
    pysolvers.cadical300_set(solver, *option)
pysolvers.cadical300_tracepr(solver, proof := open(sys.argv[2], "w+b"))
for clause in read_dimacs(sys.argv[1]).clauses:
    pysolvers.cadical300_add_cl(solver, clause)
pysolvers.cadical300_solve(solver, [], 0)
ctypes.CDLL(None).fflush(None)
"""

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("format", choices=["lrat", "drat"])
    parser.add_argument("formulas", nargs="+", type=Path)
    arguments, shares = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        for formula in arguments.formulas:
            proof = Path(folder, "proof")
            solver = cost(sys.executable, "-c", SOLVE, formula, proof, arguments.format).seconds
            seconds, megabytes, _ = check(formula, proof)
            shares.append(seconds / solver)
            print(
                f"{formula.name}: solved in {solver:.2f} s, checked in {seconds:.2f} s "
                f"and {megabytes} MB",
                flush=True,
            )
    print(f"checking takes {geometric_mean(shares):.2f} of the solver's time")
