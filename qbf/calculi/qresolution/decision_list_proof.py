"""A decision list as definitions, and the proof that a player who follows it makes each move.

A variable that has the literal l first, and turns after the stages s, t, …, is defined so that

    l ⇔ ((⊤ ⇒ …) ⇒ gt) ⇒ gs

where gs is the term of stage s. Read `rest ⇒ gs` as "gs, or else the opposite of the rest". The
replay refutes the stages in turn, and so works its way into this term, from one *run* of equal
values to the next. With u for the term of a run and l for its literal, it keeps `u ⊢ l`.
"""

from typing import NamedTuple

from derived.rules.connectives import TRUTH
from derived.rules.elimination import Definitions
from derived.rules.schemas import A, B, C, Schema
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DISCH,
    FALSE,
    MP,
    TRUE,
    Term,
    Theorem,
    Var,
    equals,
    implies,
    neg,
)
from qbf.calculi.qresolution.conditions import Conditions
from qbf.calculi.qresolution.decision_lists import DecisionList
from qbf.calculi.qresolution.stages import Stages
from sat_replay.trusted.formula import Formula

# For each sign of the first literal. The letter a is the variable.
_FIRST_RUN = {
    True: Schema([equals(A, B), B], A),
    False: Schema([equals(A, neg(B)), B], neg(A)),
}
_SECOND_RUN = {
    True: Schema([equals(A, implies(B, C)), implies(C, FALSE), B], neg(A)),
    False: Schema([equals(A, neg(implies(B, C))), implies(C, FALSE), B], A),
}


class _Run(NamedTuple):
    """Run number k of a variable, whose term is `uk = u(k+1) ⇒ gs` if stage s ends it."""

    k: int
    literal: int
    proof: Theorem
    """`Γ, uk ⊢ literal`"""
    before: Theorem
    """The `proof` of run k - 1, or for the first run the variable's definition."""


class Player:
    """Plays the decision list of one block. For each reduction, call `MOVES` and then `advance`."""

    def __init__(
        self, formula: Formula, level: int, moves: DecisionList, conditions: Conditions
    ) -> None:
        self._formula = formula
        self._list = moves
        self._stages = Stages(formula, level, moves, conditions)
        self._runs: dict[int, list[Term]] = {}  # u0, u1, … for each variable
        for variable, turns in moves.turns.items():
            runs = self._runs[variable] = [TRUE]
            for stage in reversed(turns):
                runs.append(implies(runs[-1], self._stages.terms[stage]))
            runs.reverse()
        self._reasons: dict[int, Theorem] = {}  # Γ, gs ⊢ literal
        self._ends: dict[int, int] = {}  # that s, or -1 for a literal that holds from now on
        self._turning: dict[int, list[_Run]] = {}  # by the stage that ends them

    def definitions(self) -> dict[Var, Term]:
        terms = dict(self._stages.definitions)
        for v, runs in self._runs.items():
            positive = self._list.first[v] > 0
            terms[self._formula.variable(v)] = runs[0] if positive else neg(runs[0])
        return terms

    def learn(self, definitions: Definitions) -> None:
        """Take the theorems for `definitions()`. This comes before any other proof."""
        self._stages.learn(definitions)
        for variable, literal in self._list.first.items():
            x = self._formula.variable(variable)
            proof = _FIRST_RUN[literal > 0]([x, self._runs[variable][0]], definitions[x])
            self._enter(_Run(0, literal, proof, definitions[x]))

    def _enter(self, run: _Run) -> None:
        """Keep the reason for the run's literal: `Γ, gs ⊢ literal`, or in the last run `Γ ⊢ …`."""
        turns, terms = self._list.turns[abs(run.literal)], self._runs[abs(run.literal)]
        if run.k == len(turns):
            end, true = -1, TRUTH()
        else:
            end = turns[run.k]
            true = DISCH(terms[run.k + 1], ASSUME(self._stages.terms[end]))  # gs ⊢ uk
            self._turning.setdefault(end, []).append(run)
        self._reasons[run.literal], self._ends[run.literal] = CUT([true], run.proof), end

    def _following(self, run: _Run) -> _Run:
        """The next run, once the stage s that ends this one is refuted: `Γ, gs ⊢ ⊥`."""
        k, variable, stages = run.k, abs(run.literal), self._stages
        turns, (this, rest) = self._list.turns[variable], self._runs[variable][k : k + 2]
        if k == 0:
            fired = stages.terms[turns[0]]
            letters = [self._formula.variable(variable), rest, fired]
            proof = _SECOND_RUN[run.literal > 0](letters, run.before, DISCH(fired, stages.refuted))
        else:
            # Γ, uk, u(k+1) ⊢ ⊥, since the two terms give gs.
            absurd = CUT([MP(ASSUME(this), ASSUME(rest))], stages.refuted)
            # Γ, u(k+1) ⊢ u(k-1), which is `uk ⇒ …`. That run had the literal that is now due.
            earlier = DISCH(this, CCONTR(stages.terms[turns[k - 1]], absurd))
            proof = CUT([earlier], run.before)
        return _Run(k + 1, -run.literal, proof, run.proof)

    @property
    def conditional(self) -> bool:
        """Whether the next reduction's condition is read. In the last stage none is."""
        return self._stages.present < len(self._stages.terms)

    def MOVES(self, moves: tuple[int, ...], violated: Theorem | None) -> list[Theorem]:
        """Lemmas whose CUT replaces the hypotheses `moves` by the reduction's condition.

        `violated` says that the condition contradicts its denial.
        """
        lemmas = list(map(self._reasons.__getitem__, moves))
        if violated is not None and self.conditional:
            lemmas += self._stages.FIRE(set(map(self._ends.__getitem__, moves)) - {-1}, violated)
        return lemmas

    def advance(self, denied: Theorem) -> None:
        """Pass the reduction, whose denial is now proved."""
        if self.conditional and self._stages.advance(denied):
            for run in self._turning.pop(self._stages.present - 1):
                self._enter(self._following(run))
