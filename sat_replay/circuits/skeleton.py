"""A propositional term as numbered gates, with Tseitin's clauses and the theorem for each.

A gate's number stands for the subterm itself. Its clauses are then tautologies, and there is no
new variable to define or to eliminate: the implicit definitional CNF of [WA09], Section 2.1.1.
"""

from collections import Counter, defaultdict
from functools import cache, reduce
from typing import NamedTuple

from derived.rules.equality import ALPHA
from derived.rules.lemmas import lemma
from derived.rules.resolution import PLACEHOLDERS
from derived.rules.tableau import TAUT
from derived.syntax.names import fresh_variables
from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import as_negation, free_variables, right_side, spine
from kernel import (
    AND,
    FALSE,
    IF,
    IFF,
    IMPLIES,
    INST,
    NOT,
    OR,
    TRUE,
    App,
    Term,
    Theorem,
    Var,
    alpha_equal,
    equals,
)
from sat_replay.trusted.clauses import Clause

# The clauses that say 1 ⇔ connective(2, 3, 4). In each, the output comes first.
_CLAUSES: dict[Term, list[Clause]] = {
    TRUE: [(1,)],
    FALSE: [(-1,)],
    NOT: [(-1, -2), (1, 2)],
    AND: [(-1, 2), (-1, 3), (1, -2, -3)],
    OR: [(-1, 2, 3), (1, -2), (1, -3)],
    IMPLIES: [(-1, -2, 3), (1, 2), (1, -3)],
    IFF: [(-1, -2, 3), (-1, 2, -3), (1, 2, 3), (1, -2, -3)],
    IF: [(-1, -2, 3), (-1, 2, 4), (1, -2, -3), (1, 2, -4)],
}


class ConnectiveGate(NamedTuple):
    """A connective applied to literals, and the number that stands for the result."""

    output: int
    connective: Term
    operands: tuple[int, ...]

    def term(self, literals: Literals) -> Term:
        return reduce(App, map(literals.__getitem__, self.operands), self.connective)

    def clauses(self) -> list[Clause]:
        """Return clauses that together say `output ⇔ connective(operands)`.

        >>> ConnectiveGate(3, AND, (1, -2)).clauses()
        [(-3, 1), (-3, -2), (3, -1, 2)]
        """
        return list(map(self._at, _CLAUSES[self.connective]))

    def meaning(self, literal: int) -> dict[int, Clause]:
        """Return the CNF of the output or its complement: some `clauses`, by index, without it.

        >>> ConnectiveGate(3, AND, (1, -2)).meaning(-3)
        {2: (-1, 2)}
        """
        return {k: clause[1:] for k, clause in enumerate(self.clauses()) if clause[0] == -literal}

    def parts(self, operator: Term, literal: int) -> Clause | None:
        """Return the literals whose ∧ or ∨ (the `operator`) equals the output or its complement.

        >>> gate = ConnectiveGate(3, IMPLIES, (1, 2))
        >>> gate.parts(OR, 3), gate.parts(AND, -3), gate.parts(AND, 3)
        ((-1, 2), (1, -2), None)
        """
        places = _places_of_parts(operator, self.connective, literal > 0)
        return places and self._at(places)

    def _at(self, places: Clause) -> Clause:
        """Put the gate's own literals into a clause over the numbers that `_CLAUSES` uses."""
        at = (0, self.output, *self.operands)
        return tuple([at[k] if k > 0 else -at[-k] for k in places])

    def shape(self) -> "ConnectiveGate":
        """Return a gate with the same connective and signs over the numbers of `placeholders`."""
        signed = [k if operand > 0 else -k for k, operand in enumerate(self.operands, 2)]
        return ConnectiveGate(1, self.connective, tuple(signed))

    def INSTANCE(self, literals: Literals, theorem: Theorem) -> Theorem:
        """Put a gate's own terms into a lemma about gates of its shape."""
        atoms = (literals[abs(literal)] for literal in (self.output, *self.operands))
        return INST(dict(zip(PLACEHOLDERS, atoms, strict=False)), theorem)


@cache
def _places_of_parts(operator: Term, connective: Term, positive: bool) -> Clause | None:
    denied = -1 if positive else 1
    clauses = [clause[1:] for clause in _CLAUSES[connective] if clause[0] == denied]
    if operator is AND and all(len(clause) == 1 for clause in clauses):
        return tuple([a for (a,) in clauses]) or None
    if operator is OR and len(clauses) == 1:
        return clauses[0] or None
    return None


