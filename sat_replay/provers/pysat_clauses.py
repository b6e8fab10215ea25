"""Relate a formula object of pysat to the clauses that pysat makes of it.

A solver's model or proof is about those clauses. Each of their variables stands for a subformula,
so formula and clauses imply each other propositionally, and pysat's conversion is not trusted.
"""

from collections.abc import Mapping

from derived.rules.connectives import NOT_ELIM, NOT_INTRO, UNDISCH
from derived.rules.quantifiers import BIND_CONCLUSION, BIND_HYPOTHESIS
from derived.trusted.builders import Literals, Prefix, block
from derived.trusted.comparison import decided
from derived.trusted.errors import InputError
from derived.trusted.trampoline import run
from kernel import ASSUME, CUT, FALSE, INST, Term, Theorem, Var, implies
from sat_replay.counterexample import CounterexampleError
from sat_replay.provers.tautology import prove_by_sat
from sat_replay.trusted.clauses import variable_named
from sat_replay.trusted.formula import Cnf
from sat_replay.trusted.objects import PysatFormula


class PysatClauses:
    """The `cnf` that pysat makes of a formula, and the subformula behind each of its variables."""

    def __init__(self, formula: PysatFormula) -> None:
        self._formula = formula
        try:
            self.cnf = Cnf(list(formula.source))
        except Exception as error:
            raise InputError(f"pysat cannot turn the formula into clauses: {error!r}") from None
        pool = formula.source.export_vpool()
        nodes = {number: pool.obj(number) for number in self.cnf.variables}
        self._meanings = {
            variable_named(n): formula.atom(n) if node is None else run(formula.meaning(node))
            for n, node in nodes.items()
        }
        for node in formula.cnfs:  # a CNF inside a formula has a variable for each wide clause
            for number, clause in zip(getattr(node, "enclits", ()), node.clauses, strict=False):
                if len(clause) > 1:
                    meaning = Literals(formula.atom).disjunction(clause)
                    self._meanings[variable_named(number)] = meaning

    def LIFT(self, theorem: Theorem) -> Theorem:
        """From `⊢ cnf` prove `⊢ formula`, and from `⊢ ¬cnf` prove `⊢ ¬formula`."""
        formula, matrix = self._formula, self.cnf.matrix
        prefix = block("∃", self._meanings)
        if decided(self.cnf.term, theorem):
            numbered: dict[Term, Term] = {meaning: x for x, meaning in self._meanings.items()}
            witnesses = {atom: numbered.get(atom, FALSE) for _, atom in formula.prefix}
            some = _WITNESSED(matrix, witnesses, formula.prefix, formula.body)
            return CUT([theorem], BIND_HYPOTHESIS(prefix, matrix, some))
        some = _WITNESSED(formula.body, self._meanings, prefix, matrix)
        absurd = NOT_ELIM(theorem, BIND_HYPOTHESIS(formula.prefix, formula.body, some))
        return NOT_INTRO(formula.term, absurd)


def _WITNESSED(given: Term, witnesses: Mapping[Var, Term], prefix: Prefix, body: Term) -> Theorem:
    """`given ⊢ ∃prefix. body`, if `given` implies the body at the witnesses propositionally."""
    some = INST(witnesses, BIND_CONCLUSION(prefix, ASSUME(body)))
    (instance,) = some.hypotheses
    try:
        return CUT([UNDISCH(prove_by_sat(implies(given, instance)))], some)
    except CounterexampleError:
        cause = "does it give one number to a named atom and to a numbered one?"
        raise InputError(f"pysat's clauses do not say what its formula says: {cause}") from None
