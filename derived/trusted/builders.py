"""Build terms from lists of their parts."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

from kernel import Abs, App, Term, Var, exists, forall, neg
from kernel import conjunction as conjunction  # these two are also public names of `derived`
from kernel import disjunction as disjunction

Prefix = Sequence[tuple[str, Var]]
"""Quantifiers with their variables, outermost first."""
_KEPT: set[Term] = set()


def keep_alive(formula: Term) -> Term:
    """Return the term. In Pyodide also keep it for good: freeing a deep term would crash there."""
    if sys.platform == "emscripten":
        _KEPT.add(formula)
    return formula


def applied(head: Term, arguments: Iterable[Term]) -> Term:
    """Return the head applied to each argument in turn. It is the converse of `spine`."""
    return reduce(App, arguments, head)


def abstracted(variables: Sequence[Var], body: Term) -> Term:
    """Return `λx1 … xn. body`."""
    for x in reversed(variables):
        body = Abs(x, body)
    return body


def block(quantifier: str, variables: Iterable[Var]) -> Prefix:
    """Return the prefix that binds each variable with this quantifier."""
    return [(quantifier, x) for x in variables]


def quantified(prefix: Prefix, body: Term) -> Term:
    """Return the body under the prefix. It is the converse of `split_prefix`."""
    for quantifier, x in reversed(prefix):
        body = forall(x, body) if quantifier == "∀" else exists(x, body)
    return body


class Literals(dict[int, Term]):
    """The term for each literal of a solver's numbering, made when it is first asked for.

    `atom` maps each positive number to an atom of its own.

    >>> Literals(lambda n: Var(f"x{n}"))[-3]
    ¬x3
    """

    def __init__(self, atom: Callable[[int], Term]) -> None:
        self._atom = atom

    def __missing__(self, literal: int) -> Term:
        term = self[literal] = self._atom(literal) if literal > 0 else neg(self[-literal])
        return term

    def disjunction(self, clause: Iterable[int]) -> Term:
        """Return the term for a clause."""
        return disjunction(map(self.__getitem__, clause))
