"""The problem for a term that is not a closed prenex CNF.

Its free variables are closed universally, its functions become tables (`qbf.higher_order`), and the
Boolean formula that is left goes to prenex CNF (`qbf.shapes`).
"""

from collections.abc import Mapping, Sequence

import attrs

from derived.connectives import NOT_ELIM, NOT_INTRO
from derived.conversions import right_side
from derived.equality import SYM, TRANS
from derived.syntax import conjunction, free_variables
from derived.verdict import verdict
from kernel import ASSUME, BOOL, EQ_MP, REFL, SPEC, Term, Theorem, Var, neg
from qbf.certificate import Certificate
from qbf.decision import find_certificate
from qbf.extraction import extract_strategy
from qbf.higher_order.expansion import Expansion
from qbf.higher_order.tables import entries
from qbf.problem import Problem
from qbf.shapes.clausal_form import ClausalForm
from qbf.shapes.negations import NEGATIONS_INWARD
from qbf.shapes.structure import block, is_boolean, quantified
from sat_replay.tautology import CounterexampleError


class Reduction:
    """A `formula` in prenex CNF that is true exactly if the closed `term` is."""

    def __init__(self, term: Term, *, keep_prefix: bool = False) -> None:
        self.term = term
        self._bits: Mapping[Var, Sequence[Var]] = {}
        if is_boolean(term):
            self._equation = REFL(term)
        else:
            expansion = Expansion(term, keep_prefix=keep_prefix)
            self._equation, self._bits = expansion.equation, expansion.bits
        self._equation = TRANS(self._equation, NEGATIONS_INWARD(right_side(self._equation)))
        self._clausal = ClausalForm(right_side(self._equation))
        self.formula = self._clausal.formula

    def LIFT(self, theorem: Theorem) -> Theorem:
        """From the theorem that decides `formula.term` to the one that decides `term`."""
        theorem = self._clausal.LIFT(theorem)
        if verdict(self._clausal.term, theorem):
            return EQ_MP(SYM(self._equation), theorem)
        return NOT_INTRO(self.term, NOT_ELIM(theorem, EQ_MP(self._equation, ASSUME(self.term))))

    def entries(self, x: Var) -> dict[Term, int | None]:
        """Each table entry of a variable at the front, with the formula's variable for it.

        Simplification may leave an entry with no variable, and a function with no entries.
        """
        if x.type is not BOOL and x not in self._bits:
            return {}
        numbers = map(self._clausal.numbers.get, self._bits.get(x, [x]))
        return dict(zip(entries(x), numbers, strict=True))


def free_in_order(term: Term) -> list[Var]:
    """The free variables, in an order that is the same in every run: x2 comes before x10."""
    return sorted(free_variables(term), key=lambda x: (len(x.name), x.name, str(x.type)))


def reduced_problem(term: Term) -> Problem:
    free = free_in_order(term)
    reduction = Reduction(quantified(block("∀", free), term))
    if not free:
        return Problem(term, reduction.formula, reduction.LIFT)
    return _OpenProblem(term, reduction.formula, reduction.LIFT, reduction=reduction, free=free)


@attrs.frozen(kw_only=True)
class _OpenProblem(Problem):
    """`lift` decides the universal closure. If that is false, neither `⊢ t` nor `⊢ ¬t` is due."""

    reduction: Reduction
    free: list[Var]

    def conclude(self, theorem: Theorem, certificate: Certificate | None = None) -> Theorem:
        theorem = self.lift(theorem)
        if not verdict(self.reduction.term, theorem):
            raise self._falsified(theorem, certificate or find_certificate(self.formula))
        for x in self.free:
            theorem = SPEC(x, theorem)
        verdict(self.term, theorem)
        return theorem

    def _falsified(self, theorem: Theorem, certificate: Certificate) -> CounterexampleError:
        moves = extract_strategy(self.formula, certificate).evaluate(self.formula, {})
        values = {
            entry: moves.get(number or 0, False)
            for x in self.free
            for entry, number in self.reduction.entries(x).items()
        }
        where = conjunction([entry if value else neg(entry) for entry, value in values.items()])
        where_text = f"where {where}" if values else "everywhere"
        error = CounterexampleError(
            f"{self.term} does not hold for all values of its free variables: "
            f"it is false {where_text}"
        )
        error.counterexample, error.theorem = values, theorem
        return error
