"""Small functions as text tables."""

from itertools import product

from derived.conversions import right_side
from kernel import Abs, Term
from qbf.higher_order.normal_form import NORMAL_FORM
from qbf.higher_order.size import TableSizes
from qbf.higher_order.tables import entries, parameters, values
from qbf.shapes.structure import applied

_MOST_ROWS = 32


def truth_table(name: str, function: Term) -> str | None:
    """A row for each list of arguments of a closed function without quantifiers, if they are few.

    An argument that is a function is written as the last column of its own table.

    >>> print(truth_table("z", parse("λf. f ⊤ ∧ ¬f ⊥")))
      f  | z
      ⊥⊥ | ⊥
      ⊥⊤ | ⊤
      ⊤⊥ | ⊥
      ⊤⊤ | ⊥
    """
    if TableSizes()[function.type] > _MOST_ROWS:
        return None
    columns, body = parameters(function.type), function
    for index in range(len(columns)):
        if isinstance(body, Abs):
            columns[index], body = body.variable, body.body
    lines = [[*(x.name for x in columns), "|", name]]
    for row in product(*(values(x.type) for x in columns)):
        lines.append([*map(_column, row), "|", _column(applied(function, row))])
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    return "\n".join("  " + " ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _column(value: Term) -> str:
    return "".join(str(right_side(NORMAL_FORM(entry))) for entry in entries(value))
