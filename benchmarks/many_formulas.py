"""Prove many different formulas in one process, and watch its memory, terms and open files."""

import argparse
import gc
import random
import time

import psutil

from kernel import Term, Theorem
from qbf import Block, Formula, decide


def formula(number: int) -> Formula:
    """Random, with variables that no other has: an index that kept them would show."""
    rng, variables = random.Random(number), range(30 * number + 1, 30 * number + 31)
    outer, universal, inner = variables[:10], variables[10:14], variables[14:]
    clauses = [
        [v * rng.choice([1, -1]) for v in (*rng.sample(inner, 2), *rng.sample(variables, 2))]
        for _ in range(rng.randint(130, 290))
    ]
    return Formula([Block(False, outer), Block(True, universal), Block(False, inner)], clauses)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000)
    count, process, true = parser.parse_args().count, psutil.Process(), 0
    print("formulas  true  wall s  resident MB   objects  terms  theorems  files  children")
    start = time.perf_counter()
    for done in range(1, count + 1):
        true += decide(qbf := formula(done)).conclusion is qbf.term
        del qbf
        if done % max(count // 10, 1) == 0:
            kinds = list(map(type, gc.get_objects()))
            print(
                f"{done:8} {true:5} {time.perf_counter() - start:7.1f}",
                f"{process.memory_info().rss / 1e6:12.1f} {len(kinds):9}",
                f"{sum(issubclass(kind, Term) for kind in kinds):6} {kinds.count(Theorem):9}",
                f"{process.num_fds():6} {len(process.children()):9}",
                flush=True,
            )
            del kinds
