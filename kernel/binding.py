"""Bound and free variables: occurrence, α-equivalence, and substitution without capture.

Terms nest 100,000 deep and share their subterms. So each walk here keeps its own stack, and
remembers the subterms that it has seen.
"""

from typing import Any

from kernel.terms import (
    Abs,
    App,
    Const,
    Term,
    Var,
    _apply,
    _set_variables,
    check_term,
    check_variable,
)
from kernel.types import Type


def occurring(term: Term) -> frozenset[Var]:
    """The variables used in `term`, free or bound.

    The answer is remembered on the term that was asked, not on its subterms: that would be
    quadratic on a long conjunction. A binder shares its body's set, so a prefix costs one set.

    >>> occurring(forall(p, p))
    frozenset({p})
    """
    if (found := check_term(term)._variables) is not None:
        return found
    sharing = [term]
    while (found := term._variables) is None:
        if type(term) is Abs:
            term = term.body
        elif type(term) is App and type(term.function) is Const:
            term = term.argument
        else:
            found = _collect(term)
            break
        sharing.append(term)
    for outer in sharing:
        if type(outer) is not Var:  # a variable that held itself would never be freed
            _set_variables(outer, found)
    return found


def _collect(term: Term) -> frozenset[Var]:
    found: set[Var] = set()
    seen, stack = set[Term](), [term]
    while stack:
        term = stack.pop()
        while type(term) is App and term._variables is None and term not in seen:
            seen.add(term)
            stack.append(term.argument)
            term = term.function
        if type(term) is Var:
            found.add(term)
        elif term not in seen:
            seen.add(term)
            if term._variables is not None:
                found |= term._variables
            elif type(term) is Abs:
                stack.append(term.body)
    return frozenset(found)


def is_free(x: Var, term: Term) -> bool:
    """Whether `x` occurs in `term` outside every binder of `x`.

    >>> is_free(p, forall(p, p)), is_free(p, forall(q, p))
    (False, True)
    """
    if check_term(x) not in occurring(term):
        return False
    seen, stack = set(), [term]
    while stack:
        term = stack.pop()
        if term is x:
            return True
        if term not in seen and x in (term._variables or [x]):
            seen.add(term)
            if type(term) is App:
                stack += term.function, term.argument
            elif type(term) is Abs and term.variable is not x:
                stack.append(term.body)
    return False


def variant(x: Var, *terms: Term) -> Var:
    """`x`, with as many primes as it takes not to occur in any of the terms.

    >>> variant(p, conj(p, q))
    p'
    """
    while any(check_variable(x) in occurring(term) for term in terms):
        x = Var(x.name + "'", x.type)
    return x


def alpha_equal(s: Term, t: Term) -> bool:
    """Whether two terms differ only in the names of bound variables.

    >>> alpha_equal(forall(p, p), forall(q, q))
    True
    """
    if check_term(s) is check_term(t):
        return True
    if not (s.has_binder and t.has_binder):
        return False
    # A scope is one pair of binders. Bound variables correspond if the same scope binds both.
    left: dict[Term, object] = {}
    right: dict[Term, object] = {}
    seen = set()
    unrenamed = object()  # the scope for as long as both sides have bound the same variables
    stack: list[tuple[Term, Term, object]] = [(s, t, unrenamed)]
    while stack:
        s, t, scope = pair = stack.pop()
        if type(scope) is tuple:  # leaving the binders of s and t: back to what they shadowed
            left[s], right[t] = scope
        elif pair in seen or (s is t and scope is unrenamed):
            continue
        elif type(s) is App and type(t) is App:
            seen.add(pair)
            stack += (s.function, t.function, scope), (s.argument, t.argument, scope)
        elif type(s) is Abs and type(t) is Abs and s.type is t.type:
            seen.add(pair)
            x, y = s.variable, t.variable
            if x is not y or scope is not unrenamed:
                stack.append((x, y, (left.get(x, x), right.get(y, y))))
                scope = left[x] = right[y] = object()
            stack.append((s.body, t.body, scope))
        elif left.get(s, s) is not right.get(t, t):
            return False
    return True


def _substitute(theta: dict[Var, Term], wholes: list[Term]) -> list[Term]:
    """Put θ's terms for the free occurrences of its variables. The caller has checked the types."""
    done: dict[Term, Term] = theta.copy()  # type: ignore[assignment]
    stack = wholes.copy()
    # For each binder that has been entered: the work that waits outside it, and its new variable.
    outer: list[tuple[dict[Var, Term], dict[Term, Term], list[Term], Abs, Var]] = []
    while stack or outer:
        if not stack:
            inner = done
            theta, done, stack, binder, x = outer.pop()
            done[binder] = Abs(x, inner[binder.body])
        elif (term := stack.pop()) in done:
            pass
        elif term._variables is not None and term._variables.isdisjoint(theta):
            done[term] = term
        elif type(term) is App:
            f, a = term.function, term.argument
            if (new_f := f if type(f) is Const else done.get(f)) is None:
                stack += term, a, f
            elif (new_a := done.get(a)) is None:
                stack += term, a
            else:
                done[term] = _apply(new_f, new_a)
        elif type(term) is Abs and (entry := _under(term, theta))[1]:
            x, within = entry
            outer.append((theta, done, stack, term, x))
            if within != theta:
                theta, done = within, within.copy()  # type: ignore[assignment]
            stack = [term.body]
        else:
            done[term] = term
    return [*map(done.__getitem__, wholes)]


def _under(binder: Abs, theta: dict[Var, Term]) -> tuple[Var, dict[Var, Term]]:
    """The binder's new variable, renamed if it would capture, and the substitution for its body."""
    x, body = binder.variable, binder.body
    within = {v: t for v, t in theta.items() if v is not x}
    if any(is_free(x, t) and is_free(v, body) for v, t in within.items()):
        within[x] = renamed = variant(x, body, *within.values())
        return renamed, within
    return x, within


def _substitute_types(theta: dict[Type, Type], wholes: list[Term]) -> list[Term]:
    """Build each term and type again from its parts, with θ's types for its base types."""
    done: dict[Any, Any] = dict(theta)
    stack: list[Any] = wholes.copy()
    while stack:
        if (value := stack.pop()) not in done:
            safe = _named_apart(value) if type(value) is Abs else value
            parts = [getattr(safe, field) for field in safe.__match_args__]
            if missing := [part for part in parts if type(part) is not str and part not in done]:
                stack += value, *missing
            else:
                done[value] = type(value)(*(done.get(part, part) for part in parts))
    return [done[term] for term in wholes]


def _named_apart(binder: Abs) -> Abs:
    """The binder, renamed if only its type tells its variable from a free one in its body."""
    x, body = binder.variable, binder.body
    if not any(y.name == x.name and y is not x and is_free(y, body) for y in occurring(body)):
        return binder
    while any(y.name == x.name for y in occurring(body)):
        x = Var(x.name + "'", x.type)
    return Abs(x, _substitute({binder.variable: x}, [body])[0])
