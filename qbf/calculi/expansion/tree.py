"""Check the axioms of an expansion proof, and sort them into the tree of their assignments."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import count

from derived.trusted.errors import CertificateError
from qbf.certificates.expansion import ExpansionProof
from sat_replay.naming import clause_text, named, naming
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula


class Node:
    """One assignment of the universal blocks so far, and the existential block that follows."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.children: dict[frozenset[int], Node] = {}
        """The nodes of the next round, by the set of its universals that are true."""
        self.variables: dict[int, None] = {}
        """The existentials of this round that have a copy here."""
        self.axioms: dict[int, None] = {}
        """At a leaf: the indices of the clauses that it has instances of."""


class Tree:
    """The assignments that the axioms use, as a tree with one level for each round.

    A round is a universal block with the existential block after it. Either may be empty.
    """

    def __init__(self, formula: Formula, proof: ExpansionProof) -> None:
        self.root = Node(0)
        self.places: dict[int, tuple[Node, int]] = {}
        """For each axiom that was added, its leaf and its clause's index."""
        self.homes: dict[int, Node] = {}
        """For each copy in those axioms, the node at which it is quantified."""
        blocks = [block.variables for block in formula.blocks]
        blocks[:0] = [(), ()] if formula.blocks and formula.blocks[0].universal else [()]
        if len(blocks) % 2:
            blocks.append(())
        self.rounds = list(zip(blocks[::2], blocks[1::2], strict=True))
        self._round = {v: k // 2 for k, block in enumerate(blocks) for v in block}
        self._formula = formula
        self._proof = proof
        self._numbers = count(1)

    def add(self, index: int) -> None:
        """Check that an axiom is an instance of a clause, and put it at its leaf."""
        axiom, proof, formula = self._proof.axioms[index], self._proof, self._formula
        with naming({}):  # an axiom speaks of copies
            where = f"{proof.source}, line {axiom.line}: the axiom {clause_text(axiom.literals)}"
        try:
            literals = frozenset(map(self._original, axiom.literals))
            annotations = {
                proof.copies[abs(a)].annotation: proof.copies[abs(a)].variable
                for a in axiom.literals
            }
            if axiom.origin is None:
                origins = self._by_existentials.get(literals, [])
            else:
                origins = [axiom.origin - 1] if 0 < axiom.origin <= len(formula.clauses) else []
            causes = ["is no instance of any clause of the formula"]
            for origin in origins:
                if not (cause := self._mismatch(origin, literals, annotations)):
                    return self._place(index, origin, annotations)
                causes.append(
                    f"is no instance of clause {origin + 1} "
                    f"{clause_text(formula.clauses[origin])}: {cause}"
                )
            raise CertificateError(causes[-1])
        except CertificateError as error:
            raise CertificateError(f"{where} {error}") from None

    def _original(self, literal: int) -> int:
        """Return the formula's literal of which this is a copy."""
        if (copy := self._proof.copies.get(abs(literal))) is None:
            raise CertificateError(f"has {abs(literal)}, which no `x` line names")
        if copy.variable not in self._round or copy.variable in self._formula.universals:
            raise CertificateError(f"has a copy of {named(copy.variable)}, which is no existential")
        return copy.variable if literal > 0 else -copy.variable

    def _existentials(self, clause: Clause) -> frozenset[int]:
        return frozenset([a for a in clause if abs(a) not in self._formula.universals])

    @cached_property
    def _by_existentials(self) -> dict[frozenset[int], list[int]]:
        found = defaultdict(list)
        for index, clause in enumerate(self._formula.clauses):
            found[self._existentials(clause)].append(index)
        return found

    def _assignment(self, origin: int, annotations: Iterable[Clause]) -> set[int]:
        """Return the universal literals that an instance of the clause takes to be true."""
        universals = (
            -a for a in self._formula.clauses[origin] if abs(a) in self._formula.universals
        )
        return set(universals).union(*annotations)

    def _mismatch(
        self, origin: int, literals: frozenset[int], annotations: Iterable[Clause]
    ) -> str:
        """Return why the axiom is no instance of the clause `origin`, or "" if it is one."""
        if self._existentials(self._formula.clauses[origin]) != literals:
            return "their existential literals differ"
        true = self._assignment(origin, annotations)
        for literal in true:
            if abs(literal) not in self._formula.universals:
                return f"an annotation has {named(abs(literal))}, which is no universal"
            if -literal in true:
                return f"the universal {named(abs(literal))} would have to be both true and false"
        return ""

    def _place(self, index: int, origin: int, annotations: Iterable[Clause]) -> None:
        """Add the path to the axiom's leaf. A universal that nothing mentions is false."""
        values = defaultdict[int, set[int]](set)
        for literal in self._assignment(origin, annotations):
            if literal > 0:
                values[self._round[literal]].add(literal)
        path = [self.root]
        for k in range(1, len(self.rounds)):
            children, key = path[-1].children, frozenset(values[k])
            path.append(children.get(key) or children.setdefault(key, Node(next(self._numbers))))
        for copy in map(abs, self._proof.axioms[index].literals):
            variable = self._proof.copies[copy].variable
            if self.homes.setdefault(copy, home := path[self._round[variable]]) is not home:
                raise CertificateError(f"has the copy {copy}, whose annotation lacks a universal")
            home.variables[variable] = None
        path[-1].axioms[origin] = None
        self.places[index] = path[-1], origin
