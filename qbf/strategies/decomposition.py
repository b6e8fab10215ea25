"""Find a short formula for a function of few variables, from its truth table.

Shannon's expansion is tried on each variable, and the formula with the fewest literals is taken.
Where one cofactor implies the other, they are joined by ∧ and ∨, and the larger may be any function
that agrees with it wherever the smaller is false.
"""

from functools import cache
from typing import NamedTuple

from derived.ordering import in_postorder
from qbf.certificates.strategy import Strategy
from qbf.strategies.builder import StrategyBuilder
from sat_replay.circuits.simulation import columns, truth_tables
from sat_replay.trusted.formula import Formula

_INPUTS = 6
_TRUE = (1 << (1 << _INPUTS)) - 1
_COLUMNS = columns(_INPUTS)
_FUNCTIONS = 300  # the most to rebuild, since each takes up to some hundredths of a second


class _Tree(NamedTuple):
    """A formula with its size and truth table: a literal, a constant, or an `if` of three parts."""

    size: int
    table: int
    parts: tuple["_Tree", ...] = ()


_TOP, _BOTTOM = _Tree(0, _TRUE), _Tree(0, 0)


def decomposed(formula: Formula, strategy: Strategy) -> Strategy:
    """Return the normalised strategy, with a short formula for each function of few inputs."""
    circuit = StrategyBuilder.for_formula(formula)
    images = circuit.copy_all(strategy.gates)
    support: dict[int, frozenset[int] | None] = {v: frozenset([v]) for v in formula.level}
    for number, gate in strategy.gates.items():
        support[number] = _union([support[abs(a)] for a in gate.operands])
    outputs = dict.fromkeys(map(abs, strategy.witnesses.values()))
    for output in [n for n in outputs if n in strategy.gates and support[n]][:_FUNCTIONS]:
        inputs = sorted(support[output] or (), key=lambda v: (formula.level[v], v))
        table = _table(strategy, output, inputs)
        images.assign(output, _built(_shortest(table, table), inputs, circuit))
    _shortest.cache_clear()
    return circuit.strategy(strategy.verdict, {v: images[w] for v, w in strategy.witnesses.items()})


def _union(supports: list[frozenset[int] | None]) -> frozenset[int] | None:
    """Return the union of the sets of inputs. None stands for a set that is too large."""
    union = frozenset[int]().union(*filter(None, supports))
    return None if None in supports or len(union) > _INPUTS else union


def _table(strategy: Strategy, output: int, inputs: list[int]) -> int:
    """Return the truth table of a gate, padded to one over `_INPUTS` variables."""
    gates = strategy.gates
    cone = in_postorder([output], lambda n: [abs(a) for a in gates[n].operands if abs(a) in gates])
    table = truth_tables({n: gates[n] for n in cone}, inputs)[output]
    return table * (_TRUE // ((1 << (1 << len(inputs))) - 1))  # the same for any further input


def _cofactors(table: int, index: int) -> tuple[int, int]:
    """Return the tables of the function where input `index` is true, and where it is false."""
    high, low, shift = table & _COLUMNS[index], table & ~_COLUMNS[index], 1 << index
    return high | high >> shift, low | low << shift


@cache
def _shortest(least: int, most: int) -> _Tree:
    """Return the shortest formula found that is true where `least` is, and only where `most` is."""
    if not least or most == _TRUE:
        return _TOP if least else _BOTTOM
    found = []
    for index, column in enumerate(_COLUMNS):
        high, low = zip(_cofactors(least, index), _cofactors(most, index), strict=True)
        if high != low:
            found += _expansions(_Tree(1, column), high, low)
            found += _expansions(_Tree(1, _TRUE ^ column), low, high)
    return min(found, key=lambda tree: tree.size)


def _expansions(literal: _Tree, high: tuple[int, int], low: tuple[int, int]) -> list[_Tree]:
    """Return formulas that split on the literal, within bounds for its `high` and `low` case."""
    then, otherwise = _shortest(*high), _shortest(*low)
    found = [_ite(literal, then, otherwise)]
    if not otherwise.table & ~high[1]:
        rest = _shortest(high[0] & ~otherwise.table, high[1])
        found.append(
            _ite(_ite(literal, rest, _BOTTOM), _TOP, otherwise) if rest.table else otherwise
        )
    if not low[0] & ~then.table:
        rest = _shortest(low[0], low[1] | _TRUE ^ then.table)
        found.append(_ite(_ite(literal, _TOP, rest), then, _BOTTOM))
    return found


def _ite(condition: _Tree, then: _Tree, otherwise: _Tree) -> _Tree:
    table = condition.table & then.table | ~condition.table & otherwise.table
    if then.table == _TRUE ^ otherwise.table:  # an equivalence, in which `then` is written once
        size = condition.size + then.size
    else:
        size = condition.size * (2 if then.size and otherwise.size else 1) + then.size
        size += otherwise.size
    return _Tree(size, table, (condition, then, otherwise))


def _built(tree: _Tree, inputs: list[int], circuit: StrategyBuilder) -> int:
    """Add the formula to the circuit, and return its literal."""
    if not tree.parts:
        literals = dict(zip(_COLUMNS, inputs, strict=False)) | {_TRUE: circuit.true}
        return literals.get(tree.table) or -literals[_TRUE ^ tree.table]
    condition, then, otherwise = (_built(part, inputs, circuit) for part in tree.parts)
    opposite = tree.parts[1].table == _TRUE ^ tree.parts[2].table
    return circuit.ite(condition, then, -then if opposite else otherwise)
