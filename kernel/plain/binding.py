"""Bound and free variables: occurrence, α-equivalence, and substitution without capture.

Terms nest 100,000 deep and share their subterms. So each walk here keeps its own stack, and
remembers the subterms that it has seen.
"""

from typing import NamedTuple

from kernel.plain.terms import Abs, App, Const, Term, Var, apply, check_term, check_variable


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
            object.__setattr__(outer, "_variables", found)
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
        if term not in seen and (term._variables is None or x in term._variables):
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


class _Scope(NamedTuple):
    """The work that waits outside a binder, while its body is being done."""

    binder: Abs
    new_variable: Var
    shadowed: Term | None
    """What θ has outside for the binder's variable."""
    done: dict[Term, Term]
    stack: list[Term]


def substitute(substitution: dict[Var, Term], wholes: list[Term]) -> list[Term]:
    """Put θ's terms for the free occurrences of its variables. The caller has checked the types."""
    theta, done, stack = dict(substitution), dict[Term, Term](), list(wholes)
    scopes: list[_Scope] = []
    capturable: set[Var] | None = None
    while stack or scopes:
        if not stack:
            done, stack = _leave(scopes.pop(), theta, done)
        elif (term := stack.pop()) in done:
            pass
        elif type(term) is Var:
            done[term] = theta.get(term, term)
        elif type(term) is Const or _is_untouched(term, theta):
            done[term] = term
        elif type(term) is App:
            if term.function in done and term.argument in done:
                done[term] = apply(done[term.function], done[term.argument])
            else:
                stack += term, term.argument, term.function
        elif type(term) is Abs:
            if capturable is None:
                capturable = {x for t in theta.values() for x in occurring(t)}
            scopes.append(scope := _enter(term, theta, capturable, done, stack))
            if scope.shadowed is not None or scope.new_variable is not term.variable:
                done = {}  # θ is another in there
            stack = [term.body]
    return [done[whole] for whole in wholes]


def _is_untouched(term: Term, theta: dict[Var, Term]) -> bool:
    """Whether that is known without a walk."""
    if (variables := term._variables) is None:
        return not theta
    binder = term.argument if type(term) is App else term
    if type(binder) is Abs and binder.variable in theta:  # or a long prefix would be quadratic
        return False
    if len(theta) < len(variables):  # each `isdisjoint` goes through its argument
        return variables.isdisjoint(theta)
    return theta.keys().isdisjoint(variables)


def _enter(
    binder: Abs,
    theta: dict[Var, Term],
    capturable: set[Var],
    done: dict[Term, Term],
    stack: list[Term],
) -> _Scope:
    """Change θ to what holds under the binder, whose variable is renamed if it would capture."""
    x, body = binder.variable, binder.body
    new, shadowed = x, theta.pop(x, None)
    if x in capturable and any(is_free(x, t) and is_free(v, body) for v, t in theta.items()):
        new = theta[x] = variant(x, body, *theta.values())
        capturable.add(new)
    return _Scope(binder, new, shadowed, done, stack)


def _leave(
    scope: _Scope, theta: dict[Var, Term], inside: dict[Term, Term]
) -> tuple[dict[Term, Term], list[Term]]:
    """Finish the binder, and change θ back."""
    binder = scope.binder
    scope.done[binder] = Abs(scope.new_variable, inside[binder.body])
    theta.pop(binder.variable, None)
    if scope.shadowed is not None:
        theta[binder.variable] = scope.shadowed
    return scope.done, scope.stack
