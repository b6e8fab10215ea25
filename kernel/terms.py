"""Terms of the simply typed λ-calculus. A term that exists is well typed.

Terms are interned: building the same term twice gives the same object. So `==` is identity,
hashing is free, and a shared subterm is stored once.
"""

from types import MethodType
from weakref import ref

from kernel._sealed import Interned, Sealed, make
from kernel.errors import RuleError
from kernel.types import BOOL, FunctionType, Type, check_name, check_type


class Term(Sealed):
    """A variable, a constant, an application or a λ-abstraction."""

    __slots__ = ("__weakref__", "_variables", "has_binder", "type")
    type: Type
    has_binder: bool
    _variables: "frozenset[Var] | None"  # filled on demand by `occurring`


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
        key = name, check_type(type)
        return _vars.find(key) or _vars.keep(
            key, make(Var, name=name, type=type, has_binder=False, _variables=None)
        )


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
        return _consts.find(key) or _consts.keep(
            key, make(Const, name=name, type=type, has_binder=False, _variables=None)
        )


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
        arrow = FunctionType(variable.type, body.type)
        return _abstractions.find(key) or _abstractions.keep(
            key,
            make(Abs, variable=variable, body=body, type=arrow, has_binder=True, _variables=None),
        )


def _apply(function: Term, argument: Term) -> App:
    """`App`, for two things known to be terms. Its `find`, `make` and `keep` are inlined."""
    key = function, argument
    if (entry := _applications.get(key)) is not None and (term := entry()) is not None:
        return term
    arrow = function.type
    if type(arrow) is not FunctionType or arrow.domain is not argument.type:
        raise RuleError(
            f"{function}, of type {arrow}, cannot be applied to {argument}, of type {argument.type}"
        )
    term = object.__new__(App)
    _set_function(term, function)
    _set_argument(term, argument)
    _set_type(term, arrow.codomain)
    _set_has_binder(term, function.has_binder or argument.has_binder)
    _set_variables(term, None)
    return _applications.setdefault(key, ref(term, MethodType(_forget, key)))() or term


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


_vars: Interned[Var] = Interned()
_consts: Interned[Const] = Interned()
_applications: dict[tuple[Term, Term], ref[App]] = {}
_abstractions: Interned[Abs] = Interned()

_forget = _applications.pop
_set_function = vars(App)["function"].__set__
_set_argument = vars(App)["argument"].__set__
_set_type = vars(Term)["type"].__set__
_set_has_binder = vars(Term)["has_binder"].__set__
_set_variables = vars(Term)["_variables"].__set__
