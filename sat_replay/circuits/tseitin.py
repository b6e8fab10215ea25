"""Tseitin's encoding with wide gates, which gives the matrix of a QBF its clauses.

It starts from the term's `Skeleton`, and joins nested conjunctions and disjunctions into one gate,
except that a shared subformula keeps a gate of its own. A conjunction of clauses at the top needs
no gates at all. Stored certificates refer to the gates and clauses by number, so their order must
never change.
"""

from collections.abc import Mapping, Sequence

from derived.syntax.names import Names
from derived.trusted.builders import Literals
from derived.trusted.trampoline import Recursive, run
from kernel import AND, FALSE, IF, IFF, NOT, OR, TRUE, Term, Var
from sat_replay.circuits.gate import And, Gate, Ite
from sat_replay.circuits.gate_clauses import gate_clauses
from sat_replay.circuits.skeleton import ConnectiveGate, Skeleton


class TseitinEncoding:
    """Gates and clauses such that `formula ⇔ ∃gates. clauses`.

    `numbers` has a positive number for each variable of the formula. Gates get higher ones. Below,
    a `node` is a literal in the skeleton's numbering, and a `literal` is one of the clauses.

    >>> formula = parse("(p ⇒ q) ∧ (p ∨ ¬p ∧ q)")
    >>> TseitinEncoding(formula, {p: 1, q: 2}, Names(formula)).clauses
    [(-3, -1), (-3, 2), (3, 1, -2), (-1, 2), (1, 3)]
    """

    def __init__(self, formula: Term, numbers: Mapping[Var, int], names: Names) -> None:
        self.formula = formula
        self.skeleton = skeleton = Skeleton(formula)
        self.variables = variables = {number: x for x, number in numbers.items()}
        self.literals = Literals(variables.__getitem__)
        self.gates: dict[int, Gate] = {}
        """Each gate comes after those that it reads."""
        self.literal_of: dict[Term, int] = dict(numbers.items())
        self._names = names
        self._first_gate = max(variables, default=0) + 1
        top = self._leaves(AND, skeleton.root)
        self.conjuncts = [skeleton.literals[node] for node in top]
        """The formula's conjuncts. `clauses` ends with one clause for each of them."""
        asserted = [run(self._literals(self._leaves(OR, node))) for node in top]
        defining = (clause for v, gate in self.gates.items() for clause in gate_clauses(v, gate))
        self.clauses = [*defining, *asserted]

    def parts(self, operator: Term, node: int, root: int | None) -> Sequence[int] | None:
        """Return the node's parts in the tree of ∧ or ∨ at `root`, or None if it is a leaf."""
        gate = self.skeleton.gates.get(abs(node))
        if gate is None or (node != root and self.skeleton.readers[abs(node)] > 1):
            return None
        return gate.parts(operator, node)

    def _leaves(self, operator: Term, node: int, root: int | None = None) -> list[int]:
        leaves, stack = [], [node]
        while stack:
            if parts := self.parts(operator, node := stack.pop(), root):
                stack += reversed(parts)
            else:
                leaves.append(node)
        return leaves

    def _literals(self, nodes: Sequence[int]) -> Recursive[tuple[int, ...]]:
        """Return the literal of each node, and add the gates that are missing for that."""
        known, literals = self.literal_of, []
        for node in nodes:
            if (term := self.skeleton.literals[abs(node)]) not in known:
                known[term] = yield self._new_literal(self.skeleton.gates[abs(node)])
            literals.append(known[term] if node > 0 else -known[term])
        return tuple(literals)

    def _new_literal(self, gate: ConnectiveGate) -> Recursive[int]:
        """Return the literal for a gate of the skeleton, adding the wide gates that it needs."""
        node, connective, operands = gate
        if connective is NOT:
            (literal,) = yield from self._literals(operands)
            return -literal
        if connective is IF:
            return self._gate(Ite(*(yield from self._literals(operands))))
        if connective is IFF:
            left, right = yield from self._literals(operands)
            return self._gate(Ite(left, right, -right))
        if connective is TRUE or connective is FALSE:
            if TRUE not in self.literal_of:
                self.literal_of[TRUE] = self._gate(And(()))
            return self.literal_of[TRUE] if connective is TRUE else -self.literal_of[TRUE]
        root = node if connective is AND else -node  # ∨ and ⇒ are negated conjunctions
        number = self._gate(And((yield from self._literals(self._leaves(AND, root, root)))))
        return number if connective is AND else -number

    def _gate(self, gate: Gate) -> int:
        number = self._first_gate + len(self.gates)
        self.gates[number] = gate
        self.variables[number] = self._names.fresh("gate")
        return number
