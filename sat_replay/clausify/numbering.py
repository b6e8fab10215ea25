"""The clauses of a term as `write_dimacs` numbers them for an outside solver.

Users store that solver's proofs, which refer to variables and clauses by number. So neither this
numbering nor the order of `ImplicitCnf`'s clauses may ever change.
"""

from derived.trusted.builders import Literals
from derived.trusted.syntax.printer import abbreviate
from kernel import Term, Var
from sat_replay.circuits.skeleton import Skeleton
from sat_replay.clausify.implicit import ImplicitCnf
from sat_replay.trusted.formula import Cnf


class NumberedCnf:
    """A `cnf` that is satisfiable just if the term is, with no gaps between its variables.

    The atoms come first, from left to right. Then come the subformulas that need a variable, each
    after its operands.

    >>> numbered = NumberedCnf(parse("p ∧ q ∨ ¬r"))
    >>> numbered.cnf.clauses, numbered.cnf.names, numbered.literals[4]
    (((4, -3), (-4, 1), (-4, 2), (4, -1, -2)), {1: 'p', 2: 'q', 3: 'r'}, p ∧ q)
    """

    def __init__(self, term: Term) -> None:
        self.skeleton = skeleton = Skeleton(term)
        implicit = ImplicitCnf(skeleton)
        self.PREMISE = implicit.PREMISE
        used = {abs(literal) for clause in implicit.clauses for literal in clause}
        nodes = [*skeleton.atoms, *sorted(used.difference(skeleton.atoms))]
        self._nodes = dict(enumerate(nodes, 1))
        numbers = {sign * node: sign * n for n, node in self._nodes.items() for sign in (1, -1)}
        names = {numbers[node]: _name(atom) for node, atom in skeleton.atoms.items()}
        self.cnf = Cnf([[numbers[a] for a in clause] for clause in implicit.clauses], names)
        self.literals = Literals(self._meaning)
        """The subformula that each literal of the clauses stands for."""

    def _meaning(self, number: int) -> Term:
        if number in self._nodes:
            return self.skeleton.literals[self._nodes[number]]
        return Var(f"new{number}")  # a variable that the solver's proof defines

    def true_nodes(self, model: frozenset[int]) -> set[int]:
        """Return the atoms and gates that a model makes true, in the skeleton's numbering."""
        return {node for number, node in self._nodes.items() if number in model}


def _name(atom: Term) -> str:
    return atom.name if isinstance(atom, Var) else abbreviate(atom)
