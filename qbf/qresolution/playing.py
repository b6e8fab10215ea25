"""A decision list as definitions, and the proof that a player who follows it makes each move.

A variable that has the literal l first, and turns after the stages s, t, …, is defined so that

    l ⇔ ((⊤ ⇒ …) ⇒ gt) ⇒ gs

where gs is the term of stage s. Read `rest ⇒ gs` as "gs, or else the opposite of the rest". The
replay refutes the stages in turn, and so works its way into this term, from one *run* of equal
values to the next. With u for the term of a run and l for its literal, it keeps `u ⊢ l`.
"""

from collections.abc import Iterator

from derived.connectives import TRUTH, P, Q, R
from derived.elimination import Definitions
from derived.lemmas import lemma
from derived.tableau import TAUT
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DISCH,
    FALSE,
    INST,
    MP,
    TRUE,
    Term,
    Theorem,
    Var,
    equals,
    implies,
    neg,
)
from qbf.formula import Formula
from qbf.qresolution.conditions import Conditions
from qbf.qresolution.decision_lists import DecisionList
from qbf.qresolution.stages import Stages


class Player:
    """Plays the decision list of one block. For each reduction, call `MOVES` and then `advance`."""

    def __init__(
        self, formula: Formula, level: int, moves: DecisionList, conditions: Conditions
    ) -> None:
        self._formula = formula
        self._list = moves
        self._stages = Stages(formula, level, moves, conditions)
        self._runs: dict[int, list[Term]] = {}  # the terms of a variable's runs, the last first
        for variable, turns in moves.turns.items():
            runs = self._runs[variable] = [TRUE]
            for stage in reversed(turns):
                runs.append(implies(runs[-1], self._stages.terms[stage]))
        self._reasons: dict[int, Theorem] = {}  # Γ, gs ⊢ literal
        self._ends: dict[int, int] = {}  # that s, or -1 for a literal that holds from now on
        self._turning: dict[int, list[Iterator[int]]] = {}  # by the stage that ends their run

    def definitions(self) -> dict[Var, Term]:
        terms = dict(self._stages.definitions)
        for v, runs in self._runs.items():
            positive = self._list.first[v] > 0
            terms[self._formula.variable(v)] = runs[-1] if positive else neg(runs[-1])
        return terms

    def learn(self, definitions: Definitions) -> None:
        """Take the theorems for `definitions()`. This comes before any other proof."""
        self._stages.learn(definitions)
        self._step([self._play(v, definitions) for v in self._runs])

    def _step(self, variables: list[Iterator[int]]) -> None:
        """Take each of these variables to its next run."""
        for variable in variables:
            if (end := next(variable, None)) is not None:
                self._turning.setdefault(end, []).append(variable)

    def _play(self, variable: int, definitions: Definitions) -> Iterator[int]:
        """Give the reason for each run in turn, and wait for the stage that ends it."""
        stages, runs, literal = self._stages, self._runs[variable], self._list.first[variable]
        x = self._formula.variable(variable)
        definition, run = definitions[x], runs.pop()
        proof = CUT([definition], INST({P: x, Q: run}, _first_run(literal > 0)))
        earlier: tuple[Theorem, Term] | None = None  # proof and stage of the run before
        for end in self._list.turns[variable]:
            rest, fired = runs.pop(), stages.terms[end]
            self._reasons[literal] = CUT([DISCH(rest, ASSUME(fired))], proof)
            self._ends[literal] = end
            yield end
            if earlier is None:
                second = INST({P: x, Q: rest, R: fired}, _second_run(literal > 0))
                following = CUT([definition, DISCH(fired, stages.refuted)], second)
            else:
                # `rest` proves the run before this one, since with `run` it gives the refuted gs.
                absurd = CUT([MP(ASSUME(run), ASSUME(rest))], stages.refuted)
                following = CUT([DISCH(run, CCONTR(earlier[1], absurd))], earlier[0])
            earlier, proof, run, literal = (proof, fired), following, rest, -literal
        self._reasons[literal], self._ends[literal] = CUT([TRUTH()], proof), -1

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
            self._step(self._turning.pop(self._stages.present - 1))


@lemma
def _first_run(positive: bool) -> Theorem:
    """`p ⇔ q, q ⊢ p`, or `p ⇔ ¬q, q ⊢ ¬p`"""
    return TAUT(P if positive else neg(P), [equals(P, Q if positive else neg(Q)), Q])


@lemma
def _second_run(positive: bool) -> Theorem:
    """`p ⇔ q ⇒ r, r ⇒ ⊥, q ⊢ ¬p`, and the same with the signs turned."""
    first = implies(Q, R)
    definition = equals(P, first if positive else neg(first))
    return TAUT(neg(P) if positive else P, [definition, implies(R, FALSE), Q])
