"""The base class of pictures, and SVG elements whose colours suit light and dark themes."""

import os
import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

from derived.trusted.errors import InputError
from derived.trusted.output import open_output

FONT = 13
SMALL = 11
LINE = 17
_MARGIN = 14
_NOTEBOOK_WIDTH = 1100  # a wider picture scrolls, since shrinking would leave it unreadable

_COLOURS = {
    "paper": ("#ffffff", "#16181d"),
    "ink": ("#1c2027", "#e6e8ec"),
    "faint": ("#5d6673", "#a3acb9"),
    "accent": ("#1a5fc4", "#82b4ff"),
    "warning": ("#c0262d", "#ff8f8f"),
    "plain": ("#f1f3f6", "#282c35"),
    "blue": ("#dceaff", "#1d3557"),
    "orange": ("#ffe8cc", "#54371a"),
    "red": ("#ffd9d9", "#62262e"),
    "green": ("#d8f3dc", "#1d4429"),
}
# The light colours are attributes, which every viewer knows. Browsers go on to follow the theme.
_STYLE = "svg:root{color-scheme:light dark}@supports (color:light-dark(red,red)){%s}" % "".join(  # noqa: UP031
    f".{part}-{name}{{{part}:light-dark({light},{dark})}}"
    for name, (light, dark) in _COLOURS.items()
    for part in ("fill", "stroke")
)


class Picture(ABC):
    """A picture that shows as SVG in a notebook, and as text in a terminal."""

    def _formats(self) -> dict[str, Callable[[], str]]:
        """Return the method that writes the picture, for each suffix that `save` takes."""
        return {".svg": self.svg}

    @abstractmethod
    def _draw(self) -> tuple[list[str], float, float]:
        """Return the SVG elements, and the width and height that they take."""

    @abstractmethod
    def _lines(self) -> Iterable[str]:
        """Return the lines of the picture as text."""

    @abstractmethod
    def _notes(self) -> Iterable[str]:
        """Return the paragraphs of the caption."""

    def svg(self) -> str:
        """Return the picture as an SVG document."""
        return self._framed()[0]

    def _framed(self) -> tuple[str, float]:
        """Return the SVG document, with margins and the caption, and its width."""
        elements, drawn, height = self._draw()
        width = max(drawn, 520)
        columns = int(min(width, 800) / (0.56 * SMALL))
        lines = [line for part in self._notes() for line in textwrap.wrap(part, columns)]
        captions = [
            text(0, height + 10 + LINE * k, line, "faint", SMALL, "start")
            for k, line in enumerate(lines, 1)
        ]
        width, height = width + 2 * _MARGIN, height + 14 + LINE * len(lines) + 2 * _MARGIN
        shift = (width - 2 * _MARGIN - drawn) / 2
        document = (
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width:.0f}" '
            f'height="{height:.0f}" viewBox="{-_MARGIN} {-_MARGIN} {width:.0f} {height:.0f}" '
            f'font-family="DejaVu Sans, Verdana, sans-serif"><style>{_STYLE}</style>'
            f"{box(-_MARGIN, -_MARGIN, width, height, 'paper')}"
            f'<g transform="translate({shift:.0f})">{"".join(elements)}</g>'
            f"{''.join(captions)}</svg>"
        )
        return document, width

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture in the format that the file's name ends in."""
        formats = self._formats()
        if (write := formats.get(os.path.splitext(path)[1])) is None:
            raise InputError(f"{os.fsdecode(path)}: the name must end in {' or '.join(formats)}")
        with open_output(path) as stream:
            stream.write(write().encode())

    def _repr_svg_(self) -> tuple[str, dict[str, Any]]:
        document, width = self._framed()
        return document, {"unconfined": width > _NOTEBOOK_WIDTH}

    def __repr__(self) -> str:
        return "\n".join(self._lines())


def text_width(content: str, size: int = FONT) -> float:
    """Estimate a text's width in pixels, for the widest of the usual fonts."""
    return size * sum(map(_width_in_ems, content))


def _width_in_ems(character: str) -> float:
    if character in " .,:;'()iljftr":
        return 0.36
    if character in "mwMW@%":
        return 0.96
    if character.isascii():
        return 0.74 if character.isupper() else 0.63
    return 1.0 if character == "…" or unicodedata.east_asian_width(character) == "W" else 0.82


def paint(fill: str | None, stroke: str | None = None) -> str:
    """Return the SVG attributes for a fill and a stroke, which are keys of `_COLOURS`."""
    parts = {"fill": fill, "stroke": stroke}
    colours = " ".join(f'{p}="{_COLOURS[c][0] if c else "none"}"' for p, c in parts.items())
    return f'{colours} class="{" ".join(f"{p}-{c}" for p, c in parts.items() if c)}"'


def text(
    x: float, y: float, content: str, colour: str = "ink", size: int = FONT, anchor: str = "middle"
) -> str:
    """Return one line of text as SVG. `y` is its baseline."""
    place = f'x="{x:.1f}" y="{y:.1f}" font-size="{size}" text-anchor="{anchor}"'
    return f"<text {place} {paint(colour)}>{escape(content)}</text>"


def box(
    x: float, y: float, width: float, height: float, fill: str, stroke: str | None = None
) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}" rx="{5 if height > LINE else 0}"'
    return f'<rect x="{x:.1f}" y="{y:.1f}" {size} {paint(fill, stroke)}/>'


def stroke(path: str, colour: str, dashed: bool = False) -> str:
    dashes = ' stroke-dasharray="4 3"' if dashed else ""
    return f'<path d="{path}" {paint(None, colour)}{dashes}/>'
