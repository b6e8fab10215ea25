"""A directed graph as a picture: folded to a readable size, and drawn as SVG or written as DOT."""

import textwrap
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import ClassVar, Generic, NamedTuple, TypeVar

from minilcf.views.layout import Layout, layered
from minilcf.views.picture import (
    FONT,
    LINE,
    SMALL,
    Picture,
    box,
    linked,
    paint,
    stroke,
    text,
    text_width,
)

Key = TypeVar("Key", bound=Hashable)

_ROW_GAP = 46
_COLUMNS = 22  # of a node's text, which then wraps
_DOT_COLOURS = {"plain": "gray95", "blue": "lightblue", "orange": "bisque", "green": "palegreen"}


class Node(NamedTuple):
    text: str
    remark: str = ""
    """In small print, below the text."""
    colour: str = "plain"
    step: int | None = None
    """The number of the inference that it stands for."""


class Edge(NamedTuple, Generic[Key]):
    """An edge into a node."""

    source: Key
    label: str = ""
    dashed: bool = False
    negated: bool = False


class Graph(Picture):
    """The nodes nearest to the roots, `most` in all. Each says how many of its edges are folded."""

    _formats: ClassVar[dict[str, str]] = {".svg": "svg", ".dot": "dot"}

    def __init__(
        self,
        roots: Sequence[Key],
        node: Callable[[Key], Node],
        edges_into: Callable[[Key], Sequence[Edge[Key]]],
        most: int,
        caption: str,
    ) -> None:
        keys = list(roots[: max(most // 4, 1)] if len(roots) > most else roots)
        numbers = {key: number for number, key in enumerate(keys)}
        self.edges: list[tuple[Edge[int], int]] = []
        self.folded: list[int] = []
        for target, key in enumerate(keys):  # breadth first: the list grows
            edges, before = edges_into(key), len(self.edges)
            share = len(keys) + max(most // 4, 4)  # so that one node does not take all the room
            for edge in edges:
                if (source := edge.source) not in numbers and len(keys) < min(most, share):
                    numbers[source] = len(keys)
                    keys.append(source)
                if source in numbers:
                    renumbered = Edge(numbers[source], edge.label, edge.dashed, edge.negated)
                    self.edges.append((renumbered, target))
            self.folded.append(len(edges) - len(self.edges) + before)
        self.nodes = [node(key) for key in keys]
        self.caption = caption
        self._is_folded = any(self.folded) or len(roots) > most

    def dot(self) -> str:
        """The graph in Graphviz's language."""
        lines = ["digraph {", '  node [shape=box, style="rounded,filled"];']
        for number, node in enumerate(self.nodes):
            label = _quoted([line for line, _ in self._content(number)])
            lines.append(f"  n{number} [label={label}, fillcolor={_DOT_COLOURS[node.colour]}];")
        for edge, target in self.edges:
            looks = ", style=dashed" * edge.dashed + ", arrowhead=odot" * edge.negated
            lines.append(f"  n{edge.source} -> n{target} [label={_quoted([edge.label])}{looks}];")
        return "\n".join([*lines, "}", ""])

    def _lines(self) -> Iterator[str]:
        sources: list[list[str]] = [[] for _ in self.nodes]
        for edge, target in self.edges:
            label = f" ({edge.label})" if edge.label else ""
            sources[target].append(f"{'¬' * edge.negated}[{edge.source}]{label}")
        for number, node in enumerate(self.nodes):
            more = [f"{self.folded[number]:,} more"] if self.folded[number] else []
            remark = f" ({node.remark})" if node.remark else ""
            inputs = ", ".join(sources[number] + more)
            yield f"[{number}] {node.text}{remark}{' ← ' if inputs else ''}{inputs}"

    def _content(self, number: int) -> list[tuple[str, bool]]:
        """A node's lines, and for each whether it is small print."""
        node, folded = self.nodes[number], self.folded[number]
        lines = textwrap.wrap(node.text, _COLUMNS, max_lines=4, placeholder=" …")
        remarks = textwrap.wrap(node.remark, _COLUMNS + 6, max_lines=2, placeholder=" …")
        more = [(f"⋮ {folded:,} folded", True)] if folded else []
        return [*more, *((line, False) for line in lines), *((line, True) for line in remarks)]

    def _draw(self) -> tuple[list[str], float, float]:
        drawing = self._drawing
        elements = drawing.edges([edge for edge, _ in self.edges])
        for number, node in enumerate(self.nodes):
            elements.append(drawing.node(number, node, self._content(number)))
        return elements, drawing.layout.width + 30, drawing.height

    def _notes(self) -> Iterator[str]:
        yield from self.caption.splitlines()
        row = self._drawing.layout.row
        if any(row[edge.source] >= row[target] for edge, target in self.edges):
            yield "A red arrow closes a cycle."
        if self._is_folded:
            yield f"Folded to {len(self.nodes):,} nodes: raise `most` to see more."

    @cached_property
    def _drawing(self) -> "_Drawing":
        contents = [self._content(number) for number in range(len(self.nodes))]
        widths = [
            max(text_width(line, SMALL if small else FONT) for line, small in content) + 18
            for content in contents
        ]
        ports = [0.0] * len(widths)
        for edge, target in self.edges:
            ports[target] += _port_width(edge)
        widths = list(map(max, widths, ports))
        layout = layered(widths, [(edge.source, target) for edge, target in self.edges])
        return _Drawing(layout, widths, [LINE * len(content) + 9 for content in contents])


def _port_width(edge: Edge[int]) -> float:
    """The room that an arrow and its label take on the top of a node."""
    return text_width(edge.label, SMALL) + 13


class _Drawing:
    """A layout in pixels. All the nodes of a row have the row's height."""

    def __init__(self, layout: Layout, widths: list[float], heights: list[int]) -> None:
        self.layout, self.widths = layout, widths
        self.heights = [0] * (max(layout.row, default=0) + 1)
        for row, height in zip(layout.row, heights, strict=False):
            self.heights[row] = max(self.heights[row], height)
        self.tops = [0, *accumulate(height + _ROW_GAP for height in self.heights)]
        self.height = self.tops[-1] - _ROW_GAP

    def span(self, number: int) -> tuple[int, int]:
        row = self.layout.row[number]
        return self.tops[row], self.tops[row] + self.heights[row]

    def node(self, number: int, node: Node, content: list[tuple[str, bool]]) -> str:
        x, width, (top, bottom) = self.layout.x[number], self.widths[number], self.span(number)
        parts = [box(x - width / 2, top, width, bottom - top, node.colour, "faint")]
        y = (top + bottom - LINE * len(content)) / 2 - 4
        for k, (line, small) in enumerate(content, 1):
            parts.append(
                text(x, y + LINE * k, line, *(("faint", SMALL) if small else ("ink", FONT)))
            )
        return linked(node.step, parts)

    def edges(self, edges: list[Edge[int]]) -> list[str]:
        """All the lines and then all the arrowheads and labels, which no line may cover."""
        layout = self.layout
        arrivals: dict[int, list[int]] = {}
        for index, route in enumerate(layout.routes):
            arrivals.setdefault(route[-1], []).append(index)
        lines, heads = [], []
        for target, indices in arrivals.items():
            indices.sort(key=lambda index: layout.x[layout.routes[index][-2]])
            shares = [_port_width(edges[index]) for index in indices]
            slack = min((self.widths[target] - sum(shares)) / len(shares), 12)
            port = layout.x[target] - (sum(shares) + slack * (len(shares) - 1)) / 2 + 6
            for index, share in zip(indices, shares, strict=True):
                line, head = self.edge(edges[index], layout.routes[index], port)
                lines.append(line)
                heads.append(head)
                port += share + slack
        return lines + heads

    def edge(self, edge: Edge[int], route: list[int], port: float) -> tuple[str, str]:
        x, source, target = self.layout.x, route[0], route[-1]
        down = self.layout.row[source] < self.layout.row[target]
        sign, colour = (1, "faint") if down else (-1, "warning")
        end = self.span(target)[::sign][0]
        points = [
            (x[source] + (0 if down else self.widths[source] / 3), self.span(source)[::sign][1])
        ]
        points += ((x[bend], y) for bend in route[1:-1] for y in self.span(bend)[::sign])
        if source == target:  # around the node's right side
            points += ((x[source] + self.widths[source] / 2 + 12, y) for y in self.span(source))
        elif not down:
            port = x[target] + self.widths[target] / 3
        points.append((port, end - sign * (16 if edge.label else 8)))
        path = f"M{points[0][0]:.1f} {points[0][1]}"
        for (x0, y0), (x1, y1) in pairwise(points):
            bulge = sign * round(0.6 * abs(y1 - y0))
            path += f"C{x0:.1f} {y0 + bulge} {x1:.1f} {y1 - bulge} {x1:.1f} {y1}"
        if edge.negated:
            head = f'<circle cx="{port:.1f}" cy="{end - 4 * sign}" r="4" {paint("paper", "ink")}/>'
        else:
            head = f'<path d="M{port:.1f} {end}l-3.5 {-8 * sign}h7z" {paint(colour)}/>'
        if edge.label:
            head += text(
                port + 6, end - 4 if down else end + 12, edge.label, "accent", SMALL, "start"
            )
        return stroke(f"{path}V{end}", colour, edge.dashed), head


def _quoted(lines: list[str]) -> str:
    """A DOT string. Graphviz reads both backslash escapes and HTML entities in one."""
    escaped = (s.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for s in lines)
    return '"' + "\\n".join(escaped) + '"'
