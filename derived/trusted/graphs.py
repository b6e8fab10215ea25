"""Traverse graphs that are deep and shared, without recursion."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Node = TypeVar("Node")


def postorder(
    root: Node,
    children: Callable[[Node], Iterable[Node]],
    cycle: Callable[[list[Node]], Exception] | None = None,
) -> list[Node]:
    """Return each node that the root reaches, once and after its children.

    `children` is called once for each node. If `cycle` is given, a cycle raises the error that it
    makes of the nodes. Otherwise the edge that closes the cycle is ignored.
    """
    finished, is_open = [], {root: True}
    stack = [(root, iter(children(root)))]
    while stack:
        for child in stack[-1][1]:
            if child not in is_open:
                is_open[child] = True
                stack.append((child, iter(children(child))))
                break
            if cycle and is_open[child]:
                path = [node for node, _ in stack]
                raise cycle(path[path.index(child) :])
        else:
            finished.append(node := stack.pop()[0])
            is_open[node] = False
    return finished
