"""Prove a clause from one of its literals, with one INST if the clause is short."""

from collections.abc import Sequence
from typing import Any

from derived.rules.connectives import DISJ1, DISJ2, NOT_ELIM
from derived.rules.lemmas import lemma
from derived.trusted.builders import Literals
from kernel import ASSUME, CCONTR, CUT, INST, Term, Theorem, Var, disjunction, neg

_REACH = 16  # one INST passes over this many literals at most
_LETTERS = [Var(f"d{k}") for k in range(_REACH + 2)]


class ClauseLemmas(dict[int, Theorem]):
    """The theorem `l ⊢ clause` for each literal l of a clause, proved on first use."""

    __slots__ = ("_disjuncts", "clause", "term")

    def __init__(self, clause: Sequence[int], term: Term) -> None:
        self.clause = clause
        self.term = term
        self._disjuncts: dict[Var, Term] | None = None

    def __missing__(self, literal: int) -> Theorem:
        place, length = self.clause.index(literal), len(self.clause)
        if length > _REACH:
            theorem = _DISJUNCT(self.term, place, length)
        else:
            disjuncts = self._disjuncts or _split(self.term, length)
            if self:  # most clauses are asked only once, and need not keep these
                self._disjuncts = disjuncts
            theorem = INST(disjuncts, _introduction(place, length))
        self[literal] = theorem
        return theorem

    def TAUTOLOGY(self, literals: Literals) -> Theorem:
        """Prove `⊢ clause`, for a clause that has both signs of a variable."""
        members = set(self.clause)
        both = next(abs(literal) for literal in self.clause if -literal in members)
        denial = ASSUME(neg(self.term))
        positive = CCONTR(literals[both], NOT_ELIM(denial, self[-both]))
        return CCONTR(self.term, CUT([positive], NOT_ELIM(denial, self[both])))


def _DISJUNCT(clause: Term, place: int, length: int) -> Theorem:
    """Prove `dk ⊢ d0 ∨ … ∨ dn`, where k is `place`, by way of ever shorter tails."""
    steps = []
    while place > _REACH:
        parts = _split(clause, _REACH + 1)
        steps.append(INST(parts, _introduction(_REACH, _REACH + 1)))
        clause, place, length = parts[_LETTERS[_REACH]], place - _REACH, length - _REACH
    count = min(length, place + 2)
    steps.append(INST(_split(clause, count), _introduction(place, count)))
    return CUT(steps[1:], steps[0])


def _split(clause: Any, count: int) -> dict[Var, Term]:
    """Return the substitution that makes `count` letters a disjunction. The last may be a tail."""
    parts = {}
    for letter in _LETTERS[: count - 1]:
        parts[letter] = clause.function.argument
        clause = clause.argument
    parts[_LETTERS[count - 1]] = clause
    return parts


@lemma
def _introduction(place: int, count: int) -> Theorem:
    """Prove `dk ⊢ d0 ∨ d1 ∨ …` with `count` disjuncts, where k is `place`."""
    theorem = ASSUME(_LETTERS[place])
    if later := _LETTERS[place + 1 : count]:
        theorem = DISJ1(theorem, disjunction(later))
    for letter in reversed(_LETTERS[:place]):
        theorem = DISJ2(letter, theorem)
    return theorem
