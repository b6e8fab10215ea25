"""Check a resolution proof step by step, and say what is wrong with the first bad one.

The kernel would refuse a bad proof too, but could not say why in the proof's own terms. Besides,
the replay must know every reduction before it starts.

Each clause or cube is reduced as far as it can be, as soon as it is derived. What is proved of a
step can therefore be a subset of what the step states.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from operator import neg

import attrs

from derived.host.limits import check_time
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.ordering import in_postorder
from derived.trusted.errors import CertificateError
from qbf.calculi.qresolution.covering import Coverer
from qbf.calculi.qresolution.derivation import (
    Derivation,
    Initial,
    Input,
    Line,
    Merge,
    Reduction,
    Resolvent,
    Unmerging,
)
from qbf.calculi.qresolution.faults import Fault, Faults, shown_literals
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from sat_replay.naming import named
from sat_replay.proof.record import is_tautology
from sat_replay.trusted.formula import Formula


def check_proof(formula: Formula, proof: ResolutionProof, all_steps: bool = False) -> Derivation:
    """The steps that the root depends on, or a `CertificateError` that names step and reason."""
    with phase(Phase.CHECK_STEPS) as progress:
        if all_steps:
            _check_every_step(formula, proof)
        order, uses = _order(proof, [proof.root])
        checker = _Checker(formula, proof, uses)
        for identifier in progress.over(order):
            checker.check(identifier)
        checker.finish()
    return Derivation(proof.verdict, checker.lines, checker.merges)


def _check_every_step(formula: Formula, proof: ResolutionProof) -> None:
    """Check the unused steps too. A solver's trace mixes clauses and cubes, and marks neither.

    A derived step is of the kind of its parents, and a leaf that the root needs is of the root's.
    """
    order, uses = _order(proof, sorted(proof.steps))
    clauses, cubes = (
        _Checker(formula, attrs.evolve(proof, verdict=v), uses) for v in (False, True)
    )
    checker_of: dict[int, _Checker] = {}
    root = proof.steps.get(proof.root)
    needed = set(_order(proof, [proof.root])[0] if root and not root.literals else ())
    unlisted = Counter(clauses.reduced(set(c)) for c in formula.clauses if not is_tautology(c))
    for identifier in order:
        check_time()
        step = proof.steps.get(identifier)
        if step and step.parents:
            kinds = {checker_of.get(parent) for parent in step.parents}
            if len(kinds) > 1 or None in kinds:
                cause = "resolves a cube with a clause, or with a tautology"
                raise clauses.rejection(identifier, f"step {identifier} {cause}")
            checker = checker_of[step.parents[0]]
        elif identifier in needed and proof.verdict:
            checker = cubes
        elif step is None or step.literals is None:
            checker = clauses
        elif is_tautology(step.literals) and identifier not in needed:
            if not any(set(step.literals) == set(clause) for clause in formula.clauses):
                clauses.check(identifier)
            continue
        else:
            # A trace lists each clause once. Any other leaf is an initial cube.
            known = formula.level.keys() >= set(map(abs, step.literals))
            clause = clauses.reduced(set(step.literals)) if known else None
            if (
                clause is not None
                and clause in unlisted
                and (unlisted[clause] > 0 or identifier in needed)
            ):
                unlisted[clause] -= 1
                checker = clauses
            else:
                try:
                    (clauses if identifier in needed else cubes).check(identifier)
                except CertificateError:
                    if clause not in unlisted and not +unlisted:
                        raise
                    checker = clauses
                else:
                    checker_of[identifier] = cubes
                    continue
        checker_of[identifier] = checker
        checker.check(identifier)


def _order(proof: ResolutionProof, roots: Iterable[int]) -> tuple[list[int], Counter[int]]:
    """The ids that the roots depend on, parents first, and how often each is a parent."""
    steps = proof.steps
    order = in_postorder(
        roots,
        lambda id: steps[id].parents if id in steps else (),
        lambda ids: CertificateError(f"step {ids[0]} is derived from itself"),
    )
    derived = [(id, steps[id].parents) for id in order if id in steps]
    if all(parent < id for id, parents in derived for parent in parents):
        order.sort()  # the solver's own order gives the shortest decision lists
    return order, Counter([parent for _, parents in derived for parent in parents])


class _Fact:
    """What is proved of a step: the line `line`, resolved further with those in `pending`.

    A solver writes each resolution as a step. Those that are used once are gathered in one chain.
    """

    __slots__ = ("line", "literals", "merged", "pending", "stated", "top")

    def __init__(self, line: int, literals: set[int], top: int, stated: Collection[int]) -> None:
        self.line = line
        self.pending: list[tuple[int, int]] = []
        self.literals = literals
        self.merged: dict[int, int] = {}
        """For a variable, the one of `literals` that stands for its merged literal."""
        self.top = top
        """The innermost level among the opponent's literals, or -1."""
        self.stated = stated
        """All the literals that the proof may think it has."""

    def written(self) -> set[int]:
        """The literals as a proof states them: a merged one as both signs of its variable."""
        if not self.merged:
            return self.literals
        return self.literals.difference(self.merged.values()).union(
            self.merged, map(neg, self.merged)
        )

    def merge_stated(self, other: "_Fact", pivot: int) -> None:
        """For a resolvent whose literals the proof does not state."""
        stated = self.stated = self.stated if isinstance(self.stated, set) else set(self.stated)
        stated.update(other.stated)
        stated -= {pivot, -pivot}


