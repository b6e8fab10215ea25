"""Bound and free variables: occurrence, α-equivalence, and substitution without capture.

Terms nest 100,000 deep and share their subterms. So each walk here keeps its own stack, and
remembers the subterms that it has seen.
"""

from typing import Any, NamedTuple

from kernel.plain.terms import Abs, App, Const, Term, Var, apply, check_term, check_variable

_Memo = dict[Any, Any]
_Memos = dict[Abs, dict[object, _Memo]]
_FEW = 64
"""The most variables in a renaming or a substitution that `_memo_under` compares with others."""


def occurring(term: Term) -> frozenset[Var]:
    """Return the variables used in `term`, free or bound.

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
    """Walk a term for its variables, but not into the subterms that remember theirs."""
    found: set[Var] = set()
    remembered: dict[int, frozenset[Var]] = {}  # by identity, since many subterms may share a set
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
                remembered[id(term._variables)] = term._variables
            elif type(term) is Abs:
                stack.append(term.body)
    return frozenset(found).union(*remembered.values())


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
    """Return `x`, with as many primes as it takes not to occur in any of the terms.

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
    # Each side maps a variable to the one that was last bound opposite it, and a free variable to
    # itself. Two variables correspond if each is mapped to the other.
    left: dict[Term, Term] = {}
    right: dict[Term, Term] = {}
    memos: _Memos = {}
    unrenamed: _Memo = {}  # the pairs that were met while both sides had bound the same variables
    stack: list[tuple[Term, Term, _Memo | tuple[Term, Term]]] = [(s, t, unrenamed)]
    while stack:
        s, t, seen = stack.pop()
        if isinstance(seen, tuple):  # leaving the binders of s and t: back to what they shadowed
            left[s], right[t] = seen
        elif (s is t and seen is unrenamed) or (s, t) in seen:
            continue
        elif type(s) is App and type(t) is App:
            seen[s, t] = True
            stack += (s.function, t.function, seen), (s.argument, t.argument, seen)
        elif type(s) is Abs and type(t) is Abs and s.type is t.type:
            seen[s, t] = True
            x, y = s.variable, t.variable
            if (shadowed := (left.get(x, x), right.get(y, y))) != (y, x):
                stack.append((x, y, shadowed))
                left[x], right[y] = y, x
                seen = _memo_under(s, memos, left, right)
            stack.append((s.body, t.body, seen))
        elif left.get(s, s) is not t or right.get(t, t) is not s:
            return False
    return True


def _memo_under(binder: Abs, memos: _Memos, *mappings: dict[Any, Term]) -> _Memo:
    """Return the table for a walk's results in a binder's body, which depend on the mappings.

    A binder that is entered again and again with equal mappings gets the same table. Otherwise the
    work would double with each level of `(∀x. t) ∧ (∀y. t)`. Large mappings are not compared,
    which on a long prefix would be quadratic.
    """
    if max(map(len, mappings)) > _FEW:
        return {}
    if binder not in memos:  # most binders are entered only once
        memos[binder] = {}
        return {}
    return memos[binder].setdefault(tuple(frozenset(each.items()) for each in mappings), {})


class _Scope(NamedTuple):
    """The state of `substitute` outside a binder, saved while it works on the body."""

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
    memos: _Memos = {}
    capturable: set[Var] | None = None  # the variables in θ's terms, found at the first binder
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
                # Under this binder θ differs, so results from outside cannot be reused.
                done = _memo_under(term, memos, theta)
            stack = [term.body]
    return [done[whole] for whole in wholes]


def _is_untouched(term: Term, theta: dict[Var, Term]) -> bool:
    """Whether θ is known, without a walk, to leave the term as it is."""
    if (variables := term._variables) is None:
        return not theta
    binder = term.argument if type(term) is App else term
    if type(binder) is Abs and binder.variable in theta:
        return False  # comparing the sets at each binder of a long prefix would be quadratic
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
    """Rebuild the binder around its new body, restore θ, and return the state outside."""
    binder = scope.binder
    scope.done[binder] = Abs(scope.new_variable, inside[binder.body])
    theta.pop(binder.variable, None)
    if scope.shadowed is not None:
        theta[binder.variable] = scope.shadowed
    return scope.done, scope.stack
