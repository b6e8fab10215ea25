"""The four steps of Section 4.1 of [KW11]: from a strategy to a theorem, by one SAT call.

Take `∀x1. ∃x2. φ`, with the extension variable `v3 ⇔ ¬x1` as the witness of x2.

    1. `witness_definitions`      φ′ is (x2 ⇔ v3) ⇒ φ
    2. `with_extensions`          φ″ is (v3 ⇔ ¬x1) ⇒ φ′
    3. `Query`, `Query.PROVE`     the SAT solver refutes ¬φ″, which gives x2 ⇔ v3, v3 ⇔ ¬x1 ⊢ φ
    4. `Definitions.PROVE`        ⊢ ∀x1. ∃x2. φ, by hypothesis elimination

Two things differ from the paper. φ″ is never built as a term: its clauses are proved straight from
the hypotheses. And Herbrand functions go the dual way, by `definitions, φ ⊢ ⊥`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import count
from typing import NamedTuple

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.conjunctions import Conjuncts
from derived.rules.elimination import Definitions
from derived.rules.resolution import CLAUSE
from derived.trusted.builders import Literals
from kernel import ASSUME, CCONTR, REFL, Term, Theorem, Var
from qbf.calculi.skolem.negated_matrix import NegatedMatrix
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.clausify.gates import GateClauses, gate_clauses, gate_term
from sat_replay.proof.trimming import Refutation
from sat_replay.solvers.search import replayed
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula

Variables = dict[int, Gate | None]
"""The paper's map V: each variable's definition, and None for the opponent's variables.

A variable comes after those that it reads, so this order stands in for the paper's map D.
"""


def witness_definitions(formula: Formula, strategy: Strategy) -> Variables:
    """Step 1. Go through the prefix, and define each of the player's variables as its witness."""
    witnesses = strategy.witnesses
    return {x: And((witnesses[x],)) if x in witnesses else None for x in formula.level}


def with_extensions(prefix: Variables, strategy: Strategy) -> Variables:
    """Step 2. Add the extension variables, as they are needed. The strategy must be normalised.

    >>> with_extensions({1: None, 2: And((3,))}, Strategy(True, {3: And((-1,))}, {2: 3}))
    {1: None, 3: And(operands=(-1,)), 2: And(operands=(3,))}
    """
    variables: Variables = {}
    extensions = iter(strategy.gates.items())
    for x, definition in prefix.items():
        while definition and abs(strategy.witnesses[x]) not in variables:
            extension, gate = next(extensions)
            variables[extension] = gate
        variables[x] = definition
    variables.update(extensions)
    return variables


class _Origin(NamedTuple):
    """The definition from which a clause comes, and where its clauses start."""

    variable: int
    first_clause: int


class Query:
    """Step 3. The `clauses` of ¬φ″, which are unsatisfiable just if the strategy wins.

    The solver's variables count from 1 in the order of `variables`, so a certificate's own numbers
    do not matter to it. Each of the `aliases` is another name for a literal of those.
    """

    def __init__(
        self, formula: Formula, verdict: bool, variables: Variables, aliases: Mapping[int, int]
    ) -> None:
        self._formula, self._verdict, self._variables = formula, verdict, list(variables)
        self.numbers = {v: number for number, v in enumerate(variables, 1)}
        """The solver's literal for each of the formula's and the strategy's."""
        self.numbers |= {-v: -number for v, number in self.numbers.items()}
        for alias, literal in aliases.items():
            self.numbers[alias], self.numbers[-alias] = (
                self.numbers[literal],
                self.numbers[-literal],
            )
        self.gates = {self.numbers[v]: self._gate(gate) for v, gate in variables.items() if gate}
        """The definitions, in the solver's numbers."""
        self._atoms: dict[int, Term] = {self.numbers[x]: formula.variable(x) for x in formula.level}
        self._literals = Literals(self._atoms.__getitem__)
        self._unused_numbers = count(len(variables) + 1)
        self.clauses: list[Clause] = []
        self._origins: list[_Origin] = []
        for v, gate in self.gates.items():
            clauses = gate_clauses(v, gate)
            self._origins += [_Origin(v, len(self.clauses))] * len(clauses)
            self.clauses += clauses
        self.selectors: Iterable[int] = ()
        """For Skolem functions, the solver's literal for each clause of the matrix."""
        matrix = [self.renumbered(clause) for clause in formula.clauses]
        self._OF_MATRIX = self._deny(matrix) if verdict else self._assume(matrix)

    def renumbered(self, literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(self.numbers.__getitem__, literals))

    def _gate(self, gate: Gate) -> Gate:
        operands = self.renumbered(gate.operands)
        return Ite(*operands) if isinstance(gate, Ite) else And(operands)

    def _deny(self, matrix: list[Clause]) -> Callable[[int], Theorem]:
        """Add the clauses of ¬φ. The result proves each of them, by its index."""

        def number(term: Term) -> int:
            self._atoms[new := next(self._unused_numbers)] = term
            return new

        negated = NegatedMatrix(self._formula.matrix, matrix, self._literals, number)
        self.clauses += negated.clauses
        self.selectors = negated.selectors.values()
        return negated.PREMISE

    def _assume(self, matrix: list[Clause]) -> Callable[[int], Theorem]:
        """The same for the clauses of φ."""
        conjuncts = Conjuncts(ASSUME(self._formula.matrix), len(matrix))
        self.clauses += matrix
        return lambda index: CLAUSE(conjuncts[index], len(matrix[index]))

    def gates_used_by(self, proof: Refutation) -> set[int]:
        origins = self._origins
        return {origins[index].variable for index in proof.core if index < len(origins)}

    def PROVE(self, proof: Refutation, kept: Set[int], unfolded: Set[int]) -> Theorem:
        """Replay the solver's proof under the definitions that are `kept`, and then take step 4."""
        with phase(Phase.STATE_DEFINITIONS):
            definitions = Definitions(self._formula.term, dict(self._terms(kept, unfolded)))
        gate_proofs = GateClauses(self._literals)

        def PREMISE(index: int) -> Theorem:
            """One of the `clauses`, proved from a definition or from the matrix."""
            if index >= len(self._origins):
                return self._OF_MATRIX(index - len(self._origins))
            v, first_clause = self._origins[index]
            atom = self._literals[v]
            definition = definitions[atom] if isinstance(atom, Var) else REFL(atom)
            return gate_proofs.GATE_CLAUSE(v, self.gates[v], index - first_clause, definition)

        contradiction = replayed(proof, self.clauses, self._literals, PREMISE)
        if self._verdict:
            return definitions.PROVE(CCONTR(self._formula.matrix, contradiction))
        return definitions.REFUTE(contradiction)

    def _terms(self, kept: Set[int], unfolded: Set[int]) -> Iterator[tuple[Var, Term]]:
        """Each hypothesis `x ⇔ t`. An extension that is `unfolded` has none: it stands for t."""
        read = {abs(literal) for v in kept for literal in self.gates[v].operands}
        for v in sorted(read.union(kept)):
            if v not in self._atoms and v in unfolded:
                self._atoms[v] = gate_term(self.gates[v], self._literals)
            elif v not in self._atoms:
                self._atoms[v] = self._formula.fresh(f"v{self._variables[v - 1]}")
            if v in kept and isinstance(atom := self._atoms[v], Var):
                yield atom, gate_term(self.gates[v], self._literals)
