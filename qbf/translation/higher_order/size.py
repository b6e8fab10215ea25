"""Estimate the size of a higher-order formula's expansion, before any of it is built.

It is counted in table entries: those that a quantifier binds, and those that each application of a
function variable selects from. Sizes grow as towers of exponentials, so large ones are infinite.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

from derived.host.limits import current_limits
from derived.syntax.structure import subterms
from derived.trusted.graphs import postorder
from derived.trusted.syntax.printer import abbreviate
from derived.trusted.syntax.terms import spine
from kernel import BOOL, App, Term, Type, Var
from qbf.trusted.table_terms import argument_types

_WIDEST = 256  # a table that is selected from by more bits than this counts as infinite


class TableSizes(dict[Type, float]):
    """The number of entries in the table of each type.

    >>> TableSizes()[parse_type("bool → ((bool → bool) → bool) → bool")]
    32.0
    """

    def __missing__(self, whole: Type) -> float:
        for part in postorder(whole, lambda t: [] if t in self else argument_types(t)):
            if part not in self:
                self[part] = power_of_two(self.width(part))
        return self[whole]

    def width(self, function_type: Type) -> float:
        """Return the number of bits that select an entry of the type's table."""
        return sum(self[argument] for argument in argument_types(function_type))


def power_of_two(width: float) -> float:
    return 2.0**width if width <= _WIDEST else math.inf


def expansion_sizes(term: Term) -> dict[Var, float]:
    """Return how many table entries each function variable adds to a term in β-normal form."""
    tables = TableSizes()
    sizes: dict[Var, float] = defaultdict(float)
    for part in subterms(term):
        head, arguments = spine(part)
        if type(head) is Var and head.type is not BOOL:
            sizes[head] += tables[head.type]
            if type(part) is App:  # a function that is an argument is applied to all its rows
                functions = [tables[a.type] for a in arguments if a.type is not BOOL]
                sizes[head] += sum(size * size for size in functions)
    return sizes


def check_size(sizes: Mapping[Var, float]) -> None:
    """Raise `LimitError`, naming the worst variable, if the sizes add up to more than the limit."""
    limits, total = current_limits(), sum(sizes.values())
    if total <= limits.expansion:
        return
    worst = max(sizes, key=sizes.__getitem__)
    width = TableSizes().width(worst.type)
    entries = f"2^{width:,.0f}" if width < 1e15 else "more than 2^(10^15)"
    size = f"{total:,.0f}" if total < 1e15 else "more than 10^15"
    raise limits.exceeded(
        "expansion",
        f"the expansion would have {size} table entries. The most come from the variable "
        f"{worst.name[:60]}, whose type {abbreviate(worst.type, 60)} has a table of {entries}",
    )
