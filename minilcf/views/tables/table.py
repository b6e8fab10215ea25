"""A titled table of tokens, which shows as HTML in a notebook and as text in a terminal."""

from collections.abc import Sequence
from html import escape

import attrs

from minilcf.views.tables.markup import NO_MATHJAX, html

Cell = str | Sequence[str]
"""Plain text, or the printer's tokens."""
Rows = list[Sequence[Cell]]

_CELL = "text-align:left;vertical-align:top;padding:.15em .7em"
_SUMMARY = "cursor:pointer;display:list-item"
_FIRST_FOLD = 200  # rows. Each further fold has four times as many


class Fold(str):
    """A token such as "and 5 more", behind which the rest of its cell is folded."""


@attrs.frozen
class Table:
    title: str
    rows: Sequence[Sequence[Cell]]
    """The rows, each of which starts with its label."""
    note: str = ""
    shown: int | None = None
    """How many rows the HTML starts with, if not all. The others unfold on a click."""

    def text(self) -> str:
        rows = [["".join(t for t in cell if type(t) is not Fold) for cell in r] for r in self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([self.title, *lines, *([f"  {self.note}"] if self.note else [])])

    def html(self) -> str:
        note = f"<div>{escape(self.note)}</div>" if self.note else ""
        table = _table(self.rows, len(self.rows) if self.shown is None else self.shown)
        return f'<div class="{NO_MATHJAX}"><b>{escape(self.title)}</b>{table}{note}</div>'


def _table(rows: Sequence[Sequence[Cell]], shown: int) -> str:
    """Return the first rows as an HTML table, and the others in folds within folds."""
    first = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows[:shown])
    table = f'<table style="margin:.3em 0;font-size:1em;table-layout:auto">{first}</table>'
    if not (rest := rows[shown:]):
        return table
    return table + _folded(f"{len(rest):,} more", _table(rest, max(4 * shown, _FIRST_FOLD)))


def _folded(summary: str, content: str) -> str:
    return f'<details><summary style="{_SUMMARY}">{escape(summary)}</summary>{content}</details>'


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return f'<td style="{_CELL};white-space:pre">{escape(cell)}</td>'
    at = next((k for k, token in enumerate(cell) if type(token) is Fold), len(cell))
    rest = _folded(cell[at], html(cell[at + 1 :])) if at < len(cell) else ""
    return f'<td style="{_CELL}">{html(cell[:at])}{rest}</td>'


def counted(count: int, noun: str) -> str:
    """Return a number with its noun, in the singular or the plural.

    >>> counted(1, "step"), counted(1000, "step")
    ('1 step', '1,000 steps')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
