"""Clauses for a formula without quantifiers, by Tseitin's method: a variable for each subformula.

Nested conjunctions and disjunctions make one wide gate, except that a shared subformula keeps a
gate of its own. What is a conjunction of clauses at the top needs no gates at all.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from derived.syntax.names import Names
from derived.trusted.builders import Literals
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import as_negation, spine
from derived.trusted.trampoline import Recursive, run
from kernel import AND, FALSE, IF, IFF, IMPLIES, NOT, OR, TRUE, App, Term, Var, neg
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.clausify.gates import gate_clauses


class Reading(NamedTuple):
    """A way to read a connective, or its negation, as ∧ or ∨ of operands with these signs."""

    operator: Term
    negated: bool
    connective: Term
    signs: tuple[bool, ...]

    def parts(self, operands: list[Term]) -> list[Term]:
        return [p if sign else neg(p) for p, sign in zip(operands, self.signs, strict=True)]


_READINGS = {
    reading[:3]: reading
    for reading in (
        Reading(AND, False, AND, (True, True)),
        Reading(AND, True, OR, (False, False)),
        Reading(AND, True, IMPLIES, (True, False)),
        Reading(AND, True, NOT, (True,)),
        Reading(OR, False, OR, (True, True)),
        Reading(OR, False, IMPLIES, (False, True)),
        Reading(OR, True, AND, (False, False)),
        Reading(OR, True, NOT, (True,)),
    )
}


class TseitinEncoding:
    """Gates and clauses such that `formula ⇔ ∃gates. clauses`.

    `numbers` has a positive number for each variable of the formula. Gates get higher ones.

    >>> formula = parse("(p ⇒ q) ∧ (p ∨ ¬p ∧ q)")
    >>> TseitinEncoding(formula, {p: 1, q: 2}, Names(formula)).clauses
    [(-3, -1), (-3, 2), (3, 1, -2), (-1, 2), (1, 3)]
    """

    def __init__(self, formula: Term, numbers: Mapping[Var, int], names: Names) -> None:
        self.formula = formula
        self.variables = variables = {number: x for x, number in numbers.items()}
        self.literals = Literals(variables.__getitem__)
        self.gates: dict[int, Gate] = {}
        """Each gate comes after those that it reads."""
        self.literal_of: dict[Term, int] = dict(numbers.items())
        self._names = names
        self._first_gate = max(variables, default=0) + 1
        self._shared = _shared(formula)
        self.conjuncts = self._leaves(AND, formula)
        """The last of the clauses stand for these, one for each."""
        asserted = [run(self._literals(self._leaves(OR, conjunct))) for conjunct in self.conjuncts]
        defining = (clause for v, gate in self.gates.items() for clause in gate_clauses(v, gate))
        self.clauses = [*defining, *asserted]

    def read(
        self, operator: Term, term: Term, root: Term | None
    ) -> tuple[Reading, list[Term]] | None:
        """How the nest of `operator` at `root` goes on through `term`, and the operands there."""
        core = as_negation(term) or term
        if term is not root and (term in self._shared or core in self._shared):
            return None
        connective, operands = spine(core)
        reading = _READINGS.get((operator, core is not term, connective))
        return reading and (reading, operands)

    def _leaves(self, operator: Term, term: Term, root: Term | None = None) -> list[Term]:
        leaves, stack = [], [term]
        while stack:
            if found := self.read(operator, term := stack.pop(), root):
                stack += reversed(found[0].parts(found[1]))
            else:
                leaves.append(term)
        return leaves

    def _literals(self, terms: list[Term]) -> Recursive[tuple[int, ...]]:
        known = self.literal_of
        for term in terms:
            if term not in known:
                known[term] = yield self._new_literal(term)
        return tuple(map(known.__getitem__, terms))

    def _new_literal(self, term: Term) -> Recursive[int]:
        connective, operands = spine(term)
        if connective is NOT or connective is FALSE:
            (literal,) = yield from self._literals(operands or [TRUE])
            return -literal
        if connective is IF or connective is IFF:
            condition, then, *otherwise = yield from self._literals(operands)
            return self._gate(Ite(condition, then, otherwise[0] if otherwise else -then))
        if connective is TRUE:
            return self._gate(And(()))
        root = term if connective is AND else App(NOT, term)
        gate = self._gate(And((yield from self._literals(self._leaves(AND, root, root)))))
        return gate if connective is AND else -gate

    def _gate(self, gate: Gate) -> int:
        number = self._first_gate + len(self.gates)
        self.gates[number] = gate
        self.variables[number] = self._names.fresh("gate")
        return number


def _shared(formula: Term) -> set[Term]:
    uses: Counter[Term] = Counter()

    def operands(term: Term) -> list[Term]:
        uses.update(found := spine(term)[1])
        return found

    postorder(formula, operands)
    return {term for term, count in uses.items() if count > 1}
