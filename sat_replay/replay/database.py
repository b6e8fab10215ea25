"""The clauses that a replay still has use for, as theorems, and the two ways to derive one more.

Every clause is in sequent form, `Γ, ~l1, …, ~ln ⊢ ⊥`. To resolve_chain with it on l is to cut with
`Γ, … ⊢ l`, its reading as the reason for l. That is proved once for each clause and literal, and
then a whole step is one CUT.

Nothing here repeats the kernel's work. A faulty step yields a true theorem with a literal too many
among its hypotheses. If that is still there at the end, `sat_replay.proof.faults` finds the step.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

from derived.rules.resolution import Meanings
from derived.syntax.builders import Literals
from kernel import CUT, Theorem
from sat_replay.proof.record import Chain


class Proved:
    """A clause with its theorem. Chains have no need of the literals, and leave them out."""

    __slots__ = ("literals", "reason", "reasons", "theorem", "unit")

    def __init__(self, literals: Sequence[int], theorem: Theorem) -> None:
        self.literals = literals
        self.theorem = theorem
        self.reasons: dict[int, Theorem] = {}
        """By the literal that they prove, or for chains, by its variable."""
        self.unit = 0
        """The literal that the clause last gave, for which `reason` is the reason."""
        self.reason = theorem


class ClauseDatabase:
    """`proved` holds the clauses by id. An input clause gets there on its first use."""

    def __init__(
        self,
        clauses: Sequence[Sequence[int]],
        inputs: Mapping[int, int],
        literals: Literals,
        premise: Callable[[int], Theorem],
    ) -> None:
        self.proved: dict[int, Proved] = {}
        self.unproved = dict(inputs)
        self.literals = Meanings(literals)
        self._clauses = clauses
        self._premise = premise

    def load(self, id: int) -> Proved:
        """Prove an input clause."""
        index = self.unproved.pop(id)
        clause = self.proved[id] = Proved(self._clauses[index], self._premise(index))
        return clause

    def CHAIN(self, chain: Chain) -> Theorem:
        """The resolvent of a chain whose pivots are known."""
        known, first = self.proved.get, chain.hints[0]
        reasons = [
            (known(id) or self.load(id)).reasons.get(variable) or self._reason(id, variable)
            for id, variable in zip(chain.hints[1:], chain.pivots or (), strict=True)
        ]
        return CUT(reasons, (known(first) or self.load(first)).theorem)

    def _reason(self, id: int, variable: int) -> Theorem:
        clause = self.proved[id]
        literal = -variable if self.literals[variable] in clause.theorem.hypotheses else variable
        reason = clause.reasons[variable] = self.literals.UNIT(literal, clause.theorem)
        return reason

    def RUP(self, false: set[int], hints: Iterable[int], trail: list[Theorem]) -> Theorem | None:
        """Refute that the literals of `false` are false, by unit propagation along the hints.

        Each literal that becomes false is added to `false`, and the reason for it to `trail`.
        The result is None if the hints end with no conflict.
        """
        known = self.proved.get
        false.add(0)  # the `unit` of a clause that has not yet been used
        for id in hints:
            clause = known(id) or self.load(id)
            # A hint has one literal that is not false, and mostly it is the same as last time.
            if (unit := clause.unit) in false:
                for unit in clause.literals:
                    if unit not in false:
                        break
                else:
                    return CUT(reversed(trail), clause.theorem) if trail else clause.theorem
                if (reason := clause.reasons.get(unit)) is None:
                    reason = clause.reasons[unit] = self.literals.UNIT(unit, clause.theorem)
                clause.unit, clause.reason = unit, reason
            trail.append(clause.reason)
            false.add(-unit)
        return None
