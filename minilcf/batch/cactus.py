"""The cactus plot: how many rows are verified within each time, as SVG."""

import math
from collections.abc import Sequence
from itertools import count
from xml.etree.ElementTree import Element, SubElement, tostring

from minilcf.batch.rows import Row, printable

_WIDTH, _HEIGHT = 720, 460
_LEFT, _RIGHT, _TOP, _BOTTOM = 76, 690, 68, 404
_SHORTEST = 0.001  # seconds: a logarithmic axis has no place for 0
_CURVES = {"all": "#222222", "true": "#0072b2", "false": "#d55e00"}


class _Axes:
    """The plot's coordinates: a count of rows on x, and seconds on a logarithmic y."""

    def __init__(self, rows: int, times: Sequence[float]) -> None:
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        step = next(step for step in steps if 10 * step >= rows)
        self.counts = range(0, max(rows, 1) + step, step)
        low = math.floor(_log_seconds(min(times, default=1)))
        self.powers = range(low, max(low + 1, math.ceil(_log_seconds(max(times, default=1)))) + 1)

    def x(self, rows: int) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * rows / self.counts[-1], 2)

    def y(self, seconds: float) -> float:
        share = (_log_seconds(seconds) - self.powers[0]) / (len(self.powers) - 1)
        return round(_BOTTOM - (_BOTTOM - _TOP) * share, 2)


def _log_seconds(seconds: float) -> float:
    return math.log10(max(seconds, _SHORTEST))


def as_svg(rows: Sequence[Row], title: str) -> bytes:
    """Draw a curve for all verified rows and one for each verdict, with a tooltip on each point."""
    verified = sorted((row for row in rows if row.reason is None), key=lambda row: row.seconds)
    axes = _Axes(len(verified), [row.seconds for row in verified])
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {_WIDTH} {_HEIGHT}")
    svg.attrib |= {"width": str(_WIDTH), "font-family": "sans-serif", "font-size": "13"}
    heading = f"{printable(title)}: {len(verified)} of {len(rows)} verified"
    _add(svg, "title", heading)
    _add(svg, "rect", width=_WIDTH, height=_HEIGHT, fill="white")
    _add(svg, "text", heading, x=_LEFT, y=28, font_size=16, font_weight="bold")
    _draw_axes(svg, axes)
    for place, (name, colour) in enumerate(_CURVES.items()):
        chosen = [row for row in verified if name in ("all", row.outcome)]
        curve = _add(svg, "g", id=name, fill=colour)
        _add(curve, "text", f"● {name} ({len(chosen)})", x=_LEFT + 120 * place, y=52)
        _draw_curve(curve, axes, chosen, colour)
    return bytes(tostring(svg, encoding="utf-8", xml_declaration=True)) + b"\n"


def _draw_axes(svg: Element, axes: _Axes) -> None:
    for rows in axes.counts:
        x = axes.x(rows)
        _add(svg, "line", x1=x, x2=x, y1=_TOP, y2=_BOTTOM, stroke="#dddddd")
        _add(svg, "text", str(rows), x=x, y=_BOTTOM + 20, text_anchor="middle")
    for power in axes.powers:
        y = axes.y(10**power)
        _add(svg, "line", x1=_LEFT, x2=_RIGHT, y1=y, y2=y, stroke="#dddddd")
        _add(svg, "text", f"{10**power:g}", x=_LEFT - 8, y=y + 4, text_anchor="end")
    _add(svg, "text", "rows verified", x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 14, text_anchor="middle")
    turned = f"translate(22 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
    _add(svg, "text", "seconds for one row", transform=turned, text_anchor="middle")


def _draw_curve(curve: Element, axes: _Axes, rows: Sequence[Row], colour: str) -> None:
    points = [(axes.x(rank), axes.y(row.seconds)) for rank, row in enumerate(rows, 1)]
    path = " ".join(f"{x},{y}" for x, y in points)
    _add(curve, "polyline", points=path, fill="none", stroke=colour)
    for (x, y), row in zip(points, rows, strict=True):
        point = _add(curve, "circle", cx=x, cy=y, r=2.5)
        _add(point, "title", f"{printable(row.formula)}: {row.seconds:g} s")


def _add(parent: Element, tag: str, text: str | None = None, **attributes: object) -> Element:
    """Append an SVG element. An underscore in an attribute's name stands for a hyphen."""
    named = {name.replace("_", "-"): str(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, named)
    element.text = text
    return element
