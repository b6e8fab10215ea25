"""The clauses that the SAT solver gets for a term, each proved only if the refutation uses it.

These are the four steps of Section 2.1.1 of [WA09]. The term is split wherever it amounts to a
conjunction, as `¬(p ⇒ q)` does. Each part is read as one clause as far as it is a disjunction, and
only what lies below that gets Tseitin's clauses. A term in CNF thus reaches the solver as it is.
"""

from collections.abc import Iterable

from derived.rules.resolution import CLASH
from kernel import ASSUME, CUT, Theorem
from sat_replay.circuits.skeleton import ConnectiveGate, Skeleton
from sat_replay.trusted.clauses import Clause

Use = tuple[ConnectiveGate, int]
"""A gate and the index of one of its clauses."""


class ImplicitCnf:
    """The `clauses` of a term t, which are satisfiable just if t is. Their theorems assume only t.

    >>> from sat_replay.circuits.skeleton import Skeleton
    >>> ImplicitCnf(Skeleton(parse("¬(p ⇒ q ∧ r)"))).clauses
    [(1,), (-2, -3)]
    """

    def __init__(self, encoding: Skeleton) -> None:
        self.clauses: list[Clause] = []
        self._encoding = encoding
        self._facts = {encoding.root: ASSUME(encoding.literals[encoding.root])}
        self._sources: dict[int, tuple[int, Use] | None] = {}
        self._flattened = [(part, self._flatten(part)) for part in self._split()]
        self._uses: list[Use] = []
        self._define(abs(literal) for clause in self.clauses for literal in clause)

    def _meaning(self, literal: int) -> dict[Use, Clause] | None:
        """Return the CNF of a gate's literal over its operands, or None for an atom."""
        if (gate := self._encoding.gates.get(abs(literal))) is None:
            return None
        return {(gate, index): clause for index, clause in gate.meaning(literal).items()}

    def _split(self) -> list[int]:
        """Return the term's conjuncts, and note in `_sources` what each was split from."""
        parts = []
        stack: list[tuple[int, tuple[int, Use] | None]] = [(self._encoding.root, None)]
        while stack:
            literal, source = stack.pop()
            if literal in self._sources:
                continue
            self._sources[literal] = source
            meaning = self._meaning(literal)
            if meaning is not None and all(len(clause) == 1 for clause in meaning.values()):
                stack += ((a, (literal, use)) for use, (a,) in reversed(meaning.items()))
            else:
                parts.append(literal)
        return parts

    def _flatten(self, part: int) -> list[tuple[int, Use]]:
        """Add the conjunct as a clause, and return the disjunctions that were opened for it."""
        clause, stack = [], [part]
        opened: list[tuple[int, Use]] = []
        while stack:
            literal = stack.pop()
            # Opening a shared subterm at each place could take quadratic time or worse.
            alone = not opened or self._encoding.readers[abs(literal)] == 1
            if alone and (meaning := self._meaning(literal)) and len(meaning) == 1:
                ((use, disjuncts),) = meaning.items()
                opened.append((literal, use))
                stack += reversed(disjuncts)
            else:
                clause.append(literal)
        self.clauses.append(tuple(clause))
        return opened

    def _define(self, numbers: Iterable[int]) -> None:
        """Add the clauses of these gates, and of all below them."""
        needed = set(numbers)
        for gate in reversed(self._encoding.gates.values()):
            if gate.output in needed:
                needed.update(map(abs, gate.operands))
                for index, clause in enumerate(gate.clauses()):
                    self.clauses.append(clause)
                    self._uses.append((gate, index))

    def PREMISE(self, index: int) -> Theorem:
        """Prove `clauses[index]` from the term, in sequent form."""
        if index >= len(self._flattened):
            return self._encoding.GATE_CLAUSE(*self._uses[index - len(self._flattened)])
        part, opened = self._flattened[index]
        denials = [self._encoding.REASON(-literal, *use) for literal, use in opened]
        return CUT([self._FACT(part)], CUT(denials, CLASH(self._encoding.literals, part)))

    def _FACT(self, literal: int) -> Theorem:
        """`t ⊢ literal`, for a literal that `_split` has met."""
        path = []
        while literal not in self._facts and (source := self._sources[literal]):
            path.append((literal, source[1]))
            literal = source[0]
        theorem = self._facts[literal]
        for literal, use in reversed(path):
            theorem = self._facts[literal] = CUT([theorem], self._encoding.REASON(literal, *use))
        return theorem
