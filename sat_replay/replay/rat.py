"""RAT steps, with no new rule of inference.

A RAT clause `p ∨ c1 ∨ … ∨ ck` need not follow from the others. But any model of those becomes a
model of all if p is made true wherever c1, …, ck are false. So from this step on, the number of p
stands for the term

    p' = p ∨ A,    where A = ~c1 ∧ … ∧ ~ck.

The new clause is then a tautology. A clause with p stays true, since p implies p'. A clause
`~p ∨ D` stays true because A and ~p imply D, which is what the step's hints show. The formula
itself, a hypothesis, speaks of the original variables throughout.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from derived.rules.connectives import LIST_CONJ, NOT_ELIM, Conjuncts
from derived.rules.resolution import CLASH
from derived.rules.schemas import A, B, Schema
from derived.runtime.errors import CertificateError
from derived.syntax.builders import conjunction
from kernel import ASSUME, CUT, FALSE, Term, Theorem, conj, disj, neg
from sat_replay.proof.record import Lemma, clause_text
from sat_replay.replay.database import ClauseDatabase, Proved


class Redefinitions:
    """Replays RAT steps on the live clauses."""

    def __init__(self, live: ClauseDatabase) -> None:
        self._live = live
        self._holders: dict[int, set[int]] = defaultdict(set)
        for id in list(live.unproved):  # while the variables have the meaning that the formula uses
            live.load(id)
        self.index(live.proved)

    def index(self, ids: Iterable[int]) -> None:
        """Take note of clauses that are new since the last RAT step."""
        for id in ids:
            if id in self._live.proved:
                for literal in self._live.proved[id].literals:
                    self._holders[abs(literal)].add(id)

    def RAT(
        self, step: Lemma, false: set[int], trail: list[Theorem], spent: Sequence[int]
    ) -> Theorem:
        """The lemma about p'. `false` and `trail` are as its first hints left them."""
        live, literals, pivot = self._live, self._live.literals, step.literals[0]
        denials = [literals[-c] for c in dict.fromkeys(step.literals) if c != pivot]
        old, condition = literals[abs(pivot)], conjunction(denials)
        new = _new_atom(old, condition, pivot > 0)
        kept, flipped, added = (schema([old, condition]) for schema in _schemas(pivot > 0))
        conjuncts = Conjuncts(ASSUME(condition), len(denials))
        from_new = [*(conjuncts[k] for k in range(len(denials))), flipped]

        holders = self._holders[abs(pivot)] = {
            id for id in self._holders[abs(pivot)] if id in live.proved
        }.difference(spent)
        changed: dict[int, Proved] = {}
        for id in sorted(holders):
            members, theorem = live.proved[id].literals, live.proved[id].theorem
            if pivot in members and -pivot in members:
                theorem = NOT_ELIM(ASSUME(neg(new)), ASSUME(new))
            elif pivot in members:
                theorem = CUT([kept], theorem)
            elif -pivot in members:
                case = self._CASE(step, id, false, trail)
                theorem = CUT([*from_new, literals.UNIT(-pivot, theorem)], case)
            changed[id] = Proved(members, theorem)
        live.proved.update(changed)
        literals.redefine(abs(pivot), new)
        return CUT([LIST_CONJ([ASSUME(denial) for denial in denials])], added)

    def _CASE(self, step: Lemma, id: int, false: set[int], trail: list[Theorem]) -> Theorem:
        """`~p, ~c1, …, ~ck, ~D ⊢ ⊥`, for the clause `~p ∨ D` of this id."""
        live, pivot = self._live, step.literals[0]
        members = set(live.proved[id].literals)
        others = members - {-pivot}
        for literal in others:
            if -literal in false or -literal in others:
                return CUT(reversed(trail), CLASH(live.literals, literal))
        hints = (step.rat_hints or {}).get(id, ())
        if (theorem := live.RUP(false | others, hints, trail.copy())) is None:
            clause = f"clause {id} {clause_text(sorted(members, key=abs))}"
            raise CertificateError(
                f"its hints reach no conflict, and it is not RAT on {pivot}: that fails at {clause}"
            )
        return theorem


def _new_atom(atom: Term, condition: Term, positive: bool) -> Term:
    """The term for the variable of p'."""
    return disj(atom, condition) if positive else conj(atom, neg(condition))


@cache
def _schemas(positive: bool) -> tuple[Schema, Schema, Schema]:
    """`~p' ⊢ ~p`, `p', ~p ⊢ A` and `~p', A ⊢ ⊥`. The letter a is p's variable, and b is A."""
    atom = _new_atom(A, B, positive)
    not_old, new, not_new = (neg(A), atom, neg(atom)) if positive else (A, neg(atom), atom)
    return Schema([not_new], not_old), Schema([new, not_old], B), Schema([not_new, B], FALSE)
