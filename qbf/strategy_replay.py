"""From Skolem or Herbrand functions to a theorem: Section 4 of Kumar and Weber.

Each gate and each witness becomes a definition. The SAT solver shows that under those the matrix
is true (Skolem) or false (Herbrand), and hypothesis elimination does the rest.
"""

from typing import cast

from derived.connectives import Conjuncts
from derived.elimination import Definitions
from derived.errors import CertificateError, SolverError
from derived.progress import phase
from derived.resolution import CLAUSE, Literals
from kernel import ASSUME, CCONTR, Term, Theorem, Var
from qbf.formula import Formula
from qbf.gate_clauses import GateClauses, gate_clauses, gate_term
from qbf.matrix_denial import MatrixDenial
from qbf.strategy import And, Gate, Ite, Strategy
from sat_replay.search import refute


def replay_strategy(formula: Formula, strategy: Strategy) -> Theorem:
    """`⊢ ψ` from Skolem functions, or `⊢ ¬ψ` from Herbrand functions."""
    with phase("check dependencies"):
        strategy = strategy.resolved(formula)
    with phase("state definitions"):
        query = _Query(formula, strategy)
    answer = refute(query.clauses, query.literals, query.PREMISE, OPTIONS)
    if not isinstance(answer, Theorem):
        model = {v: number in answer for v, number in query.numbers.items() if v in formula.level}
        raise CertificateError(_explain(formula, strategy, model))
    if strategy.verdict:
        return query.definitions.PROVE(CCONTR(formula.matrix, answer))
    return query.definitions.REFUTE(answer)


OPTIONS: dict[str, int] = {}


class _Query:
    """The clauses for the SAT solver: those of the definitions, then the matrix or its denial.

    Variables are numbered afresh in the order of their definitions, so that neither large numbers
    nor the order of the file's own matter to the solver.
    """

    def __init__(self, formula: Formula, strategy: Strategy) -> None:
        self.numbers: dict[int, int] = {}
        self.atoms: list[Term] = []
        self.literals = Literals(lambda number, atoms=self.atoms: atoms[number - 1])
        self.clauses: list[tuple[int, ...]] = []
        self._origins: list[tuple[int, Gate, int]] = []
        self._prover = GateClauses(self.literals)
        terms: dict[Var, Term] = {}
        pending = iter(strategy.gates.items())

        def define(v: int, variable: Var, gate: Gate) -> None:
            operands = self._renumbered(gate.operands)
            gate = Ite(*operands) if isinstance(gate, Ite) else And(operands)
            number = self._add(v, variable)
            terms[variable] = gate_term(gate, self.literals)
            for index, clause in enumerate(gate_clauses(number, gate)):
                self._origins.append((number, gate, len(self.clauses) - index))
                self.clauses.append(clause)

        for v in formula.level:
            if v not in strategy.witnesses:
                self._add(v, formula.variable(v))
                continue
            witness = strategy.witnesses[v]
            while abs(witness) not in self.numbers:
                extension, gate = next(pending)
                define(extension, formula.fresh(f"v{extension}"), gate)
            define(v, formula.variable(v), And((witness,)))
        self.definitions = Definitions(formula.term, terms)
        matrix = [self._renumbered(clause) for clause in formula.clauses]
        if strategy.verdict:
            denial = MatrixDenial(formula.matrix, matrix, self.literals, self.atoms)
            self.clauses += denial.clauses
            self._of_matrix = denial.PREMISE
        else:
            conjuncts = Conjuncts(ASSUME(formula.matrix), len(matrix))
            self.clauses += matrix
            self._of_matrix = lambda index: CLAUSE(conjuncts[index], len(matrix[index]))

    def _add(self, v: int, variable: Var) -> int:
        self.atoms.append(variable)
        number = self.numbers[v] = len(self.atoms)
        self.numbers[-v] = -number
        return number

    def _renumbered(self, literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(self.numbers.__getitem__, literals))

    def PREMISE(self, index: int) -> Theorem:
        if index >= len(self._origins):
            return self._of_matrix(index - len(self._origins))
        v, gate, first = self._origins[index]
        definition = self.definitions[cast(Var, self.literals[v])]
        return self._prover.GATE_CLAUSE(v, gate, index - first, definition)


def _explain(formula: Formula, strategy: Strategy, model: dict[int, bool]) -> str:
    """Say how the opponent beats the strategy."""
    moves = {v: value for v, value in model.items() if v not in strategy.witnesses}
    values = moves | strategy.evaluate(formula, moves)
    assignment = " ".join(str(v if value else -v) for v, value in moves.items())
    opponent = "universals" if strategy.verdict else "existentials"
    where = f"where the {opponent} are {assignment}" if moves else "under the witnesses"
    if not strategy.verdict:
        return f"the Herbrand functions are wrong: every clause is true {where}"
    for number, clause in enumerate(formula.clauses, 1):
        if not any(values[abs(literal)] == (literal > 0) for literal in clause):
            text = " ".join(map(str, (*clause, 0)))
            return f"the model is wrong: clause {number} ({text}) is false {where}"
    raise SolverError("the SAT solver's counterexample to the model is none")
