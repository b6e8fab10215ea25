"""Strategy extraction: the Skolem functions in a proof by cubes, the Herbrand ones in a refutation.

This is the algorithm of [BJ11]. `decision_lists` finds the functions, and here they become gates.
"""

from collections import defaultdict

from derived.host.phases import Phase
from derived.host.progress import phase
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.decision_lists import DecisionList, decision_lists
from qbf.calculi.qresolution.derivation import Derivation, Reduction
from qbf.calculi.qresolution.groups import Grouper
from qbf.calculi.qresolution.tables import Tables
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from sat_replay.trusted.formula import Formula


def extracted(formula: Formula, proof: ResolutionProof, all_steps: bool = False) -> Strategy:
    """Check a proof, without the kernel, and return the winner's functions."""
    return _Extraction(formula, check_proof(formula, proof, all_steps)).strategy()


class _Extraction:
    """Builds the circuit from the outermost block in, so that constants there simplify the rest."""

    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._circuit = circuit = StrategyBuilder(max(formula.level, default=0) + 1)
        self._verdict = verdict = derivation.verdict
        self._lists = decision_lists(derivation)
        tables = Tables(formula)
        self._grouper = tables.version(Grouper)(formula, derivation, tables)
        self._merges = derivation.merges
        self._merged_at: dict[int, list[int]] = defaultdict(list)  # the merged moves, by level
        for move, merge in derivation.merges.items():
            self._merged_at[formula.level[merge.variable]].append(move)
        # These three hold literals of the circuit.
        self._witnesses = {
            v: circuit.true for v in formula.level if (v in formula.universals) != verdict
        }
        self._phases: dict[int, int] = {}  # by merged move
        self._conjunctions: dict[int, int] = {}  # by group

    def strategy(self) -> Strategy:
        with phase(Phase.EXTRACT_STRATEGY) as progress:
            for level, decisions in progress.over(self._lists.items()):
                self._define_merged(level, decisions)
                self._define(decisions)
            return self._circuit.strategy(self._verdict, self._witnesses)

    def _define_merged(self, level: int, decisions: DecisionList) -> None:
        """Build a block's phases, and the functions of those variables that are ever merged."""
        circuit = self._circuit

        def phase_of(move: int) -> int:
            return self._phases.get(move) or (circuit.true if move > 0 else circuit.false)

        for move in self._merged_at[level]:
            _, pivot, then, otherwise = self._merges[move]
            self._phases[move] = circuit.ite(
                self._truth(pivot), phase_of(then), phase_of(otherwise)
            )
        for variable, (*cases, (_, default)) in decisions.merged.items():
            value = phase_of(default)
            for reduction, move in reversed(cases):
                value = circuit.ite(self._condition(reduction), phase_of(move), value)
            self._witnesses[variable] = value

    def _define(self, decisions: DecisionList) -> None:
        """Build the functions of a block's other variables."""
        circuit = self._circuit
        fired = [
            circuit.false
        ]  # at s + 1: whether a condition of stage s or an earlier one is true
        for stage in decisions.stages[:-1]:
            fired.append(circuit.any([fired[-1], *map(self._condition, stage)]))
        for variable, turns in decisions.turns.items():
            keeps = circuit.true  # whether the variable keeps the value that it has by then
            for turn in reversed(turns):
                keeps = circuit.any([fired[turn + 1], -keeps])
            self._witnesses[variable] = keeps if decisions.first[variable] > 0 else -keeps

    def _condition(self, reduction: Reduction) -> int:
        """Return the gate for a reduction's condition."""
        groups = self._grouper.groups(reduction.condition)
        for group in groups:
            if group not in self._conjunctions:
                moves = self._grouper.members[group]
                self._conjunctions[group] = self._circuit.all(map(self._truth, moves))
        return self._circuit.all(map(self._conjunctions.__getitem__, groups))

    def _truth(self, move: int) -> int:
        """Return the gate that says whether a move is made."""
        if move in self._merges:
            phase = self._phases.get(move, self._circuit.true)
            return self._circuit.ite(self._truth(self._merges[move].variable), phase, -phase)
        value = self._witnesses.get(abs(move), abs(move))
        return value if move > 0 else -value
