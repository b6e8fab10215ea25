"""Strategy extraction: the Skolem functions in a proof by cubes, the Herbrand ones in a refutation.

This is the algorithm of Balabanov and Jiang, "Resolution Proofs and Skolem Functions in QBF
Evaluation and Applications" (CAV 2011). `qresolution.decision_lists` finds the functions, and here
they become a circuit.
"""

from derived.progress import collector_paused, phase
from qbf.certificate import CertificateLike, as_certificate
from qbf.circuit import Circuit
from qbf.formula import Formula
from qbf.objects import FormulaLike
from qbf.problem import as_problem
from qbf.qresolution.checking import check_proof
from qbf.qresolution.decision_lists import DecisionList, decision_lists, grouped_conditions
from qbf.qresolution.derivation import Derivation
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import And, Countermodel, Strategy
from sat_replay.traces.record import Model


@collector_paused()
def extract_strategy(qbf: FormulaLike, cert: CertificateLike) -> Strategy:
    """The winner's functions, from a certificate of any kind.

    A proof's steps are checked, but not by the kernel: pass the result to `prove_valid` or
    `prove_invalid` for a theorem.

    >>> from qbf import Block, Formula
    >>> from qbf.resolution_proof import ResolutionProof, Step
    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> strategy = extract_strategy(formula, ResolutionProof(False, {3: Step((), (1, 2))}, 3))
    >>> strategy.evaluate(formula, {1: True}), strategy.evaluate(formula, {1: False})
    ({2: True}, {2: False})
    """
    problem = as_problem(qbf)
    formula = problem.formula
    match as_certificate(cert, problem):
        case Strategy() as strategy:
            return strategy
        case ResolutionProof() as proof:
            return _Extraction(formula, check_proof(formula, proof)).strategy()
        case Model(literals) | Countermodel(literals) as constants:
            true = max(formula.level, default=0) + 1
            player = [v for v in formula.level if (v in formula.universals) != constants.verdict]
            values = {v: true if v in literals else -true for v in player}
            return Strategy(constants.verdict, {true: And(())}, values)
        case _:  # the matrix is false whatever the universals are
            return Strategy(False, {}, {})


class _Extraction:
    """Works from the outermost block in, so that constants found there simplify the rest."""

    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._circuit = circuit = Circuit(max(formula.level, default=0) + 1)
        self._verdict = verdict = derivation.verdict
        self._lists = decision_lists(derivation)
        self._groups = grouped_conditions(formula, derivation, self._lists)
        self._witnesses = {
            v: circuit.true for v in formula.level if (v in formula.universals) != verdict
        }
        self._gates: dict[tuple[int, ...], int] = {}  # by group

    def strategy(self) -> Strategy:
        with phase("extract strategy") as progress:
            for moves in progress.over(self._lists.values()):
                self._define(moves)
            return self._circuit.strategy(self._verdict, self._witnesses)

    def _define(self, moves: DecisionList) -> None:
        circuit, fired = self._circuit, [self._circuit.false]
        for stage in moves.stages[:-1]:
            fired.append(circuit.any([fired[-1], *map(self._condition, stage)]))
        for variable, turns in moves.turns.items():
            keeps = circuit.true  # whether the variable keeps the value that it has by then
            for turn in reversed(turns):
                keeps = circuit.any([fired[turn + 1], -keeps])
            self._witnesses[variable] = keeps if moves.first[variable] > 0 else -keeps

    def _condition(self, line: int) -> int:
        for group in self._groups[line]:
            if group not in self._gates:
                self._gates[group] = self._circuit.all(map(self._value, group))
        return self._circuit.all(map(self._gates.__getitem__, self._groups[line]))

    def _value(self, literal: int) -> int:
        value = self._witnesses.get(abs(literal), abs(literal))
        return value if literal > 0 else -value