class _Checker:
    def __init__(self, formula: Formula, proof: ResolutionProof, uses: Counter[int]) -> None:
        self.lines: list[Line] = []
        self.merges: dict[int, Merge] = {}
        self._known_merges: dict[Merge, tuple[int, list[int]]] = {}  # the move, and its two lines
        self._first_merge = max(formula.level, default=0) + 1
        self._facts: dict[int, _Fact] = {}
        self._uses = uses
        self._formula = formula
        self._proof = proof
        self._sign = 1 if proof.verdict else -1
        self._faults = Faults(formula, proof.verdict)
        # These two have only the literals that have been met, since a proof may use few.
        self._blocks: list[set[int]] = [set() for _ in formula.blocks]
        self._level: dict[int, int] = {}
        self._opposed = {k for k, b in enumerate(formula.blocks) if b.universal == proof.verdict}

    def check(self, identifier: int) -> None:
        try:
            step = self._proof.steps.get(identifier)
            if step and step.parents:
                self._facts[identifier] = self._derive(*step)
            else:
                self._facts[identifier] = self._leaf(identifier, step)
        except Fault as fault:
            raise self.rejection(identifier, f"step {identifier} {fault}") from None

    def finish(self) -> None:
        root, facts = self._proof.root, self._facts
        if left := facts[root].written():
            noun = "cube" if self._proof.verdict else "clause"
            what = f"step {root}, the last, is not the empty {noun}"
            raise self.rejection(root, f"{what}: it is {shown_literals(left)}")
        if (last := self._line(facts[root])) != len(self.lines) - 1:
            self.lines.append(Resolvent(last, ()))

    def rejection(self, identifier: int, message: str) -> CertificateError:
        if line := self._proof.lines.get(identifier):
            message = f"line {line}: {message}"
        return CertificateError(f"{message}\n{self._proof.advice}".rstrip()).at(identifier)

    # Leaves

    def _leaf(self, identifier: int, step: ResolutionStep | None) -> _Fact:
        line: Line
        if self._proof.verdict:
            if step is None or step.literals is None:
                raise Fault("is needed, but the proof does not state it")
            literals = self._consistent(step.literals)
            given = len(literals)
            covers = self._coverer.cover(literals)
            self._meet(literals)
            line = Initial(step.literals if len(literals) == given else tuple(literals), covers)
        else:
            line = Input(self._position(identifier, step))
            literals = self._consistent(self._formula.clauses[line.clause])
        stated = step.literals if step and step.literals else tuple(literals)
        fact = _Fact(self._add(line), literals, -1, stated)
        self._reduce(fact)
        return fact

    @cached_property
    def _coverer(self) -> Coverer:
        return Coverer(self._formula)

    def _meet(self, literals: set[int]) -> None:
        known = self._level.keys() >= literals and not self.merges
        for literal in () if known else literals:
            if (level := self._formula.level.get(abs(literal))) is None:
                raise Fault(f"has the literal {literal}, whose variable is not in the formula")
            self._level[literal] = self._level[-literal] = level
            self._blocks[level].update((literal, -literal))

    def _consistent(self, stated: tuple[int, ...]) -> set[int]:
        literals = set(stated)
        self._meet(literals)
        if not literals.isdisjoint(map(neg, stated)):
            both = next(abs(literal) for literal in stated if -literal in literals)
            kind = "a contradictory cube" if self._proof.verdict else "a tautological clause"
            raise Fault(f"is {kind}: it holds {named(both)} and -{named(both)}")
        return literals

    def _position(self, identifier: int, step: ResolutionStep | None) -> int:
        """Where the formula has this clause. A solver may have reduced and renumbered it."""
        clauses = self._formula.clauses
        numbered = 0 < identifier <= len(clauses)
        if step is None or step.literals is None:
            if not numbered:
                raise Fault("is needed, but is neither in the proof nor a clause of the formula")
            return identifier - 1
        if numbered and set(step.literals) == set(clauses[identifier - 1]):
            return identifier - 1
        position = self._positions.get(self.reduced(self._consistent(step.literals)))
        if position is None:
            raise Fault(
                f"has no parents, but {shown_literals(step.literals)} is no clause of the formula"
            )
        return position

    @cached_property
    def _positions(self) -> dict[frozenset[int], int]:
        return {
            self.reduced(literals): position
            for position, literals in enumerate(map(set, self._formula.clauses))
            if literals.isdisjoint(map(neg, literals))
        }

    def reduced(self, literals: set[int]) -> frozenset[int]:
        self._meet(literals)
        level = self._level
        top = max(self._opposed.intersection(map(level.__getitem__, literals)), default=-1)
        return frozenset([literal for literal in literals if level[literal] <= top])

    # Resolution and reduction

    def _derive(self, stated: tuple[int, ...] | None, parents: tuple[int, ...]) -> _Fact:
        fact, spent = self._take(parents[0])
        resolvent = stated if len(parents) == 2 else None
        for parent in parents[1:]:
            fact, spent = self._resolve(fact, spent, parent, resolvent), True
        if not spent:
            fact = self._copy(fact)
        if stated is not None:
            if not fact.written().issubset(stated):
                raise self._faults.loss(fact.written(), stated)
            fact.stated = stated
        return fact

    def _take(self, parent: int) -> tuple[_Fact, bool]:
        """A parent, and whether it is *spent*: this is its last use, so it may be changed."""
        self._uses[parent] -= 1
        if self._uses[parent]:
            return self._facts[parent], False
        return self._facts.pop(parent), True

    def _resolve(
        self, fact: _Fact, spent: bool, parent: int, stated: tuple[int, ...] | None
    ) -> _Fact:
        """The reduced resolvent of `fact` and the step `parent`."""
        other, other_spent = self._take(parent)
        larger = other.pending and (not fact.pending or len(other.literals) >= len(fact.literals))
        if other_spent and other is not fact and (not spent or larger):
            fact, spent, other = other, True, fact
        literals = fact.literals
        clashes = [literal for literal in other.literals if -literal in literals]
        if not clashes:
            return self._without_pivot(fact, other, parent, stated)
        if not spent:
            fact = self._copy(fact)
            literals = fact.literals
        pivot = clashes[0]
        if len(clashes) > 1 or fact.merged or other.merged:
            pivot = min(
                clashes, key=lambda a: (self._level[a] not in self._opposed, self._level[a])
            )
            other = self._merged(fact, other, pivot, parent)
        fact.pending.append((-pivot * self._sign, self._line(other)))
        literals |= other.literals
        literals.remove(pivot)
        literals.remove(-pivot)
        if stated is None:
            fact.merge_stated(other, pivot)
        top = fact.top = max(fact.top, other.top)
        if self._level[pivot] == top and literals.isdisjoint(self._blocks[top]):
            self._reduce(fact)
        return fact

    def _merged(self, fact: _Fact, other: _Fact, pivot: int, parent: int) -> _Fact:
        """Long-distance resolution: give both parents one merged literal wherever they differ.

        This changes `fact`. The result stands for `other`, which has the literal `pivot`.
        """
        sign, differing = self._sign, []
        for theirs in other.literals - {pivot}:
            variable = (
                self.merges[sign * theirs].variable if sign * theirs in self.merges else abs(theirs)
            )
            # A merged literal that both have needs no new merge, but must still follow the pivot.
            for ours in fact.merged.get(variable), variable, -variable:
                if ours and ours in fact.literals and (ours != theirs or abs(ours) != variable):
                    differing.append((variable, ours, theirs))
        if differing:
            other = self._copy(other)
        for variable, ours, theirs in sorted(differing):
            if (
                self._level[variable] in self._opposed
                or self._level[variable] <= self._level[pivot]
            ):
                raise self._faults.tautology(abs(pivot), variable, parent)
            if ours == theirs:
                continue
            sides = [(other, theirs), (fact, ours)][:: 1 if sign * pivot > 0 else -1]
            merge = Merge(variable, abs(pivot), *(sign * old for _, old in sides))
            move, lines = self._known_merges.get(merge) or self._new_merge(merge)
            merged = sign * move
            for (side, old), line in zip(sides, lines, strict=True):
                side.pending.append((sign * old, line))
                side.literals.remove(old)
                side.literals.add(merged)
                side.merged[variable] = merged
        fact.merged |= other.merged
        return other

    def _new_merge(self, merge: Merge) -> tuple[int, list[int]]:
        """Solvers make the same merge many times. With one name for it, its copies never differ."""
        move = self._first_merge + len(self.merges)
        self.merges[move] = merge
        level = self._level[self._sign * move] = self._level[merge.variable]
        self._blocks[level].add(self._sign * move)
        lines = [self._add(Unmerging(move, then)) for then in (True, False)]
        self._known_merges[merge] = move, lines
        return move, lines

    def _without_pivot(
        self, first: _Fact, second: _Fact, parent: int, stated: tuple[int, ...] | None
    ) -> _Fact:
        """If reduction has taken the pivot from a parent, that parent does for the resolvent."""
        pivots = set(first.stated).intersection(map(neg, second.stated))
        if not pivots:
            raise Fault(f"has no pivot: step {parent} clashes with no literal before it")
        pivot = min(pivots, key=lambda p: (self._level.get(p) not in self._opposed, abs(p)))
        free = [f for f, p in ((first, pivot), (second, -pivot)) if p not in f.literals]
        fitting = [f for f in (*free, first, second) if f.written().issubset(stated or ())]
        fact = self._copy(kept := (fitting or free)[0])
        fact.merge_stated(second if kept is first else first, pivot)
        return fact

    def _reduce(self, fact: _Fact) -> None:
        literals, moves = fact.literals, []
        levels = set(map(self._level.__getitem__, literals))
        top = fact.top = max(levels & self._opposed, default=-1)
        for level in levels:
            if level > top:
                dropped = literals & self._blocks[level]
                literals = fact.literals = literals - dropped
                moves.append((level, self._played(dropped)))
        if moves:
            fact.merged = {v: merged for v, merged in fact.merged.items() if merged in literals}
            fact.line = self._add(Reduction(self._line(fact), self._played(literals), moves))

    def _played(self, literals: set[int]) -> tuple[int, ...]:
        return tuple(literals if self._proof.verdict else map(neg, literals))

    def _copy(self, fact: _Fact) -> _Fact:
        copy = _Fact(self._line(fact), fact.literals.copy(), fact.top, tuple(fact.stated))
        copy.merged = fact.merged.copy()
        return copy

    def _line(self, fact: _Fact) -> int:
        if fact.pending:
            fact.line, fact.pending = self._add(Resolvent(fact.line, fact.pending)), []
        return fact.line

    def _add(self, line: Line) -> int:
        self.lines.append(line)
        return len(self.lines) - 1
