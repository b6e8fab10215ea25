"""From a resolution proof to a theorem, in time near-linear in the proof.

A line l1, …, ln is kept as `Γ, l1, …, ln ⊢ ⊥`. Γ holds the matrix φ in a refutation and ¬φ in a
proof by cubes, so resolution is the propositional rule for both.

Reduction is no propositional rule, but becomes one once the player's variables are defined by
the proof's decision lists. All earlier conditions have been refuted by then. So if this one is
true, the list picks it and makes its moves, and the parent gives ⊥. At the end the definitions D
go out through hypothesis elimination, as those of a model do.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.conjunctions import Conjuncts
from derived.rules.elimination import Definitions
from derived.rules.resolution import CLAUSE, Meanings
from kernel import ASSUME, CCONTR, CUT, Theorem
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.conditions import Conditions
from qbf.calculi.qresolution.decision_list_proof import Player
from qbf.calculi.qresolution.decision_lists import decision_lists, grouped_conditions
from qbf.calculi.qresolution.derivation import (
    Derivation,
    Initial,
    Input,
    Reduction,
    Resolvent,
    Unmerging,
    premises,
)
from qbf.calculi.qresolution.matrix_proofs import MatrixProver
from qbf.calculi.qresolution.phases import Phases
from qbf.certificates.resolution_proof import ResolutionProof
from sat_replay.trusted.formula import Formula


def replay_resolution(formula: Formula, proof: ResolutionProof, all_steps: bool = False) -> Theorem:
    """`⊢ ψ` from a proof by cubes, or `⊢ ¬ψ` from a refutation."""
    replay = _Replay(formula, check_proof(formula, proof, all_steps))
    contradiction = replay.run()
    if proof.verdict:
        return replay.definitions.PROVE(CCONTR(formula.matrix, contradiction))
    return replay.definitions.REFUTE(contradiction)


class _Replay:
    def __init__(self, formula: Formula, derivation: Derivation) -> None:
        self._formula = formula
        self._lines = derivation.lines
        self._derivation = derivation
        lists = self._lists = decision_lists(derivation)
        with phase(Phase.STATE_DEFINITIONS):
            phases = self._phases = Phases(formula, derivation)
            groups = grouped_conditions(formula, derivation, lists)
            conditions = self._conditions = Conditions(formula, phases.literals, groups)
            self._players = {
                level: Player(formula, level, moves, conditions) for level, moves in lists.items()
            }
            parts: list[Phases | Conditions | Player] = [
                phases,
                conditions,
                *self._players.values(),
            ]
            terms = {x: term for part in parts for x, term in part.definitions().items()}
            self.definitions = Definitions(
                formula.term, terms | phases.players(lists.values(), conditions)
            )
            for part in parts:
                part.learn(self.definitions)

    def run(self) -> Theorem:
        """The theorem of the last line. Each other is dropped after its last use."""
        last_use = {p: number for number, line in enumerate(self._lines) for p in premises(line)}
        theorems: dict[int, Theorem] = {}
        units: dict[int, dict[int, Theorem]] = {}
        UNIT = Meanings(self._phases.literals).UNIT
        with phase(Phase.REPLAY_RESOLUTION) as progress:
            for number, line in enumerate(progress.over(self._lines)):
                if isinstance(line, Resolvent):
                    lemmas = []
                    for pivot, other in line.others:
                        if (lemma := units[other].get(pivot)) is None:
                            lemma = units[other][pivot] = UNIT(pivot, theorems[other])
                        lemmas.append(lemma)
                    theorem = CUT(lemmas, theorems[line.first])
                elif isinstance(line, Reduction):
                    theorem = self._reduced(number, line, theorems[line.parent])
                elif isinstance(line, Initial):
                    theorem = self._matrix.INITIAL(line)
                elif isinstance(line, Unmerging):
                    theorem = self._phases.UNMERGE(line)
                else:
                    theorem = self.INPUT(line)
                theorems[number], units[number] = theorem, {}
                for premise in premises(line):
                    if last_use[premise] == number and premise in theorems:
                        del theorems[premise], units[premise]
        return theorem

    @cached_property
    def _matrix(self) -> MatrixProver:
        return MatrixProver(self._formula)

    @cached_property
    def _clauses(self) -> Conjuncts:
        return Conjuncts(ASSUME(self._formula.matrix), len(self._formula.clauses))

    def INPUT(self, line: Input) -> Theorem:
        """A clause of the formula, in sequent form."""
        return CLAUSE(self._clauses[line.clause], len(self._formula.clauses[line.clause]))

    def _reduced(self, number: int, line: Reduction, parent: Theorem) -> Theorem:
        violated = self._conditions.VIOLATE(number) if number in self._conditions else None
        staged, merged = dict[Player, Any](), list[int]()
        for level, moves in line.moves:
            if some := self._lists[level].staged(self._derivation, moves):
                staged[self._players[level]] = some
            if len(some) < len(moves):
                merged += set(moves).difference(some)
        theorem = self.REDUCE(staged, merged, violated, parent)
        if violated is not None:
            self.ADVANCE(number, staged, merged, theorem)
        return theorem

    def REDUCE(
        self,
        staged: Mapping[Player, Any],
        merged: list[int],
        violated: Theorem | None,
        parent: Theorem,
    ) -> Theorem:
        """Universal reduction of a clause, or existential reduction of a cube.

        The winner's definitions D make the reduced literals false wherever the others are.

            Γ, condition, moves ⊢ ⊥
            ───────────────────────
              Γ, D, condition ⊢ ⊥
        """
        lemmas = [th for player, moves in staged.items() for th in player.MOVES(moves, violated)]
        return CUT([*lemmas, *self._phases.MOVES(merged, violated)], parent)

    def ADVANCE(
        self, number: int, players: Iterable[Player], merged: list[int], reduced: Theorem
    ) -> None:
        """A reduced clause holds, so its entry in the winner's decision list is never the one."""
        denied = self._conditions.DENY(number, reduced)
        self._phases.advance(merged, denied)
        for player in players:
            player.advance(denied)
