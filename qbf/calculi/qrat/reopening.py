"""Two implications whose proofs open the premise twice, and mix the two sets of witnesses.

The outermost quantifiers are opened once. The rest of the premise is then used as two hypotheses,
whose universals get different values.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import groupby

from derived.rules.quantifiers import BIND_BOTH
from derived.trusted.builders import quantified
from kernel import ASSUME, DISCH, MP, Theorem
from qbf.calculi.qrat.derivation import (
    IMPLICATION,
    Derivation,
    Implication,
    Names,
    Side,
    prefix_of,
)
from qbf.calculi.qrat.levels import Levels
from qbf.calculi.qrat.paths import Paths
from qbf.calculi.qrat.stages import Cut
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Block, Formula


def EXTENDED_REDUCTION(
    formula: Formula, cut: Cut, levels: Levels, names: Names
) -> tuple[Theorem, Formula]:
    """Return `F ⊢ G` and G, which is the formula F after the cut's reductions of a universal u.

    Open F with witnesses f0 at u = ⊥, and with f1 at u = ⊤. Let S be the literals that resolution
    paths reach from the clauses that lose u. Where u is true, G's witness for a variable is

        f0               if both its literals are in S
        f0(l) ∨ f1(l)    if only its literal l is
        f1               if neither is

    So f0 satisfies the clauses that lose u, and no path carries the change to a clause with ¬u.
    Where u is false it is the same, with the clauses that lose ¬u and with f0 and f1 exchanged.
    """
    u, reduced = cut.universal, [after for _, after in cut.clauses]
    twice = _Twice(formula, Formula(formula.blocks, reduced), formula.variables.index(u), names)
    low, high, new, derivation = twice.first, twice.second, twice.conclusion, twice.derivation
    paths = Paths.among(levels, u, formula.clauses)
    losing = [before for before, after in cut.clauses if before != after]
    reached = {a: paths.reached(clause for clause in losing if a in clause) for a in (u, -u)}
    true, _ = derivation.conjunction([])
    for v in twice.inner:
        if v == u:
            twice.define(low, u, And((-true,)))
            twice.define(high, u, And(()))
        elif v in formula.universals:
            twice.define(low, v, And((new.numbers[v],)))
            twice.define(high, v, And((new.numbers[v],)))
        else:
            cases = twice.mixed(v, reached[u], low, high), twice.mixed(v, reached[-u], high, low)
            twice.define(new, v, Ite(new.numbers[u], *cases))
    reasons = []
    for before, after in cut.clauses:
        hints = twice.hints(before, [low, high])
        where_true = derivation.lemma(new.renumbered([-u, *after]), hints)
        reasons.append([where_true.id, *hints])
    return twice.PROVE(reasons), new.formula


def MOVE_OUTWARDS(
    formula: Formula, place: int, moved: Set[int], names: Names
) -> tuple[Theorem, Formula]:
    """Return `F ⊢ G` and G, which is F with the `moved` existentials at this place in the prefix.

    They share no clause with any other variable from that place on. So they can take their
    witnesses from an opening of F whose universals are arbitrary.
    """
    outer, inner = formula.variables[:place], formula.variables[place:]
    order = [*outer, *sorted(inner, key=lambda v: v not in moved)]
    prefix = [Block(kind, [*run]) for kind, run in groupby(order, formula.universals.__contains__)]
    twice = _Twice(formula, Formula(prefix, formula.clauses), place, names)
    arbitrary, played, new = twice.first, twice.second, twice.conclusion
    for v in inner:
        if v in formula.universals:
            twice.define(played, v, And((new.numbers[v],)))
        else:
            twice.define(new, v, And(((arbitrary if v in moved else played).numbers[v],)))
    reasons = [
        twice.hints(clause, [played if moved.isdisjoint(map(abs, clause)) else arbitrary])
        for clause in formula.clauses
    ]
    return twice.PROVE(reasons), new.formula


class _Twice:
    """Two openings of a premise and a conclusion, which have `shared` outermost variables."""

    def __init__(self, premise: Formula, conclusion: Formula, shared: int, names: Names) -> None:
        outer, self.inner = premise.variables[:shared], premise.variables[shared:]
        self.derivation = Derivation()
        numbers = {v: self.derivation.number() for v in outer}
        kept: Mapping[int, str] = {v: premise.names[v] for v in outer}
        self.first = self.derivation.side(names.renamed(premise, kept), numbers)
        self.second = self.derivation.side(premise, numbers)
        self.conclusion = self.derivation.side(names.renamed(conclusion, kept), numbers)
        self._shared, self._names = shared, names
        self._hints: dict[int, list[int]] = defaultdict(list)  # of the gates for each variable

    def define(self, side: Side, variable: int, gate: Gate) -> None:
        self._hints[variable] += self.derivation.define(side.numbers[variable], gate)

    def mixed(self, variable: int, reached: Set[int], donor: Side, own: Side) -> int:
        """Return the `own` witness, but with each `reached` literal true where the donor's is."""
        if variable in reached and -variable in reached:
            return donor.numbers[variable]
        if variable not in reached and -variable not in reached:
            return own.numbers[variable]
        sign = -1 if variable in reached else 1  # a disjunction is a negated conjunction
        operands = [sign * side.numbers[variable] for side in (donor, own)]
        gate, hints = self.derivation.conjunction(operands)
        self._hints[variable] += hints
        return sign * gate

    def hints(self, clause: Clause, openings: Iterable[Side]) -> list[int]:
        """Return the ids of the clause in these openings, and of the gates for its variables."""
        gates = [id for literal in clause for id in self._hints[abs(literal)]]
        return [*gates, *(self.derivation.input(side.renumbered(clause)) for side in openings)]

    def PROVE(self, reasons: Sequence[Iterable[int]]) -> Theorem:
        """Prove the closed conclusion from the closed premise."""
        openings, premise = [self.first, self.second], self.second.formula
        implication = Implication(openings, self.conclusion, self.derivation, reasons)
        theorem = IMPLICATION(implication, self._names, self._shared)
        prefix = prefix_of(premise)
        outer, rest = prefix[: self._shared], quantified(prefix[self._shared :], premise.matrix)
        theorem = MP(DISCH(rest, theorem), ASSUME(rest))  # the two hypotheses become one
        return BIND_BOTH(outer, rest, outer, theorem)
