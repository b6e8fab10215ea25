"""Check a resolution proof step by step, and say what is wrong with the first bad one.

The kernel would refuse a bad proof too, but could not say why in the proof's own terms. Besides,
the replay must know every reduction before it starts.

Each clause or cube is reduced as far as it can be, as soon as it is derived. What is proved of a
step can therefore be a subset of what the step states.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from operator import neg

from derived.errors import CertificateError
from derived.progress import phase
from qbf.formula import Formula
from qbf.qresolution.covering import Coverer, Uncovered
from qbf.qresolution.derivation import Chain, Derivation, Initial, Input, Line, Reduction
from qbf.resolution_proof import ResolutionProof, Step


def check_proof(formula: Formula, proof: ResolutionProof) -> Derivation:
    """The steps that the root depends on, or a `CertificateError` that names step and reason."""
    checker = _Checker(formula, proof)
    with phase("check steps") as progress:
        order, uses = _order(proof)
        checker.run(progress.over(order), uses)
    return Derivation(proof.verdict, checker.lines)


def _order(proof: ResolutionProof) -> tuple[list[int], Counter[int]]:
    """The ids that the root depends on, parents first, and how often each is a parent."""
    steps, pending, ascending = proof.steps, [proof.root], True
    parents: dict[int, tuple[int, ...]] = {}
    while pending:
        if (identifier := pending.pop()) not in parents:
            step = steps.get(identifier)
            found = parents[identifier] = step.parents if step else ()
            if found:
                pending += found
                ascending = ascending and max(found) < identifier
    uses = Counter([parent for found in parents.values() for parent in found])
    try:
        order = sorted(parents) if ascending else list(TopologicalSorter(parents).static_order())
    except CycleError as error:
        raise CertificateError(f"step {error.args[1][0]} is derived from itself") from None
    return order, uses


class _Fault(Exception):
    """What is wrong with the step at hand, as the rest of a sentence."""


class _Fact:
    """What is proved of a step: the line `line`, resolved further with those in `pending`.

    A solver writes each resolution as a step. Those that are used once are gathered in one chain.
    """

    __slots__ = ("line", "literals", "pending", "stated", "top")

    def __init__(self, line: int, literals: set[int], top: int, stated: Collection[int]) -> None:
        self.line = line
        self.pending: list[tuple[int, int]] = []
        self.literals = literals
        self.top = top
        """The innermost level among the opponent's literals, or -1."""
        self.stated = stated
        """All the literals that the proof may think it has."""


