"""Long-distance resolution: merged literals, and the moves of the variables that have them.

A merged literal is no tautology. It stands for `u ⇔ s`, where the *phase* s is a function of
earlier variables: ⊤ for u, ⊥ for ¬u, and `if p then s1 else s2` at a merge on the pivot p. With
that reading a merge is propositional, and a reduction is the move `u := s`. See [BJJW15]. Each
phase is a definition, so none is ever copied.
"""

from collections.abc import Iterable
from itertools import chain

from derived.rules.connectives import EQF_ELIM, EQT_ELIM, NOT_INTRO
from derived.rules.elimination import Definitions
from derived.rules.resolution import CLAUSE
from derived.rules.schemas import A, B, C, D, E, Schema
from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import spine
from kernel import FALSE, TRUE, Term, Theorem, Var, equals, ite, neg, occurring
from qbf.calculi.qresolution.conditions import Conditions
from qbf.calculi.qresolution.decision_lists import DecisionList
from qbf.calculi.qresolution.derivation import Derivation, Merge, Unmerging
from sat_replay.trusted.formula import Formula

_UNMERGE = {
    True: Schema([equals(A, ite(B, C, D)), equals(E, A), B], equals(E, C)),
    False: Schema([equals(A, ite(B, C, D)), equals(E, A), neg(B)], equals(E, D)),
}
_FIRE = Schema([equals(A, ite(B, C, D)), neg(B)], equals(A, D))
_PASS = Schema([equals(A, ite(B, C, D)), B], equals(A, C))


class Phases:
    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._formula = formula
        self._derivation = derivation
        merges, plain = derivation.merges, formula.literals
        names = self._names = {m: formula.fresh(f"phase{k}") for k, m in enumerate(merges, 1)}
        self.literals = Literals(
            lambda n: equals(plain[merges[n].variable], names[n]) if n in merges else plain[n]
        )
        """The formula's, and the merged moves."""
        self._lists: dict[int, list[Term]] = {}  # what is left of a variable's list, the next last
        self._following: dict[int, Theorem] = {}  # Γ ⊢ u ⇔ that

    def _phase(self, move: int) -> Term:
        return self._names.get(move) or (TRUE if move > 0 else FALSE)

    def _parts(self, merge: Merge) -> list[Term]:
        """The pivot's variable, and the phases where that is true and false."""
        sides = [self._phase(merge.then), self._phase(merge.otherwise)]
        return [self.literals[abs(merge.pivot)], *(sides if merge.pivot > 0 else sides[::-1])]

    def definitions(self) -> dict[Var, Term]:
        return {
            self._names[m]: ite(*self._parts(merge)) for m, merge in self._derivation.merges.items()
        }

    def players(self, lists: Iterable[DecisionList], conditions: Conditions) -> dict[Var, Term]:
        """The definitions of the variables that are ever merged."""
        for variable, cases in chain.from_iterable(moves.merged.items() for moves in lists):
            rests = self._lists[variable] = [self._phase(cases[-1][1])]
            for line, move in reversed(cases[:-1]):
                occurring(denial := conditions.denials[line])  # or each list would walk it anew
                rests.append(ite(denial, rests[-1], self._phase(move)))
        return {self._formula.variable(v): rests[-1] for v, rests in self._lists.items()}

    def learn(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._following = {v: definitions[self._formula.variable(v)] for v in self._lists}

    def UNMERGE(self, line: Unmerging) -> Theorem:
        """`D, merged move, one side of the pivot, ~(that side's move) ⊢ ⊥`"""
        merge, name = self._derivation.merges[line.merged], self._names[line.merged]
        letters = [name, *self._parts(merge), self.literals[merge.variable]]
        equation = _UNMERGE[line.then == (merge.pivot > 0)](letters, self._definitions[name])
        return CLAUSE(self._MOVE(merge.then if line.then else merge.otherwise, equation), 1)

    def _MOVE(self, move: int, equation: Theorem) -> Theorem:
        """From `u ⇔ phase` to the move's own term."""
        return equation if move in self._names else (EQT_ELIM if move > 0 else EQF_ELIM)(equation)

    def _letters(self, variable: int) -> list[Term]:
        return [self.literals[variable], *spine(self._lists[variable][-1])[1]]

    def MOVES(self, moves: Iterable[int], violated: Theorem | None) -> list[Theorem]:
        """Lemmas whose CUT replaces these moves by the reduction's condition."""
        lemmas, fired = [], None
        for move in moves:
            theorem = self._following[variable := self._derivation.variable(move)]
            if violated and len(self._lists[variable]) > 1:
                letters = self._letters(variable)
                fired = fired or NOT_INTRO(letters[1], violated)
                theorem = _FIRE(letters, theorem)
            lemmas.append(self._MOVE(move, theorem))
        return [*lemmas, fired] if fired else lemmas

    def advance(self, moves: Iterable[int], denied: Theorem) -> None:
        """Pass the reduction, whose denial is now proved."""
        for variable in map(self._derivation.variable, moves):
            if len(self._lists[variable]) > 1:
                letters = self._letters(variable)
                self._following[variable] = _PASS(letters, self._following[variable], denied)
                self._lists[variable].pop()
