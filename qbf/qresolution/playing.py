"""A decision list as definitions, and the proof that a player who follows it makes each move.

Stage s gets a variable gs, "a condition of this stage or an earlier one is true". With the denials
N1, …, Nk of the stage's conditions, its definition is

    gs ⇔ N1 ⇒ … ⇒ Nk ⇒ g(s-1)

A variable with the first literal l, which turns after the stages s, t, …, is defined so that

    l ⇔ ((⊤ ⇒ …) ⇒ gt) ⇒ gs

Read `rest ⇒ gs` as "gs, or else the opposite of the rest". The replay goes through the list in its
order and refutes each condition in turn, so that what is left of these terms only ever shrinks.
"""

from collections.abc import Mapping
from itertools import pairwise

from derived.connectives import TRUTH
from derived.elimination import Definitions
from derived.equality import SYM
from derived.lemmas import lemma
from derived.syntax import expect_binary
from derived.tableau import TAUT
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DISCH,
    EQ_MP,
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
from qbf.qresolution.decision_lists import DecisionList

_X, _REST, _G = Var("p"), Var("q"), Var("r")


class Player:
    """Plays the decision list of one block. For each reduction, call `MOVES` and then `advance`."""

    def __init__(
        self, formula: Formula, level: int, moves: DecisionList, denials: Mapping[int, Term]
    ) -> None:
        self._formula = formula
        self._list = moves
        self._denials = [[denials[line] for line in stage] for stage in moves.stages[:-1]]
        self._fired = [formula.fresh(f"stage{level}_{s}") for s in range(len(self._denials))]
        self._stage = 0
        self._turning: list[list[int]] = [[] for _ in self._fired]  # the literals that end there
        self._turns = {v: iter(turns) for v, turns in moves.turns.items()}
        self._equations: dict[int, Theorem] = {}  # D ⊢ (what is left of its term) ⇔ literal
        self._reasons: dict[int, Theorem] = {}  # D, gs ⊢ literal
        self._ends: dict[int, int] = {}  # that s, or -1 for a literal that holds from now on
        self._none_fired = ASSUME(FALSE)  # g(s-1) ⊢ ⊥, for the present stage s

    def definitions(self) -> dict[Var, Term]:
        terms: dict[Var, Term] = {}
        earlier: Term = FALSE
        for fired, denials in zip(self._fired, self._denials, strict=True):
            for denial in reversed(denials):
                earlier = implies(denial, earlier)
            terms[fired], earlier = earlier, fired
        for variable, turns in self._list.turns.items():
            term: Term = TRUE
            for stage in reversed(turns):
                term = implies(term, self._fired[stage])
            positive = self._list.first[variable] > 0
            terms[self._formula.variable(variable)] = term if positive else neg(term)
        return terms

    def learn(self, definitions: Definitions) -> None:
        """Take the theorems for `definitions()`. This comes before any other proof."""
        self._unfolded = [definitions[fired] for fired in self._fired]
        self._folded = [SYM(definition) for definition in self._unfolded]
        self._leaps = _Leaps([self._STEP(stage) for stage in range(1, len(self._fired))])
        for variable, literal in self._list.first.items():
            x = self._formula.variable(variable)
            equation = definitions[x]
            if literal > 0:
                self._begin(literal, SYM(equation))
            else:
                rest = _sides(equation)[1].argument  # type: ignore[attr-defined]
                self._begin(literal, CUT([equation], INST({_X: x, _REST: rest}, _negated())))
        self._open_stage()

    def _STEP(self, stage: int) -> Theorem:
        """`D, g(s-1) ⊢ gs`"""
        theorem = ASSUME(self._fired[stage - 1])
        for denial in reversed(self._denials[stage]):
            theorem = DISCH(denial, theorem)
        return EQ_MP(self._folded[stage], theorem)

    def _begin(self, literal: int, equation: Theorem) -> None:
        """From now on, and until its next turn, the variable of `literal` makes that true."""
        end = self._ends[literal] = next(self._turns[abs(literal)], -1)
        if end < 0:
            self._reasons[literal] = EQ_MP(equation, TRUTH())
            return
        rest, fired = expect_binary("Player", "⇒", _sides(equation)[0])
        self._reasons[literal] = EQ_MP(equation, DISCH(rest, ASSUME(fired)))
        self._equations[literal] = equation
        self._turning[end].append(literal)

    def _open_stage(self) -> None:
        """T is what is left of the stage's term: `Ni ⇒ … ⇒ g(s-1)`."""
        if self._stage < len(self._fired):
            unfolded, folded = self._unfolded[self._stage], self._folded[self._stage]
            self._left = EQ_MP(unfolded, ASSUME(self._fired[self._stage]))  # gs ⊢ T
            self._fires = EQ_MP(folded, ASSUME(self._left.conclusion))  # T ⊢ gs

    @property
    def conditional(self) -> bool:
        """Whether the next reduction's condition is read. In the last stage none is."""
        return self._stage < len(self._fired)

    def MOVES(self, moves: tuple[int, ...], violated: Theorem | None) -> list[Theorem]:
        """Lemmas whose CUT replaces the hypotheses `moves` by the reduction's condition.

        `violated` says that the condition contradicts its denial.
        """
        lemmas = list(map(self._reasons.__getitem__, moves))
        if violated is None or not self.conditional:
            return lemmas
        ends = set(map(self._ends.__getitem__, moves))
        ends.discard(-1)
        ends.add(self._stage)
        lemmas += map(self._leaps.__getitem__, pairwise(sorted(ends, reverse=True)))
        denial, rest = expect_binary("Player", "⇒", self._left.conclusion)
        lemmas += self._fires, DISCH(denial, CCONTR(rest, violated))
        return lemmas

    def advance(self, denied: Theorem) -> None:
        """Pass the reduction, whose denial is now proved."""
        self._left = MP(self._left, denied)
        if self._left.conclusion is not self._none_fired_term():
            weakened = DISCH(denied.conclusion, ASSUME(self._left.conclusion))
            self._fires = CUT([weakened], self._fires)
            return
        self._none_fired = CUT([self._left], self._none_fired)
        fired = self._fired[self._stage]
        refuted = DISCH(fired, self._none_fired)
        for literal in self._turning[self._stage]:
            equation = self._equations.pop(literal)
            rest, _ = expect_binary("Player", "⇒", _sides(equation)[0])
            atoms = {_X: self._formula.literals[abs(literal)], _REST: rest, _G: fired}
            self._begin(-literal, CUT([equation, refuted], INST(atoms, _turned(literal > 0))))
        self._stage += 1
        self._open_stage()

    def _none_fired_term(self) -> Term:
        return self._fired[self._stage - 1] if self._stage else FALSE