class _Checker:
    def __init__(self, formula: Formula, proof: ResolutionProof) -> None:
        self.lines: list[Line] = []
        self._formula = formula
        self._proof = proof
        self._sign = 1 if proof.verdict else -1
        self._noun = "cube" if proof.verdict else "clause"
        self._blocks = [frozenset((*b.variables, *map(neg, b.variables))) for b in formula.blocks]
        self._level = {literal: k for k, block in enumerate(self._blocks) for literal in block}
        self._opposed = {k for k, b in enumerate(formula.blocks) if b.universal == proof.verdict}

    def run(self, order: Iterable[int], uses: Counter[int]) -> None:
        steps, root = self._proof.steps, self._proof.root
        facts: dict[int, _Fact] = {}

        def take(parent: int) -> tuple[_Fact, bool]:
            """A parent, and whether this is its last use."""
            uses[parent] -= 1
            return (facts[parent], False) if uses[parent] else (facts.pop(parent), True)

        for identifier in order:
            try:
                step = steps.get(identifier)
                if step is None or not step.parents:
                    facts[identifier] = self._leaf(identifier, step)
                    continue
                fact, spent = take(step.parents[0])
                for parent in step.parents[1:]:
                    fact = self._resolve(fact, spent, *take(parent), parent, step.literals)
                    spent = True
                fact = facts[identifier] = fact if spent else self._copy(fact)
                if step.literals is not None:
                    if not fact.literals.issubset(step.literals):
                        raise self._loss(fact, step.literals)
                    fact.stated = step.literals
            except _Fault as fault:
                raise self._rejection(f"step {identifier} {fault}") from None
        if left := facts[root].literals:
            what = f"step {root}, the last, is not the empty {self._noun}"
            raise self._rejection(f"{what}: it is {_shown(left)}")
        if (last := self._line(facts[root])) != len(self.lines) - 1:
            self.lines.append(Chain(last, ()))

    def _rejection(self, message: str) -> CertificateError:
        return CertificateError(f"{message}\n{self._proof.advice}".rstrip())

    # Leaves

    def _leaf(self, identifier: int, step: Step | None) -> _Fact:
        line: Line
        if self._proof.verdict:
            if step is None or step.literals is None:
                raise _Fault("is needed, but the proof does not state it")
            literals = self._consistent(step.literals)
            given = len(literals)
            try:
                covers = self._coverer.cover(literals)
            except Uncovered as error:
                raise _Fault(f"is a bad initial cube: {error}") from None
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

    def _consistent(self, stated: tuple[int, ...]) -> set[int]:
        literals = set(stated)
        if not self._level.keys() >= literals:
            stranger = next(literal for literal in stated if literal not in self._level)
            raise _Fault(f"has the literal {stranger}, whose variable is not in the formula")
        if not literals.isdisjoint(map(neg, stated)):
            both = next(abs(literal) for literal in stated if -literal in literals)
            kind = "a contradictory cube" if self._proof.verdict else "a tautological clause"
            raise _Fault(f"is {kind}: it holds {both} and -{both}")
        return literals

    def _position(self, identifier: int, step: Step | None) -> int:
        """Where the formula has this clause. A solver may have reduced and renumbered it."""
        clauses = self._formula.clauses
        numbered = 0 < identifier <= len(clauses)
        if step is None or step.literals is None:
            if not numbered:
                raise _Fault("is needed, but is neither in the proof nor a clause of the formula")
            return identifier - 1
        if numbered and set(step.literals) == set(clauses[identifier - 1]):
            return identifier - 1
        position = self._positions.get(self._reduced(self._consistent(step.literals)))
        if position is None:
            raise _Fault(f"has no parents, but {_shown(step.literals)} is no clause of the formula")
        return position

    @cached_property
    def _positions(self) -> dict[frozenset[int], int]:
        return {
            self._reduced(literals): position
            for position, literals in enumerate(map(set, self._formula.clauses))
            if literals.isdisjoint(map(neg, literals))
        }

    def _reduced(self, literals: set[int]) -> frozenset[int]:
        level = self._level
        top = max(self._opposed.intersection(map(level.__getitem__, literals)), default=-1)
        return frozenset([literal for literal in literals if level[literal] <= top])

    # Resolution and reduction

    def _resolve(
        self,
        fact: _Fact,
        spent: bool,
        other: _Fact,
        other_spent: bool,
        parent: int,
        stated: tuple[int, ...] | None,
    ) -> _Fact:
        """The reduced resolvent. A fact that is `spent` may be changed into it."""
        if other_spent and other is not fact and (not spent or other.pending):
            fact, spent, other = other, True, fact
        literals = fact.literals
        clashes = [literal for literal in other.literals if -literal in literals]
        if len(clashes) != 1:
            if clashes:
                raise self._tautology(clashes, parent)
            return self._without_pivot(fact, other, parent, stated)
        if not spent:
            fact = self._copy(fact)
            literals = fact.literals
        (pivot,) = clashes
        fact.pending.append((-pivot * self._sign, self._line(other)))
        literals |= other.literals
        literals.remove(pivot)
        literals.remove(-pivot)
        fact.stated = stated or {*fact.stated, *other.stated} - {pivot, -pivot}
        top = fact.top = max(fact.top, other.top)
        if self._level[pivot] == top and literals.isdisjoint(self._blocks[top]):
            self._reduce(fact)
        return fact

    def _without_pivot(
        self, first: _Fact, second: _Fact, parent: int, stated: tuple[int, ...] | None
    ) -> _Fact:
        """If reduction has taken the pivot from a parent, that parent does for the resolvent."""
        pivots = set(first.stated).intersection(map(neg, second.stated))
        if not pivots:
            raise _Fault(f"has no pivot: step {parent} clashes with no literal before it")
        pivot = min(pivots, key=lambda p: (self._level.get(p) not in self._opposed, abs(p)))
        free = [f for f, p in ((first, pivot), (second, -pivot)) if p not in f.literals]
        fitting = [f for f in (*free, first, second) if f.literals.issubset(stated or ())]
        fact = self._copy((fitting or free)[0])
        fact.stated = {*first.stated, *second.stated} - {pivot, -pivot}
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
            fact.line = self._add(Reduction(self._line(fact), self._played(literals), moves))

    def _played(self, literals: set[int]) -> tuple[int, ...]:
        return tuple(literals if self._proof.verdict else map(neg, literals))

    def _copy(self, fact: _Fact) -> _Fact:
        return _Fact(self._line(fact), fact.literals.copy(), fact.top, fact.stated)

    def _line(self, fact: _Fact) -> int:
        if fact.pending:
            fact.line, fact.pending = self._add(Chain(fact.line, fact.pending)), []
        return fact.line

    def _add(self, line: Line) -> int:
        self.lines.append(line)
        return len(self.lines) - 1

    # Reasons

    def _named(self, literal: int) -> str:
        universal = abs(literal) in self._formula.universals
        return f"the {'universal' if universal else 'existential'} literal {literal}"

    def _loss(self, fact: _Fact, stated: tuple[int, ...]) -> _Fault:
        level, lost = self._level, sorted(fact.literals.difference(stated), key=abs)
        for literal in lost:
            if level[literal] in self._opposed:
                gives = f"its parents give {_shown(fact.literals)}"
                return _Fault(f"drops {self._named(literal)}, which cannot be reduced: {gives}")
        blocker = min(fact.literals & self._blocks[fact.top], key=abs)
        return _Fault(
            f"is an illegal reduction: it drops {self._named(lost[0])}, "
            f"but keeps {self._named(blocker)}, which is quantified later"
        )

    def _tautology(self, clashes: list[int], parent: int) -> _Fault:
        level = self._level
        pivot, *merged = sorted(
            map(abs, clashes), key=lambda v: (level[v] not in self._opposed, level[v], v)
        )
        kind = "contradictory" if self._proof.verdict else "tautological"
        what = f"the resolvent with step {parent} on {pivot} holds {merged[0]} and -{merged[0]}"
        if all(level[v] not in self._opposed and level[v] > level[pivot] for v in merged):
            return _Fault(
                f"is a long-distance resolution, which is not supported: {what}, so it is {kind}. "
                "Run DepQBF without --long-dist-res"
            )
        return _Fault(f"has a {kind} resolvent: {what}")


def _shown(literals: Collection[int]) -> str:
    words = list(map(str, sorted(literals, key=abs)[:20]))
    return f"({' '.join([*words, '…' if len(literals) > 20 else '0'])})"
