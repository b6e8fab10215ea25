"""Recover a circuit from CNF: find the existentials that can be defined from other variables.

Every definition has one shape. If `l` is to be true whenever it may be, it equals the conjunction
of the clauses that contain `¬l`, without `¬l`. That loses nothing in two cases:

- the clauses leave `l` no other value, as in Tseitin's encoding;
- the rest of the formula only gains by `l`, as in Plaisted and Greenbaum's.
"""

import attrs

from qbf.solving.definitions.clauses import distinct, propagate_units
from qbf.solving.definitions.gate_extraction import GateExtraction
from qbf.solving.definitions.plaisted_greenbaum import PlaistedGreenbaumSearch, without_guards
from sat_replay.proof.record import ClauseSet
from sat_replay.trusted.formula import Formula


@attrs.frozen
class DefinedMatrix:
    """A matrix split into definitions and constraints, with the same winner as the formula."""

    definitions: dict[int, list[ClauseSet]]
    """For a literal, the clauses whose conjunction it is. They read only earlier definitions."""
    constraints: list[ClauseSet]


def find_definitions(formula: Formula, *, plaisted_greenbaum: bool = True) -> DefinedMatrix:
    """Split the matrix into definitions of existentials and constraints.

    >>> from sat_replay.trusted.formula import Block
    >>> prefix = [Block(True, [1, 2]), Block(False, [3])]
    >>> found = find_definitions(Formula(prefix, [[-3, 1], [-3, 2], [3, -1, -2], [1, 2, 3]]))
    >>> found.definitions, found.constraints
    ({3: [frozenset({1}), frozenset({2})]}, [frozenset({1, 2, 3})])
    """
    if not formula.universals:  # constants will do, and they are the cheapest to replay
        return DefinedMatrix({}, distinct(formula.clauses))
    units, clauses = propagate_units(formula)
    search = GateExtraction(formula, clauses)
    definitions: dict[int, list[ClauseSet]] = {unit: [] for unit in units}
    definitions |= search.definitions
    constraints = [clause for clause in clauses if clause not in search.explained]
    if plaisted_greenbaum:
        fixed = {abs(a) for gate in definitions.values() for clause in gate for a in clause}
        fixed.update(map(abs, definitions), formula.universals)
        if not formula.blocks[-1].universal:
            constraints = without_guards(constraints, set(formula.blocks[-1].variables) - fixed)
        more, constraints = PlaistedGreenbaumSearch(formula, constraints, fixed).run()
        definitions |= more
    return DefinedMatrix(definitions, constraints)
