"""Refute a QBF by counterexample-guided expansion, after [BBHELS18].

One SAT solver has the matrix under each play of the universals so far, with a copy of each
existential for each play of the universals before it. Its model gives plays of the existentials.
A second solver has the negated matrix under those, dually, and its model gives new plays to the
first. Once the first has no model, its clauses are the axioms of an expansion proof.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice
from typing import NamedTuple, cast

from pysat.solvers import Cadical153

from derived.host.limits import check_time
from qbf.certificates.expansion import Annotated, Axiom, ExpansionProof
from sat_replay.proof.record import Trace, is_tautology
from sat_replay.proof.trimming import Refutation
from sat_replay.solvers.cadical import solve
from sat_replay.trusted.clauses import Clause
from sat_replay.trusted.formula import Formula

Play = tuple[Clause, ...]
"""For each block, a literal of each of its variables if it is the player's, and else none."""

_AT_ONCE = 2  # new plays in a turn
_MOST_AXIOMS = 1_500_000


class _Split(NamedTuple):
    """A clause after universal reduction, split into its universal and existential literals."""

    origin: int
    universal: Clause
    existential: Clause


class _Side:
    """A player's SAT solver, and the copies of that player's variables."""

    def __init__(self, formula: Formula, universal: bool) -> None:
        self.solver = Cadical153()
        self.numbers = count(1)
        self.copies: dict[tuple[int, Play], dict[int, int]] = {}
        """For a level and the opponent's play before it: the copy of each literal."""
        self.opponent_plays: dict[Play, None] = {}
        self._blocks = formula.blocks
        self._levels = [k for k, b in enumerate(formula.blocks) if b.universal == universal]

    def add_play(self, play: Play) -> tuple[dict[int, int], list[int]]:
        """Record an opponent's play. Return each literal's copy, and the levels with new copies."""
        self.opponent_plays[play] = None
        renaming, fresh = dict[int, int](), []
        for level in self._levels:
            if (key := (level, play[:level])) not in self.copies:
                copies = dict(zip(self._blocks[level].variables, self.numbers, strict=False))
                self.copies[key] = copies | {-v: -copy for v, copy in copies.items()}
                fresh.append(level)
            renaming |= self.copies[key]
        return renaming, fresh

    def replies(self) -> Iterator[Play]:
        """Yield the model's answer to each of the opponent's plays, the latest first."""
        true = set(self.solver.get_model() or ())
        for play in reversed(self.opponent_plays):
            reply: list[Clause] = [()] * len(self._blocks)
            for level in self._levels:
                copies, variables = self.copies[level, play[:level]], self._blocks[level].variables
                reply[level] = tuple([v if copies[v] in true else -v for v in variables])
            yield tuple(reply)


class _Expansion:
    """The two SAT solvers of the search, and the axioms that the existential one has got."""

    def __init__(self, formula: Formula) -> None:
        self.exists, self.forall = _Side(formula, False), _Side(formula, True)
        self.axioms: list[Axiom] = []
        self._by_level: list[list[_Split]] = [[] for _ in formula.blocks]
        self._selectors: dict[Clause, int] = {}
        for origin, clause in enumerate(formula.clauses, 1):
            if not is_tautology(clause):
                self._split_clause(formula, origin, clause)
        self._mixed = [clause for clause in chain(*self._by_level) if clause.universal]

    def _split_clause(self, formula: Formula, origin: int, clause: Clause) -> None:
        existential = tuple([a for a in dict.fromkeys(clause) if abs(a) not in formula.universals])
        if not existential:
            self._add(Axiom((), origin, 0))
            return
        level = max(formula.level[abs(a)] for a in existential)
        outer = (
            a for a in clause if abs(a) in formula.universals and formula.level[abs(a)] < level
        )
        self._by_level[level].append(_Split(origin, tuple(outer), existential))

    def _add(self, axiom: Axiom) -> None:
        self.axioms.append(axiom)
        self.exists.solver.add_clause(axiom.literals)

    def instantiate(self, play: Play) -> None:
        """Add the matrix under a play of the universals."""
        (renaming, fresh), true = self.exists.add_play(play), set(chain(*play))
        for origin, universal, existential in chain(*(self._by_level[k] for k in fresh)):
            if true.isdisjoint(universal):
                self._add(Axiom(tuple(map(renaming.__getitem__, existential)), origin, 0))

    def negate(self, play: Play) -> None:
        """Add that some clause is false under a play of the existentials."""
        (renaming, _), true = self.forall.add_play(play), set(chain(*play))
        left = {clause.universal for clause in self._mixed if true.isdisjoint(clause.existential)}
        self.forall.solver.add_clause(
            [self._falsifier([renaming[a] for a in rest]) for rest in left]
        )

    def _falsifier(self, clause: Sequence[int]) -> int:
        """Return a literal of the universal side's solver that makes the clause false."""
        if (key := tuple(clause)) not in self._selectors:
            selector = self._selectors[key] = next(self.forall.numbers)
            for literal in clause:
                self.forall.solver.add_clause([-selector, -literal])
        return self._selectors[key]


def refute_by_expansion(formula: Formula) -> ExpansionProof | None:
    """Return an expansion proof, or None if the formula is true or the expansion too large.

    >>> refute_by_expansion(Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]]))
    <ExpansionProof: 2 axioms over 1 copies>
    """
    expansion = _Expansion(formula)
    exists, forall = expansion.exists, expansion.forall
    expansion.instantiate(
        tuple(tuple(-v for v in b.variables if b.universal) for b in formula.blocks)
    )
    while exists.solver.solve():
        check_time()
        _pass_on(exists, forall, expansion.negate)
        if len(expansion.axioms) > _MOST_AXIOMS or not forall.solver.solve():
            return None
        _pass_on(forall, exists, expansion.instantiate)
    return _proof(expansion)


def _pass_on(player: _Side, opponent: _Side, add: Callable[[Play], None]) -> None:
    """Give the opponent a few of the player's replies that it has not seen."""
    for play in islice((p for p in player.replies() if p not in opponent.opponent_plays), _AT_ONCE):
        add(play)


def _proof(expansion: _Expansion) -> ExpansionProof:
    """Refute the axioms with a proof, and keep only those that it uses."""
    clauses = [axiom.literals for axiom in expansion.axioms]
    refutation = cast(Refutation, solve(clauses))
    axioms = [expansion.axioms[index] for index in refutation.core]
    used = {abs(literal) for axiom in axioms for literal in axiom.literals}
    copies: dict[int, Annotated] = {}
    for (_, play), renaming in expansion.exists.copies.items():
        annotation = tuple(chain(*play))
        copies |= {copy: Annotated(v, annotation) for v, copy in renaming.items() if copy in used}
    inputs = {id: clauses[index] for id, index in refutation.inputs.items()}
    return ExpansionProof(copies, axioms, Trace("LRAT", refutation.steps, inputs))
