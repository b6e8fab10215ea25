"""The merged moves of long-distance resolution, as terms.

A merged literal is no tautology. It stands for `u ⇔ s`, where the *phase* s is a function of
earlier variables: ⊤ for u, ⊥ for ¬u, and `if p then s1 else s2` at a merge on the pivot p. With
that reading a merge is propositional, and a reduction is the move `u := s`. See [BJJW15]. Each
phase is a variable with a definition, so none is ever copied.
"""

from derived.rules.connectives import EQF_ELIM, EQT_ELIM, NOT_INTRO, TRUTH
from derived.rules.resolution import CLAUSE
from derived.rules.schemas import A, B, C, D, E, Schema
from derived.trusted.builders import Literals
from kernel import ASSUME, FALSE, REFL, TRUE, Term, Theorem, equals, ite, neg
from qbf.calculi.qresolution.derivation import Derivation, Unmerging
from sat_replay.trusted.formula import Formula

# The letters are the phase, the pivot, the phases of the two sides, and the merged variable.
_THEN = Schema([equals(A, ite(B, C, D)), equals(E, A), B], equals(E, C))
_OTHERWISE = Schema([equals(A, ite(B, C, D)), equals(E, A), neg(B)], equals(E, D))


class Phases:
    """The terms of a derivation's moves, merged or not, and the values that they give."""

    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        merges, plain = derivation.merges, formula.literals
        self._merges = merges
        names = self.names = {m: formula.fresh(f"phase{k}") for k, m in enumerate(merges, 1)}
        """The variable for the phase of each merged move."""
        self.literals = Literals(
            lambda n: equals(plain[merges[n].variable], names[n]) if n in merges else plain[n]
        )
        """The term of each move."""

    def value(self, move: int) -> Term:
        """Return the phase of a move: what it sets its variable to."""
        return self.names.get(move) or (TRUE if move > 0 else FALSE)

    def meaning(self, merged: int) -> Term:
        """Return the term that defines the phase of a merged move."""
        _, pivot, then, otherwise = self._merges[merged]
        return ite(self.literals[pivot], self.value(then), self.value(otherwise))

    def PLAYED(self, move: int) -> Theorem:
        """Prove a move's term with its value in the variable's place: `⊤`, `¬⊥` or `s ⇔ s`."""
        if move in self.names:
            return REFL(self.names[move])
        return TRUTH() if move > 0 else NOT_INTRO(FALSE, ASSUME(FALSE))

    def UNMERGE(self, line: Unmerging, definition: Theorem) -> Theorem:
        """Prove that a merged move gives the move of one side. For the side of the true pivot p:

        Γ ⊢ s ⇔ if p then s1 else s2
        ────────────────────────────
        Γ, u ⇔ s, p, ¬(u ⇔ s1) ⊢ ⊥
        """
        variable, pivot, then, otherwise = self._merges[line.merged]
        phases = [self.value(then), self.value(otherwise)]
        letters = [self.names[line.merged], self.literals[pivot], *phases, self.literals[variable]]
        schema, move = (_THEN, then) if line.then else (_OTHERWISE, otherwise)
        theorem = schema(letters, definition)
        if move not in self.names:  # `u ⇔ ⊤` is written u, and `u ⇔ ⊥` is written ¬u
            theorem = EQT_ELIM(theorem) if move > 0 else EQF_ELIM(theorem)
        return CLAUSE(theorem, 1)
