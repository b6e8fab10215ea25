"""Rows as CSV that is safe to open, although names and messages come from other people's files."""

import csv
import io
import re
from collections.abc import Sequence

from minilcf.batch.rows import Row, printable
from minilcf.batch.summary import phase_totals

_COLUMNS = ["formula", "certificate", "outcome", "seconds", "cpu_seconds", "peak_bytes"]
_COLUMNS += ["message", "warnings", "formula_sha256", "certificate_sha256", "host", "finished"]
# Where a spreadsheet could see a formula start. In many locales it splits cells at semicolons.
_FORMULA = re.compile(r"(?:^|(?<=;))(?=[ \"]*[-=+@－＝＋＠])")


def as_csv(rows: Sequence[Row]) -> bytes:
    """Return the rows as CSV, with a column for the time of each phase."""
    phases = sorted(phase_totals(rows))
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(cell, _COLUMNS + [f"seconds: {name}" for name in phases]))
    for row in rows:
        cells = [cell(getattr(row, column)) for column in _COLUMNS]
        writer.writerow(cells + [row.phases.get(name, 0) for name in phases])
    return text.getvalue().encode()


def cell(value: str | list[str] | float | None) -> str | float:
    """Return a value for a cell, with a quote before any text that could be run as a formula.

    >>> print(cell("=1+1"), cell("a-b;@c"))
    '=1+1 a-b;'@c
    """
    if isinstance(value, int | float):
        return value
    text = " | ".join(value) if isinstance(value, list) else value or ""
    return _FORMULA.sub("'", printable(text))
