"""Ways to state fewer definitions than the paper's algorithm does, for large strategies."""

from collections import Counter
from collections.abc import Mapping, Set
from itertools import count

from sat_replay.circuits.gate import And, Gate
from sat_replay.trusted.formula import Formula

Variables = dict[int, Gate | None]
"""The paper's map V: each variable's definition, and None for the opponent's variables.

A variable comes after those that it reads, so this order stands in for the paper's map D.
"""


def without_renamings(formula: Formula, variables: Variables) -> tuple[Variables, dict[int, int]]:
    """Return fewer variables, and the literal that stands for each extension that has gone.

    An extension with `v ⇔ literal` is that literal. Where `x ⇔ v` comes right after `v ⇔ t`, x
    takes over the definition. Where `x ⇔ ¬v` does, the readers of v read ¬x, and t gets a new
    number that only x reads.

    >>> formula = Formula([Block(True, [1]), Block(False, [2])], [])
    >>> without_renamings(formula, {1: None, 3: And((-1,)), 4: And((1, 3)), 2: And((4,))})
    ({1: None, 2: And(operands=(1, 3))}, {3: -1, 4: 2})
    """
    kept: Variables = {}
    aliases: dict[int, int] = {}
    unused_numbers = count(max(variables, default=0) + 1)
    extension = None  # the previous variable, if its definition can be taken over
    for v, gate in variables.items():
        if gate is None or len(gate.operands) != 1:
            kept[v] = gate
        elif v not in formula.level:
            (aliases[v],) = gate.operands
        elif gate.operands[0] == extension:
            kept[v], aliases[extension] = kept.pop(extension), v
        elif -gate.operands[0] == extension:
            body = next(unused_numbers)
            kept[body], kept[v], aliases[extension] = kept.pop(extension), And((-body,)), -v
        else:
            kept[v] = gate
        extension = v if gate and len(gate.operands) > 1 and v not in formula.level else None
    return kept, aliases


def nameless(gates: Mapping[int, Gate], among: Set[int]) -> set[int]:
    """Return the gates that need no name: constants, and those that only one other gate reads."""
    readers = Counter([abs(literal) for v in among for literal in gates[v].operands])
    return {v for v in among if readers[v] == 1 or not gates[v].operands}
