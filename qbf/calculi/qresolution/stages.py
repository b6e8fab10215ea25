"""The stages of a decision list as terms, and what is known of them as the replay goes on.

The term gs says "a condition of stage s or of an earlier one is true". With the denials N1, …, Nk
of the stage's conditions, and with ⊥ before the first stage, it is

    N1 ⇒ … ⇒ Nk ⇒ g(s-1)

Say that the first stage has the conditions a and b, and the second has c. Then g0 is
`¬a ⇒ ¬b ⇒ ⊥`, which is a ∨ b, and g1 is `¬c ⇒ g0`. The replay proves ¬a, ¬b and ¬c in turn, and
each `advance` takes one premise off by MP. Once a stage has none left, its term is refuted.

The kernel walks each definition once to find its variables, and many definitions share these
terms. So a stage gets a name, at which the walks stop, once they would cost more than that name.
"""

from itertools import pairwise
from weakref import proxy

from derived.rules.elimination import Definitions
from derived.rules.schemas import A, B, Schema
from derived.trusted.syntax.terms import expect_binary
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DISCH,
    EQ_MP,
    FALSE,
    MP,
    Term,
    Theorem,
    Var,
    equals,
    implies,
)
from qbf.calculi.qresolution.conditions import Conditions
from qbf.calculi.qresolution.decision_lists import DecisionList
from sat_replay.trusted.formula import Formula

_NAME = 400  # a name costs as much as a walk over this many parts
_BACKWARDS = Schema([equals(A, B), B], A)


class Stages:
    """All stages of one list but the last, which needs no term. `present` is the replay's."""

    def __init__(
        self, formula: Formula, level: int, moves: DecisionList, conditions: Conditions
    ) -> None:
        self._denials = [[conditions.denials[n] for n in stage] for stage in moves.stages[:-1]]
        self.terms: list[Term] = []
        self.definitions: dict[Var, Term] = {}
        self._theorems: dict[Term, Theorem] = {}  # D ⊢ name ⇔ term
        term: Term = FALSE
        depth = walked = 0  # since the last name
        for s, denials in enumerate(self._denials):
            for denial in reversed(denials):
                term = implies(denial, term)
            depth += sum(map(conditions.size, moves.stages[s]))
            walked += depth * moves.turning[s]
            if walked > _NAME:
                name = formula.fresh(f"stage{level}_{s}")
                self.definitions[name], term, depth, walked = term, name, 0, 0
            self.terms.append(term)
        self.present = 0
        self.refuted = ASSUME(FALSE)
        """`Γ, g(s-1) ⊢ ⊥`, for the present stage s."""
        self._leaps = _Leaps(self)

    def learn(self, definitions: Definitions) -> None:
        """Take the theorems for `definitions`. This comes before any other proof."""
        self._theorems = {name: definitions[name] for name in self.definitions}
        self._open()

    def _open(self) -> None:
        """T is what is left of the present stage's term: `Ni ⇒ … ⇒ Nk ⇒ g(s-1)`."""
        if self.present < len(self.terms):
            assumed = ASSUME(term := self.terms[self.present])
            definition = self._theorems.get(term)
            self._left = EQ_MP(definition, assumed) if definition else assumed  # gs ⊢ T
            self._fires = self._FOLD(term)  # T ⊢ gs
            self._remaining = len(self._denials[self.present])

    def _FOLD(self, term: Term) -> list[Theorem]:
        """Lemmas whose CUT replaces a stage's name by its term."""
        if (definition := self._theorems.get(term)) is None:
            return []
        _, body = expect_binary("Stages", "=", definition.conclusion)
        return [_BACKWARDS([term, body]), definition]

    def STEP(self, stage: int) -> Theorem:
        """`D, g(s-1) ⊢ gs`"""
        theorem = ASSUME(self.terms[stage - 1])
        for denial in reversed(self._denials[stage]):
            theorem = DISCH(denial, theorem)
        return _chained([*self._FOLD(self.terms[stage]), theorem])

    def FIRE(self, later: set[int], violated: Theorem) -> list[Theorem]:
        """Lemmas whose CUT replaces gs, for each s in `later`, by the next condition.

        `violated` says that this condition contradicts its denial.
        """
        stages = sorted({self.present, *later}, reverse=True)
        denial, rest = expect_binary("Stages", "⇒", self._left.conclusion)
        fired = DISCH(denial, CCONTR(rest, violated))
        return [*map(self._leaps.__getitem__, pairwise(stages)), *self._fires, fired]

    def advance(self, denied: Theorem) -> bool:
        """Pass the next condition, whose denial is now proved. True if that ends a stage."""
        self._left = MP(self._left, denied)
        self._remaining -= 1
        if self._remaining:
            weakened = DISCH(denied.conclusion, ASSUME(self._left.conclusion))
            self._fires = [_chained([*self._fires, weakened])]
            return False
        self.refuted = CUT([self._left], self.refuted)
        self.present += 1
        self._open()
        return True


def _chained(lemmas: list[Theorem]) -> Theorem:
    """The first theorem, with the others cut into it in turn."""
    first, *others = lemmas
    return CUT(others, first) if others else first


class _Leaps(dict[tuple[int, int], Theorem]):
    """`D, gs ⊢ gt` for the key (t, s), where s < t.

    A leap is made of two that meet at the roundest number between. Those are shared with other
    leaps, so that n stages take O(n) inferences, and each further leap O(log n) at most.
    """

    def __init__(self, stages: Stages) -> None:
        self._stages: Stages = proxy(stages)  # a cycle would keep all their theorems alive

    def __missing__(self, key: tuple[int, int]) -> Theorem:
        t, s = key
        if t == s + 1:
            theorem = self._stages.STEP(t)
        else:
            shift = (s ^ (t - 1)).bit_length() - 1
            middle = (t - 1) >> shift << shift
            theorem = CUT([self[middle, s]], self[t, middle])
        self[key] = theorem
        return theorem
