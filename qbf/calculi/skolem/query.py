"""The propositional problem that a strategy poses, as definitions for the kernel and as clauses."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import cast

from derived.rules.connectives import Conjuncts
from derived.rules.elimination import FLAT, Definitions
from derived.rules.resolution import CLAUSE
from derived.syntax.builders import Literals
from kernel import ASSUME, REFL, Term, Theorem, Var
from qbf.calculi.skolem.negated_matrix import NegatedMatrix
from qbf.certificates.strategy import Strategy
from qbf.formulas.formula import Formula
from sat_replay.clausify.gates import GateClauses, gate_clauses, gate_term
from sat_replay.gate import And, Gate, Ite
from sat_replay.matrix import Clause
from sat_replay.proof.packed import InputClause
from sat_replay.proof.record import Deletion, Lemma


class StrategyQuery:
    """`clauses` are unsatisfiable if the strategy, which must be normalised, wins.

    They are those of the definitions, then the denial of the matrix (Skolem) or the matrix
    (Herbrand). Variables are numbered afresh in the order of their definitions, so that the file's
    own numbers do not matter to the solver.
    """

    def __init__(self, formula: Formula, strategy: Strategy) -> None:
        self._formula = formula
        self._atoms: list[Term | int] = []  # an extension's number stands in until it has a term
        atoms = cast(list[Term], self._atoms)
        self.literals = Literals(lambda number: atoms[number - 1])
        self.numbers: dict[int, int] = {}
        """The solver's literal for each of the formula's and the strategy's."""
        self.clauses: list[Clause] = []
        self._origins: list[tuple[int, Gate, int]] = []  # variable, gate, index of its first clause
        self._gates = GateClauses(self.literals)
        # A small problem keeps every definition, and reads as in the paper.
        self._terse = len(strategy.gates) + len(strategy.witnesses) > FLAT
        self._define_all(strategy)
        matrix = [self._renumbered(clause) for clause in formula.clauses]
        self._selectors: Iterable[int] = ()
        if strategy.verdict:
            negated = NegatedMatrix(formula.matrix, matrix, self.literals, self._number)
            self.clauses += negated.clauses
            self._of_matrix, self._selectors = negated.PREMISE, negated.selectors.values()
        else:
            conjuncts = Conjuncts(ASSUME(formula.matrix), len(matrix))
            self.clauses += matrix
            self._of_matrix = lambda index: CLAUSE(conjuncts[index], len(matrix[index]))

    def _define_all(self, strategy: Strategy) -> None:
        """A large problem drops what only renames: `v ⇔ literal`, and `x ⇔ v` for a gate v."""
        formula, pending = self._formula, iter(strategy.gates.items())
        for v in formula.level:
            if v not in strategy.witnesses:
                self._name(v, self._number(formula.variable(v)))
                continue
            witness = strategy.witnesses[v]
            while witness not in self.numbers:
                extension, gate = next(pending)
                names_it = self._terse and extension == witness and len(gate.operands) != 1
                self._extend(extension, gate, formula.variable(v) if names_it else extension)
                if names_it:
                    self._name(v, self.numbers[extension])
            if v not in self.numbers:
                self._name(v, self._define(formula.variable(v), And((witness,))))
        for extension, gate in pending:
            self._extend(extension, gate, extension)

    def _extend(self, extension: int, gate: Gate, atom: Var | int) -> None:
        renames = self._terse and len(gate.operands) == 1
        self._name(
            extension, self.numbers[gate.operands[0]] if renames else self._define(atom, gate)
        )

    def _define(self, atom: Var | int, gate: Gate) -> int:
        operands = self._renumbered(gate.operands)
        gate = Ite(*operands) if isinstance(gate, Ite) else And(operands)
        number = self._number(atom)
        clauses = gate_clauses(number, gate)
        self._origins += [(number, gate, len(self.clauses))] * len(clauses)
        self.clauses += clauses
        return number

    def completed(
        self, steps: Iterable[Lemma | Deletion | InputClause]
    ) -> Iterator[Lemma | Deletion | InputClause]:
        """A proof of the matrix or ⊥, in the strategy's numbers, as a refutation of `clauses`."""
        for step in steps:
            yield step._replace(literals=tuple(dict.fromkeys(self._renumbered(step.literals))))
        for selector in self._selectors:
            yield Lemma(0, (selector,))
        yield Lemma(0, ())

    def state(self, core: Iterable[int]) -> Definitions:
        """Make the definitions, once it is known which clauses the SAT proof uses.

        In a large problem a gate that the proof does not use needs no definition. Nor does one that
        is read once: its number stands for its term, within that of its reader.
        """
        origins = self._origins
        used = (
            [origins[index] for index in core if index < len(origins)] if self._terse else origins
        )
        gates = {number: gate for number, gate, _ in used}
        readers = Counter([abs(a) for gate in gates.values() for a in gate.operands])
        terms: dict[Var, Term] = {}
        for number in sorted({*gates, *readers}):
            atom, gate = self._atoms[number - 1], gates.get(number)
            if isinstance(atom, int):
                inlined = gate and self._terse and readers[number] == 1
                atom = (
                    gate_term(gate, self.literals)
                    if gate and inlined
                    else self._formula.fresh(f"v{atom}")
                )
                self._atoms[number - 1] = atom
            if gate is not None and isinstance(atom, Var):
                terms[atom] = gate_term(gate, self.literals)
        self._definitions = Definitions(self._formula.term, terms)
        return self._definitions

    def _number(self, atom: Term | int) -> int:
        self._atoms.append(atom)
        return len(self._atoms)

    def _name(self, theirs: int, ours: int) -> None:
        self.numbers[theirs], self.numbers[-theirs] = ours, -ours

    def _renumbered(self, literals: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(map(self.numbers.__getitem__, literals))

    def PREMISE(self, index: int) -> Theorem:
        """A clause that the SAT solver was given, proved from a definition or from the matrix."""
        if index >= len(self._origins):
            return self._of_matrix(index - len(self._origins))
        v, gate, first = self._origins[index]
        atom = self.literals[v]
        definition = self._definitions[atom] if isinstance(atom, Var) else REFL(atom)
        return self._gates.GATE_CLAUSE(v, gate, index - first, definition)
