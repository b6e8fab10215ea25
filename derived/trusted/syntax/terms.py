"""Take terms apart, and find their free variables and types."""

from weakref import WeakKeyDictionary

from derived.advice.arguments import check_arguments
from derived.trusted.graphs import postorder
from derived.trusted.syntax.formers import shape_of
from kernel import (
    BOOL,
    NOT,
    Abs,
    App,
    BaseType,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    as_binary,
    as_quantified,
    neg,
    occurring,
)

_FEW = 16
_types_in: WeakKeyDictionary[Term, frozenset[Type]] = WeakKeyDictionary()


def operands(operator: str, term: Term) -> list[Term]:
    """Return the operands of a chain of one binary operator that is nested to the right.

    >>> operands("∨", disj(disj(p, q), disj(q, r)))
    [p ∨ q, q, r]
    """
    found = []
    while parts := as_binary(operator, term):
        found.append(parts[0])
        term = parts[1]
    return [*found, term]


def spine(term: Term) -> tuple[Term, list[Term]]:
    """Return the head of an application, and its arguments.

    >>> spine(conj(p, neg(q)))
    ((∧), [p, ¬q])
    """
    arguments = []
    while type(term) is App:
        arguments.append(term.argument)
        term = term.function
    arguments.reverse()
    return term, arguments


def as_negation(term: Term) -> Term | None:
    """Return p if the term is `¬p`, and otherwise None."""
    return term.argument if type(term) is App and term.function is NOT else None


def complement(literal: Term) -> Term:
    """Return `p` for `¬p`, and `¬p` for any other p.

    >>> complement(p), complement(neg(p))
    (¬p, p)
    """
    return as_negation(literal) or neg(literal)


def expect_binary(rule: str, operator: str, term: Term) -> tuple[Term, Term]:
    """Return the two operands of `term`, or raise `RuleError` in the name of `rule`."""
    if (parts := as_binary(operator, term)) is None:
        raise RuleError(f"{rule}: {term} is not of the form … {operator} …")
    return parts


def split_prefix(term: Term) -> tuple[list[tuple[str, Var]], Term]:
    """Return the leading quantifiers, outermost first, and what they quantify.

    >>> split_prefix(forall(p, exists(q, conj(p, q))))
    ([('∀', p), ('∃', q)], p ∧ q)
    """
    prefix: list[tuple[str, Var]] = []
    while True:
        quantifier = "∀" if as_quantified("∀", term) else "∃"
        if (parts := as_quantified(quantifier, term)) is None:
            return prefix, term
        prefix.append((quantifier, parts[0]))
        term = parts[1]


def free_variables(term: Term) -> frozenset[Var]:
    """Return the variables that are free in the term.

    >>> free_variables(conj(p, forall(q, q)))
    frozenset({p})
    """
    if not isinstance(term, Term):
        check_arguments(free_variables, term=term)
    bound, body = _strip_binders(term)
    if not body.has_binder:
        return occurring(body) - bound if bound else occurring(body)
    # Only a variable that some binder inside takes has to be followed up the term. Sets of all the
    # free variables of each subterm would be quadratic on a long conjunction.
    scoped = _bound_anywhere(body)
    free: dict[Term, frozenset[Var]] = {}
    few: dict[Term, frozenset[Var] | None] = {}
    stack = [body]
    while stack:
        taken, inner = _strip_binders(stack[-1])
        parts = [inner]
        if type(inner) is App and inner.has_binder:
            parts = [inner.function, inner.argument]
        if missing := [part for part in parts if part.has_binder and part not in free]:
            stack += missing
            continue
        sets = [free[part] if part.has_binder else _among(scoped, part, few) for part in parts]
        found = sets[-1] if sets[0] <= sets[-1] else sets[0] | sets[-1]
        free[stack.pop()] = found - taken if taken else found
    return (occurring(body) - scoped | free[body]) - bound


def _among(wanted: set[Var], term: Term, few: dict[Term, frozenset[Var] | None]) -> frozenset[Var]:
    """Return the variables of `wanted` that occur in a term with no binder.

    `few` keeps the answer for each subterm, so that a shared one is walked once, or None where it
    is too large to keep for each.
    """
    stack = [term]
    while stack:
        if type(top := stack[-1]) is not App:
            few[stack.pop()] = frozenset(wanted.intersection([top]))
        elif missing := [part for part in (top.function, top.argument) if part not in few]:
            stack += missing
        else:
            left, right = few[top.function], few[top.argument]
            both = None if left is None or right is None else left | right if left else right
            few[stack.pop()] = both if both is not None and len(both) <= _FEW else None
    return occurring(term) & wanted if (found := few[term]) is None else found


def _bound_anywhere(term: Term) -> set[Var]:
    """Return the variables that some binder in the term binds."""
    bound: set[Var] = set()
    seen, stack = set(), [term]
    while stack:
        if (term := stack.pop()).has_binder and term not in seen:
            seen.add(term)
            if type(term) is Abs:
                bound.add(term.variable)
                stack.append(term.body)
            elif type(term) is App:
                stack += term.function, term.argument
    return bound


def _strip_binders(term: Term) -> tuple[set[Var], Term]:
    """Return the variables of the leading quantifiers and λs, and the body.

    A whole prefix is taken at once, since a set for each quantifier would be quadratic.
    """
    prefix, term = split_prefix(term)
    bound = {variable for _, variable in prefix}
    while type(term) is Abs:
        bound.add(term.variable)
        term = term.body
    return bound, term


def free_in_order(term: Term) -> list[Var]:
    """Return the free variables in an order that is the same in every run: x2 before x10."""
    return sorted(free_variables(term), key=lambda x: (len(x.name), x.name, str(x.type)))


def components(node: Type | Term | Theorem) -> tuple[Type | Term | Theorem, ...]:
    """Return the immediate parts of a type, term or theorem. That of an atom is its type."""
    match node:
        case App():
            return node.function, node.argument
        case Abs():
            return node.variable, node.body
        case Term():
            return (node.type,)
        case Type():
            return shape.arguments if (shape := shape_of(node)) else ()
        case Theorem():
            return *node.hypotheses, node.conclusion


def type_variables(*terms: Term) -> frozenset[Type]:
    """Return the base types in the terms, other than `bool`: of `a list`, both it and `a`."""
    for term in terms:
        if term not in _types_in:
            nodes: list[Type | Term | Theorem] = postorder(term, components)
            _types_in[term] = frozenset(node for node in nodes if isinstance(node, BaseType))
    return frozenset[Type]().union(*map(_types_in.__getitem__, terms)) - {BOOL}


def right_side(equation: Theorem) -> Term:
    """Return the right side of a theorem's equation."""
    return expect_binary("conversion", "=", equation.conclusion)[1]
