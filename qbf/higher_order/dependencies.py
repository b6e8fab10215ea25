"""Smaller tables for the functions of a dependency QBF, by expanding universals.

If every function f of `∃f…. ∀u. p` takes u as an argument, the two cases of u share no entry of any
table, and can be answered apart: the formula is `∀u. ∃f'…. p'`, where f' has one argument fewer.
That halves the tables, and copies nothing. A function that does not take u stays outside. Where the
dependencies are nested, as in an ordinary QBF, this leaves no table at all.
"""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, cast

from derived.connectives import CONJ
from derived.conversions import right_side
from derived.equality import SYM, TRANS
from derived.progress import phase
from derived.syntax import split_prefix
from kernel import (
    ASSUME,
    BOOL,
    CUT,
    DEDUCT_ANTISYM,
    EQ_MP,
    FALSE,
    GEN,
    INST,
    REFL,
    SPEC,
    TRUE,
    Term,
    Theorem,
    Var,
    forall,
    ite,
)
from qbf.higher_order.cases import BOTH_CASES
from qbf.higher_order.normal_form import NORMAL_FORM
from qbf.shapes.prefix_rules import BIND_CONCLUSION, BIND_EQUATION, BIND_HYPOTHESIS
from qbf.shapes.structure import (
    Names,
    Prefix,
    abstracted,
    applied,
    block,
    postorder,
    quantified,
    spine,
    split_block,
    substituted,
)

Dependencies = Mapping[Var, Sequence[Var]]


class _Step(NamedTuple):
    """The universal moves out past the functions, which are the last of their block."""

    universal: Var
    functions: list[Var]
    outside: int
    """How many quantifiers come before that block."""


class Plan:
    """Which universals to move out in a term in normal form. Making it takes no inference."""

    def __init__(self, term: Term) -> None:
        self._term = term
        prefix, matrix = split_prefix(term)
        plain = not matrix.has_binder and len({x for _, x in prefix}) == len(prefix)
        self._dependencies = _dependencies(matrix) if plain else {}
        self._left = {f: set(arguments) for f, arguments in self._dependencies.items()}
        self._steps: list[_Step] = []
        self._schedule(prefix)

    def arity(self, f: Var) -> int | None:
        """The number of arguments that f is left with, if it loses any."""
        left = self._left.get(f)
        return None if left is None or len(left) == len(self._dependencies[f]) else len(left)

    def _schedule(self, prefix: Prefix) -> None:
        placed, waiting = 0, deque[Var]()
        for quantifier, run in groupby(prefix, itemgetter(0)):
            variables = [x for _, x in run]
            if quantifier == "∃":
                both = [*waiting, *variables]
                waiting = deque(sorted(both, key=lambda f: len(self._left.get(f, ()))))
            else:
                placed = self._move_out(variables, waiting, placed)

    def _move_out(self, universals: list[Var], waiting: deque[Var], placed: int) -> int:
        """Leave functions behind, the smallest first, until the rest have a universal in common."""
        takers = Counter(u for f in waiting for u in self._left.get(f, ()))
        start = placed
        while universals and waiting:
            if self._left.get(waiting[0]):
                for u in [u for u in universals if takers[u] == len(waiting)]:
                    self._steps.append(_Step(u, list(waiting), start))
                    start = placed = placed + 1
                    universals.remove(u)
                    for f in waiting:
                        self._left[f].remove(u)
            if universals:
                takers.subtract(self._left.get(waiting.popleft(), ()))
                placed += 1
        return placed + len(universals)

    def CARRY_OUT(self, names: Names) -> Theorem:
        """`⊢ term ⇔ the term with those universals moved out`"""
        equation = REFL(self._term)
        current = {f: (f, list(arguments)) for f, arguments in self._dependencies.items()}
        with phase("expand universals") as progress:
            for u, functions, outside in progress.over(self._steps):
                moving = dict(current[f] for f in functions)
                prefix, matrix = split_prefix(right_side(equation))
                inner = quantified(prefix[outside:], matrix)
                reduced = {f: _without(f, u, arguments, names) for f, arguments in moving.items()}
                step = _MOVE_OUT(u, moving, reduced, inner, names)
                equation = TRANS(equation, BIND_EQUATION(prefix[:outside], step))
                for f in functions:
                    current[f] = reduced[current[f][0]], [x for x in current[f][1] if x is not u]
        return equation


def _dependencies(matrix: Term) -> dict[Var, list[Var]]:
    """The arguments of each function that is only ever applied to one list of Boolean variables."""
    uses: dict[Term, list[list[Term]]] = {}
    for term in postorder(matrix, lambda term: spine(term)[1]):
        head, arguments = spine(term)
        if type(head) is Var and head.type is not BOOL:
            uses.setdefault(head, []).append(arguments if term.type is BOOL else [])
    return {
        cast(Var, f): cast(list[Var], arguments)
        for f, (arguments, *others) in uses.items()
        if not others
        and all(type(x) is Var and x.type is BOOL for x in arguments)
        and len(set(arguments)) == len(arguments)
    }


