"""What each entrant and technique of the portfolio decides alone, with no replay.

An entrant earns its place if it decides a formula that no other does in the time. A rule of the
preprocessor does if leaving it out loses a formula that only preprocessing brings within reach.
"""

import argparse
from collections.abc import Callable, Collection
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from unittest.mock import patch

from derived.host.limits import time_limit
from derived.host.processes.runner import isolated
from kernel import MinilcfError
from qbf import Formula, preprocess, read_qdimacs
from qbf.preprocessing import ALL
from qbf.solving.builtin.imitation import Imitation
from qbf.solving.builtin.short_game import has_later_rounds, win_early
from qbf.solving.builtin.solver import Style, solve
from qbf.solving.components import solve_apart
from qbf.solving.entries import find_opening
from qbf.solving.expansion import refute_by_expansion
from qbf.solving.outside import DEPQBF, LONG_DISTANCE, run_outside
from qbf.solving.portfolio import NEAR

Run = Callable[[Formula], object]
plain = partial(solve, style=Style())


def without_imitation(formula: Formula) -> object:
    with patch.object(Imitation, "observe", lambda _: {}):
        return plain(formula)


def preprocessed(techniques: Collection[str], run: Run, formula: Formula) -> object:
    simpler = preprocess(formula, techniques=techniques)
    return simpler.certificate or run(simpler.formula)


ENTRANTS: dict[str, Run] = {
    "plain style": plain,
    "near style": partial(solve, style=NEAR),
    "short game": lambda formula: has_later_rounds(formula) and win_early(formula),
    "parts": partial(solve_apart, plain),
    "expansion": refute_by_expansion,
    "opening": partial(preprocessed, ALL, find_opening),
    "DepQBF": partial(run_outside, DEPQBF),
    "long-distance": partial(run_outside, LONG_DISTANCE),
    "preprocessing": partial(preprocessed, ALL, plain),
}


def decides(run: Run, formula: Formula, seconds: float) -> bool:
    try:
        with time_limit(seconds):
            return isolated("the entrant", lambda: bool(run(formula)))
    except MinilcfError:
        return False


def trial(seconds: float, path: Path) -> tuple[set[str], set[str]]:
    """The entrants that decide the formula, and the techniques that they need for it."""
    formula = read_qdimacs(path)
    if decides(without_imitation, formula, seconds / 4):
        return {"plain style", "easy"}, set()
    winners = {name for name, run in ENTRANTS.items() if decides(run, formula, seconds)}
    variants: dict[str, Run] = {}
    if "plain style" in winners:
        variants["imitation"] = without_imitation
    elif "preprocessing" in winners:
        variants |= {rule: partial(preprocessed, set(ALL) - {rule}, plain) for rule in ALL}
    return winners, {name for name, run in variants.items() if not decides(run, formula, seconds)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    rows = []
    with ProcessPoolExecutor(options.jobs) as pool:
        results = pool.map(partial(trial, options.seconds), options.files)
        for path, (winners, needed) in zip(options.files, results, strict=True):
            if "easy" not in winners:
                rows.append((winners, needed))
                print(f"{path.name}: {sorted(winners)}, with {sorted(needed)}", flush=True)
    print(f"{len(rows)} of {len(options.files)} formulas are not easy")
    for name in ENTRANTS:
        won = [winners for winners, _ in rows if name in winners]
        print(f"{name}: decides {len(won)}, and {won.count({name})} that no other does")
    for name in "imitation", *ALL:
        print(f"{name}: needed for {sum(name in needed for _, needed in rows)}")


if __name__ == "__main__":
    main()
