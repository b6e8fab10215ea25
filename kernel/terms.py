"""Terms of the simply typed λ-calculus. A term that exists is well typed.

Terms are interned: building the same term twice gives the same object. So `==` is identity,
hashing is free, and a shared subterm is stored once.
"""

from functools import reduce
from typing import Any
from weakref import ref

from kernel._sealed import Interned, Sealed, Value, unsealed
from kernel.errors import RuleError
from kernel.types import BOOL, FunctionType, Type, check_name, check_type


class Term(Sealed):
    """A variable, a constant, an application or a λ-abstraction.

    Python's `~`, `&`, `|` and `>>` build ¬, ∧, ∨ and ⇒, and a call applies. They keep Python's
    precedence, in which `>>` binds tighter than `&` and groups to the left.

    >>> (p & ~q) >> (NOT(p) | r)
    p ∧ ¬q ⇒ ¬p ∨ r
    """

    __slots__ = ("__weakref__", "_first_use", "_variables", "has_binder", "type")
    type: Type
    has_binder: bool
    _variables: "frozenset[Var] | None"  # filled on demand by `occurring`
    _first_use: "ref[App] | None"  # the first application that had this term as its argument

    def __call__(self, *arguments: "Term") -> "Term":
        return reduce(App, arguments, self)

    def __invert__(self) -> "Term":
        return Const("¬", connective_type(1))(self)

    def __and__(self, other: "Term") -> "Term":
        return Const("∧", connective_type(2))(self, other)

    def __or__(self, other: "Term") -> "Term":
        return Const("∨", connective_type(2))(self, other)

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
        check_name(name)
        new = _UnsealedVar()
        new.name = name
        key = name if type is BOOL else (name, check_type(type))
        return _vars.keep(key, _sealed(new, Var, type, False))


class Const(Term):
    """A constant. Those of `kernel.logic` have a fixed meaning, and any other is uninterpreted."""

    __slots__ = ("name",)
    __match_args__ = ("name", "type")
    name: str

    def __new__(cls, name: str, type: Type = BOOL) -> "Const":
        check_name(name)
        key = name, check_type(type)
        if not _may_have_type(name, type):
            raise RuleError(f"the constant {name} cannot have the type {type}")
        constant_names.add(name)
        new = _UnsealedConst()
        new.name = name
        return _consts.keep(key, _sealed(new, Const, type, False))


class App(Term):
    """A function applied to an argument.

    >>> App(NOT, p)
    ¬p
    """

    __slots__ = __match_args__ = ("function", "argument")
    function: Term
    argument: Term

    def __new__(cls, function: Term, argument: Term) -> "App":
        return _apply(check_term(function), check_term(argument))


class Abs(Term):
    """The function that maps `variable` to `body`.

    >>> Abs(p, implies(p, q))
    λp. p ⇒ q
    """

    __slots__ = __match_args__ = ("variable", "body")
    variable: Var
    body: Term

    def __new__(cls, variable: Var, body: Term) -> "Abs":
        key = check_variable(variable), check_term(body)
        arrow = _PREDICATE if variable.type is body.type is BOOL else None
        new = _UnsealedAbs()
        new.variable, new.body = key
        _sealed(new, Abs, arrow or FunctionType(variable.type, body.type), True)
        return _abstractions.keep(key, new)


def _sealed(new: Any, kind: type[Value], type: Type, has_binder: bool) -> Value:
    new.type, new.has_binder, new._variables, new._first_use = type, has_binder, None, None
    new.__class__ = kind
    return new  # type: ignore[no-any-return]


def _apply(function: Term, argument: Term) -> App:
    """`App`, for two things known to be terms. It is most of the cost of a large formula.

    Most terms are the argument of one application only, which is found through that argument.
    Only further ones need the table, whose entries would double their size.
    """
    if (first := argument._first_use) is not None:
        if (term := first()) is not None and term.function is function:
            return term
        if (entry := _applications.get((function, argument))) and (term := entry()) is not None:
            return term
    arrow = function.type
    if type(arrow) is not FunctionType or arrow.domain is not argument.type:
        raise RuleError(
            f"{function}, of type {arrow}, cannot be applied to {argument}, of type {argument.type}"
        )
    new: App = _UnsealedApp()
    new.function, new.argument, new.type = function, argument, arrow.codomain
    new.has_binder = function.has_binder or argument.has_binder
    new._variables = new._first_use = None
    new.__class__ = App
    if first is not None:
        return _applications.keep((function, argument), new)
    entry = ref(new)
    if argument._first_use is not None:  # another thread was quicker
        return _apply(function, argument)
    _set_first_use(argument, entry)
    return new


def check_term(value: Term) -> Term:
    kind = type(value)
    if kind is App or kind is Var or kind is Const or kind is Abs:
        return value
    raise RuleError(f"expected a term, not a {kind.__name__}")


def check_variable(value: Var) -> Var:
    if type(check_term(value)) is not Var:
        raise RuleError(f"expected a variable, not {value}")
    return value


def _may_have_type(name: str, given: Type) -> bool:
    """The logic's own names are reserved for the types at which they have their meaning."""
    domain = given.domain if type(given) is FunctionType else BOOL
    if name == "=":
        return given is FunctionType(domain, FunctionType(domain, BOOL))
    if name in ("∀", "∃"):
        bound = domain.domain if type(domain) is FunctionType else BOOL
        return given is FunctionType(FunctionType(bound, BOOL), BOOL)
    arity = {"⊤": 0, "⊥": 0, "¬": 1, "∧": 2, "∨": 2, "⇒": 2, "if": 3}.get(name)
    return arity is None or given is connective_type(arity)


def connective_type(arity: int) -> Type:
    return FunctionType(BOOL, connective_type(arity - 1)) if arity else BOOL


constant_names: set[str] = set()
_vars: Interned[Var] = Interned()
_consts: Interned[Const] = Interned()
_applications: Interned[App] = Interned()
_abstractions: Interned[Abs] = Interned()
_PREDICATE = connective_type(1)

_UnsealedVar, _UnsealedConst, _UnsealedApp, _UnsealedAbs = map(unsealed, (Var, Const, App, Abs))
_set_variables = vars(Term)["_variables"].__set__
_set_first_use = vars(Term)["_first_use"].__set__
