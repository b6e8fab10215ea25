"""Shrink the truth tables of a dependency QBF's functions, by moving universals outwards.

If every function f of `∃f…. ∀u. p` takes u as an argument, the two cases of u share no entry of any
table, and can be answered apart: the formula is `∀u. ∃f'…. p'`, where f' has one argument fewer.
That halves the tables, and copies nothing. A function that does not take u stays outside. Where the
dependencies are nested, as in an ordinary QBF, this leaves no table at all.
"""

from collections import Counter, deque
from functools import reduce
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, cast

from derived.host.limits import check_time
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.equality import TRANS
from derived.rules.quantifiers import BIND_EQUATION
from derived.syntax.names import Names
from derived.syntax.structure import split_block
from derived.trusted.builders import Prefix, applied, block, quantified
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import right_side, spine, split_prefix
from kernel import BOOL, REFL, App, Term, Theorem, Var
from qbf.translation.higher_order.exchange import MOVE_OUT, REORDER, with_atoms
from qbf.translation.higher_order.size import power_of_two
from qbf.translation.higher_order.unskolemisation import UNSKOLEMISE

_FEW_STEPS = 4  # a plan with no more steps than this is always proved step by step


class _Step(NamedTuple):
    """One universal's move outwards past some functions, which are the last of their block."""

    universal: Var
    functions: list[Var]
    outside: int
    """How many quantifiers come before that block."""


class Plan:
    """The universals to move outwards in a term in normal form, chosen without any inference."""

    def __init__(self, term: Term) -> None:
        self._term = term
        prefix, matrix = split_prefix(term)
        plain = not matrix.has_binder and len({x for _, x in prefix}) == len(prefix)
        self._dependencies = sole_arguments(matrix) if plain else {}
        self._remaining = {f: set(arguments) for f, arguments in self._dependencies.items()}
        self._steps: list[_Step] = []
        self._schedule(prefix)

    def sizes(self) -> dict[Var, float]:
        """Return the cost in table entries of each function that loses arguments."""
        losing = [
            f
            for f, remaining in self._remaining.items()
            if len(remaining) < len(self._dependencies[f])
        ]
        return {f: 2 * power_of_two(len(self._remaining[f])) for f in losing}

    def _schedule(self, prefix: Prefix) -> None:
        """Fill `_steps`, going through the prefix from the outside in."""
        placed, waiting = 0, deque[Var]()
        for quantifier, run in groupby(prefix, itemgetter(0)):
            variables = [x for _, x in run]
            if quantifier == "∃":
                both = [*waiting, *variables]
                waiting = deque(sorted(both, key=lambda f: len(self._remaining.get(f, ()))))
            else:
                placed = self._move_out(variables, waiting, placed)

    def _move_out(self, universals: list[Var], waiting: deque[Var], placed: int) -> int:
        """Plan the moves of one universal block past the `waiting` functions.

        The functions with the fewest arguments stay outside, until the rest have a universal in
        common. `placed` counts the quantifiers whose position is settled, and its new value is
        returned.
        """
        takers = Counter(u for f in waiting for u in self._remaining.get(f, ()))
        start = placed
        while universals and waiting:
            if self._remaining.get(waiting[0]):
                for u in [u for u in universals if takers[u] == len(waiting)]:
                    self._steps.append(_Step(u, list(waiting), start))
                    start = placed = placed + 1
                    universals.remove(u)
                    for f in waiting:
                        self._remaining[f].remove(u)
            if universals:
                takers.subtract(self._remaining.get(waiting.popleft(), ()))
                placed += 1
        return placed + len(universals)

    def CARRY_OUT(self, names: Names) -> Theorem:
        """`⊢ term ⇔ the term with those universals moved out`"""
        if len(self._steps) > _FEW_STEPS and (equation := self._AT_ONCE(names)):
            return equation
        equation = REFL(self._term)
        turn = {step.universal: index for index, step in enumerate(self._steps)}
        current = {f: f for f in self._dependencies}
        with phase(Phase.EXPAND_UNIVERSALS) as progress:
            for u, functions, outside in progress.over(self._steps):
                prefix, matrix = split_prefix(right_side(equation))
                arguments = sole_arguments(matrix)
                moving = {current[f]: arguments[current[f]] for f in functions}
                smaller = {
                    current[f]: names.fresh(f.name, App(current[f], u).type) for f in functions
                }
                inner = quantified(prefix[outside:], matrix)
                step = MOVE_OUT(u, moving, smaller, lambda x: turn.get(x, len(turn)), inner)
                equation = TRANS(equation, BIND_EQUATION(prefix[:outside], step))
                current |= {f: smaller[current[f]] for f in functions}
                check_time()
        return equation

    def _AT_ONCE(self, names: Names) -> Theorem | None:
        """Prove CARRY_OUT's equation by UNSKOLEMISE, or return None if that does not apply.

        It applies if functions of the first block lose all their arguments, which are of the
        second.
        """
        existentials, inner = split_block("∃", self._term)
        universals, rest = split_block("∀", inner)
        moving = dict.fromkeys(self._steps[0].functions)
        moved = dict.fromkeys(step.universal for step in self._steps)
        others = [u for u in universals if u not in moved]
        if (
            any(self._remaining[f] for f in moving)
            or not moving.keys() <= set(existentials)
            or len(others) + len(self._steps) != len(universals)
            or not all(moving.keys() >= set(step.functions) for step in self._steps)
        ):
            return None
        prefix, waiting, last = [], existentials, dict[Var, Var]()
        for u, functions, _ in self._steps:
            goes_on = set(functions)
            prefix += [("∃", last.get(f, f)) for f in waiting if f not in goes_on] + [("∀", u)]
            last |= {f: names.fresh(f.name) for f in functions}  # as many names as the steps take
            waiting = functions
        prefix += [("∃", last[f]) for f in waiting]
        outside = len(existentials) - len(moving)
        staying, prefix = prefix[:outside], prefix[outside:]
        origin = {y: f for f, y in last.items()}
        ordered = [origin[y] for _, y in prefix if y in origin]
        atoms = {last[f]: applied(f, self._dependencies[f]) for f in ordered}
        p = quantified(block("∀", others), rest)
        q = with_atoms(p, {f: self._dependencies[f] for f in ordered}, last)
        inner = quantified(block("∀", moved), p)
        steps = [
            BIND_EQUATION(
                block("∃", existentials), REORDER("∀", universals, [*moved, *others], rest)
            ),
            REORDER("∃", existentials, [x for _, x in staying] + ordered, inner),
            BIND_EQUATION(staying, UNSKOLEMISE(prefix, atoms, p, q)),
        ]
        return reduce(TRANS, steps)


def sole_arguments(matrix: Term) -> dict[Var, list[Var]]:
    """Return the arguments of each function that is applied to just one list of variables."""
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
