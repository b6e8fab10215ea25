"""Check Skolem functions against the user's term, and print them as truth tables."""

from collections.abc import Iterable, Mapping
from itertools import product

import attrs

from derived.host.limits import time_limit
from derived.host.progress import collector_paused
from derived.trusted.builders import Prefix, applied, block, quantified
from derived.trusted.errors import InternalError, SolverError
from derived.trusted.syntax.printer import abbreviate
from derived.trusted.syntax.terms import free_variables, split_prefix
from kernel import (
    ASSUME,
    BOOL,
    FALSE,
    INST,
    TRUE,
    Abs,
    Term,
    Theorem,
    Var,
    alpha_equal,
    equals,
    neg,
)
from qbf.prover import Prover
from qbf.translation.higher_order.normal_form import NORMAL_FORM
from qbf.translation.higher_order.size import TableSizes
from qbf.trusted.reading import FormulaLike, as_formula
from qbf.trusted.table_terms import entries, parameters, values
from qbf.witnesses import find_functions
from sat_replay.trusted.question import Question

_MOST_ROWS = 32


@attrs.frozen(repr=False)
class SkolemFunctions:
    """The winner's functions for the leading quantifiers of a formula. `print` shows tables."""

    verdict: bool
    """The formula's truth value. The functions are for its existentials or else its universals."""
    functions: Mapping[Var, Term]
    """For each of those variables a closed term, which takes the opponent's earlier variables."""
    theorem: Theorem
    """The theorem that with the functions put in, the rest of the formula is always `verdict`."""

    def __repr__(self) -> str:
        kind = "existentials" if self.verdict else "universals"
        return f"<SkolemFunctions for {len(self.functions):,} {kind}>"

    def __str__(self) -> str:
        parts = []
        for x, function in self.functions.items():
            parts.append(f"{x.name} := {abbreviate(function)}")
            if function.type is not BOOL and (rows := truth_table(x.name, function)):
                parts.append(rows)
        return "\n".join(parts)


def winning_claim(term: Term, prefix: Prefix, verdict: bool, functions: Mapping[Var, Term]) -> Term:
    """Return `∀ opponent's variables. body[functions]`, with the body negated if not `verdict`.

    `prefix` must be the leading quantifiers of the universal closure of `term`, renamed apart.
    """
    written, body = split_prefix(term)
    free, own = prefix[: len(prefix) - len(written)], prefix[len(prefix) - len(written) :]
    closed = {x for quantifier, x in free if quantifier == "∀"}
    distinct = len({x for _, x in prefix}) == len(prefix) and len(closed) == len(free)
    if not (
        distinct and closed == free_variables(term) and alpha_equal(quantified(own, body), term)
    ):
        raise InternalError("the Skolem functions are for another prefix")
    known: list[Var] = []
    moves: dict[Var, Term] = {}
    for quantifier, x in prefix:
        if (quantifier == "∃") == verdict:
            moves[x] = applied(functions.get(x, x), known)
        else:
            known.append(x)
    if moves.keys() != functions.keys() or any(map(free_variables, functions.values())):
        raise InternalError("the Skolem functions are not one closed term for each variable")
    played = INST(moves, ASSUME(body)).conclusion
    return quantified(block("∀", known), played if verdict else neg(played))


def truth_table(name: str, function: Term) -> str | None:
    """Return the table of a closed function without quantifiers, or None if it is too large.

    An argument that is a function is written as the last column of its own table.

    >>> print(truth_table("z", parse("λf. f ⊤ ∧ ¬f ⊥")))
      f  | z
      ⊥⊥ | ⊥
      ⊥⊤ | ⊤
      ⊤⊥ | ⊥
      ⊤⊤ | ⊥
    """
    if (rows := truth_rows(name, function)) is None:
        return None
    lines = [[*row[:-1], "|", row[-1]] for row in rows]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    return "\n".join("  " + " ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def truth_rows(name: str, function: Term) -> list[list[str]] | None:
    """Return the cells of `truth_table` row by row, with the heading first."""
    if TableSizes()[function.type] > _MOST_ROWS:
        return None
    columns, body = parameters(function.type), function
    for index in range(len(columns)):
        if isinstance(body, Abs):
            columns[index], body = body.variable, body.body
    lines = [[*(x.name for x in columns), name]]
    for row in product(*(values(x.type) for x in columns)):
        lines.append([*map(_column, row), _column(applied(function, row))])
    return lines


def _column(value: Term) -> str:
    """Return the entries of a closed term as a string of ⊥ and ⊤."""
    return "".join(map(_value, entries(value)))


def _value(entry: Term) -> str:
    """Return ⊥ or ⊤, whichever the kernel proves the closed entry to be."""
    theorem = NORMAL_FORM(entry)
    for text, constant in ("⊥", FALSE), ("⊤", TRUE):
        if not theorem.hypotheses and theorem.conclusion is equals(entry, constant):
            return text
    raise InternalError(f"{theorem} does not give the value of {entry}")


@collector_paused()
def skolem_functions(
    qbf: FormulaLike,
    *,
    solver: str | None = None,
    preprocess: bool | Iterable[str] = True,
    timeout: float | None = None,
) -> SkolemFunctions:
    """Return functions for the outer existentials of a true formula, or universals of a false one.

    The options are those of `decide`. Free variables are universal and outermost.

    >>> found = skolem_functions(parse("∀x. ∃y. x ⇔ ¬y"))
    >>> print(found)
    y := λx. ¬x
      x | y
      ⊥ | ⊤
      ⊤ | ⊥
    >>> found.theorem
    ⊢ ∀x. x ⇔ ¬(λx. ¬x) x
    """
    with time_limit(timeout):
        term = Question(as_formula(qbf)).term
        prefix, verdict, functions = find_functions(term, solver, preprocess)
        claim = Question(winning_claim(term, prefix, verdict, functions))
        if not claim.verdict(theorem := Prover(claim.term).solve(solver, preprocess)):
            raise SolverError("the functions in the solver's certificate do not work")
        return SkolemFunctions(verdict, functions, theorem)
