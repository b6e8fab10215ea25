"""Keeping clauses few and small: rewriting with unit equations, and subsumption."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from sat_replay.first_order.clauses import Clause, Literal, Premise, Rewriting, Symbol
from sat_replay.first_order.terms import Substitution, Tree, instance, match, variables

_TRIES = 60  # subsumption is NP-complete, and never needed


class Simplifier:
    """Simplifies clauses with those that have been `add`ed, and notes in each what it has used."""

    def __init__(self, symbols: Sequence[Symbol], greater: Callable[[Tree, Tree], bool]) -> None:
        self.greater = greater
        self.equalities = {k for k, symbol in enumerate(symbols) if symbol.kind == "equality"}
        self.skolems = {k for k, symbol in enumerate(symbols) if symbol.kind == "skolem"}
        self.kept: list[Clause] = []
        # By the symbol on the left: the equation, its clause, and whether every instance descends.
        self._rules: dict[int, list[tuple[Tree, Clause, bool]]] = defaultdict(list)
        self._units: dict[int, list[tuple[bool, Tree, Clause]]] = defaultdict(list)
        self._normal: set[Tree] = set()

    def ways(self, atom: Tree) -> list[Tree]:
        """The atom, and if it is an equation its converse too."""
        return [atom, (atom[0], atom[2], atom[1])] if atom[0] in self.equalities else [atom]

    def add(self, clause: Clause) -> list[Clause]:
        """Keep a simplified clause. The result is those that it can simplify in turn."""
        lefts = []
        if len(clause.literals) == 1:
            sign, atom = clause.literals[0]
            for way in self.ways(atom):
                self._units[atom[0]].append((sign, way, clause))
                usable = sign and atom[0] in self.equalities and type(way[1]) is not int
                if (
                    usable
                    and not self.greater(way[2], way[1])
                    and {*variables(way[2])} <= {*variables(way[1])}
                ):
                    self._rules[way[1][0]].append((way, clause, self.greater(way[1], way[2])))
                    self._normal.clear()
                    lefts.append(way[1][0])
        obsolete = [
            other
            for other in self.kept
            if self._subsumes(clause, other)
            or (any(other.symbols >> left & 1 for left in lefts) and self._reducible(other, clause))
        ]
        for other in obsolete:
            other.alive = False
        self.kept = [*(other for other in self.kept if other.alive), clause]
        return obsolete

    def _reducible(self, clause: Clause, unit: Clause) -> bool:
        ways = [way for way in self.ways(unit.literals[0][1]) if type(way[1]) is not int]
        for _, atom in clause.literals:
            for term, way in product(self.places(atom), ways):
                theta: Substitution = {}
                fits = match(way[1], term, theta) and theta.keys() >= {*variables(way[2])}
                if fits and self.greater(term, instance(way[2], theta)):
                    return True
        return False

    def places(self, term: Tree) -> Iterator[Tree]:
        """The proper subterms that an equation may replace.

        Nothing is replaced beneath a Skolem symbol, whose values at equal arguments the replay
        could not show to be equal. No proof needs it (McCune, "Skolem functions and equality in
        automated deduction", 1990).
        """
        if type(term) is not int and term[0] not in self.skolems:
            for argument in term[1:]:
                if type(argument) is not int:
                    yield argument
                    yield from self.places(argument)

    def lightly(self, clause: Clause) -> bool:
        """Simplify a new clause in place, with the units. False if it is of no use."""
        atoms, equations = [atom for _, atom in clause.literals], list[Tree]()
        literals: dict[Literal, None] = {}
        for sign, atom in clause.literals:
            if self._rules:
                atom = (atom[0], *[self._rewritten(a, clause, equations) for a in atom[1:]])
            if atom[0] in self.equalities:
                if atom[1] == atom[2]:
                    if sign:
                        return False
                    continue
                if (sign, converse := (atom[0], atom[2], atom[1])) in literals or (
                    not sign,
                    converse,
                ) in literals:
                    atom = converse
            if (not sign, atom) in literals:
                return False
            for value, pattern, unit in self._units.get(atom[0], ()):
                if unit.alive and match(pattern, atom, theta := Substitution()):
                    if value == sign:
                        return False
                    clause.premises.append(Premise(unit, theta, None))
                    break
            else:
                literals[sign, atom] = None
        if equations:
            clause.rewritings.append(Rewriting(atoms, equations))
        clause.literals = list(literals)
        return True

    def _rewritten(self, term: Tree, clause: Clause, used: list[Tree]) -> Tree:
        if type(term) is int or term in self._normal:
            return term
        if term[0] not in self.skolems:
            term = (term[0], *[self._rewritten(a, clause, used) for a in term[1:]])
        for (equality, left, right), unit, descends in self._rules.get(term[0], ()):
            if unit.alive and match(left, term, theta := Substitution()):
                result = instance(right, theta)
                if descends or self.greater(term, result):
                    clause.premises.append(Premise(unit, theta, None))
                    used.append((equality, term, result))
                    return self._rewritten(result, clause, used)
        self._normal.add(term)
        return term

    def fully(self, clause: Clause) -> bool:
        """Simplify in place with all the kept clauses. False if one of them subsumes it."""
        if not self.lightly(clause):
            return False
        mark(clause)
        for other in self.kept:
            if len(other.literals) > 1 and (found := self._subsumes(other, clause)):
                theta, denied = found
                if denied is None:
                    return False
                clause.premises.append(Premise(other, theta, None))
                del clause.literals[denied]
                return self.fully(clause)
        return True

    def _subsumes(self, small: Clause, large: Clause) -> tuple[Substitution, int | None] | None:
        """How `small` is part of `large`, but for at most one literal there that it denies."""
        if small.symbols & ~large.symbols or len(small.literals) > len(large.literals):
            return None
        if (small.signs & ~large.signs).bit_count() > 1:
            return None
        stack: list[tuple[int, Substitution, int, int | None]] = [(0, {}, 0, None)]
        for _ in range(_TRIES):
            if not stack:
                break
            done, theta, taken, denied = stack.pop()
            if done == len(small.literals):
                return theta, denied
            sign, pattern = small.literals[done]
            for k, (value, atom) in enumerate(large.literals):
                if (
                    atom[0] != pattern[0]
                    or taken >> k & 1
                    or (value != sign and denied is not None)
                ):
                    continue
                for way in self.ways(atom):
                    if match(pattern, way, wider := theta.copy()):
                        stack.append(
                            (done + 1, wider, taken | 1 << k, denied if value == sign else k)
                        )
        return None


def mark(clause: Clause) -> None:
    """Set the bits that rule out most subsumptions at a glance."""
    clause.symbols = clause.signs = 0
    stack = []
    for sign, atom in clause.literals:
        clause.signs |= 1 << (2 * atom[0] + sign)
        stack.append(atom)
    while stack:
        if type(term := stack.pop()) is not int:
            clause.symbols |= 1 << term[0]
            stack += term[1:]
