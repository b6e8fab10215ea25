"""Python's nearest thing to ML's abstract types: values that only the kernel makes or changes.

This stops mistakes and ordinary code. It does not stop reflection: see docs/logic.md.
"""

from collections.abc import Callable, Hashable
from types import MethodType
from typing import Any, Generic, NoReturn, Self, TypeVar
from weakref import ref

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
        return _printer(self)


def _constructors(value: object, depth: int = 5) -> str:
    if not isinstance(value, Sealed):
        return repr(value)
    parts = (_constructors(getattr(value, name), depth - 1) for name in value.__match_args__)
    return f"{type(value).__name__}({', '.join(parts) if depth else '…'})"


_printer: Callable[[Any], str] = _constructors


def install_printer(printer: Callable[[Any], str]) -> None:
    """Choose how `repr` writes types, terms and theorems. Importing `derived` does this."""
    global _printer
    _printer = printer


Value = TypeVar("Value", bound=Sealed)


def unsealed(kind: type) -> Callable[[], Any]:
    """A twin of the class whose fields can be set. Its value is sealed by `__class__ = kind`."""
    plain = {name: vars(object)[name] for name in ("__new__", "__setattr__", "__delattr__")}
    return type.__new__(_SealedClass, "Unsealed", (kind,), {"__slots__": (), **plain})


def make(kind: type[Value], **fields: object) -> Value:
    """Allocate a sealed value. The caller has checked the fields."""
    value = object.__new__(kind)
    for name, field in fields.items():
        object.__setattr__(value, name, field)
    return value


class Interned(dict[Hashable, "ref[Value]"], Generic[Value]):
    """The one live value for each key, so that equal values are the same object.

    The table holds its values weakly. `WeakValueDictionary` does the same at twice the cost, and
    its clean-up runs Python code, inside which Ctrl-C would be lost.
    """

    def __init__(self) -> None:
        self._forget = self.pop

    def find(self, key: Hashable) -> Value | None:
        entry = self.get(key)
        return None if entry is None else entry()

    def keep(self, key: Hashable, value: Value) -> Value:
        return self.setdefault(key, ref(value, MethodType(self._forget, key)))() or value
