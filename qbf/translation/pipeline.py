"""The problem for a term that is not a closed prenex CNF.

Its free variables are closed universally, its functions become tables (`higher_order`), and the
Boolean formula that is left goes to prenex CNF (`prenex`).
"""

from collections.abc import Mapping, Sequence

from derived.rewriting.normal_forms import NEGATIONS_INWARD
from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.equality import SYM, TRANS
from derived.syntax.structure import is_boolean
from derived.trusted.comparison import decided
from derived.trusted.syntax.terms import right_side
from kernel import ASSUME, BOOL, EQ_MP, REFL, Term, Theorem, Var
from qbf.translation.higher_order.expansion import Expansion
from qbf.translation.prenex.clausal_form import ClausalForm
from qbf.trusted.table_terms import entries


class Translation:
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
        self.gates = self._clausal.gates
        self.encoding = self._clausal.encoding

    def LIFT(self, theorem: Theorem) -> Theorem:
        """Carry the verdict from the prenex CNF back to the formula as it was given."""
        theorem = self._clausal.LIFT(theorem)
        if decided(self._clausal.term, theorem):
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
