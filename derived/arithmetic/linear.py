"""Linear inequalities over the naturals, by Fourier and Motzkin's elimination with cuts.

Each inequality remembers how it was made, so a contradiction is its own certificate. Dividing one
by the common factor of its coefficients rounds the constant, which is Chvátal and Gomory's cut.
Where that is not enough, the answer is a case split, as in branch and bound.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import gcd
from typing import NamedTuple

import attrs

from derived.host.limits import check_time
from kernel import RuleError

Variable = tuple[int, ...]
_MOST_ROWS = 5000


@attrs.frozen(eq=False)
class Inequality:
    """`0 ≤ constant + Σ coefficient * variable`"""

    coefficients: Mapping[Variable, int]
    constant: int
    parents: tuple[tuple[int, "Inequality"], ...] = ()
    """What it is derived from: two rows with their multipliers, one with its divisor, or none."""


_Bounds = tuple[Variable, list[Inequality], list[Inequality]]  # with its lower and upper bounds


class Split(NamedTuple):
    """A case split: the variable is at most the bound, or greater."""

    variable: Variable
    bound: int


def solve(given: Iterable[Inequality]) -> Inequality | Split | dict[Variable, int]:
    """Return a derived inequality that is plainly false, a case split to make, or a solution.

    The given inequalities must include `0 ≤ x` for each variable.

    >>> x = (0,)
    >>> solve([Inequality({x: 2}, -3), Inequality({x: -1}, 5)])
    {(0,): 2}
    >>> solve([Inequality({x: 2}, -3), Inequality({x: -2}, 3)]).constant
    -1
    """
    rows, eliminated = list(given), list[_Bounds]()
    while True:
        rows = _strongest(map(_cut, rows))
        if false := next((row for row in rows if not row.coefficients), None):
            return false
        if not rows:
            return _solution(eliminated)
        x = _cheapest(rows)
        lower = [row for row in rows if row.coefficients.get(x, 0) > 0]
        upper = [row for row in rows if row.coefficients.get(x, 0) < 0]
        if len(rows) + len(lower) * len(upper) > _MOST_ROWS:
            raise RuleError("there are too many inequalities: split the goal with SUBGOAL_TAC")
        eliminated.append((x, lower, upper))
        rows = [row for row in rows if x not in row.coefficients]
        rows += (_without(x, low, high) for low in lower for high in upper)
        check_time()


def _cut(row: Inequality) -> Inequality:
    """Divide an inequality by the gcd of its coefficients, and round its constant down."""
    if (divisor := gcd(*row.coefficients.values())) <= 1:
        return row
    coefficients = {x: c // divisor for x, c in row.coefficients.items()}
    return Inequality(coefficients, row.constant // divisor, ((divisor, row),))


def _strongest(rows: Iterable[Inequality]) -> list[Inequality]:
    """Drop the rows that are trivially true, or that differ from another by a larger constant."""
    best: dict[frozenset[tuple[Variable, int]], Inequality] = {}
    for row in rows:
        key = frozenset(row.coefficients.items())
        if (key or row.constant < 0) and (key not in best or row.constant < best[key].constant):
            best[key] = row
    return list(best.values())


def _cheapest(rows: list[Inequality]) -> Variable:
    """Choose the variable to eliminate: if possible exactly, and then with the fewest new rows.

    Elimination is exact on integers if all lower bounds, or all upper ones, have the factor 1. It
    is also exact if an equation gives the variable in terms of the others.
    """
    constants = {frozenset(row.coefficients.items()): row.constant for row in rows}
    solved = {
        x
        for row in rows
        if constants.get(frozenset((y, -c) for y, c in row.coefficients.items())) == -row.constant
        for x, c in row.coefficients.items()
        if c == 1
    }
    counts, inexact = Counter[tuple[Variable, bool]](), set()
    for x, c in (entry for row in rows for entry in row.coefficients.items()):
        counts[x, c > 0] += 1
        if abs(c) > 1 and x not in solved:
            inexact.add((x, c > 0))
    return min(
        (x for x, _ in counts),
        key=lambda x: ({(x, True), (x, False)} <= inexact, counts[x, True] * counts[x, False]),
    )


def _without(x: Variable, low: Inequality, high: Inequality) -> Inequality:
    """Add multiples of a lower and an upper bound of x, so that x cancels."""
    common = gcd(low.coefficients[x], high.coefficients[x])
    j, k = -high.coefficients[x] // common, low.coefficients[x] // common
    every = {**low.coefficients, **high.coefficients}
    sums = {y: j * low.coefficients.get(y, 0) + k * high.coefficients.get(y, 0) for y in every}
    constant = j * low.constant + k * high.constant
    return Inequality({y: c for y, c in sums.items() if c}, constant, ((j, low), (k, high)))


def _solution(eliminated: list[_Bounds]) -> Split | dict[Variable, int]:
    """Give each variable its least value, last eliminated first. Return a split if one has none."""
    values: dict[Variable, int] = {}

    def rest(x: Variable, row: Inequality) -> int:
        return row.constant + sum(
            c * values.get(y, 0) for y, c in row.coefficients.items() if y != x
        )

    for x, lower, upper in reversed(eliminated):
        least = max([0, *(-(rest(x, row) // row.coefficients[x]) for row in lower)])
        most = min([least, *(rest(x, row) // -row.coefficients[x] for row in upper)])
        if most < least:
            return Split(x, max(most, 0))
        values[x] = least
    return values
