"""Prove a clause from one of its literals, with one INST if the clause is short."""

from collections.abc import Sequence
from typing import Any

from derived.rules.connectives import DISJ1, DISJ2, NOT_ELIM
from derived.rules.lemmas import lemma
from derived.rules.resolution import RESOLVE
from derived.trusted.builders import Literals
from kernel import ASSUME, CCONTR, CUT, INST, Term, Theorem, Var, neg

_REACH = 16  # one INST passes over this many literals at most
_LETTERS = [Var(f"d{k}") for k in range(_REACH + 2)]


class ClauseLemmas(dict[int, Theorem]):
    """The theorem `l ⊢ clause` for each literal l of a clause, proved on first use."""

    __slots__ = ("clause", "term")

    def __init__(self, clause: Sequence[int], term: Term) -> None:
        self.clause = clause
        self.term = term

    def __missing__(self, literal: int) -> Theorem:
        place = self.clause.index(literal)
        theorem = self[literal] = _DISJUNCT(self.term, place, place + 1 == len(self.clause))
        return theorem

    def TAUTOLOGY(self, literals: Literals) -> Theorem:
        """Prove `⊢ clause`, for a clause that has both signs of a variable."""
        members = set(self.clause)
        both = next(literal for literal in self.clause if -literal in members)
        denial = ASSUME(neg(self.term))
        first, second = NOT_ELIM(denial, self[-both]), NOT_ELIM(denial, self[both])
        return CCONTR(self.term, RESOLVE(literals[both], first, second))


def _DISJUNCT(disjunction: Any, place: int, is_last: bool) -> Theorem:
    """Prove `dk ⊢ d0 ∨ … ∨ dn`, where k is `place`."""
    steps = []
    while place > _REACH:
        passed, rest = _split(disjunction, _REACH)
        steps.append(_instance([*passed, rest], _introduction(_REACH, True)))
        disjunction, place = rest, place - _REACH
    first, rest = _split(disjunction, place if is_last else place + 1)
    theorem = _instance([*first, rest], _introduction(place, is_last))
    return CUT([*steps[1:], theorem], steps[0]) if steps else theorem


def _split(disjunction: Any, count: int) -> tuple[list[Term], Term]:
    """Return the first disjuncts, and the disjunction of the others."""
    first = []
    for _ in range(count):
        first.append(disjunction.function.argument)
        disjunction = disjunction.argument
    return first, disjunction


def _instance(terms: list[Term], general: Theorem) -> Theorem:
    return INST(dict(zip(_LETTERS, terms, strict=False)), general)


@lemma
def _introduction(place: int, is_last: bool) -> Theorem:
    """Prove `dk ⊢ d0 ∨ … ∨ dk`, with one more disjunct unless dk is the last."""
    theorem = ASSUME(_LETTERS[place])
    if not is_last:
        theorem = DISJ1(theorem, _LETTERS[place + 1])
    for letter in reversed(_LETTERS[:place]):
        theorem = DISJ2(letter, theorem)
    return theorem