class _Leaps(dict[tuple[int, int], Theorem]):
    """`D, gs ⊢ gt` for the key (t, s), where s < t.

    A leap is made of two that meet at the roundest number between. Those are shared with other
    leaps, so that a new one takes O(log n) inferences at most.
    """

    def __init__(self, steps: list[Theorem]) -> None:
        super().__init__(((s + 1, s), step) for s, step in enumerate(steps))

    def __missing__(self, key: tuple[int, int]) -> Theorem:
        t, s = key
        shift = (s ^ (t - 1)).bit_length() - 1
        middle = (t - 1) >> shift << shift
        theorem = self[key] = CUT([self[middle, s]], self[t, middle])
        return theorem


def _sides(equation: Theorem) -> tuple[Term, Term]:
    return expect_binary("Player", "=", equation.conclusion)


@lemma
def _negated() -> Theorem:
    """`x ⇔ ¬rest ⊢ rest ⇔ ¬x`"""
    return TAUT(equals(_REST, neg(_X)), [equals(_X, neg(_REST))])


@lemma
def _turned(positive: bool) -> Theorem:
    """`rest ⇒ g ⇔ l, g ⇒ ⊥ ⊢ rest ⇔ ~l`"""
    before, after = (_X, neg(_X)) if positive else (neg(_X), _X)
    return TAUT(equals(_REST, after), [equals(implies(_REST, _G), before), implies(_G, FALSE)])
