"""Layered drawing of a small directed graph, after Sugiyama: rank, order, then place.

Nodes are numbered from 0 and have widths of their own. The graph may have cycles, as a wrong
certificate's circuit does.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise
from statistics import fmean
from typing import NamedTuple

_SWEEPS = 12
_GAP = 16


class Layout(NamedTuple):
    """Places for the nodes, followed by those for the points at which long edges cross a row."""

    row: list[int]
    x: list[float]
    """The x of each centre. The drawing's left edge is at 0."""
    routes: list[list[int]]
    """For each edge, its source, crossing points and target. One that closes a cycle goes up."""
    width: float


def layered(widths: Sequence[float], edges: Sequence[tuple[int, int]]) -> Layout:
    """Put each edge's source above its target.

    >>> layered([10, 10, 10], [(0, 1), (1, 2), (0, 2)]).routes
    [[0, 1], [1, 2], [0, 3, 2]]
    """
    row, routes = _rank(len(widths), edges), []
    for source, target in edges:
        crossed = range(row[source], row[target], 1 if row[source] < row[target] else -1)[1:]
        routes.append([source, *range(len(row), len(row) + len(crossed)), target])
        row += crossed
    above: list[list[int]] = [[] for _ in row]
    below: list[list[int]] = [[] for _ in row]
    for route in routes:
        for upper, lower in pairwise(sorted(set(route), key=row.__getitem__)):
            above[lower].append(upper)
            below[upper].append(lower)
    sizes = [*widths, *[0.0] * (len(row) - len(widths))]
    x = _place(_order(row, above, below), sizes, [a + b for a, b in zip(above, below, strict=True)])
    left = min((centre - size / 2 for centre, size in zip(x, sizes, strict=True)), default=0)
    right = max((centre + size / 2 for centre, size in zip(x, sizes, strict=True)), default=0)
    return Layout(row, [centre - left for centre in x], routes, right - left)


def _rank(count: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """Return each node's row, as low as its targets allow. Edges that close cycles are ignored."""
    sources: list[list[int]] = [[] for _ in range(count)]
    for source, target in edges:
        sources[target].append(source)
    seen: set[int] = set()
    finished: dict[int, int] = {}
    stack = [(node, False) for node in reversed(range(count))]
    while stack:
        node, leaving = stack.pop()
        if leaving:
            finished[node] = len(finished)
        elif node not in seen:
            seen.add(node)
            stack += (node, True), *((source, False) for source in sources[node])
    height = [0] * count
    for node in reversed(finished):
        for source in sources[node]:
            if finished[source] < finished[node]:
                height[source] = max(height[source], height[node] + 1)
    return [max(height) - h for h in height]


def _order(row: list[int], above: list[list[int]], below: list[list[int]]) -> list[list[int]]:
    """Return each row's nodes in the order of fewest crossings that barycentre sweeps find."""
    rows: list[list[int]] = [[] for _ in range(max(row, default=-1) + 1)]
    for node, index in enumerate(row):
        rows[index].append(node)
    place = {node: k / len(nodes) for nodes in rows for k, node in enumerate(nodes)}
    tried = []
    for sweep in range(_SWEEPS):
        neighbours = above if sweep % 2 else below
        for nodes in rows if sweep % 2 else reversed(rows):
            nodes.sort(key=lambda node: fmean(place[n] for n in neighbours[node] or [node]))
            place.update((node, k / len(nodes)) for k, node in enumerate(nodes))
        crossings = sum(
            place[a] > place[b]
            for nodes in rows
            for left, right in combinations(nodes, 2)
            for a in below[left]
            for b in below[right]
        )
        tried.append((crossings, [nodes[:] for nodes in rows]))
    return min(tried)[1]


def _place(rows: list[list[int]], sizes: list[float], neighbours: list[list[int]]) -> list[float]:
    """Return each node's x, by moving it towards its neighbours again and again."""
    x = [0.0] * len(sizes)
    for sweep in range(4 * _SWEEPS):
        for nodes in rows if sweep % 2 else reversed(rows):
            wanted = [fmean(x[n] for n in neighbours[node] or [node]) for node in nodes]
            for node, centre in zip(nodes, _spread(wanted, [sizes[n] for n in nodes]), strict=True):
                x[node] = centre
    return x


def _spread(wanted: list[float], sizes: list[float]) -> list[float]:
    """Return the centres nearest to `wanted` that keep a row's order and let no nodes overlap."""
    offsets = [0.0]
    for left, right in pairwise(sizes):
        offsets.append(offsets[-1] + (left + right) / 2 + _GAP)
    runs: list[list[float]] = []
    for centre, offset in zip(wanted, offsets, strict=True):
        runs.append([centre - offset])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    starts = [start for run in runs for start in [fmean(run)] * len(run)]
    return [start + offset for start, offset in zip(starts, offsets, strict=True)]
