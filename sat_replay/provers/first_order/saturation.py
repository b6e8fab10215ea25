"""Superposition, by the given-clause algorithm: resolution, with equality built in.

The calculus is that of [BG94]. Only the greatest literals of a clause, or one
selected negative literal, take part in an inference, and an equation replaces only its greater
side. Each turn makes the lightest or the oldest passive clause active, and draws its inferences.

To prove `P b` from `∀x. f x = x`, `P (f a)` and `a = b`, it starts from those three clauses and
`¬P b`. The first equation makes `P a` of the second, and the last turns `¬P b` into `¬P a` or
`P a` into `P b`, whichever is smaller. Resolution then gives the empty clause.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, product
from typing import NamedTuple, cast

from kernel import Abs, App, Type
from sat_replay.provers.first_order.clauses import HOLE, Clause, Literal, Premise, Rewriting, Symbol
from sat_replay.provers.first_order.clausification import Clausification
from sat_replay.provers.first_order.simplification import Simplifier
from sat_replay.provers.first_order.terms import (
    ARGUMENTS,
    LEFT,
    RIGHT,
    SYMBOL,
    KnuthBendix,
    LexicographicPath,
    Substitution,
    Tree,
    dereferenced,
    instance,
    replaced,
    size,
    unify,
    variables,
)

_APART = 1 << 20  # added to the given clause's variables, so that no other clause has them
_AGE = 6  # every so many turns the oldest clause is taken, so that none waits for ever
_PROPOSITION, _EQUATION, _PREDICATE = range(3)


class Strategy(NamedTuple):
    """The settings of one search. None is best on all goals, so several searches take turns."""

    naming: int
    """The most clauses that one disjunction is multiplied out to."""
    selects: bool
    """Whether a negative literal goes first even if a positive one is greater."""
    by_paths: bool
    """Whether terms are ordered by their symbols, rather than by their size."""
    variable: int
    """The weight of a variable, where a symbol has 2. A high one favours ground clauses."""


class _Side(NamedTuple):
    """A literal of an active clause, and the term in it that an inference unifies."""

    clause: Clause
    place: int
    term: Tree
    shift: int = 0


class Saturation:
    """One search for a refutation: the passive clauses, and indices of the active ones."""

    def __init__(self, problem: Clausification, strategy: Strategy) -> None:
        self.symbols, self._strategy = problem.symbols, strategy
        ranks = _ranks(problem.symbols)
        order = LexicographicPath(ranks) if strategy.by_paths else KnuthBendix(ranks)
        self._greater = order.greater
        self._simplifier = Simplifier(problem.symbols, order.greater)
        self._equalities = self._simplifier.equalities
        self._types = [_type_of_value(symbol) for symbol in problem.symbols]
        self._seen: set[frozenset[Literal]] = set()
        self._by_weight: list[tuple[int, int, Clause]] = []
        self._by_age: deque[Clause] = deque()
        self._atoms: dict[tuple[bool, int], list[_Side]] = defaultdict(list)
        # Equations by the symbol of the side that they replace, or by its type if it is a variable.
        self._equations: dict[int | Type, list[_Side]] = defaultdict(list)
        self._subterms: dict[int | Type, list[_Side]] = defaultdict(list)
        self._inputs, self._serial = problem.clauses, count()

    def steps(self) -> Iterator[Clause | None]:
        """Yield None after each small piece of work, and the empty clause if that is found."""
        for clause in self._inputs:
            yield self._enqueue(_copy(clause), urgent=True)
        for turn in count(1):
            if (waiting := self._next(turn)) is None:
                return
            if not self._simplifier.simplify(given := _copy(waiting)):
                yield None
                continue
            _rename(given)
            yield None if given.literals else given
            for obsolete in self._simplifier.add(given):
                yield self._enqueue(_copy(obsolete), urgent=True)
            for conclusion in self._inferences(given):
                yield self._enqueue(conclusion)

    def _enqueue(self, clause: Clause, urgent: bool = False) -> Clause | None:
        """Simplify a new clause and make it passive. Return it if it is empty, and else None."""
        if not self._simplifier.simplify_by_units(clause):
            return None
        _rename(clause)
        if not clause.literals:
            return clause
        if (key := frozenset(clause.literals)) not in self._seen or urgent:
            self._seen.add(key)
            weight = sum(self._weight(atom) for _, atom in clause.literals)
            weight *= 2 if clause.from_goal else 3
            heappush(self._by_weight, (0 if urgent else weight, next(self._serial), clause))
            self._by_age.append(clause)
        return None

    def _weight(self, term: Tree) -> int:
        """Return the term's weight. A ground Skolem term counts little more than a constant."""
        if type(term) is int:
            return self._strategy.variable
        if term[SYMBOL] in self._simplifier.skolems and next(variables(term), None) is None:
            return 2 + size(term) // 8
        return 2 + sum(map(self._weight, term[ARGUMENTS]))

    def _next(self, turn: int) -> Clause | None:
        """Take the next given clause from the passive ones, or return None if there is none."""
        while self._by_weight and self._by_age:
            if turn % _AGE == 0:
                clause = self._by_age.popleft()
            else:
                _weight, _serial, clause = heappop(self._by_weight)
            if clause.alive:
                clause.alive = False
                return clause
        return None

    def _eligible(self, clause: Clause) -> list[int]:
        """Return the indices of the literals that may take part in an inference."""
        atoms = [atom for _, atom in clause.literals]
        negative = [k for k, (sign, _) in enumerate(clause.literals) if not sign]
        greatest = [k for k, a in enumerate(atoms) if not any(self._above(b, a) for b in atoms)]
        selected = [k for k in negative if self._strategy.selects and atoms[k][ARGUMENTS]]
        if selected := selected or [k for k in negative if k in greatest]:
            return [max(selected, key=lambda k: self._weight(atoms[k]))]
        return greatest

    def _kind(self, atom: Tree) -> int:
        """Rank an atom.

        Propositions are least, so that they split the problem. Equations are next.
        """
        if len(atom) == 1:
            return _PROPOSITION
        return _EQUATION if atom[SYMBOL] in self._equalities else _PREDICATE

    def _above(self, a: Tree, b: Tree) -> bool:
        """Return whether atom a is greater than atom b."""
        first, second = self._kind(a), self._kind(b)
        if first == second == _EQUATION:
            return any(
                self._greater(s, b[LEFT]) and self._greater(s, b[RIGHT]) for s in a[ARGUMENTS]
            )
        return self._greater(a, b) if first == second else first > second

    def _inferences(self, given: Clause) -> Iterator[Clause]:
        """Index the given clause, and yield its conclusions with itself and the active clauses."""
        yield from self._by_extensionality(given)
        for place in self._eligible(given):
            sign, atom = given.literals[place]
            if atom[SYMBOL] not in self._equalities:
                yield from self._resolvents(given, place)
                yield from self._superpositions_into(given, place, [atom])
                continue
            orientations = [
                (equality, left, right)
                for equality, left, right in self._simplifier.orientations(atom)
                if not self._greater(right, left)
            ]
            yield from self._within_equation(given, place, orientations)
            greater_sides = [(equality, left) for equality, left, _ in orientations]
            yield from self._superpositions_into(given, place, greater_sides)
            for oriented in orientations if sign else ():
                yield from self._superpositions_from(_Side(given, place, oriented))

    def _superpositions_into(
        self, given: Clause, place: int, atoms: list[Tree]
    ) -> Iterator[Clause]:
        """Yield the results of rewriting a literal's subterms with the active equations."""
        subterms = (term for atom in atoms for term in self._simplifier.places(atom))
        for term in dict.fromkeys(subterms if self._equalities else ()):
            side = _Side(given, place, term)
            for key in term[SYMBOL], self._types[term[SYMBOL]]:
                self._subterms[key].append(side)
                for equation in _still_active(self._equations[key]):
                    yield from self._superposition(equation, _renamed_apart(side))

    def _superpositions_from(self, side: _Side) -> Iterator[Clause]:
        """Yield the results of rewriting the active clauses with an equation."""
        equality, left, _ = side.term
        key = self.symbols[equality].parameters[0].type if type(left) is int else left[SYMBOL]
        self._equations[key].append(side)
        for target in _still_active(self._subterms[key]):
            yield from self._superposition(_renamed_apart(side), target)

    def _by_extensionality(self, given: Clause) -> Iterator[Clause]:
        """Resolve a ground `s ≠ t` with an input's `x = y`, which the order would put off.

        This is extensionality resolution, by which sets are shown equal [GKKV14].
        """
        (sign, atom), *more = given.literals
        if sign or more or given.renaming or atom[SYMBOL] not in self._equalities:
            return
        for clause in self._inputs:
            for place, (value, other) in enumerate(clause.literals):
                general = value and all(type(side) is int for side in other[ARGUMENTS])
                if general and (theta := unify(other, atom)) is not None:
                    literals = _other_literals(_Side(clause, place, other), theta)
                    yield Clause(literals, Premise(given, {}, 0), Premise(clause, theta, 0))

    def _resolvents(self, given: Clause, place: int) -> Iterator[Clause]:
        """Yield the factors and the resolvents on one literal of the given clause."""
        sign, atom = given.literals[place]
        self._atoms[sign, atom[SYMBOL]].append(side := _Side(given, place, atom))
        for k, (value, other) in enumerate(given.literals if sign else ()):
            if k != place and value and (theta := unify(atom, other)) is not None:
                yield Clause(_other_literals(side, theta), Premise(given, theta, 0))  # a factor
        side = _renamed_apart(side)
        for partner in _still_active(self._atoms[not sign, atom[SYMBOL]]):
            if (theta := unify(side.term, partner.term)) is not None:
                literals = _other_literals(side, theta) + _other_literals(partner, theta)
                yield Clause(
                    literals, Premise(given, theta, _APART), Premise(partner.clause, theta, 0)
                )

    def _within_equation(
        self, given: Clause, place: int, orientations: list[Tree]
    ) -> Iterator[Clause]:
        """Yield the equality resolvent on `s ≠ t`, or the equality factors of `s = t`."""
        sign, atom = given.literals[place]
        side = _Side(given, place, atom)
        if not sign and (theta := unify(atom[LEFT], atom[RIGHT])) is not None:
            yield Clause(_other_literals(side, theta), Premise(given, theta, 0))
        for k, (value, other) in enumerate(given.literals if sign else ()):
            if k != place and value and other[SYMBOL] == atom[SYMBOL]:
                pairs = product(orientations, self._simplifier.orientations(other))
                for (equality, s, t), (_, also_s, u) in pairs:
                    if (theta := unify(s, also_s)) is not None:
                        t_is_u = equality, dereferenced(t, theta), dereferenced(u, theta)
                        literals = [(False, t_is_u), *_other_literals(side, theta)]
                        factor = Clause(literals, Premise(given, theta, 0))
                        hole = equality, dereferenced(s, theta), HOLE
                        factor.rewritings.append(Rewriting([hole], [t_is_u]))
                        yield factor

    def _superposition(self, source: _Side, target: _Side) -> Iterator[Clause]:
        """Yield the result of rewriting the target's clause with the source's equation, if any."""
        if (theta := unify(source.term[LEFT], target.term)) is None:
            return
        _, left, right = equation = dereferenced(source.term, theta)
        if left == right or self._greater(right, left):
            return
        before = _other_literals(target._replace(place=-1), theta)
        after = [(sign, replaced(a, left, right, self._simplifier.skolems)) for sign, a in before]
        premises = (Premise(side.clause, theta, side.shift) for side in (source, target))
        conclusion = Clause(after + _other_literals(source, theta), *premises)
        conclusion.rewritings.append(Rewriting([atom for _, atom in before], [equation]))
        yield conclusion


