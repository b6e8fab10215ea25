"""The logical constants, and functions that build formulas and take them apart.

A quantifier is a constant applied to a λ: `∀x. p` is `∀ (λx. p)`. `⇔` is `=` at `bool`.
"""

from collections.abc import Iterable

from kernel.errors import RuleError
from kernel.store import (
    BOOL,
    Abs,
    App,
    Const,
    FunctionType,
    Term,
    Var,
    apply,
    check_term,
    connective_type,
)

TRUE = Const("⊤")
FALSE = Const("⊥")
NOT = Const("¬", connective_type(1))
AND = Const("∧", connective_type(2))
OR = Const("∨", connective_type(2))
IMPLIES = Const("⇒", connective_type(2))
IFF = Const("=", connective_type(2))
COND = Const("if", connective_type(3))  # `IF` to users. In Cython that word is reserved
_BOOLEAN_QUANTIFIERS = {name: Const(name, FunctionType(NOT.type, BOOL)) for name in "∀∃"}


def neg(p: Term) -> Term:
    """Return `¬p`"""
    return apply(NOT, p)


def conj(p: Term, q: Term) -> Term:
    """Return `p ∧ q`"""
    return apply(apply(AND, p), q)


def disj(p: Term, q: Term) -> Term:
    """Return `p ∨ q`"""
    return apply(apply(OR, p), q)


def implies(p: Term, q: Term) -> Term:
    """Return `p ⇒ q`"""
    return apply(apply(IMPLIES, p), q)


def ite(condition: Term, p: Term, q: Term) -> Term:
    """Return `if condition then p else q`, on formulas."""
    return apply(apply(apply(COND, condition), p), q)


def conjunction(terms: Iterable[Term]) -> Term:
    """Return `t1 ∧ (t2 ∧ …)`, and ⊤ for no terms.

    >>> conjunction([p, q, r])
    p ∧ q ∧ r
    """
    return _nested(AND, TRUE, terms)


def disjunction(terms: Iterable[Term]) -> Term:
    """Return `t1 ∨ (t2 ∨ …)`, and ⊥ for no terms."""
    return _nested(OR, FALSE, terms)


def _nested(connective: Term, neutral: Term, terms: Iterable[Term]) -> Term:
    """Join terms by a connective, to the right. A set is refused, since its order is arbitrary."""
    if not hasattr(terms, "__iter__") or type(terms) is set or type(terms) is frozenset:
        raise RuleError(f"expected a list of terms, not a {type(terms).__name__}")
    rest = list(terms)
    result = check_term(rest.pop()) if rest else neutral
    while rest:
        result = apply(apply(connective, rest.pop()), result)
    return result


def equals(s: Term, t: Term) -> Term:
    """Return `s = t`, which on formulas is written `s ⇔ t`."""
    a = check_term(s).type
    relation = IFF if a is BOOL else Const("=", FunctionType(a, FunctionType(a, BOOL)))
    return apply(apply(relation, s), t)


def forall(x: Var, p: Term) -> Term:
    """Return `∀x. p`"""
    return _quantify("∀", Abs(x, p))


def exists(x: Var, p: Term) -> Term:
    """Return `∃x. p`"""
    return _quantify("∃", Abs(x, p))


def _quantify(name: str, predicate: Abs) -> Term:
    if predicate.type is NOT.type:
        return apply(_BOOLEAN_QUANTIFIERS[name], predicate)
    return apply(Const(name, FunctionType(predicate.type, BOOL)), predicate)


def as_binary(name: str, term: Term) -> tuple[Term, Term] | None:
    """Return the two operands if `term` is the constant of this name applied to two, or else None.

    Any constant can be an operator. Asking for "⇔" is an error, since that is the constant "=".

    >>> as_binary("∧", conj(p, q))
    (p, q)
    """
    if type(term) is App and type(partial := term.function) is App:
        operator = partial.function
        if type(operator) is Const and operator.name == name:
            return partial.argument, term.argument
    if type(name) is not str or not name or name == "⇔":
        raise RuleError(f"as_binary: {name!r} is no operator: those are ∧, ∨, ⇒, and = also for ⇔")
    return None


def as_quantified(name: str, term: Term) -> tuple[Var, Term] | None:
    """Return the variable and the body if `term` is this quantifier applied to a λ, or else None.

    >>> as_quantified("∃", exists(p, neg(p)))
    (p, ¬p)
    """
    if type(term) is App and type(predicate := term.argument) is Abs:
        quantifier = term.function
        if type(quantifier) is Const and quantifier.name == name:
            return predicate.variable, predicate.body
    if type(name) is not str or not name:
        raise RuleError(f"as_quantified: {name!r} is no quantifier: those are ∀ and ∃")
    return None
