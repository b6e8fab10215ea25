"""A directed graph as a picture: folded to a readable size, and drawn as SVG or written as DOT."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from minilcf.views.drawing.boxes import Drawing, Edge, Key, Node
from minilcf.views.drawing.picture import Picture

_DOT_COLOURS = {"plain": "gray95", "blue": "lightblue", "orange": "bisque", "green": "palegreen"}
_DOT_COLOURS["red"] = "lightpink"


class Graph(Picture):
    """A picture of the `most` nodes nearest to the roots. Each says how many edges are left out."""

    def __init__(
        self,
        roots: Sequence[Key],
        node: Callable[[Key], Node],
        edges_into: Callable[[Key], Sequence[Edge[Key]]],
        most: int,
        caption: str,
    ) -> None:
        self._is_folded = not _fits(roots, edges_into, most)
        keys = list(roots[: max(most // 5, 1)] if self._is_folded else roots)
        self.roots = len(keys)
        """How many of the nodes, which come first, are roots."""
        numbers = {key: number for number, key in enumerate(keys)}
        self.edges: list[tuple[Edge[int], int]] = []
        self.nodes: list[Node] = []
        for target, key in enumerate(keys):  # breadth first: the list grows
            edges, before = edges_into(key), len(self.edges)
            for edge in edges[: max(most // 6, 3)] if self._is_folded else edges:
                if (source := edge.source) not in numbers and len(keys) < most:
                    numbers[source] = len(keys)
                    keys.append(source)
                if source in numbers:
                    renumbered = Edge(numbers[source], edge.label, edge.dashed, edge.negated)
                    self.edges.append((renumbered, target))
            self.nodes.append(node(key)._replace(folded=len(edges) - len(self.edges) + before))
        self.caption = caption

    def _formats(self) -> dict[str, Callable[[], str]]:
        return {".svg": self.svg, ".dot": self.dot}

    def dot(self) -> str:
        """Return the graph in Graphviz's language DOT."""
        lines = ["digraph {", '  node [shape=box, style="rounded,filled"];']
        for number, node in enumerate(self.nodes):
            label = _quoted([line for line, _ in node.lines()])
            lines.append(f"  n{number} [label={label}, fillcolor={_DOT_COLOURS[node.colour]}];")
        for edge, target in self.edges:
            looks = ", style=dashed" if edge.dashed else ""
            looks += ", arrowhead=odot" if edge.negated else ""
            lines.append(f"  n{edge.source} -> n{target} [label={_quoted([edge.label])}{looks}];")
        return "\n".join([*lines, "}", ""])

    def _lines(self) -> Iterator[str]:
        sources: list[list[str]] = [[] for _ in self.nodes]
        for edge, target in self.edges:
            label = f" ({edge.label})" if edge.label else ""
            sources[target].append(f"{'¬' if edge.negated else ''}[{edge.source}]{label}")
        for number, node in enumerate(self.nodes):
            more = [f"{node.folded:,} more"] if node.folded else []
            remark = f" ({node.remark})" if node.remark else ""
            inputs = ", ".join(sources[number] + more)
            yield f"[{number}] {node.text}{remark}{' ← ' if inputs else ''}{inputs}"

    def _draw(self) -> tuple[list[str], float, float]:
        return self._drawing.elements(), self._drawing.width, self._drawing.height

    def _notes(self) -> Iterator[str]:
        yield from self.caption.splitlines()
        if self._drawing.has_cycle():
            yield "A red arrow closes a cycle."
        if self._is_folded:
            yield f"The graph is folded to {len(self.nodes):,} of its nodes, from the bottom up."

    @cached_property
    def _drawing(self) -> Drawing:
        return Drawing(self.nodes, self.edges)


def _fits(
    roots: Sequence[Key], edges_into: Callable[[Key], Sequence[Edge[Key]]], most: int
) -> bool:
    """Return whether the roots reach at most `most` nodes."""
    seen, stack = set(roots), list(roots)
    while stack and len(seen) <= most:
        stack += (new := {edge.source for edge in edges_into(stack.pop())} - seen)
        seen |= new
    return len(seen) <= most


def _quoted(lines: list[str]) -> str:
    """Return lines as one DOT string, in which Graphviz reads both escapes and HTML entities."""
    escaped = (s.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for s in lines)
    return '"' + "\\n".join(escaped) + '"'
