"""From a resolution proof to a theorem, in time near-linear in the proof.

A line with the moves l1, …, ln is kept as `Γ, l1, …, ln ⊢ ⊥`. Γ holds the matrix in a refutation,
and its negation in a proof by cubes, so resolution is the same propositional rule for both. `cubes`
proves the initial cubes, and `reductions` adds to Γ what makes a reduction propositional too.

The last line is `Γ ⊢ ⊥`. The quantifiers then go around the matrix, from the inside out, and after
each block the hypotheses of its reductions are removed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import NOT_ELIM, NOT_INTRO
from derived.rules.resolution import CLAUSE, Meanings
from kernel import ASSUME, CCONTR, CHOOSE, CUT, EXISTS, GEN, SPEC, Theorem, neg
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.cubes import cube_theorems
from qbf.calculi.qresolution.derivation import (
    Derivation,
    Initial,
    Input,
    Line,
    Reduction,
    Resolvent,
)
from qbf.calculi.qresolution.reductions import Reductions
from qbf.certificates.resolution_proof import ResolutionProof
from sat_replay.trusted.formula import Formula


def replay_resolution(formula: Formula, proof: ResolutionProof, all_steps: bool = False) -> Theorem:
    """Return `⊢ ψ` from a proof by cubes, or `⊢ ¬ψ` from a refutation."""
    replay = _Replay(formula, check_proof(formula, proof, all_steps))
    return replay.quantified(replay.last_line())


class _Replay:
    """The state of the replay of one derivation."""

    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._formula = formula
        self._lines, self._verdict = derivation.lines, derivation.verdict
        self._binders = _binders(formula)
        blocks = formula.blocks
        # An innermost existential block is bound in each initial cube, and needs no hypothesis.
        binds_early = self._verdict and blocks and not blocks[-1].universal
        self._innermost = len(blocks) - 1 if binds_early else None
        with phase(Phase.STATE_DEFINITIONS):
            self._reductions = Reductions(formula, derivation, exempt=self._innermost)

    def last_line(self) -> Theorem:
        """Return the theorem of the last line. Each other one is dropped after its last use."""
        lines, reductions = self._lines, self._reductions
        spent = _spent_premises(lines)
        theorems: dict[int, Theorem] = {}
        units: dict[int, dict[int, Theorem]] = defaultdict(dict)  # a line as the reason for a move
        UNIT = Meanings(reductions.phases.literals).UNIT
        cubes = self._cube_theorems()
        with phase(Phase.REPLAY_RESOLUTION) as progress:
            for number, line in enumerate(progress.over(lines)):
                if isinstance(line, Initial):
                    theorem = next(cubes)
                elif isinstance(line, Reduction):
                    theorem = theorems.pop(line.parent)  # only the reduced line is used later
                    if number in reductions:  # or the cube came without its innermost moves
                        theorem = reductions.REDUCE(number, theorem)
                elif isinstance(line, Resolvent):
                    lemmas = []
                    for move, other in line.others:
                        if (lemma := units[other].get(move)) is None:
                            lemma = units[other][move] = UNIT(move, theorems[other])
                        lemmas.append(lemma)
                    theorem = CUT(lemmas, theorems[line.first])
                    for premise in spent.get(number, ()):
                        del theorems[premise]
                        units.pop(premise, None)
                elif isinstance(line, Input):
                    theorem = self.INPUT(line)
                else:
                    theorem = reductions.unmerged(line)
                theorems[number] = theorem
        return theorem

    def _cube_theorems(self) -> Iterator[Theorem]:
        innermost = [] if self._innermost is None else self._binders[self._innermost]
        cubes = [line.literals for line in self._lines if isinstance(line, Initial)]
        return cube_theorems(self._formula, innermost, cubes)

    @cached_property
    def _clauses(self) -> Conjuncts:
        return Conjuncts(ASSUME(self._formula.matrix), len(self._formula.clauses))

    def INPUT(self, line: Input) -> Theorem:
        """Prove a clause `l1 ∨ … ∨ ln` of the matrix φ in sequent form: `φ, ~l1, …, ~ln ⊢ ⊥`."""
        return CLAUSE(self._clauses[line.clause], len(self._formula.clauses[line.clause]))

    def quantified(self, theorem: Theorem) -> Theorem:
        """Return the verdict on the formula, given the theorem of the last line."""
        formula = self._formula
        QUANTIFY = _QUANTIFY_NEGATED if self._verdict else _QUANTIFY
        with phase(Phase.ELIMINATE_HYPOTHESES, len(formula.level)) as progress:
            for level, block in reversed(list(enumerate(formula.blocks))):
                if level != self._innermost:
                    theorem = QUANTIFY(block.universal, self._binders[level][::-1], theorem)
                    theorem = self._reductions.DISCHARGE(level, theorem)
                progress.advance(len(block.variables))
        return CCONTR(formula.term, theorem) if self._verdict else NOT_INTRO(formula.term, theorem)


def _spent_premises(lines: Sequence[Line]) -> dict[int, list[int]]:
    """Return for each resolvent the lines that it is the last to use."""
    last_use = {}
    for number, line in enumerate(lines):
        if isinstance(line, Resolvent):
            last_use[line.first] = number
            for _, other in line.others:
                last_use[other] = number
    spent = defaultdict(list)
    for premise, number in last_use.items():
        spent[number].append(premise)
    return spent


def _binders(formula: Formula) -> list[list[Any]]:
    """Return for each block the parts `∀x. …` or `∃x. …` of the formula's term, outermost first."""
    binders: list[list[Any]] = []
    term: Any = formula.term
    for block in formula.blocks:
        binders.append([])
        for _ in block.variables:
            binders[-1].append(term)
            term = term.argument.body
    return binders


def _QUANTIFY(universal: bool, binders: Sequence[Any], theorem: Theorem) -> Theorem:
    """Put a block of quantifiers on a hypothesis.

    `binders` are the terms `Qxn. ψ` to `Qx1 … xn. ψ`.

             Γ, ψ ⊢ ⊥
        ──────────────────  for ∃, no xi is free in Γ
        Γ, Qx1 … xn. ψ ⊢ ⊥
    """
    for binder in binders:
        x, assumed = binder.argument.variable, ASSUME(binder)
        theorem = CUT([SPEC(x, assumed)], theorem) if universal else CHOOSE(x, assumed, theorem)
    return theorem


def _QUANTIFY_NEGATED(universal: bool, binders: Sequence[Any], theorem: Theorem) -> Theorem:
    """Put a block of quantifiers under a negated hypothesis.

    `binders` are the terms `Qxn. ψ` to `Qx1 … xn. ψ`.

             Γ, ¬ψ ⊢ ⊥
        ───────────────────  for ∀, no xi is free in Γ
        Γ, ¬Qx1 … xn. ψ ⊢ ⊥
    """
    theorem = CCONTR(binders[0].argument.body, theorem)
    for binder in binders:
        x = binder.argument.variable
        theorem = GEN(x, theorem) if universal else EXISTS(binder, x, theorem)
    return NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)
