"""Translate a closed term of any shape or order to prenex CNF, and carry the verdict back.

Its functions become truth tables (`higher_order`), its quantifiers move to the front (`prenex`),
and Tseitin's encoding turns the rest into clauses.
"""

from collections.abc import Mapping, Sequence

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rewriting.normal_forms import NEGATIONS_INWARD
from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.equality import SYM, TRANS
from derived.rules.quantifiers import BIND_BOTH
from derived.syntax.names import Names
from derived.syntax.structure import is_boolean
from derived.trusted.builders import quantified
from derived.trusted.comparison import decided
from derived.trusted.syntax.terms import right_side
from kernel import ASSUME, BOOL, CUT, EQ_MP, REFL, Term, Theorem, Var
from qbf.translation.higher_order.expansion import Expansion
from qbf.translation.prenex.prenex_proof import FROM_PRENEX, TO_PRENEX
from qbf.translation.prenex.prenexing import Prenexing
from qbf.translation.recognition import named_formula, numbering
from qbf.trusted.table_terms import entries
from sat_replay.circuits.tseitin import TseitinEncoding
from sat_replay.circuits.tseitin_proof import FROM_CLAUSES, TO_CLAUSES, gate_prefix


class Translation:
    """The translation of a closed `term` to a `formula` in prenex CNF with the same truth value.

    The same term always gives the same formula, so a certificate for one run serves another.

    >>> Translation(parse("∀p. p ⇒ ∃q. ¬(q ⇒ ¬p)")).formula.clauses
    ((-3, 2), (-3, 1), (3, -2, -1), (-1, 3))
    """

    def __init__(self, term: Term, *, keep_prefix: bool = False) -> None:
        self.term = term
        self._bits: Mapping[Var, Sequence[Var]] = {}
        if is_boolean(term):
            self._equation = REFL(term)
        else:
            expansion = Expansion(term, keep_prefix=keep_prefix)
            self._equation, self._bits = expansion.equation, expansion.bits
        self._equation = TRANS(self._equation, NEGATIONS_INWARD(right_side(self._equation)))
        self._boolean = right_side(self._equation)
        with phase(Phase.CONVERT_TO_PRENEX_CNF):
            names = Names(self._boolean)
            self.prenexing = prenexing = Prenexing(self._boolean, names)
            self._numbers = numbering([x for _, x in prenexing.prefix])
            self.encoding = encoding = TseitinEncoding(prenexing.body, self._numbers, names)
        self.gates = encoding.gates
        self.formula = named_formula(
            [*prenexing.prefix, *gate_prefix(encoding)],
            {x: number for number, x in encoding.variables.items()},
            encoding.clauses,
        )

    def LIFT(self, theorem: Theorem) -> Theorem:
        """From `⊢ formula` prove `⊢ term`, and from `⊢ ¬formula` prove `⊢ ¬term`."""
        prenexing, encoding, matrix = self.prenexing, self.encoding, self.formula.matrix
        prefix, moved = prenexing.prefix, prenexing.term is not self._boolean
        if decided(self.formula.term, theorem):
            clauses = quantified(gate_prefix(encoding), matrix)
            prenex = BIND_BOTH(prefix, clauses, prefix, FROM_CLAUSES(encoding, matrix))
            true = CUT([theorem], prenex)
            if moved:
                true = CUT([true], FROM_PRENEX(prenexing))
            return EQ_MP(SYM(self._equation), true)
        clausal = BIND_BOTH(prefix, prenexing.body, prefix, TO_CLAUSES(encoding, matrix))
        if moved:
            clausal = CUT([TO_PRENEX(prenexing)], clausal)
        false = NOT_INTRO(self._boolean, NOT_ELIM(theorem, clausal))
        return NOT_INTRO(self.term, NOT_ELIM(false, EQ_MP(self._equation, ASSUME(self.term))))

    def entries(self, x: Var) -> dict[Term, int | None]:
        """Map each table entry of a leading variable to its number in `formula`.

        Simplification may leave an entry with no variable, and a function with no entries.
        """
        if x.type is not BOOL and x not in self._bits:
            return {}
        numbers = map(self._numbers.get, self._bits.get(x, [x]))
        return dict(zip(entries(x), numbers, strict=True))