def placeholders(implicit: ConnectiveGate | None = None) -> Literals:
    """Return the literals in which lemmas about gates are stated: 1 is the output.

    If a gate is given as `implicit`, its own term stands for the output.
    """
    literals = Literals(lambda number: PLACEHOLDERS[number - 1])
    if implicit is not None:
        literals[1] = implicit.term(literals)
    return literals


class Skeleton:
    """The propositional structure of a term, as numbered gates and atoms.

    Each gate comes after its operands, and anything but a connective is an atom. A negation is a
    negative literal, unless it is double. An atom with a binder is replaced by a fresh variable, so
    that atoms which differ only in the names of bound variables count as one.

    >>> encoding = Skeleton(parse("p ∧ ¬q"))
    >>> encoding.root, encoding.gates[3].operands, encoding.literals[3]
    (3, (1, -2), p ∧ ¬q)
    """

    def __init__(self, term: Term) -> None:
        terms: list[Term] = []
        self.literals = Literals(lambda number: terms[number - 1])
        self.gates: dict[int, ConnectiveGate] = {}
        self.atoms: dict[int, Term] = {}
        """Each atom as it occurs in the term, with its binders."""
        self.readers: Counter[int] = Counter()
        """How often each gate or atom is an operand."""
        self._terms = terms
        self._stand_ins: dict[Var, Term] = {}
        self._alike: dict[frozenset[Var], list[int]] = defaultdict(list)
        self._fresh = fresh_variables("a", term)
        self.root = self._encode(term)

    def _encode(self, whole: Term) -> int:
        """Add the gates and atoms of a term, and return its literal."""
        known: dict[Term, int] = {}
        stack = [whole]
        while stack:
            if (term := stack[-1]) in known:
                stack.pop()
                continue
            connective, parts = spine(term)
            if connective not in _CLAUSES:
                known[term] = self._atom(term)
            elif missing := [part for part in reversed(parts) if part not in known]:
                stack += missing
            elif connective is NOT and as_negation(parts[0]) is None:
                known[term] = -known[parts[0]]
            else:
                gate = ConnectiveGate(
                    len(self._terms) + 1, connective, tuple([known[p] for p in parts])
                )
                self._terms.append(gate.term(self.literals) if term.has_binder else term)
                self.gates[gate.output], known[term] = gate, gate.output
                for operand in gate.operands:
                    self.readers[abs(operand)] += 1
        return known[whole]

    def _atom(self, atom: Term) -> int:
        """Return the number of an α-equal atom, or else a new number."""
        number, term = len(self._terms) + 1, atom
        if atom.has_binder:
            candidates = self._alike[free_variables(atom)]
            for other in candidates:
                if alpha_equal(atom, self.atoms[other]):
                    return other
            candidates.append(number)
            term = stand_in = next(self._fresh)
            self._stand_ins[stand_in] = atom
        self._terms.append(term)
        self.atoms[number] = atom
        return number

    def GATE_CLAUSE(self, gate: ConnectiveGate, index: int) -> Theorem:
        """Prove clause `index` of the gate, in sequent form and with no other hypothesis."""
        return gate.INSTANCE(self.literals, _gate_clause(gate.shape(), index))

    def REASON(self, literal: int, gate: ConnectiveGate, index: int) -> Theorem:
        """`~others ⊢ literal`, where clause `index` of the gate is the literal and those others."""
        place = gate.clauses()[index].index(literal)
        return gate.INSTANCE(self.literals, _reason(gate.shape(), index, place))

    def RESTORE(self, theorem: Theorem) -> Theorem:
        """Put the atoms with binders back. Their bound variables may come out with other names."""
        return INST(self._stand_ins, theorem) if self._stand_ins else theorem

    def RESTORE_EQUATION(self, term: Term, equation: Theorem) -> Theorem:
        """RESTORE an equation so that its left side is `term` itself, as a conversion must."""
        equation = self.RESTORE(equation)
        return ALPHA(equals(term, right_side(equation)), equation)


@lemma
def _gate_clause(shape: ConnectiveGate, index: int) -> Theorem:
    literals = placeholders(shape)
    return TAUT(FALSE, [literals[-literal] for literal in shape.clauses()[index]])


@lemma
def _reason(shape: ConnectiveGate, index: int, place: int) -> Theorem:
    literals, others = placeholders(shape), list(shape.clauses()[index])
    return TAUT(literals[others.pop(place)], [literals[-literal] for literal in others])
