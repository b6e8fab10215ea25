"""Draw a graph in SVG as boxes and arrows, in the places that `layout` gives them."""

import textwrap
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Generic, NamedTuple, TypeVar

from minilcf.views.drawing.layout import layered
from minilcf.views.drawing.picture import FONT, LINE, SMALL, box, paint, stroke, text, text_width

Key = TypeVar("Key", bound=Hashable)

_ROW_GAP = 46
_LOOP_ROOM = 30  # on the right, for arrows that go back up
_COLUMNS = 22  # of a node's text, which then wraps


class Node(NamedTuple):
    """What a picture shows of one node."""

    text: str
    remark: str = ""
    """A note in small print, below the text."""
    colour: str = "plain"
    step: int | None = None
    """The number of the inference that the node stands for."""
    folded: int = 0
    """How many of the edges into it are not drawn."""

    def lines(self) -> list[tuple[str, int]]:
        """Return the lines of text in the node's box, each with its font size."""
        more = [f"⋮ {self.folded:,} folded"] if self.folded else []
        main = textwrap.wrap(self.text, _COLUMNS, max_lines=4, placeholder=" …")
        remark = textwrap.wrap(self.remark, _COLUMNS + 6, max_lines=2, placeholder=" …")
        parts = (more, SMALL), (main, FONT), (remark, SMALL)
        return [(line, size) for lines, size in parts for line in lines]


class Edge(NamedTuple, Generic[Key]):
    """An edge into a node."""

    source: Key
    label: str = ""
    dashed: bool = False
    negated: bool = False


def _port_width(edge: Edge[int]) -> float:
    """Return the width that an arrow and its label take on the side of a node."""
    return text_width(edge.label, SMALL) + 13


class Drawing:
    """A graph that has been laid out. Each of `edges` is paired with the number of its target."""

    def __init__(self, nodes: Sequence[Node], edges: Sequence[tuple[Edge[int], int]]) -> None:
        self._nodes, self._edges = nodes, edges
        ports = [0.0] * len(nodes)
        for edge, target in edges:
            ports[target] += _port_width(edge)
        self._widths = [
            max(needed, *(text_width(*line) + 18 for line in node.lines()))
            for node, needed in zip(nodes, ports, strict=True)
        ]
        self._layout = layered(self._widths, [(edge.source, target) for edge, target in edges])
        self._heights = [0] * (max(self._layout.row, default=0) + 1)
        for row, node in zip(self._layout.row, nodes, strict=False):
            self._heights[row] = max(self._heights[row], LINE * len(node.lines()) + 9)
        self._tops = [0, *accumulate(height + _ROW_GAP for height in self._heights)]
        self.width = self._layout.width + (_LOOP_ROOM if self.has_cycle() else 0)
        self.height = self._tops[-1] - _ROW_GAP

    def has_cycle(self) -> bool:
        return not all(map(self._goes_down, self._layout.routes))

    def elements(self) -> list[str]:
        """Return the SVG elements, lines first so that none covers an arrowhead or a label."""
        arrows = list(self._arrows())
        boxes = map(self._box, range(len(self._nodes)))
        return [*(line for line, _ in arrows), *boxes, *(head for _, head in arrows)]

    def _goes_down(self, route: list[int]) -> bool:
        return self._layout.row[route[0]] < self._layout.row[route[-1]]

    def _span(self, number: int) -> tuple[int, int]:
        """Return the top and the bottom of a node's row."""
        row = self._layout.row[number]
        return self._tops[row], self._tops[row] + self._heights[row]

    def _box(self, number: int) -> str:
        node, x, width = self._nodes[number], self._layout.x[number], self._widths[number]
        lines, (top, bottom) = node.lines(), self._span(number)
        parts = [box(x - width / 2, top, width, bottom - top, node.colour, "faint")]
        y = (top + bottom - LINE * len(lines)) / 2 - 4
        for k, (line, size) in enumerate(lines, 1):
            parts.append(text(x, y + LINE * k, line, "ink" if size == FONT else "faint", size))
        return "".join(parts)

    def _arrows(self) -> Iterator[tuple[str, str]]:
        """Yield each arrow's line and head.

        Arrows from above spread over a node's top. Those from below, which close cycles, keep
        right.
        """
        x = self._layout.x
        arrivals: dict[tuple[int, bool], list[tuple[Edge[int], list[int]]]] = defaultdict(list)
        for (edge, target), route in zip(self._edges, self._layout.routes, strict=True):
            arrivals[target, self._goes_down(route)].append((edge, route))
        for (target, down), arriving in arrivals.items():
            arriving.sort(key=lambda arrival: x[arrival[1][-2]])
            room, needed = self._widths[target], sum(_port_width(edge) for edge, _ in arriving)
            slack = min((room - needed) / len(arriving), 12) if down else 0
            taken = needed + slack * (len(arriving) - 1)
            port = x[target] + 6 + (-taken / 2 if down else room / 2 - taken)
            for edge, route in arriving:
                yield self._arrow(edge, route, port)
                port += _port_width(edge) + slack

    def _arrow(self, edge: Edge[int], route: list[int], port: float) -> tuple[str, str]:
        """Return the line and the head of an arrow that arrives at the x coordinate `port`."""
        down = self._goes_down(route)
        sign, colour = (1, "faint") if down else (-1, "warning")
        top, bottom = self._span(route[-1])
        end = top if down else bottom
        path = self._curve(route, sign, (port, end - sign * (16 if edge.label else 8)))
        if edge.negated:
            head = f'<circle cx="{port:.1f}" cy="{end - 4 * sign}" r="4" {paint("paper", "ink")}/>'
        else:
            head = f'<path d="M{port:.1f} {end}l-3.5 {-8 * sign}h7z" {paint(colour)}/>'
        if edge.label:
            y = end - 4 if down else end + 12
            head += text(port + 6, y, edge.label, "accent", SMALL, "start")
        return stroke(f"{path}V{end}", colour, edge.dashed), head

    def _curve(self, route: list[int], sign: int, goal: tuple[float, int]) -> str:
        """Return the SVG path along a route. `sign` is 1 if it goes down and -1 if it goes up."""
        x, source = self._layout.x, route[0]
        right, (top, bottom) = x[source] + self._widths[source] / 2, self._span(source)
        if source == route[-1]:  # out of the node's right side, and round to its bottom
            bends = f"{right + 28:.1f} {bottom - 14} {right + 12:.1f} {goal[1] + 22}"
            return f"M{right:.1f} {bottom - 14}C{bends} {goal[0]:.1f} {goal[1]}"
        points = [(x[source], bottom) if sign > 0 else (right - 5, top)]
        points += ((x[bend], y) for bend in route[1:-1] for y in self._span(bend)[::sign])
        path = f"M{points[0][0]:.1f} {points[0][1]}"
        for (x0, y0), (x1, y1) in pairwise([*points, goal]):
            bulge = round(0.6 * (y1 - y0))
            path += f"C{x0:.1f} {y0 + bulge} {x1:.1f} {y1 - bulge} {x1:.1f} {y1}"
        return path
