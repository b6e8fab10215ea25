"""Terms of the simply typed λ-calculus. A term that exists is well typed.

Terms are hash-consed: building the same term twice gives the same object. So `==` is identity,
hashing is free, and a shared subterm is stored once.
"""

from functools import reduce

from kernel.errors import RuleError
from kernel.plain.sealed import Node, enter, find
from kernel.plain.types import BOOL, FunctionType, Type, check_name, check_type


class Term(Node):
    """A variable, a constant, an application or a λ-abstraction.

    Python's `~`, `&`, `|` and `>>` build ¬, ∧, ∨ and ⇒, and a call applies. `^` builds an exclusive
    or, as the negation of ⇔. They keep Python's precedence, in which `>>` binds tighter than `&`
    and groups to the left.

    >>> (p & ~q) >> (NOT(p) | r)
    p ∧ ¬q ⇒ ¬p ∨ r
    >>> p ^ q
    ¬(p ⇔ q)
    """

    __slots__ = ("_variables", "has_binder", "type")
    type: Type
    has_binder: bool
    _variables: "frozenset[Var] | None"  # filled on demand by `occurring`

    def __call__(self, *arguments: "Term") -> "Term":
        return reduce(App, arguments, self)

    def __invert__(self) -> "Term":
        return Const("¬", connective_type(1))(self)

    def __and__(self, other: "Term") -> "Term":
        return Const("∧", connective_type(2))(self, other)

    def __or__(self, other: "Term") -> "Term":
        return Const("∨", connective_type(2))(self, other)

    def __xor__(self, other: "Term") -> "Term":
        return ~Const("=", connective_type(2))(self, other)

    def __rshift__(self, other: "Term") -> "Term":
        return Const("⇒", connective_type(2))(self, other)


class Var(Term):
    """A variable. Two variables are the same if both name and type are.

    >>> Var("p") is Var("p", BOOL)
    True
    """

    __slots__ = ("name",)
    __match_args__ = ("name", "type")
    name: str

    def __new__(cls, name: str, type: Type = BOOL) -> "Var":
        key = Var, check_name(name), check_type(type)
        return find(key) or enter(key, name=name, type=type, has_binder=False, _variables=None)


class Const(Term):
    """A constant. Those of `kernel.logic` have a fixed meaning, and any other is uninterpreted."""

    __slots__ = ("name",)
    __match_args__ = ("name", "type")
    name: str

    def __new__(cls, name: str, type: Type = BOOL) -> "Const":
        key = Const, check_name(name), check_type(type)
        if not _may_have_type(name, type):
            raise RuleError(f"the constant {name} cannot have the type {type}")
        return find(key) or enter(key, name=name, type=type, has_binder=False, _variables=None)


class App(Term):
    """A function applied to an argument.

    >>> App(NOT, p)
    ¬p
    """

    __slots__ = __match_args__ = ("function", "argument")
    function: Term
    argument: Term

    def __new__(cls, function: Term, argument: Term) -> "App":
        return apply(function, argument)


class Abs(Term):
    """The function that maps `variable` to `body`.

    >>> Abs(p, implies(p, q))
    λp. p ⇒ q
    """

    __slots__ = __match_args__ = ("variable", "body")
    variable: Var
    body: Term

    def __new__(cls, variable: Var, body: Term) -> "Abs":
        key = Abs, check_variable(variable), check_term(body)
        arrow = FunctionType(variable.type, body.type)
        return find(key) or enter(
            key, variable=variable, body=body, type=arrow, has_binder=True, _variables=None
        )


def apply(function: Term, argument: Term) -> App:
    """Return `App(function, argument)`, without the cost of calling a class."""
    key = App, check_term(function), check_term(argument)
    if (known := find(key)) is not None:
        return known
    arrow = function.type
    if type(arrow) is not FunctionType or arrow.domain is not argument.type:
        raise RuleError(
            f"{function}, of type {arrow}, cannot be applied to {argument}, of type {argument.type}"
        )
    return enter(
        key,
        function=function,
        argument=argument,
        type=arrow.codomain,
        has_binder=function.has_binder or argument.has_binder,
        _variables=None,
    )


def check_term(value: Term) -> Term:
    """Return `value` if it is a term, and raise otherwise."""
    kind = type(value)
    if kind is App or kind is Var or kind is Const or kind is Abs:
        return value
    raise RuleError(f"expected a term, not a {kind.__name__}")


def check_variable(value: Var) -> Var:
    """Return `value` if it is a variable, and raise otherwise."""
    if type(check_term(value)) is not Var:
        raise RuleError(f"expected a variable, not {value}")
    return value


def _may_have_type(name: str, given: Type) -> bool:
    """Whether a constant may have this type: a logical one only where it has its meaning."""
    domain = given.domain if type(given) is FunctionType else BOOL
    if name == "=":
        return given is FunctionType(domain, FunctionType(domain, BOOL))
    if name in ("∀", "∃"):
        bound = domain.domain if type(domain) is FunctionType else BOOL
        return given is FunctionType(FunctionType(bound, BOOL), BOOL)
    arity = {"⊤": 0, "⊥": 0, "¬": 1, "∧": 2, "∨": 2, "⇒": 2, "if": 3}.get(name)
    return arity is None or given is connective_type(arity)


def connective_type(arity: int) -> Type:
    """Return `bool → … → bool`, with this many arguments."""
    return FunctionType(BOOL, connective_type(arity - 1)) if arity else BOOL
