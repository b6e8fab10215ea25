"""Turn checked chains into a derivation, in which each reduction and each merge is a line.

A chain may resolve on the same pivots again and again: traditional clause learning can take
exponentially many steps for one conflict. Such a chain is replaced by a derivation that deals with
each pivot once, if that proves as much.
"""

from collections.abc import Iterable
from operator import neg
from typing import NamedTuple

from derived.host.limits import check_time
from derived.ordering import in_postorder
from qbf.calculi.qresolution.derivation import (
    Chain,
    Derivation,
    Leaf,
    Line,
    Merge,
    Reduction,
    Resolvent,
    Unmerging,
)
from qbf.calculi.qresolution.resolver import Resolver
from sat_replay.trusted.formula import Formula

LONG_CHAIN = 64  # resolutions
REPEATS = 3  # a long chain is worth shortening if it has each pivot this often, on average


class _Proved(NamedTuple):
    """A line of the derivation that later ones may use."""

    line: int
    kept: int
    """Its number in the resolver."""
    merged: dict[int, int]
    """The merged move of each variable of which it has both signs."""


class _NoShortcut(Exception):
    """The reasons of a chain depend on each other in a cycle, or clash when they are resolved."""


class Elaborator:
    """Builds a derivation, chain by chain. The resolver must keep the line of each chain.

    A shortened chain may prove a subset of its line. A later chain then skips the resolutions that
    have lost their pivot, and proves a subset in its turn.
    """

    def __init__(self, formula: Formula, verdict: bool, resolver: Resolver) -> None:
        self._lines: list[Line] = []
        self._merges: dict[int, Merge] = {}
        self._verdict = verdict
        self._sign = 1 if verdict else -1  # from a literal to its move
        self._resolver = resolver
        self._line_of: list[int] = []  # for each chain
        self._unusual: dict[int, _Proved] = {}  # the chains that prove a subset, or a merged move
        self._first_merge = max(formula.level, default=0) + 1
        self._known_merges: dict[Merge, tuple[int, int, int]] = {}  # the move, and its Unmergings
        # The resolver's current line is the line `_first`, resolved with those in `_links`.
        self._first = 0
        self._links: list[tuple[int, int]] = []
        self._merged: dict[int, int] = {}

    def add(self, chain: Leaf | Chain) -> None:
        """Add the lines for the next leaf or chain."""
        number, lines = len(self._line_of), self._lines
        if isinstance(chain, Leaf):
            lines.append(chain.line)
            if chain.moves:
                lines.append(Reduction(len(lines) - 1, chain.condition, chain.moves))
            self._line_of.append(len(lines) - 1)
        elif chain.is_propositional and self._can_copy(chain):
            moves = map(neg, chain.pivots) if self._verdict else chain.pivots
            links = list(zip(moves, map(self._line_of.__getitem__, chain.others), strict=True))
            self._line_of.append(self._append(Resolvent(self._line_of[chain.first], links)))
        else:
            self._run_again(number, chain)

    def _can_copy(self, chain: Chain) -> bool:
        """Return whether a chain needs no shortening, and none of its parents is unusual."""
        unusual = self._unusual.keys()
        return (
            chain.first not in unusual
            and unusual.isdisjoint(chain.others)
            and not _is_repetitive(chain)
        )

    def _run_again(self, number: int, chain: Chain) -> None:
        resolver = self._resolver
        if not (_is_repetitive(chain) and self._shorten(chain, set(resolver.kept(number)))):
            others = map(self._proved, chain.others)
            self._run(self._proved(chain.first), zip(chain.pivots, others, strict=True))
        line = self._current_line()
        self._line_of.append(line)
        if resolver.size < resolver.kept_size(number):
            self._unusual[number] = _Proved(line, resolver.keep(), self._merged)
        elif self._merged:
            self._unusual[number] = _Proved(line, number, self._merged)

    def _proved(self, number: int) -> _Proved:
        return self._unusual.get(number) or _Proved(self._line_of[number], number, {})

    def derivation(self, root: int) -> Derivation:
        """Return the derivation that ends in the line of chain number `root`."""
        if (last := self._line_of[root]) != len(self._lines) - 1:
            self._append(Resolvent(last, ()))
        return Derivation(self._verdict, self._lines, self._merges)

    def _run(self, first: _Proved, links: Iterable[tuple[int, _Proved]]) -> None:
        """Resolve `first` with each other line in turn, on the literal that this should have."""
        resolver, sign = self._resolver, self._sign
        self._start_from(first)
        for pivot, other in links:
            if resolver.find_pivot(other.kept) != pivot:
                if resolver.holds(-pivot):
                    self._start_from(other)
                continue
            line = self._merge(other, pivot) if resolver.clashing else other.line
            self._links.append((-pivot * sign, line))
            if other.merged:
                self._merged = other.merged | self._merged
            if resolver.resolve(other.kept, pivot):
                self._reduce()

    def _start_from(self, proved: _Proved) -> None:
        self._resolver.start_from(proved.kept)
        self._first, self._links, self._merged = proved.line, [], proved.merged.copy()

    def _current_line(self) -> int:
        """Return the position of the current line, after adding it if it is not there yet."""
        if self._links:
            self._first, self._links = self._append(Resolvent(self._first, self._links)), []
        return self._first

    def _append(self, line: Line) -> int:
        self._lines.append(line)
        return len(self._lines) - 1

    def _reduce(self) -> None:
        resolver = self._resolver
        if not resolver.reduce():
            return
        moves, condition = resolver.dropped(), resolver.moves()
        if self._merged:
            check_time()
            moves = [(level, self._with_merged_moves(some)) for level, some in moves]
            condition = self._with_merged_moves(condition)
            self._merged = {v: move for v, move in self._merged.items() if resolver.holds(v)}
        self._first = self._append(Reduction(self._current_line(), condition, moves))

    # Long-distance resolution

    def _with_merged_moves(self, moves: Iterable[int]) -> list[int]:
        """Return the moves with one merged move in the place of both signs of a variable."""
        return list({self._merged.get(abs(move), move) for move in moves})

    def _merge(self, other: _Proved, pivot: int) -> int:
        """Give the current line and `other` the same merged move wherever they clash.

        `other` has the literal `pivot`. Return the line that stands for it afterwards.
        """
        resolver, sign, their_links = self._resolver, self._sign, []
        their_literals = set(resolver.kept(other.kept))
        for v in resolver.clashing:
            if not resolver.may_merge(v, pivot):
                raise _NoShortcut  # the proof's own chains have been checked
            ours = self._merged.get(v) or sign * (v if resolver.holds(v) else -v)
            theirs = other.merged.get(v) or sign * (v if v in their_literals else -v)
            if ours == theirs:
                continue
            if sign * pivot > 0:
                move, their_line, our_line = self._merged_move(Merge(v, abs(pivot), theirs, ours))
            else:
                move, our_line, their_line = self._merged_move(Merge(v, abs(pivot), ours, theirs))
            self._links.append((ours, our_line))
            their_links.append((theirs, their_line))
            self._merged[v] = move
        return self._append(Resolvent(other.line, their_links)) if their_links else other.line

    def _merged_move(self, merge: Merge) -> tuple[int, int, int]:
        """Return a merge's number, and the lines of its `Unmerging` for a true and a false pivot.

        Solvers make the same merge many times. With one number for it, its copies never differ.
        """
        if merge not in self._known_merges:
            move = self._first_merge + len(self._merges)
            self._merges[move] = merge
            then, otherwise = (self._append(Unmerging(move, side)) for side in (True, False))
            self._known_merges[merge] = move, then, otherwise
        return self._known_merges[merge]

    # Chains that repeat themselves

    def _shorten(self, chain: Chain, wanted: set[int]) -> bool:
        """Try to make a subset of `wanted` the current line, and return whether that worked.

        The *reason* for a pivot is the line that the chain resolves with on it. Each reason is
        first resolved with the reasons for its own literals, so that it brings no pivot back.
        """
        others = dict(zip(chain.pivots, chain.others, strict=True))
        reasons = {p: self._proved(other) for p, other in others.items() if -p not in wanted}

        def pivots_for(proved: _Proved) -> list[int]:
            return [-a for a in self._resolver.kept(proved.kept) if -a in reasons]

        def resolve_away(proved: _Proved) -> None:
            self._run(proved, [(pivot, reasons[pivot]) for pivot in pivots_for(proved)])

        first = self._proved(chain.first)
        try:
            for pivot in in_postorder(
                pivots_for(first), lambda p: pivots_for(reasons[p]), _NoShortcut
            ):
                resolve_away(reasons[pivot])
                reasons[pivot] = _Proved(self._current_line(), self._resolver.keep(), self._merged)
            resolve_away(first)
        except _NoShortcut:
            return False
        return wanted.issuperset(self._resolver.literals())


def _is_repetitive(chain: Chain) -> bool:
    length = len(chain.pivots)
    return length >= LONG_CHAIN and length >= REPEATS * len(set(chain.pivots))
