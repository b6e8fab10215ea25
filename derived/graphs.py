"""Walks over graphs that are deep and shared."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Node = TypeVar("Node")


def postorder(root: Node, children: Callable[[Node], Sequence[Node]]) -> list[Node]:
    """Each node once, after its children. `children` is called once for each."""
    finished, seen = [], {root}
    stack = [(root, iter(children(root)))]
    while stack:
        for child in stack[-1][1]:
            if child not in seen:
                seen.add(child)
                stack.append((child, iter(children(child))))
                break
        else:
            finished.append(stack.pop()[0])
    return finished
