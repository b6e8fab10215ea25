"""Turn gates, and a propositional proof about them, into a theorem about quantified formulas."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import partial
from itertools import count
from typing import NamedTuple

import attrs

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import in_postorder
from derived.rules.conjunctions import Conjuncts
from derived.rules.elimination import FLAT
from derived.rules.resolution import CLAUSE
from derived.trusted.builders import Literals, Prefix, quantified
from derived.trusted.errors import CertificateError, InternalError
from kernel import ASSUME, CCONTR, REFL, Term, Theorem, Var
from qbf.calculi.implication import Witnesses
from qbf.calculi.skolem.negated_matrix import NegatedMatrix
from sat_replay.circuits.gate import And, Gate
from sat_replay.circuits.gate_clauses import GateClauses, gate_clauses, gate_term
from sat_replay.proof.packed import InputClause, Packed
from sat_replay.proof.record import Deletion, Lemma, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.solvers.search import replayed
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class Names:
    """A supply of names that differ from each other, and from those of the user's `formula`."""

    def __init__(self, formula: Formula) -> None:
        self._fresh = formula.fresh
        self._copies = count(1)

    def gate(self, number: int) -> Var:
        return self._fresh(f"v{number}")

    def renamed(self, formula: Formula, kept: Mapping[int, str] | None = None) -> Formula:
        """Return the formula with new names for its variables, other than those that are `kept`."""
        copy = next(self._copies)
        names = {v: self._fresh(f"x{v}_{copy}").name for v in formula.variables}
        return attrs.evolve(formula, names={**names, **(kept or {})})


class Side(NamedTuple):
    """A premise or the conclusion, with the derivation's number for each of its variables."""

    formula: Formula
    numbers: Mapping[int, int]

    def renumbered(self, literals: Iterable[int]) -> Clause:
        numbers = self.numbers
        return tuple([numbers[a] if a > 0 else -numbers[-a] for a in literals])


class Derivation:
    """Gates, and RUP steps that use their clauses and the premises'. Hints are in no order.

    A premise's universal or the conclusion's existential gets its witness by being a gate.
    """

    def __init__(self) -> None:
        self.gates: dict[int, Gate] = {}
        self.steps: deque[Lemma | Deletion | InputClause] = deque()
        self.largest = 0
        """The largest number that has been given to a variable or a gate."""
        self._ids = count(1)
        self._conjunctions: dict[Clause, tuple[int, list[int]]] = {}

    def number(self) -> int:
        """Return a number that is not yet in use."""
        self.largest += 1
        return self.largest

    def side(self, formula: Formula, numbers: Mapping[int, int]) -> Side:
        """Return the formula with these numbers for its variables, and new ones for the others."""
        return Side(formula, {v: numbers.get(v) or self.number() for v in formula.variables})

    def define(self, number: int, gate: Gate) -> list[int]:
        """Add a gate, and return the ids of its clauses."""
        self.gates[number] = gate
        return [*map(self.input, gate_clauses(number, gate))]

    def conjunction(self, operands: Sequence[int]) -> tuple[int, list[int]]:
        """Return a literal for the operands' conjunction, and the ids of its gate's clauses."""
        if len(operands) == 1:
            return operands[0], []
        if (key := tuple(operands)) not in self._conjunctions:
            self._conjunctions[key] = (gate := self.number()), self.define(gate, And(key))
        return self._conjunctions[key]

    def input(self, clause: Clause) -> int:
        """Return an id for a clause of a gate or of a premise."""
        self.steps.append(InputClause(id := next(self._ids), tuple(dict.fromkeys(clause))))
        return id

    def lemma(self, literals: Iterable[int], hints: Iterable[int]) -> Lemma:
        lemma = Lemma(next(self._ids), tuple(dict.fromkeys(literals)), tuple(hints))
        self.steps.append(lemma)
        return lemma

    def packed(self) -> Packed:
        """Return the steps in compact form. They take most of the memory, so none is kept here."""
        self._conjunctions.clear()
        return Packed.of(self.steps.popleft() for _ in range(len(self.steps)))


class Implication(NamedTuple):
    """All that is needed to prove a conclusion from premises, on plain numbers."""

    premises: Sequence[Side]
    conclusion: Side
    derivation: Derivation
    reasons: Sequence[Iterable[int]]
    """For each clause of the conclusion, the hints by which it is RUP after the last step."""


def prefix_of(formula: Formula) -> Prefix:
    universals = formula.universals
    return [("∀" if v in universals else "∃", formula.variable(v)) for v in formula.variables]