def _still_active(sides: list[_Side]) -> list[_Side]:
    sides[:] = [side for side in sides if side.clause.alive]
    return sides.copy()


def _shifted(term: Tree) -> Tree:
    return term + _APART if type(term) is int else (term[SYMBOL], *map(_shifted, term[ARGUMENTS]))


def _renamed_apart(side: _Side) -> _Side:
    return _Side(side.clause, side.place, _shifted(side.term), _APART)


def _other_literals(side: _Side, theta: Substitution) -> list[Literal]:
    return [
        (sign, dereferenced(_shifted(atom) if side.shift else atom, theta))
        for k, (sign, atom) in enumerate(side.clause.literals)
        if k != side.place
    ]


def _copy(clause: Clause) -> Clause:
    return Clause(clause.literals, Premise(clause, {}, 0))


def _rename(clause: Clause) -> None:
    """Number the variables from 0, so that a clause that comes again is recognised."""
    found = dict.fromkeys(x for _, atom in clause.literals for x in variables(atom))
    clause.renaming = {x: k for k, x in enumerate(found)}
    clause.literals = [(sign, instance(atom, clause.renaming)) for sign, atom in clause.literals]


def _ranks(symbols: Sequence[Symbol]) -> list[int]:
    """Return the precedence of each symbol: the more arguments, the higher."""
    order = sorted(range(len(symbols)), key=lambda k: len(symbols[k].parameters))
    return sorted(range(len(symbols)), key=order.__getitem__)


def _type_of_value(symbol: Symbol) -> Type:
    if symbol.kind == "skolem":
        return cast(Abs, cast(App, symbol.term).argument).variable.type
    return symbol.term.type
