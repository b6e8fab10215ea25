"""Draw a strategy's circuit: from the opponent's variables, through gates, to the player's."""

from collections.abc import Iterable, Sequence

from derived.trusted.errors import InputError
from derived.trusted.files import Source
from minilcf.views.drawing.boxes import Edge, Node
from minilcf.views.drawing.graph import Graph
from minilcf.views.inputs import read_inputs
from minilcf.views.tables.numbering import Numbering
from minilcf.views.tables.table import counted
from qbf.certificates.strategy import Strategy
from qbf.formats.table import Certificate
from qbf.trusted.reading import FormulaLike
from sat_replay.circuits.gate import And, Ite
from sat_replay.trusted.formula import Formula


def strategy_circuit(
    strategy: Certificate | Source, formula: FormulaLike | None = None, *, most: int = 40
) -> Graph:
    """Draw the circuit of a strategy, without checking it. Names come from `formula`.

    >>> strategy_circuit(Strategy(True, {4: And((1, -2))}, {3: -4}))
    [0] ∃x3 ← ¬[1]
    [1] and (v4) ← [2], ¬[3]
    [2] ∀x1
    [3] ∀x2
    """
    found, formula = read_inputs(strategy, formula)
    if not isinstance(found, Strategy):
        raise InputError(f"{found} is no strategy: extract_strategy makes one, given the formula")
    return circuit(found, formula, most)


def circuit(
    strategy: Strategy, formula: Formula | None, most: int, first: Iterable[int] = ()
) -> Graph:
    """Return a strategy's graph, with the functions of the variables in `first` drawn first."""
    numbering, gates, witnesses = Numbering(formula, strategy), strategy.gates, strategy.witnesses

    def node(number: int) -> Node:
        name = numbering.name(number)
        if number in gates:
            gate = gates[number]
            if isinstance(gate, Ite):
                return Node("if", name)
            return Node("and" if gate.operands else "⊤", name)
        if formula is not None and number in formula.level:
            universal = number in formula.universals
        else:
            universal = (number in witnesses) != strategy.verdict
        return Node("∀" + name, colour="orange") if universal else Node("∃" + name, colour="blue")

    def edges_into(number: int) -> list[Edge[int]]:
        if (gate := gates.get(number)) is None:
            read: Sequence[int] = [witnesses[number]] if number in witnesses else []
        else:
            read = gate.operands
        labels = ["if", "then", "else"] if isinstance(gate, Ite) else [""] * len(read)
        return [Edge(abs(a), label, negated=a < 0) for a, label in zip(read, labels, strict=True)]

    functions = counted(len(witnesses), f"{'Skolem' if strategy.verdict else 'Herbrand'} function")
    size = f"{functions} with {counted(len(gates), 'gate')}"
    caption = f"{size}. Values flow downwards, and a ring negates."
    constants_last = sorted(witnesses, key=lambda v: gates.get(abs(witnesses[v])) == And(()))
    roots = dict.fromkeys([*filter(witnesses.__contains__, first), *constants_last])
    return Graph(list(roots), node, edges_into, most, caption)
