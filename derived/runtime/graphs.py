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


def needed_by(roots: Iterable[int], last_first: Iterable[tuple[int, Iterable[int]]]) -> set[int]:
    """The numbers that the roots read, through gates or steps that read only earlier ones.

    >>> needed_by([-5], [(5, [1, -3]), (4, [2]), (3, [1])])
    {1, 3, 5}
    """
    needed = set(map(abs, roots))
    for number, operands in last_first:
        if number in needed:
            needed.update(map(abs, operands))
    return needed
