"""A subcommand's formula, and the only code that speaks of its truth. This is trusted."""

from collections.abc import Collection
from functools import cached_property
from typing import cast

from derived.runtime.errors import InternalError
from derived.runtime.limits import lift_time_limit
from kernel import Theorem
from qbf.formulas.formula import Formula
from qbf.formulas.reading import read_formula
from qbf.question import QbfQuestion

_PER_LINE = 12


class Request:
    def __init__(self, path: str) -> None:
        self.path = path

    @cached_property
    def question(self) -> QbfQuestion:
        """The file is read once, when the other arguments have been looked at."""
        return QbfQuestion(read_formula(self.path))

    def report(self, theorem: Theorem, values: str = "") -> None:
        """Print the `s` line, and what `value_lines` gave."""
        true = self.question.verdict(theorem)
        lift_time_limit()  # or an `s UNKNOWN` could follow the verdict
        print(f"s VERIFIED {'TRUE' if true else 'FALSE'}", values, sep="\n", end="", flush=True)

    def value_lines(self, true: Collection[int]) -> str:
        """The `v` lines of a CNF's model, if each clause has one of the literals on them."""
        formula = cast(Formula, self.question.formula)
        literals = [v if v in true else -v for v in formula.variables]
        if any(map(frozenset(literals).isdisjoint, formula.clauses)):
            raise InternalError("the values to be printed do not satisfy the clauses")
        words = [*map(str, literals), "0"]
        rows = (words[start : start + _PER_LINE] for start in range(0, len(words), _PER_LINE))
        return "".join(f"v {' '.join(row)}\n" for row in rows)
