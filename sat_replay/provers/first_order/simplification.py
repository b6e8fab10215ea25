"""Keep clauses few and small, by demodulation (rewriting with unit equations) and subsumption."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from sat_replay.provers.first_order.clauses import Clause, Literal, Premise, Rewriting, Symbol
from sat_replay.provers.first_order.terms import (
    ARGUMENTS,
    LEFT,
    RIGHT,
    SYMBOL,
    Substitution,
    Tree,
    instance,
    match,
    variables,
)

_TRIES = 60  # steps for one subsumption test, which is NP-complete and safe to give up


class Simplifier:
    """Simplifies clauses with the active ones, and records in each clause what it has used."""

    def __init__(self, symbols: Sequence[Symbol], greater: Callable[[Tree, Tree], bool]) -> None:
        self.greater = greater
        self.equalities = {k for k, symbol in enumerate(symbols) if symbol.kind == "equality"}
        self.skolems = {k for k, symbol in enumerate(symbols) if symbol.kind == "skolem"}
        self.active: list[Clause] = []
        # By the symbol on the left: an equation, its clause, and whether its left side is greater.
        self._rules: dict[int, list[tuple[Tree, Clause, bool]]] = defaultdict(list)
        self._units: dict[int, list[tuple[bool, Tree, Clause]]] = defaultdict(list)
        self._normal: set[Tree] = set()

    def orientations(self, atom: Tree) -> list[Tree]:
        """Return the atom, and if it is an equation its converse too."""
        if atom[SYMBOL] not in self.equalities:
            return [atom]
        return [atom, (atom[SYMBOL], atom[RIGHT], atom[LEFT])]

    def add(self, clause: Clause) -> list[Clause]:
        """Make a simplified clause active. Remove and return the clauses that it can simplify."""
        lefts = []
        if len(clause.literals) == 1:
            sign, atom = clause.literals[0]
            for oriented in self.orientations(atom):
                self._units[atom[SYMBOL]].append((sign, oriented, clause))
                if sign and atom[SYMBOL] in self.equalities and self._is_demodulator(oriented):
                    _, left, right = oriented
                    self._rules[left[SYMBOL]].append((oriented, clause, self.greater(left, right)))
                    self._normal.clear()
                    lefts.append(left[SYMBOL])
        obsolete = [
            other
            for other in self.active
            if self._subsumes(clause, other)
            or (any(other.symbols >> left & 1 for left in lefts) and self._reducible(other, clause))
        ]
        for other in obsolete:
            other.alive = False
        self.active = [*(other for other in self.active if other.alive), clause]
        return obsolete

    def _is_demodulator(self, oriented: Tree) -> bool:
        _, left, right = oriented
        if type(left) is int or self.greater(right, left):
            return False
        return {*variables(right)} <= {*variables(left)}

    def _reducible(self, clause: Clause, unit: Clause) -> bool:
        """Return whether the unit equation can rewrite some subterm of the clause."""
        ((_, equation),) = unit.literals
        orientations = [o for o in self.orientations(equation) if type(o[LEFT]) is not int]
        for _, atom in clause.literals:
            for term, (_, left, right) in product(self.places(atom), orientations):
                theta: Substitution = {}
                fits = match(left, term, theta) and theta.keys() >= {*variables(right)}
                if fits and self.greater(term, instance(right, theta)):
                    return True
        return False

    def places(self, term: Tree) -> Iterator[Tree]:
        """Yield the proper subterms that an equation may replace.

        Nothing is replaced beneath a Skolem symbol, whose values at equal arguments the replay
        could not show to be equal. No proof needs it [McC90].
        """
        if type(term) is not int and term[SYMBOL] not in self.skolems:
            for argument in term[ARGUMENTS]:
                if type(argument) is not int:
                    yield argument
                    yield from self.places(argument)

    def simplify_by_units(self, clause: Clause) -> bool:
        """Simplify a clause in place with the unit clauses. Return False if it is redundant."""
        atoms, equations = [atom for _, atom in clause.literals], list[Tree]()
        literals: dict[Literal, None] = {}
        for sign, atom in clause.literals:
            if self._rules:
                arguments = [self._rewritten(a, clause, equations) for a in atom[ARGUMENTS]]
                atom = (atom[SYMBOL], *arguments)
            if atom[SYMBOL] in self.equalities:
                if atom[LEFT] == atom[RIGHT]:
                    if sign:
                        return False
                    continue
                converse = atom[SYMBOL], atom[RIGHT], atom[LEFT]
                if (True, converse) in literals or (False, converse) in literals:
                    atom = converse
            if (not sign, atom) in literals:
                return False
            for value, pattern, unit in self._units.get(atom[SYMBOL], ()):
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
        """Return the term's normal form, and record the equations in `clause` and `used`."""
        if type(term) is int or term in self._normal:
            return term
        if term[SYMBOL] not in self.skolems:
            term = (term[SYMBOL], *[self._rewritten(a, clause, used) for a in term[ARGUMENTS]])
        for (equality, left, right), unit, descends in self._rules.get(term[SYMBOL], ()):
            if unit.alive and match(left, term, theta := Substitution()):
                result = instance(right, theta)
                if descends or self.greater(term, result):
                    clause.premises.append(Premise(unit, theta, None))
                    used.append((equality, term, result))
                    return self._rewritten(result, clause, used)
        self._normal.add(term)
        return term

    def simplify(self, clause: Clause) -> bool:
        """Simplify a clause in place with all active clauses. Return False if it is redundant."""
        if not self.simplify_by_units(clause):
            return False
        _set_signatures(clause)
        for other in self.active:
            if len(other.literals) > 1 and (found := self._subsumes(other, clause)):
                theta, denied = found
                if denied is None:
                    return False
                clause.premises.append(Premise(other, theta, None))
                del clause.literals[denied]
                return self.simplify(clause)
        return True

    def _subsumes(self, small: Clause, large: Clause) -> tuple[Substitution, int | None] | None:
        """Find a θ that maps `small` into `large`, with at most one literal negated.

        Return θ and the index in `large` of the negated literal, if any. Return None if none is
        found.
        """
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
                    atom[SYMBOL] != pattern[SYMBOL]
                    or taken >> k & 1
                    or (value != sign and denied is not None)
                ):
                    continue
                for oriented in self.orientations(atom):
                    if match(pattern, oriented, wider := theta.copy()):
                        stack.append(
                            (done + 1, wider, taken | 1 << k, denied if value == sign else k)
                        )
        return None


def _set_signatures(clause: Clause) -> None:
    """Set the clause's bit masks, which rule out most subsumptions at once."""
    clause.symbols = clause.signs = 0
    stack = []
    for sign, atom in clause.literals:
        clause.signs |= (0b10 if sign else 0b01) << 2 * atom[SYMBOL]
        stack.append(atom)
    while stack:
        if type(term := stack.pop()) is not int:
            clause.symbols |= 1 << term[SYMBOL]
            stack += term[ARGUMENTS]
