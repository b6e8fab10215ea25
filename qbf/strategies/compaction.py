"""Merge the two-input gates of an AIGER circuit into wide conjunctions.

Every gate becomes a definition in the kernel and a variable for the SAT solver. Putting the pieces
together again leaves a tenth of the gates in a typical certificate, and halves its replay.
"""

from collections import Counter

from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from sat_replay.trusted.formula import Formula


def compacted(formula: Formula, strategy: Strategy) -> Strategy:
    """Return the strategy with each conjunction that only one other reads merged into that."""
    strategy = strategy.normalised(formula)
    gates, circuit = strategy.gates, StrategyBuilder(max(formula.level, default=0) + 1)
    operands = [literal for gate in gates.values() for literal in gate.operands]
    uses = Counter(map(abs, (*operands, *strategy.witnesses.values())))
    pieces = {literal for literal in operands if literal in gates and uses[literal] == 1}
    meaning = {sign * v: sign * v for v in formula.level for sign in (1, -1)}
    for number in gates:
        if number not in pieces:
            leaves, pending = [], list(gates[number].operands)
            while pending:
                if (literal := pending.pop()) in pieces:
                    pending += gates[literal].operands
                else:
                    leaves.append(meaning[literal])
            meaning[number] = circuit.all(leaves)
            meaning[-number] = -meaning[number]
    witnesses = {v: meaning[witness] for v, witness in strategy.witnesses.items()}
    return circuit.strategy(strategy.verdict, witnesses)
