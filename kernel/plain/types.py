"""Simple types: `bool`, named base types, and functions between types."""

from kernel.errors import RuleError
from kernel.plain.sealed import Node, enter, find


class Type(Node):
    """A type. It denotes a non-empty set."""

    __slots__ = ()


class BaseType(Type):
    """A type known by its name. All but `bool` are uninterpreted, and so are type variables.

    >>> BaseType("person") is BaseType("person")
    True
    """

    __slots__ = __match_args__ = ("name",)
    name: str

    def __new__(cls, name: str) -> "BaseType":
        key = BaseType, check_name(name)
        return find(key) or enter(key, name=name)


class FunctionType(Type):
    """The type of all functions from `domain` to `codomain`.

    >>> FunctionType(FunctionType(BOOL, BOOL), BOOL)
    (bool → bool) → bool
    """

    __slots__ = __match_args__ = ("domain", "codomain")
    domain: Type
    codomain: Type

    def __new__(cls, domain: Type, codomain: Type) -> "FunctionType":
        key = FunctionType, check_type(domain), check_type(codomain)
        return find(key) or enter(key, domain=domain, codomain=codomain)


# The kernel tests classes with `is`: an object can lie to `isinstance`, and to `==`.


def check_name(name: str) -> str:
    """Return `name` if it is a non-empty `str`, and not of a subclass. Raise otherwise."""
    if type(name) is not str or not name:
        raise RuleError(f"a name must be a plain, non-empty str, not {name!r}")
    return name


def check_type(value: Type) -> Type:
    """Return `value` if it is a type, and raise otherwise."""
    if type(value) is not BaseType and type(value) is not FunctionType:
        raise RuleError(f"expected a type, not a {type(value).__name__}")
    return value


BOOL = BaseType("bool")
