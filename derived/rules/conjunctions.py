"""Long conjunctions, taken apart and put together many conjuncts at a time."""

from collections.abc import Sequence
from typing import Any

from derived.rules.connectives import CONJUNCT1, CONJUNCT2, LIST_CONJ
from derived.rules.lemmas import lemma
from kernel import ASSUME, CUT, INST, Term, Theorem, Var, conjunction

_SHORT_SKIP, _LONG_SKIP = 8, 64
_CONJUNCTS = [Var(f"c{k}") for k in range(_LONG_SKIP + 1)]


class Conjuncts:
    """The conjuncts of `Γ ⊢ t1 ∧ (t2 ∧ …)`, each proved when it is asked for.

    >>> Conjuncts(ASSUME(conjunction([p, q, r])), 3)[1]
    p ∧ q ∧ r ⊢ q
    """

    def __init__(self, theorem: Theorem, count: int) -> None:
        self._tails = {0: theorem}
        self._count = count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> Theorem:
        if not 0 <= index < self._count:
            raise IndexError(index)
        if self._count <= _SHORT_SKIP:  # a short proof reads best with the plain rules
            for at in range(len(self._tails), index + 1):
                self._tails[at] = CONJUNCT2(self._tails[at - 1])
            return CONJUNCT1(self._tails[index]) if index + 1 < self._count else self._tails[index]
        start = index - index % _SHORT_SKIP
        at = next(filter(self._tails.__contains__, range(start, -1, -_SHORT_SKIP)))
        while at < start:
            skip = _LONG_SKIP if at + _LONG_SKIP <= start else _SHORT_SKIP
            self._tails[at + skip] = _SKIP(skip, self._tails[at], head=False)
            at += skip
        return _SKIP(index - at, self._tails[at], head=index + 1 < self._count)


def _SKIP(count: int, theorem: Theorem, head: bool) -> Theorem:
    """Drop the first `count` conjuncts in one step. With `head`, return just the next conjunct."""
    if not (count or head):
        return theorem
    rest: Any = theorem.conclusion
    terms = []
    for _ in range(count + 1 if head else count):
        terms.append(rest.function.argument)
        rest = rest.argument
    instances = dict(zip(_CONJUNCTS, [*terms, rest], strict=False))
    return CUT([theorem], INST(instances, _skipping(count, head)))


@lemma
def _skipping(count: int, head: bool) -> Theorem:
    """Prove the lemma that `_SKIP` instantiates."""
    length = count + 2 if head else count + 1
    theorem = ASSUME(conjunction(_CONJUNCTS[:length]))
    for _ in range(count):
        theorem = CONJUNCT2(theorem)
    return CONJUNCT1(theorem) if head else theorem


def FROM_CONJUNCTS(terms: Sequence[Term]) -> Theorem:
    """Prove `t1, …, tn ⊢ t1 ∧ … ∧ tn`.

    >>> FROM_CONJUNCTS([p, q, p])
    p, q ⊢ p ∧ q ∧ p
    """
    last = max(len(terms) - 1, 0) // _LONG_SKIP * _LONG_SKIP
    pieces = [LIST_CONJ([*map(ASSUME, terms[last:])])]
    for start in reversed(range(0, last, _LONG_SKIP)):
        piece = [*terms[start : start + _LONG_SKIP], pieces[-1].conclusion]
        pieces.append(INST(dict(zip(_CONJUNCTS, piece, strict=True)), _joining()))
    return CUT(reversed(pieces[:-1]), pieces[-1]) if last else pieces[0]


@lemma
def _joining() -> Theorem:
    return LIST_CONJ([*map(ASSUME, _CONJUNCTS)])
