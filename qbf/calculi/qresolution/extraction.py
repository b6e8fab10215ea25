"""Strategy extraction: the Skolem functions in a proof by cubes, the Herbrand ones in a refutation.

This is the algorithm of [BJ11]. `decision_lists` finds the functions, and here they become gates.
"""

from collections import defaultdict

from derived.host.phases import Phase
from derived.host.progress import phase
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.decision_lists import DecisionList, decision_lists, grouped_conditions
from qbf.calculi.qresolution.derivation import Derivation
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.strategies.circuit import Circuit
from sat_replay.trusted.formula import Formula


def extracted(formula: Formula, proof: ResolutionProof, all_steps: bool = False) -> Strategy:
    return _Extraction(formula, check_proof(formula, proof, all_steps)).strategy()


class _Extraction:
    """Works from the outermost block in, so that constants found there simplify the rest."""

    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._circuit = circuit = Circuit(max(formula.level, default=0) + 1)
        self._verdict = verdict = derivation.verdict
        self._lists = decision_lists(derivation)
        self._groups = grouped_conditions(formula, derivation, self._lists)
        self._levels: dict[int, list[int]] = defaultdict(list)
        for move, merge in derivation.merges.items():
            self._levels[formula.level[merge.variable]].append(move)
        self._witnesses = {
            v: circuit.true for v in formula.level if (v in formula.universals) != verdict
        }
        self._merges = derivation.merges
        self._phases: dict[int, int] = {}
        self._gates: dict[tuple[int, ...], int] = {}  # by group

    def strategy(self) -> Strategy:
        with phase(Phase.EXTRACT_STRATEGY) as progress:
            for level, moves in progress.over(self._lists.items()):
                self._define_merged(level, moves)
                self._define(moves)
            return self._circuit.strategy(self._verdict, self._witnesses)

    def _define_merged(self, level: int, moves: DecisionList) -> None:
        circuit = self._circuit

        def phase_of(move: int) -> int:
            return self._phases.get(move) or (circuit.true if move > 0 else circuit.false)

        for move in self._levels[level]:
            _, pivot, then, otherwise = self._merges[move]
            self._phases[move] = circuit.ite(
                self._value(pivot), phase_of(then), phase_of(otherwise)
            )
        for variable, cases in moves.merged.items():
            value = phase_of(cases[-1][1])
            for line, move in reversed(cases[:-1]):
                value = circuit.ite(self._condition(line), phase_of(move), value)
            self._witnesses[variable] = value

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
        if literal in self._merges:
            phase = self._phases.get(literal, self._circuit.true)
            return self._circuit.ite(self._value(self._merges[literal].variable), phase, -phase)
        value = self._witnesses.get(abs(literal), abs(literal))
        return value if literal > 0 else -value
