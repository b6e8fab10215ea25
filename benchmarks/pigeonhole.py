"""Table 2 of Weber and Amjad: find and replay refutations of the pigeonhole formulas.

pigeon-n says that n + 1 pigeons sit in n holes, one to a hole. Each size runs in a process of its
own, and the times are CPU seconds. The last two columns are the paper's, for zChaff and HOL4 on a
1.87 GHz Pentium M. Another solver finds other proofs, so compare resolutions a second.

The first table is what `minilcf prove` does: the solver may add variables, and its proofs have RAT
steps. The second holds it to plain resolution, as in the paper, where proofs grow exponentially.
"""

import argparse
import gc
import resource
import time
from functools import partial
from itertools import combinations

from derived import LimitError, time_limit
from derived.host.processes.runner import isolated
from sat_replay import Cnf
from sat_replay.replay.answers import CONTRADICTION, UNSATISFIABLE
from sat_replay.solvers.cadical import BOUNDED_VARIABLE_ADDITION
from sat_replay.solvers.search import find_answer

# For each number of holes: resolutions, and HOL4's seconds with zChaff's included.
PAPER = {
    7: (8_705, 1),
    8: (25_369, 2),
    9: (73_472, 5),
    10: (215_718, 17),
    11: (601_745, 57),
    12: (3_186_775, 446),
}
COLUMNS = {
    "problem": 9,
    "vars": 4,
    "clauses": 7,
    "resolutions": 11,
    "solve s": 7,
    "read s": 6,
    "replay s": 8,
    "total s": 7,
    "res./s": 9,
    "peak MB": 7,
    "paper res.": 10,
    "HOL4 s": 6,
}


def pigeonhole(holes: int) -> Cnf:
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    columns = zip(*rows, strict=True)
    return Cnf([[-a, -b] for column in columns for a, b in combinations(column, 2)] + rows)


def measure(holes: int, options: dict[str, int]) -> list[str]:
    gc.disable()
    cnf, start = pigeonhole(holes), time.process_time()
    refutation = find_answer(cnf, options)
    read = time.process_time() - start
    UNSATISFIABLE(cnf, CONTRADICTION(cnf, refutation))
    replay = time.process_time() - start - read
    own, solver = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    solve = solver.ru_utime + solver.ru_stime
    chains = (
        c for step in refutation.steps for c in (step.hints, *(step.rat_hints or {}).values())
    )
    resolutions = sum(len(hints) - 1 for hints in chains if hints)
    seconds = (f"{s:.1f}" for s in (solve, read, replay, solve + read + replay))
    peak = max(own.ru_maxrss, solver.ru_maxrss) >> 10
    before = (f"{n:,}" for n in (len(cnf.variables), len(cnf.clauses), resolutions))
    after = (f"{n:,}" for n in (round(resolutions / replay), peak, *PAPER.get(holes, ())))
    return [f"pigeon-{holes}", *before, *seconds, *after]


def print_row(cells: list[str]) -> None:
    print(*map(str.rjust, cells, COLUMNS.values()), sep="  ", flush=True)


def print_table(sizes: list[int], options: dict[str, int], end: float) -> None:
    print_row(list(COLUMNS))
    last, growth = 0.0, 1.0
    for holes in sizes:
        start = time.monotonic()
        if last * growth > end - start:
            print(f"pigeon-{holes} is left out: it would take about {last * growth:,.0f} s")
            return
        try:
            with time_limit(end - start):
                print_row(isolated("the benchmark", partial(measure, holes, options), "fork"))
        except LimitError as error:
            print(f"pigeon-{holes} was stopped: {error}")
            return
        seconds = time.monotonic() - start
        last, growth = seconds, seconds / last if last > 1 else 1.0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=list(PAPER), metavar="HOLES")
    parser.add_argument("--minutes", type=float, default=10, help="wall time for both tables")
    arguments = parser.parse_args()
    deadline = time.monotonic() + 60 * arguments.minutes
    for title, solver_options in (
        ("With new variables", BOUNDED_VARIABLE_ADDITION),
        ("By resolution", {}),
    ):
        print(title)
        print_table(arguments.sizes, solver_options, deadline)