def _without(f: Var, u: Var, arguments: Sequence[Var], names: Names) -> Var:
    """A fresh function variable that takes the arguments other than u."""
    others = [x for x in arguments if x is not u]
    return names.fresh(f.name.partition("_")[0] or "f", abstracted(others, TRUE).type)


def _MOVE_OUT(
    u: Var, moving: Dependencies, reduced: Mapping[Var, Var], term: Term, names: Names
) -> Theorem:
    """`⊢ (∃… f…. ∀… u…. p) ⇔ ∃…. ∀u. ∃f'…. ∀…. p'`"""
    existentials, inner = split_block("∃", term)
    universals, body = split_block("∀", inner)
    staying, others = (
        [f for f in existentials if f not in moving],
        [x for x in universals if x is not u],
    )
    u_first = BIND_EQUATION(block("∃", existentials), _REORDER("∀", universals, [u, *others], body))
    body = quantified(block("∀", others), body)
    f_last = _REORDER("∃", existentials, [*staying, *moving], forall(u, body))
    exchange = _EXCHANGE(u, moving, reduced, body, names)
    return reduce(TRANS, [u_first, f_last, BIND_EQUATION(block("∃", staying), exchange)])


def _REORDER(quantifier: str, old: list[Var], new: list[Var], body: Term) -> Theorem:
    """The order within a block does not matter."""

    def implied(given: Prefix, wanted: Prefix) -> Theorem:
        if quantifier == "∀":
            return BIND_CONCLUSION(wanted, BIND_HYPOTHESIS(given, body, ASSUME(body)))
        return BIND_HYPOTHESIS(given, body, BIND_CONCLUSION(wanted, ASSUME(body)))

    before, after = block(quantifier, old), block(quantifier, new)
    if old == new:
        return REFL(quantified(before, body))
    return DEDUCT_ANTISYM(implied(after, before), implied(before, after))


def _EXCHANGE(
    u: Var, moving: Dependencies, reduced: Mapping[Var, Var], p: Term, names: Names
) -> Theorem:
    """`⊢ (∃f…. ∀u. p) ⇔ ∀u. ∃f'…. p'`, where f' is f with its argument u fixed."""
    others = {f: [x for x in arguments if x is not u] for f, arguments in moving.items()}
    before, after = block("∃", moving), block("∃", reduced.values())
    ignoring = {f: abstracted(moving[f], applied(reduced[f], others[f])) for f in moving}
    smaller = right_side(NORMAL_FORM(substituted(ignoring, p)))

    # Forward, f' is f at this u.
    fixed = {reduced[f]: abstracted(others[f], applied(f, moving[f])) for f in moving}
    works = _SAME_NORMAL_FORM(substituted(fixed, smaller), SPEC(u, ASSUME(forall(u, p))))
    some = CUT([works], INST(fixed, BIND_CONCLUSION(after, ASSUME(smaller))))
    forward = BIND_HYPOTHESIS(before, forall(u, p), GEN(u, some))

    # Backward, there is an f' for each value of u, and f asks u which of the two to use.
    low, high = ({f: names.fresh("case", reduced[f].type) for f in moving} for _ in range(2))
    cases = [
        substituted({u: value} | {reduced[f]: chosen[f] for f in moving}, smaller)
        for value, chosen in ((FALSE, low), (TRUE, high))
    ]
    joined = {
        f: abstracted(moving[f], ite(u, applied(high[f], others[f]), applied(low[f], others[f])))
        for f in moving
    }
    split = BOTH_CASES(u, substituted(joined, p))
    both = _SAME_NORMAL_FORM(right_side(split), CONJ(*map(ASSUME, cases)))
    some = INST(joined, BIND_CONCLUSION(before, ASSUME(forall(u, p))))
    backward = CUT([EQ_MP(SYM(split), both)], some)
    for value, chosen, case in zip((FALSE, TRUE), (low, high), cases, strict=True):
        backward = BIND_HYPOTHESIS(block("∃", chosen.values()), case, backward)
        backward = CUT([SPEC(value, ASSUME(forward.conclusion))], backward)
    return DEDUCT_ANTISYM(backward, forward)


def _SAME_NORMAL_FORM(goal: Term, theorem: Theorem) -> Theorem:
    return EQ_MP(SYM(NORMAL_FORM(goal)), EQ_MP(NORMAL_FORM(theorem.conclusion), theorem))
