"""Python's nearest thing to ML's abstract types: values that only the kernel makes or changes.

This stops mistakes and ordinary code. It does not stop reflection: see docs/logic.md.
"""

from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from functools import partial
from operator import methodcaller
from typing import Any, NoReturn, Self, TypeVar
from weakref import ref

from kernel.errors import RuleError
from kernel.hooks import printed

_yet_to_define = {"Sealed", "Theorem", "Node", "Type", "BaseType", "FunctionType"}
_yet_to_define |= {"Term", "Var", "Const", "App", "Abs"}


class _SealedClass(type):
    """The metaclass of the kernel's classes, which refuses patches and further subclasses."""

    def __init__(cls, name: str, *rest: Any) -> None:
        if name not in _yet_to_define:
            raise TypeError(f"{name}: the kernel's classes cannot be subclassed")
        _yet_to_define.remove(name)
        super().__init__(name, *rest)

    def __setattr__(cls, name: str, value: object) -> NoReturn:
        raise AttributeError(f"the class {cls.__name__} cannot be changed")

    def __delattr__(cls, name: str) -> NoReturn:
        raise AttributeError(f"the class {cls.__name__} cannot be changed")


class Sealed(metaclass=_SealedClass):
    """An immutable value that is equal only to itself."""

    __slots__ = ()
    __match_args__: tuple[str, ...] = ()

    def __new__(cls, *arguments: object, **keywords: object) -> Self:
        raise TypeError(f"a {cls.__name__} cannot be constructed: only the kernel makes one")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be pickled: loading would skip its checks")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        return printed(self)


# Hash-consing


class _Entry(ref[Any]):
    """The table's weak reference to a node."""

    __slots__ = ("remove_if_dead",)
    remove_if_dead: partial[None]


class Node(Sealed):
    """A type or a term. Only one lives for each class and parts, so equality is identity."""

    __slots__ = ("__weakref__", "_itself")
    _itself: ref[Any]  # has a callback, so that the cycle collector clears it with the node's entry


Kind = TypeVar("Kind", bound=Node)
Key = tuple[type[Kind], *tuple[object, ...]]
"""A node's class, and then its parts in the order of `__match_args__`."""

_table: dict[Key[Any], _Entry] = {}
"""The living nodes. Threads, callbacks and signal handlers may use it between any two lines here.

So it changes only by two atomic steps: `setdefault` fills a vacancy, and `_remove_dead_weakref`,
which CPython has for its own weak dictionaries, makes one. Neither can displace a living node.
"""
_ON_DEATH = methodcaller("remove_if_dead")  # not a Python function, in which a Ctrl-C would be lost
_revived: set[Node] = set()
_set_field = object.__setattr__


def find(key: Key[Kind]) -> Kind | None:
    """Return the living node with this class and these parts, if there is one."""
    entry = _table.get(key)
    return None if entry is None else entry()


def enter(key: Key[Kind], **fields: object) -> Kind:
    """Make and return the node for a key that `find` lacks. The caller has checked the fields."""
    node = object.__new__(key[0])
    for name, field in fields.items():
        _set_field(node, name, field)
    _set_field(node, "_itself", ref(node, id))
    return _listed(key, node)


def _listed(key: tuple[Any, ...], node: Kind) -> Kind:
    """Put a node into the table and return it, or return an equal one that got there first."""
    for part in key[1:]:
        if type(part) is not str and part._itself() is None:
            _list_again(part)
    entry = _Entry(node, _ON_DEATH)
    entry.remove_if_dead = partial(_remove_dead_weakref, _table, key)
    while (first := _table.setdefault(key, entry)()) is None:
        entry.remove_if_dead()  # an equal node has died, and its callback has yet to run
    return first  # type: ignore[no-any-return]


def _list_again(node: Node) -> None:
    """Put back a node that the cycle collector took for dead, but that a `__del__` still held.

    If an equal node has been made since, this one must not become a part of anything: a term that
    had both would bind one and leave the other free.
    """
    _revived.add(node)  # for good, or the collector might yet clear its fields
    parts = [getattr(node, name) for name in node.__match_args__]
    if _listed((type(node), *parts), node) is not node:
        raise RuleError(f"a finalizer kept this {type(node).__name__} after it was collected")