def IMPLICATION(implication: Implication, names: Names, shared: int = 0) -> Theorem:
    """Prove `F1, …, Fk ⊢ G`, where each formula lacks its `shared` outermost quantifiers.

    The formulas agree in the names and numbers of those variables, and differ in all others.
    """
    with phase(Phase.POSE_SAT_PROBLEM):
        query = _Query(implication, names)
        packed = implication.derivation.packed()
    try:
        proof = refutation_from(Trace("FRAT", packed, hinted=False), query.clauses)
    except CertificateError as error:
        raise InternalError(f"the gates for a checked proof do not follow: {error}") from None

    def inner_part(side: Side) -> Term:
        formula = side.formula
        return quantified(prefix_of(formula)[shared:], formula.matrix) if shared else formula.term

    premises = [*map(inner_part, implication.premises)]
    return query.PROVE(proof, premises, inner_part(implication.conclusion))


class _Query:
    """The `clauses` of the gates, the premises and the negated conclusion, and their theorems."""

    def __init__(self, implication: Implication, names: Names) -> None:
        premises, conclusion, derivation, _ = implication
        self._gates, self._names, self._matrix = derivation.gates, names, conclusion.formula.matrix
        self._atoms: dict[int, Term] = {
            number: side.formula.literals[v]
            for side in (*premises, conclusion)
            for v, number in side.numbers.items()
        }
        self._literals = Literals(lambda n: self._atoms.get(n) or names.gate(n))
        self.clauses: list[Clause] = []
        self._origins: list[tuple[int, int]] = []  # a gate's number, and its first clause
        for v, gate in self._gates.items():
            clauses = gate_clauses(v, gate)
            self._origins += [(v, len(self.clauses))] * len(clauses)
            self.clauses += clauses
        # The index of each matrix's first clause, and what proves its clauses by their own indices.
        self._matrices: list[tuple[int, Callable[[int], Theorem]]] = []
        for premise in premises:
            self._assume(premise)
        self._deny(implication)

    def _assume(self, premise: Side) -> None:
        clauses = premise.formula.clauses
        conjuncts = Conjuncts(ASSUME(premise.formula.matrix), len(clauses))
        self._matrices.append((len(self.clauses), lambda k: CLAUSE(conjuncts[k], len(clauses[k]))))
        self.clauses += map(premise.renumbered, clauses)

    def _deny(self, implication: Implication) -> None:
        """Add the clauses of the negated conclusion, and the last steps, which refute them."""
        _, conclusion, derivation, reasons = implication

        def number(term: Term) -> int:
            self._atoms[new := derivation.number()] = term
            return new

        clauses = [*map(conclusion.renumbered, conclusion.formula.clauses)]
        negated = NegatedMatrix(self._matrix, clauses, self._literals, number)
        self._matrices.append((len(self.clauses), negated.PREMISE))
        self.clauses += negated.clauses
        for clause, hints in dict(zip(clauses, reasons, strict=True)).items():
            selector = negated.selectors[clause]
            selecting = [derivation.input((selector, -a)) for a in clause if a != selector]
            derivation.lemma([selector], [*selecting, *hints])
        derivation.lemma([], [])

    def PROVE(self, proof: Refutation, premises: Sequence[Term], conclusion: Term) -> Theorem:
        """Replay the refutation under the definitions that it uses, and put the quantifiers on."""
        origins, gate_proofs = self._origins, GateClauses(self._literals)
        with phase(Phase.STATE_DEFINITIONS):
            used = {origins[index][0] for index in proof.core if index < len(origins)}
            witnesses = Witnesses(premises, conclusion, self._definitions(used))

        def PREMISE(index: int) -> Theorem:
            if index >= len(origins):
                first, prove = next(row for row in reversed(self._matrices) if row[0] <= index)
                return prove(index - first)
            v, first = origins[index]
            atom = self._literals[v]
            definition = witnesses[atom] if isinstance(atom, Var) else REFL(atom)
            return gate_proofs.GATE_CLAUSE(v, self._gates[v], index - first, definition)

        contradiction = replayed(proof, self.clauses, self._literals, PREMISE)
        return witnesses.IMPLY(CCONTR(self._matrix, contradiction))

    def _definitions(self, used: Set[int]) -> dict[Var, Term]:
        """Return the gates' terms. In a large circuit, a gate with one reader needs no name."""
        reads = {v: [*map(abs, self._gates[v].operands)] for v in sorted(used)}
        readers = Counter([operand for operands in reads.values() for operand in operands])
        definitions = {}
        for v in in_postorder(reads, partial(_used_operands, reads)):
            term = gate_term(self._gates[v], self._literals)
            if len(used) > FLAT and readers[v] == 1 and v not in self._atoms and len(reads[v]) > 1:
                self._atoms[v] = term
            elif isinstance(atom := self._literals[v], Var):
                definitions[atom] = term
        return definitions


def _used_operands(reads: Mapping[int, list[int]], gate: int) -> Iterable[int]:
    return filter(reads.__contains__, reads[gate])
