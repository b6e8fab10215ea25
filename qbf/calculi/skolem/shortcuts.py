"""What a large strategy leaves out of the paper's algorithm. A small one reads as in the paper."""

from collections import Counter
from collections.abc import Mapping, Set

from qbf.calculi.skolem.query import Variables
from sat_replay.circuits.gate import Gate
from sat_replay.trusted.formula import Formula


def without_renamings(formula: Formula, variables: Variables) -> tuple[Variables, dict[int, int]]:
    """Fewer variables, and the literal for each extension that has gone.

    An extension with `v ⇔ literal` is that literal. And where `x ⇔ v` comes right after `v ⇔ t`,
    x takes over the definition.

    >>> formula = Formula([Block(True, [1]), Block(False, [2])], [])
    >>> without_renamings(formula, {1: None, 3: And((-1,)), 4: And((1, 3)), 2: And((4,))})
    ({1: None, 2: And(operands=(1, 3))}, {3: -1, 4: 2})
    """
    kept: Variables = {}
    aliases: dict[int, int] = {}
    previous = 0
    for v, gate in variables.items():
        if gate is None or len(gate.operands) != 1:
            kept[v] = gate
        elif v not in formula.level:
            (aliases[v],) = gate.operands
        elif gate.operands == (previous,) and previous in kept and previous not in formula.level:
            kept[v], aliases[previous] = kept.pop(previous), v
        else:
            kept[v] = gate
        previous = v
    return kept, aliases


def read_once(gates: Mapping[int, Gate], kept: Set[int]) -> set[int]:
    """Those of the kept gates that need no name, since only one other reads them."""
    readers = Counter([abs(literal) for v in kept for literal in gates[v].operands])
    return {v for v in kept if readers[v] == 1}
