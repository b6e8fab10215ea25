"""The user's formula, and the only code that says anything about its truth. This is trusted."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import cast

from derived.runtime.errors import InternalError
from derived.runtime.limits import lift_time_limit
from derived.syntax.builders import Literals, conjunction
from derived.verdict import decided
from kernel import Term, Theorem
from qbf.formulas.formula import Formula
from qbf.formulas.reading import read_formula

_PER_LINE = 12


class Question:
    """The file is read once, and its term is kept here before other code sees the formula."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._term: Term | None = None
        self.before_report: Callable[[Theorem], object] = lambda theorem: None

    @cached_property
    def formula(self) -> Formula | Term:
        formula = read_formula(self.path)
        self._term = formula if isinstance(formula, Term) else formula.term
        return formula

    def confirm(self, theorem: Theorem) -> bool:
        """Which way the theorem decides the formula. Any other theorem is an error."""
        if self._term is None:
            raise InternalError("the formula has not been read")
        return decided(self._term, theorem)

    def report(self, theorem: Theorem, values: str = "") -> None:
        """Print the `s` line, and what `value_lines` gave."""
        true = self.confirm(theorem)
        self.before_report(theorem)
        lift_time_limit()  # or an `s UNKNOWN` could follow the verdict
        print(f"s VERIFIED {'TRUE' if true else 'FALSE'}", values, sep="\n", end="", flush=True)

    def value_lines(self, true: Collection[int], model: Theorem) -> str:
        """The `v` lines of a CNF's model, if the theorem is `l1 ∧ … ∧ ln ⊢ φ` for just these."""
        formula = cast(Formula, self.formula)
        literals = [v if v in true else -v for v in formula.variables]
        terms = Literals(formula.variable)
        given = conjunction([terms[literal] for literal in literals])
        if model.conclusion is not formula.matrix or not model.hypotheses <= {given}:
            raise InternalError(f"{model} does not say that these values satisfy the clauses")
        words = [*map(str, literals), "0"]
        rows = (words[start : start + _PER_LINE] for start in range(0, len(words), _PER_LINE))
        return "".join(f"v {' '.join(row)}\n" for row in rows)
