"""A titled table of tokens, which shows as HTML in a notebook and as text in a terminal."""

from collections.abc import Sequence
from html import escape

import attrs

from minilcf.views.tables.markup import NO_MATHJAX, html

Cell = str | Sequence[str]
"""Plain text, or the printer's tokens."""
Rows = list[Sequence[Cell]]

_CELL = "text-align:left;vertical-align:top;padding:.15em .7em"


@attrs.frozen
class Table:
    title: str
    rows: Sequence[Sequence[Cell]]
    """The rows, each of which starts with its label."""
    note: str = ""

    def text(self) -> str:
        rows = [["".join(cell) for cell in row] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([self.title, *lines, *([f"  {self.note}"] if self.note else [])])

    def html(self) -> str:
        rows = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in self.rows)
        note = f"<div>{escape(self.note)}</div>" if self.note else ""
        table = f'<table style="margin:.3em 0;font-size:1em;table-layout:auto">{rows}</table>'
        return f'<div class="{NO_MATHJAX}"><b>{escape(self.title)}</b>{table}{note}</div>'


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return f'<td style="{_CELL};white-space:pre">{escape(cell)}</td>'
    return f'<td style="{_CELL}">{html(cell)}</td>'


def counted(count: int, noun: str) -> str:
    """Return a number with its noun, in the singular or the plural.

    >>> counted(1, "step"), counted(1000, "step")
    ('1 step', '1,000 steps')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
