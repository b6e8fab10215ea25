"""The propositional problem that a strategy poses, as definitions for the kernel and as clauses."""

from typing import cast

from derived.rules.connectives import Conjuncts
from derived.rules.elimination import FLAT, Definitions
from derived.rules.resolution import CLAUSE
from derived.syntax.builders import Literals
from kernel import ASSUME, Term, Theorem, Var
from qbf.calculi.skolem.negated_matrix import NegatedMatrix
from qbf.certificates.strategy import Strategy
from qbf.formulas.formula import Formula
from sat_replay.clausify.gates import GateClauses, gate_clauses, gate_term
from sat_replay.gate import And, Gate, Ite
from sat_replay.matrix import Clause


class StrategyQuery:
    """`clauses` are unsatisfiable if the strategy, which must be normalised, wins.

    They are those of the definitions, then the denial of the matrix (Skolem) or the matrix
    (Herbrand). Variables are numbered afresh in the order of their definitions, so that the file's
    own numbers do not matter to the solver.
    """

    def __init__(self, formula: Formula, strategy: Strategy) -> None:
        atoms: list[Term] = []
        self._atoms = atoms
        self.literals = Literals(lambda number: atoms[number - 1])
        self.numbers: dict[int, int] = {}
        """The solver's literal for each of the formula's and the strategy's."""
        self.clauses: list[Clause] = []
        self._origins: list[tuple[int, Gate, int]] = []  # variable, gate, index of its first clause
        self._terms: dict[Var, Term] = {}
        self._gates = GateClauses(self.literals)
        self._define_all(formula, strategy)
        self.definitions = Definitions(formula.term, self._terms)
        matrix = [self._renumbered(clause) for clause in formula.clauses]
        if strategy.verdict:
            denial = NegatedMatrix(formula.matrix, matrix, self.literals, self._number)
            self.clauses += denial.clauses
            self._of_matrix = denial.PREMISE
        else:
            conjuncts = Conjuncts(ASSUME(formula.matrix), len(matrix))
            self.clauses += matrix
            self._of_matrix = lambda index: CLAUSE(conjuncts[index], len(matrix[index]))

    def _define_all(self, formula: Formula, strategy: Strategy) -> None:
        # A small problem keeps every definition, and reads as in the paper. A large one drops
        # those that only rename: `v ⇔ literal`, and `x ⇔ v` where x can be the gate's name.
        terse = len(strategy.gates) + len(strategy.witnesses) > FLAT
        pending = iter(strategy.gates.items())
        for v in formula.level:
            if v not in strategy.witnesses:
                self._name(v, self._number(formula.variable(v)))
                continue
            witness = strategy.witnesses[v]
            while witness not in self.numbers:
                extension, gate = next(pending)
                if terse and len(gate.operands) == 1:
                    self._name(extension, self.numbers[gate.operands[0]])
                elif terse and extension == witness:
                    self._name(extension, self._define(formula.variable(v), gate))
                    self._name(v, self.numbers[extension])
                else:
                    self._name(extension, self._define(formula.fresh(f"v{extension}"), gate))
            if v not in self.numbers:
                self._name(v, self._define(formula.variable(v), And((witness,))))

    def _define(self, variable: Var, gate: Gate) -> int:
        operands = self._renumbered(gate.operands)
        gate = Ite(*operands) if isinstance(gate, Ite) else And(operands)
        number = self._number(variable)
        self._terms[variable] = gate_term(gate, self.literals)
        clauses = gate_clauses(number, gate)
        self._origins += [(number, gate, len(self.clauses))] * len(clauses)
        self.clauses += clauses
        return number

    def _number(self, atom: Term) -> int:
        self._atoms.append(atom)
        return len(self._atoms)

    def _name(self, theirs: int, ours: int) -> None:
        self.numbers[theirs], self.numbers[-theirs] = ours, -ours

    def _renumbered(self, literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(self.numbers.__getitem__, literals))

    def PREMISE(self, index: int) -> Theorem:
        """`clauses[index]` in sequent form."""
        if index >= len(self._origins):
            return self._of_matrix(index - len(self._origins))
        v, gate, first = self._origins[index]
        definition = self.definitions[cast(Var, self.literals[v])]
        return self._gates.GATE_CLAUSE(v, gate, index - first, definition)
