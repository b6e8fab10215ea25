"""Prove the clauses of the matrix that follow from a single definition, with no SAT solver.

Most clauses of an encoded circuit only say what one gate computes, and that gate is then the Skolem
function of its output. Up to the names of their variables these clauses are few, so each is one
INST of a lemma:

    p0 ⇔ p1 ∧ ¬p2 ⊢ ¬p0 ∨ ¬p2        gives        x7 ⇔ x3 ∧ ¬x5 ⊢ ¬x7 ∨ ¬x5
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache, partial
from typing import NamedTuple

from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from derived.trusted.builders import Literals
from kernel import INST, Term, Theorem, Var, disjunction, equals
from sat_replay.circuits.gate import Gate, renumbered
from sat_replay.circuits.gate_clauses import gate_term
from sat_replay.circuits.simulation import truth_tables
from sat_replay.trusted.clauses import Clause

_MOST = 8  # the variables and gates of a definition, and the literals of a clause
_LETTERS = tuple(Var(f"p{k}") for k in range(_MOST))
_SPARE_LETTERS = tuple(Var(f"q{k}") for k in range(_MOST))
_UNRELATED = 0

_Shape = tuple[tuple[int, Gate], ...]
"""A definition's gates, renumbered. The last is the whole definition, and has the number 1."""
_Pattern = tuple[int, ...]
"""A clause in the same numbers. A literal that the definition does not mention is `_UNRELATED`."""


class _Definition(NamedTuple):
    """The definition of the variable `wires[0]`. In its shape, k stands for `wires[k - 1]`."""

    shape: _Shape
    wires: tuple[int, ...]


class DirectClauses:
    """Finds and proves the clauses that follow from the definition of one of their variables.

    `gates` has the definitions, each after those that it reads. A gate that is `unfolded` counts as
    a part of the definition that reads it.

    >>> direct = DirectClauses([(-3, 1), (3, 2)], {3: And((1, 2))}, unfolded=set())
    >>> list(direct.reasons), direct.gates_used
    ([0], {3})
    >>> direct.INSTANCE(0, Literals(lambda n: [p, q, r][n - 1]))
    r ⇔ p ∧ q ⊢ ¬r ∨ p
    """

    def __init__(
        self, clauses: Sequence[Clause], gates: Mapping[int, Gate], unfolded: Set[int]
    ) -> None:
        self.reasons: dict[int, tuple[_Definition, _Pattern]] = {}
        """Why each such clause holds, by its index."""
        self.gates_used: set[int] = set()
        self._clauses = clauses
        definition_of = lru_cache(maxsize=4096)(partial(_definition, gates, unfolded))
        for index, clause in enumerate(clauses):
            if len(clause) > _MOST:
                continue
            for x in sorted(map(abs, clause), reverse=True):  # the innermost is the likeliest
                definition, numbers = definition_of(x)
                pattern = tuple([numbers.get(literal, _UNRELATED) for literal in clause])
                if definition and _implies(definition.shape, pattern):
                    self._note(index, definition, pattern)
                    break

    def _note(self, index: int, definition: _Definition, pattern: _Pattern) -> None:
        self.reasons[index] = definition, pattern
        if definition.wires[0] not in self.gates_used:
            self.gates_used.update([definition.wires[k - 1] for k, _ in definition.shape])

    def defined(self, indices: Iterable[int]) -> Iterable[int]:
        """Return the variables from whose definitions these clauses follow, each once."""
        return dict.fromkeys([self.reasons[index][0].wires[0] for index in indices])

    def INSTANCE(self, index: int, literals: Literals) -> Theorem:
        """Prove `x ⇔ t ⊢ C`, for the clause C with this index."""
        (shape, wires), pattern = self.reasons[index]
        term_of = literals.__getitem__
        terms = dict(zip(_LETTERS, map(term_of, wires), strict=False))
        if _UNRELATED in pattern:
            terms.update(zip(_SPARE_LETTERS, map(term_of, self._clauses[index]), strict=False))
        return INST(terms, _consequence(shape, pattern))


def _definition(
    gates: Mapping[int, Gate], unfolded: Set[int], x: int
) -> tuple[_Definition | None, dict[int, int]]:
    """Return x's definition, if it has a small one, and the number of each literal in its shape."""
    if x not in gates:
        return None, {}
    wires, numbers, pending = [x], {x: 1, -x: -1}, [x]
    parts: dict[int, Gate] = {}
    while pending:
        gate = gates[wire := pending.pop()]
        for operand in map(abs, gate.operands):
            if operand not in numbers:
                if len(wires) == _MOST:
                    return None, {}
                wires.append(operand)
                numbers[operand], numbers[-operand] = len(wires), -len(wires)
                if operand in unfolded:
                    pending.append(operand)
        parts[wire] = renumbered(gate, numbers)
    shape = tuple([(numbers[wire], parts[wire]) for wire in sorted(parts)])
    return _Definition(shape, tuple(wires)), numbers


@lru_cache(maxsize=4096)
def _implies(shape: _Shape, pattern: _Pattern) -> bool:
    """Return whether the definition implies the clause, by their truth tables."""
    gates = dict(shape)
    inputs = {abs(literal) for gate in gates.values() for literal in gate.operands} - gates.keys()
    tables, satisfied = truth_tables(gates, sorted(inputs)), 0
    for literal in pattern:
        if literal != _UNRELATED:
            satisfied |= tables[literal]
    return satisfied == tables[1] | tables[-1]


@lemma
def _consequence(shape: _Shape, pattern: _Pattern) -> Theorem:
    """Prove the clause from the definition, both stated in letters."""
    *parts, (_, whole) = shape
    atoms: dict[int, Term] = dict(enumerate(_LETTERS, 1))
    literals = Literals(atoms.__getitem__)
    for number, gate in parts:
        atoms[number] = gate_term(gate, literals)
    clause = [
        spare if literal == _UNRELATED else literals[literal]
        for literal, spare in zip(pattern, _SPARE_LETTERS, strict=False)
    ]
    return TAUT(disjunction(clause), [equals(literals[1], gate_term(whole, literals))])
