"""Python's nearest thing to ML's abstract types: values that only the kernel makes or changes.

This stops mistakes and ordinary code. It does not stop reflection: see docs/logic.md.
"""

from collections.abc import Hashable
from functools import partial
from typing import Any, NoReturn, Self, TypeVar
from weakref import ref

from kernel.hooks import printed

_yet_to_define = {"Sealed", "Theorem", "Type", "BaseType", "FunctionType"}
_yet_to_define |= {"Term", "Var", "Const", "App", "Abs"}


class _SealedClass(type):
    """A class that cannot be patched. Once the kernel's own exist, no further one can be made."""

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


Value = TypeVar("Value", bound=Sealed)

_table: dict[Hashable, ref[Any]] = {}
"""Hash-consing: the one living type or term for each class and parts, so equality is identity."""


def make(kind: type[Value], fields: dict[str, object]) -> Value:
    """Allocate a sealed value. The caller has checked the fields."""
    value = object.__new__(kind)
    for name, field in fields.items():
        object.__setattr__(value, name, field)
    return value


def find(key: tuple[type[Value], object, object]) -> Value | None:
    entry = _table.get(key)
    return None if entry is None else entry()


def enter(key: tuple[type[Value], object, object], **fields: object) -> Value:
    """Make the value for a key that `find` lacks. It stays in the table for as long as it lives."""
    value = make(key[0], fields)
    forget = partial(_table.pop, key)  # no Python function, in which a Ctrl-C would be lost
    first = _table.setdefault(key, ref(value, forget))()  # another thread may have been quicker
    return first or value
