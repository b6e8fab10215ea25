"""The four steps of Section 4.1 of [KW11]: from a strategy to a theorem, by one SAT call.

Take `∀x1. ∃x2. φ`, with the extension variable `v3 ⇔ ¬x1` as the witness of x2.

    1. `witness_definitions`      φ′ is (x2 ⇔ v3) ⇒ φ
    2. `with_extensions`          φ″ is (v3 ⇔ ¬x1) ⇒ φ′
    3. `Query`, `Query.PROVE`     the SAT solver refutes ¬φ″, which gives x2 ⇔ v3, v3 ⇔ ¬x1 ⊢ φ
    4. `Definitions.PROVE`        ⊢ ∀x1. ∃x2. φ, by hypothesis elimination

Two things differ from the paper. φ″ is never built as a term: its clauses are proved straight from
the hypotheses. And Herbrand functions go the dual way, by `definitions, φ ⊢ ⊥`.

A large strategy also takes the `shortcuts`, and in step 3 the solver gets only those clauses of φ
that `direct` cannot prove.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from functools import partial
from itertools import chain, count
from typing import NamedTuple

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import needed_by
from derived.rules.conjunctions import Conjuncts
from derived.rules.elimination import Definitions
from derived.rules.resolution import CLAUSE
from derived.trusted.builders import Literals
from kernel import ASSUME, CCONTR, REFL, Term, Theorem, Var
from qbf.calculi.skolem.direct import DirectClauses
from qbf.calculi.skolem.negated_matrix import NegatedMatrix
from qbf.calculi.skolem.shortcuts import Variables, nameless
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, renumbered
from sat_replay.circuits.gate_clauses import GateClauses, gate_clauses, gate_term
from sat_replay.proof.trimming import Refutation
from sat_replay.solvers.search import replayed
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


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
    do not matter to it. Each of the `aliases` is another name for a literal of those. With
    `direct`, a clause of the matrix that follows from one definition is left out.
    """

    def __init__(
        self,
        formula: Formula,
        verdict: bool,
        variables: Variables,
        aliases: Mapping[int, int],
        direct: bool = False,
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
        self.gates = {
            self.numbers[v]: renumbered(gate, self.numbers) for v, gate in variables.items() if gate
        }
        """The definitions, in the solver's numbers."""
        self._atoms: dict[int, Term] = {self.numbers[x]: formula.variable(x) for x in formula.level}
        self._literals = Literals(self._atoms.__getitem__)
        self._unused_numbers = count(len(variables) + 1)
        self._matrix = [tuple(map(self.numbers.__getitem__, clause)) for clause in formula.clauses]
        self._direct = DirectClauses((), {}, set())
        if direct:
            unfolded = nameless(self.gates, self.gates.keys()) - self._atoms.keys()
            self._direct = DirectClauses(self._matrix, self.gates, unfolded)
        self.clauses: list[Clause] = []
        self._origins: list[_Origin] = []
        for v in self._gates_for_solver():
            clauses = gate_clauses(v, self.gates[v])
            self._origins += [_Origin(v, len(self.clauses))] * len(clauses)
            self.clauses += clauses
        self._negated = self._negated_matrix() if verdict else None
        self.clauses += self._negated.clauses if self._negated else self._matrix

    def _gates_for_solver(self) -> Iterable[int]:
        """Return the gates on which the solver's part of the matrix depends."""
        if not self._direct.reasons:
            return self.gates
        left = (c for index, c in enumerate(self._matrix) if index not in self._direct.reasons)
        operands = ((v, gate.operands) for v, gate in reversed(self.gates.items()))
        return filter(needed_by(chain.from_iterable(left), operands).__contains__, self.gates)

    def _negated_matrix(self) -> NegatedMatrix:
        """Return the clauses of ¬φ, without the conjuncts that are proved directly."""

        def number(term: Term) -> int:
            self._atoms[new := next(self._unused_numbers)] = term
            return new

        proved = self._direct.reasons
        return NegatedMatrix(self._formula.matrix, self._matrix, self._literals, number, proved)

    def gates_used_by(self, proof: Refutation) -> set[int]:
        """Return the gates whose definitions the solver's proof or a direct clause needs."""
        origins = self._origins
        used = {origins[index].variable for index in proof.core if index < len(origins)}
        return used | self._direct.gates_used

    def PROVE(self, proof: Refutation, kept: Set[int], unfolded: Set[int]) -> Theorem:
        """Replay the solver's proof under the definitions that are `kept`, and then take step 4."""
        with phase(Phase.STATE_DEFINITIONS):
            definitions = Definitions(self._formula.term, dict(self._terms(kept, unfolded)))
        literals, direct = self._literals, self._direct
        gate_proofs = GateClauses(literals)

        def DEFINITION(v: int) -> Theorem:
            return definitions[atom] if isinstance(atom := literals[v], Var) else REFL(atom)

        def lemmas(indices: list[int]) -> list[Theorem]:
            """Prove direct clauses from their definitions, and those from the hypotheses."""
            instances = [direct.INSTANCE(index, literals) for index in indices]
            return [*instances, *map(DEFINITION, direct.defined(indices))]

        of_matrix = (
            partial(self._negated.PREMISE, lemmas=lemmas) if self._negated else self._assumed()
        )

        def PREMISE(index: int) -> Theorem:
            """Prove one of the `clauses`, from a definition or from the matrix or its negation."""
            if index >= len(self._origins):
                return of_matrix(index - len(self._origins))
            v, first_clause = self._origins[index]
            return gate_proofs.GATE_CLAUSE(v, self.gates[v], index - first_clause, DEFINITION(v))

        contradiction = replayed(proof, self.clauses, literals, PREMISE)
        if self._verdict:
            return definitions.PROVE(CCONTR(self._formula.matrix, contradiction))
        return definitions.REFUTE(contradiction)

    def _assumed(self) -> Callable[[int], Theorem]:
        """Return a rule that proves a clause of φ from φ, given its index."""
        conjuncts = Conjuncts(ASSUME(self._formula.matrix), len(self._matrix))
        return lambda index: CLAUSE(conjuncts[index], len(self._matrix[index]))

    def _terms(self, kept: Set[int], unfolded: Set[int]) -> Iterator[tuple[Var, Term]]:
        """Yield x and t of each hypothesis `x ⇔ t`. An `unfolded` extension just stands for t."""
        read = {abs(literal) for v in kept for literal in self.gates[v].operands}
        for v in sorted(read.union(kept)):
            if v not in self._atoms and v in unfolded:
                self._atoms[v] = gate_term(self.gates[v], self._literals)
            elif v not in self._atoms:
                self._atoms[v] = self._formula.fresh(f"v{self._variables[v - 1]}")
            if v in kept and isinstance(atom := self._atoms[v], Var):
                yield atom, gate_term(self.gates[v], self._literals)
