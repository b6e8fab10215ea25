"""Make a strategy's circuit smaller without changing any of its functions."""

from functools import partial

from derived.host.limits import seconds_left
from derived.host.phases import Phase
from derived.host.processes.runner import isolated
from derived.host.progress import phase
from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from qbf.strategies.decomposition import decomposed
from qbf.strategies.diagrams import as_diagram
from sat_replay.circuits.gate import And
from sat_replay.trusted.formula import Formula

_SECONDS = 3.0
_FEW_GATES = 4  # so small a circuit is not worth the process that SAT sweeping takes


def simplified(formula: Formula, strategy: Strategy) -> Strategy:
    """Return the strategy with constants propagated and equal gates merged.

    The search for equal gates takes 3 s at most.

    >>> formula = Formula([Block(True, [1, 2]), Block(False, [3])], [])
    >>> gates = {4: And((1, 2)), 5: And((1, -2)), 6: And((-4, -5))}
    >>> simplified(formula, Strategy(True, gates, {3: -6})).witnesses
    {3: 1}
    """
    with phase(Phase.SIMPLIFY_STRATEGY):
        circuit = StrategyBuilder.for_formula(formula)
        witnesses = circuit.copy_witnesses(strategy.normalised(formula))
        strategy = as_diagram(formula, circuit.strategy(strategy.verdict, witnesses))
        if len(strategy.gates) > _FEW_GATES:
            from qbf.strategies.sweeping import swept

            seconds = min(_SECONDS, (seconds_left() or _SECONDS * 4) / 4)
            prefix = Formula(formula.blocks, ())
            strategy = isolated("SAT sweeping", partial(swept, prefix, strategy, seconds))
        return min(strategy, decomposed(formula, strategy), key=_size)


def _size(strategy: Strategy) -> int:
    """Count the AND gates of two operands that the strategy would have in AIGER."""
    return sum(
        max(len(gate.operands) - 1, 0) if isinstance(gate, And) else 3
        for gate in strategy.gates.values()
    )
