"""The Tseitin clauses of a definition `v ⇔ gate`, and the theorem for each of them."""

from collections.abc import Sequence

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_ELIM
from derived.rules.equality import SYM
from derived.rules.lemmas import lemma
from derived.rules.resolution import CLAUSE, PLACEHOLDERS
from derived.rules.tableau import TAUT
from derived.trusted.builders import Literals
from kernel import ASSUME, CUT, EQ_MP, FALSE, INST, Term, Theorem, conjunction, equals, ite
from sat_replay.circuits.gate import And, Gate, Ite

_NARROW = len(PLACEHOLDERS) - 1  # the most operands for which one lemma proves a clause


def gate_term(gate: Gate, literals: Literals) -> Term:
    operands = [literals[literal] for literal in gate.operands]
    return ite(*operands) if isinstance(gate, Ite) else conjunction(operands)


def gate_clauses(v: int, gate: Gate) -> list[tuple[int, ...]]:
    """Return clauses that together say `v ⇔ gate`.

    >>> gate_clauses(3, And((1, -2)))
    [(-3, 1), (-3, -2), (3, -1, 2)]
    """
    if isinstance(gate, Ite):
        c, a, b = gate
        return [(-v, -c, a), (-v, c, b), (v, -c, -a), (v, c, -b)]
    return [*((-v, a) for a in gate.operands), (v, *(-a for a in gate.operands))]


class GateClauses:
    """Proves the clauses of `gate_clauses`, in sequent form, from the gates' definitions."""

    def __init__(self, literals: Literals) -> None:
        self._literals = literals
        self._conjuncts: dict[int, Conjuncts] = {}

    def GATE_CLAUSE(self, v: int, gate: Gate, index: int, definition: Theorem) -> Theorem:
        """Prove clause `index` of the gate, from its definition `D ⊢ v ⇔ gate`."""
        literals, operands = self._literals, gate.operands
        if len(operands) <= _NARROW:
            shape = _clause(isinstance(gate, Ite), tuple([a > 0 for a in operands]), index)
            atoms = {p: literals[abs(a)] for p, a in zip(PLACEHOLDERS, operands, strict=False)}
            atoms[PLACEHOLDERS[-1]] = literals[v]
            return CUT([definition], INST(atoms, shape))
        if index == len(operands):
            output = EQ_MP(SYM(definition), LIST_CONJ([ASSUME(literals[a]) for a in operands]))
            return NOT_ELIM(ASSUME(literals[-v]), output)
        if v not in self._conjuncts:
            self._conjuncts[v] = Conjuncts(EQ_MP(definition, ASSUME(literals[v])), len(operands))
        return CLAUSE(self._conjuncts[v][index], 1)


@lemma
def _clause(conditional: bool, signs: Sequence[bool], index: int) -> Theorem:
    """Prove clause `index` of an Ite or And gate whose operands are p0, p1, … with these signs."""
    literals = Literals(lambda number: PLACEHOLDERS[number - 1])
    operands = tuple(n if positive else -n for n, positive in enumerate(signs, 1))
    gate, v = Ite(*operands) if conditional else And(operands), len(PLACEHOLDERS)
    clause = gate_clauses(v, gate)[index]
    return TAUT(
        FALSE, [equals(literals[v], gate_term(gate, literals)), *(literals[-a] for a in clause)]
    )
