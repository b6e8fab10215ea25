"""Find which gates or steps are needed, and an order in which to process them."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from derived.trusted.graphs import postorder

Node = TypeVar("Node", bound=Hashable)


def needed_by(roots: Iterable[int], last_first: Iterable[tuple[int, Iterable[int]]]) -> set[int]:
    """Return the numbers that the roots depend on. Each gate or step reads only earlier ones.

    >>> needed_by([-5], [(5, [1, -3]), (4, [2]), (3, [1])])
    {1, 3, 5}
    """
    needed = set(map(abs, roots))
    for number, operands in last_first:
        if number in needed:
            needed.update(map(abs, operands))
    return needed


def in_postorder(
    roots: Iterable[Node],
    children: Callable[[Node], Iterable[Node]],
    cycle: Callable[[list[Node]], Exception] | None = None,
) -> list[Node]:
    """Return the nodes that the roots reach, each once and after its children."""
    top: Any = object()
    return postorder(top, lambda node: roots if node is top else children(node), cycle)[:-1]
