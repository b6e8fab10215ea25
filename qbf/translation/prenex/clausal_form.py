"""Both steps together: the prenex CNF of a closed Boolean formula, and the way back."""

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.quantifiers import BIND_BOTH
from derived.syntax.names import Names
from derived.trusted.builders import quantified
from derived.trusted.comparison import decided
from kernel import CUT, Term, Theorem
from qbf.translation.prenex.prenex_proof import FROM_PRENEX, TO_PRENEX
from qbf.translation.prenex.prenexing import Prenexing
from qbf.translation.recognition import named_formula, numbering
from sat_replay.clausify.tseitin import TseitinEncoding
from sat_replay.clausify.tseitin_proof import FROM_CLAUSES, TO_CLAUSES, gate_prefix


class ClausalForm:
    """A `formula` in prenex CNF that is true exactly if `term` is.

    The same term always gives the same formula, so a certificate for one run serves another.

    >>> ClausalForm(parse("∀p. p ⇒ ∃q. ¬(q ⇒ ¬p)")).formula.term
    ∀p. ∃q_1 gate_1. (¬gate_1 ∨ q_1) ∧ (¬gate_1 ∨ p) ∧ (gate_1 ∨ ¬q_1 ∨ ¬p) ∧ (¬p ∨ gate_1)
    """

    def __init__(self, term: Term) -> None:
        self.term = term
        with phase(Phase.CONVERT_TO_PRENEX_CNF):
            names = Names(term)
            self._prenexing = prenexing = Prenexing(term, names)
            self.numbers = numbers = numbering([x for _, x in prenexing.prefix])
            self.encoding = encoding = TseitinEncoding(prenexing.body, numbers, names)
        self.gates = encoding.gates
        self.formula = named_formula(
            [*prenexing.prefix, *gate_prefix(encoding)],
            {x: number for number, x in encoding.variables.items()},
            encoding.clauses,
        )

    def LIFT(self, theorem: Theorem) -> Theorem:
        """From the theorem that decides `formula.term` to the one that decides `term`."""
        prenexing, encoding, matrix = self._prenexing, self.encoding, self.formula.matrix
        prefix, moved = prenexing.prefix, prenexing.term is not self.term
        if decided(self.formula.term, theorem):
            clauses = quantified(gate_prefix(encoding), matrix)
            true = CUT(
                [theorem], BIND_BOTH(prefix, clauses, prefix, FROM_CLAUSES(encoding, matrix))
            )
            return CUT([true], FROM_PRENEX(prenexing)) if moved else true
        clausal = BIND_BOTH(prefix, prenexing.body, prefix, TO_CLAUSES(encoding, matrix))
        if moved:
            clausal = CUT([TO_PRENEX(prenexing)], clausal)
        return NOT_INTRO(self.term, NOT_ELIM(theorem, clausal))
