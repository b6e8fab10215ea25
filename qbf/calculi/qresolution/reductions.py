"""Reduction in the kernel: assume first that it is sound, and prove that at the end.

Write a line as its denial, `moves ⇒ ⊥`. A reduction takes the denial P of its parent to the denial
N of what stays, its condition. That is no propositional step. But if a block has the reductions
1, 2, … in the proof's order, all follow from the hypothesis

    H  =  P1 ⇒ N1 ∧ (P2 ⇒ N2 ∧ (… ⊤))

by MP, one after the other. Read as a function, H is the decision list of [BJ11]: "make the moves of
the first reduction whose condition is true". So the player has a way to make H true.

That is proved once the block's quantifiers are in place, so that its variables are free in H alone.
The replay has then refuted H, and so shown P1. INST makes the moves of the first reduction, which
leaves N1. So the rest of H is refuted too, and so on, until ⊤ is.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from derived.host.limits import check_time
from derived.rules.assumptions import Assumptions
from derived.rules.connectives import CONJUNCT1, CONJUNCT2, TRUTH
from derived.rules.elimination import ELIMINATE
from derived.rules.schemas import A, B, C, Schema
from derived.trusted.builders import keep_alive
from derived.trusted.syntax.terms import expect_binary
from kernel import (
    CUT,
    DISCH,
    FALSE,
    INST,
    MP,
    TRUE,
    Term,
    Theorem,
    Var,
    conj,
    equals,
    implies,
)
from qbf.calculi.qresolution.denials import DENY, VIOLATE, Antecedent, Antecedents, implied
from qbf.calculi.qresolution.derivation import Derivation, Reduction, Unmerging
from qbf.calculi.qresolution.groups import Grouper
from qbf.calculi.qresolution.phases import Phases
from qbf.calculi.qresolution.tables import Tables
from sat_replay.trusted.formula import Formula

FLAT = 4  # up to this many assumptions are hypotheses of their own
FEW_BINDERS = 100  # INST may go through this many, and one for each clause, before copies pay

# What follows if `P ⇒ N ∧ rest` is refuted. The letters are P, N and the rest.
_REFUTED = implies(implies(A, conj(B, C)), FALSE)
_PARENT_HOLDS = Schema([_REFUTED], A)
_REST_IS_REFUTED = Schema([_REFUTED, B], implies(C, FALSE))


class _Step(NamedTuple):
    """A reduction of the moves of one block."""

    level: int
    moves: Sequence[int]
    antecedents: list[Antecedent]
    """Those that stand for the moves, which P has and N has not."""


class Reductions:
    """The hypotheses that a derivation's reductions and merges need, and their removal.

    The moves of the block at the level `exempt` are left to the caller.
    """

    def __init__(self, formula: Formula, derivation: Derivation, exempt: int | None) -> None:
        self._formula, self._derivation = formula, derivation
        self.phases = Phases(formula, derivation)
        self._conditions: dict[int, list[Antecedent]] = {}  # by the line of the reduction
        self._steps: dict[int, list[_Step]] = {}  # likewise, and outermost first
        self._blocks: dict[int, list[_Step]] = defaultdict(list)  # by level, in the proof's order
        self._plan(exempt)
        self._hypotheses = self._state_hypotheses()
        self._merged: dict[int, list[int]] = defaultdict(list)  # the merged moves, by level
        for move, merge in derivation.merges.items():
            self._merged[formula.level[merge.variable]].append(move)
        # In the order of the prefix: for each block the definitions of its phases, and then its H.
        terms: list[Term] = []
        for level in sorted({*self._merged, *self._hypotheses}):
            terms += map(self._definition, self._merged[level])
            if level in self._hypotheses:
                terms.append(self._hypotheses[level])
        self._assumed = Assumptions(terms, FLAT)
        self._places = {term: place for place, term in enumerate(terms)}
        self._rests: dict[int, Theorem] = {}  # by level: H without the reductions that are done

    def _plan(self, exempt: int | None) -> None:
        """Choose the antecedents of every reduction."""
        reductions = {
            number: line
            for number, line in enumerate(self._derivation.lines)
            if isinstance(line, Reduction) and line.moves[0][0] != exempt
        }
        tables = Tables(self._formula)
        grouper = tables.version(Grouper)(self._formula, self._derivation, tables)
        groups = grouper.groups
        conditions = {number: groups(line.condition) for number, line in reductions.items()}
        dropped = [
            (number, level, moves, groups(moves))
            for number, line in reductions.items()
            for level, moves in line.moves
            if level != exempt
        ]
        every_list = [*conditions.values(), *(grouped for *_, grouped in dropped)]
        antecedents = Antecedents(self.phases.literals, grouper.members, every_list)
        for number, grouped in conditions.items():
            check_time()
            self._conditions[number], self._steps[number] = antecedents.of(grouped), []
        for number, level, moves, grouped in dropped:
            step = _Step(level, moves, antecedents.of(grouped))
            self._steps[number].append(step)
            self._blocks[level].append(step)

    def _state_hypotheses(self) -> dict[int, Term]:
        """Return the H of each block that has a reduction, by level."""
        rests: dict[int, Term] = {}
        for number, condition in reversed(self._conditions.items()):
            reduced = implied(condition, FALSE)
            for step in self._steps[number]:
                parent = implied(step.antecedents, reduced)
                rests[step.level] = implies(parent, conj(reduced, rests.get(step.level, TRUE)))
                reduced = parent
        return {level: keep_alive(term) for level, term in rests.items()}

    def _definition(self, merged: int) -> Term:
        return equals(self.phases.names[merged], self.phases.meaning(merged))

    def __contains__(self, number: int) -> bool:
        """Return whether the reduction at this line drops moves that are not exempt."""
        return number in self._steps

    def REDUCE(self, number: int, parent: Theorem) -> Theorem:
        """Reduce a clause by universals, or a cube by existentials.

        H says that the winner makes these moves wherever the condition is true.

            Γ, condition, moves ⊢ ⊥
            ───────────────────────
              Γ, H, condition ⊢ ⊥
        """
        condition, steps = self._conditions.pop(number), self._steps.pop(number)
        denial = DENY([*condition, *(part for step in steps for part in step.antecedents)], parent)
        for level, _, _ in reversed(steps):
            rest = self._rests.get(level) or self._assumed[self._places[self._hypotheses[level]]]
            both = MP(rest, denial)
            denial, self._rests[level] = CONJUNCT1(both), CONJUNCT2(both)
        return CUT([denial], VIOLATE(condition, denial.conclusion))

    def unmerged(self, line: Unmerging) -> Theorem:
        """Return the theorem of a line that says what a merged move is made of."""
        definition = self._assumed[self._places[self._definition(line.merged)]]
        return self.phases.UNMERGE(line, definition)

    def DISCHARGE(self, level: int, theorem: Theorem) -> Theorem:
        """Remove a block's H, and the definitions D of its phases.

        The blocks must come from the inside out.

            Γ, D, H ⊢ ⊥
            ───────────  no variable of the block is free in Γ
               Γ ⊢ ⊥
        """
        if level in self._hypotheses:
            theorem = self._assumed.SEPARATE_LAST(theorem)
            theorem = self._PLAY(level, theorem)
        for move in reversed(self._merged.get(level, ())):
            theorem = self._assumed.SEPARATE_LAST(theorem)
            if self._definition(move) in theorem.hypotheses:
                theorem = ELIMINATE(self.phases.names[move], self.phases.meaning(move), theorem)
        return theorem

    def _PLAY(self, level: int, theorem: Theorem) -> Theorem:
        """Remove a block's H from `Γ, H ⊢ ⊥`, by making the moves of each reduction in turn."""
        formula, phases, steps = self._formula, self.phases, self._blocks[level]
        block = formula.blocks[level].variables
        refuted = DISCH(self._hypotheses[level], theorem)
        variables = {v: formula.variable(v) for v in block}
        # Γ binds the block's variables, and each INST goes through those binders. It passes over a
        # term that lacks its variables altogether, but has to read the matrix once to know that.
        if len(steps) * len(block) > FEW_BINDERS + len(formula.clauses):
            variables = {v: copy_of(formula, v) for v in block}
            refuted = INST({formula.variable(v): copy for v, copy in variables.items()}, refuted)
        # INST leaves the matrix unread if the substitution has the outermost of those binders.
        first = variables[block[0]]
        values = {
            move: (variables[self._derivation.variable(move)], phases.value(move))
            for move in set(chain.from_iterable(step.moves for step in steps))
        }
        rest, _ = expect_binary("PLAY", "⇒", keep_alive(refuted.conclusion))
        for step in steps:
            check_time()
            parent, both = expect_binary("PLAY", "⇒", rest)
            reduced, rest = expect_binary("PLAY", "∧", both)
            denial = _PARENT_HOLDS([parent, reduced, rest], refuted)
            denial = INST({first: first} | dict(map(values.__getitem__, step.moves)), denial)
            for antecedent in reversed(step.antecedents):
                denial = MP(denial, antecedent.played(phases.PLAYED))
            refuted = _REST_IS_REFUTED([parent, reduced, rest], refuted, denial)
        return MP(refuted, TRUTH())


def copy_of(formula: Formula, variable: int) -> Var:
    """Return a variable that stands in for one of the formula's, and does not occur in it."""
    return formula.fresh(f"x{variable}'")
