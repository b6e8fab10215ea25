"""Walks over graphs that are deep and shared. The reader of QCIR trusts `postorder`."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Node = TypeVar("Node")


def postorder(
    root: Node,
    children: Callable[[Node], Iterable[Node]],
    cycle: Callable[[list[Node]], Exception] | None = None,
) -> list[Node]:
    """Each node once, after its children. `children` is called once for each.

    `cycle` gives the error for nodes that lead to each other in turn. Without it they may.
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
