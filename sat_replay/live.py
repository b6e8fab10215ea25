"""The clauses that a replay still has use for, as theorems, and the two ways to derive one more.

Every clause is in sequent form, `Γ, ~l1, …, ~ln ⊢ ⊥`. To resolve with it on l is to cut with
`Γ, … ⊢ l`, its reading as the reason for l. That is proved once for each clause and literal, and
then a whole step is one CUT.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

from derived.connectives import NOT_ELIM
from derived.errors import CertificateError
from derived.resolution import Literals
from kernel import ASSUME, CUT, Term, Theorem
from sat_replay.traces.record import Chain, clause_text

Proved = tuple[frozenset[int], Theorem, dict[int, Theorem]]
"""A clause's literals, its theorem, and its readings as a reason, by pivot.

Chains need no literals and keep none, and their pivots are variables.
"""


class Meanings(Literals):
    """The term for each literal, in a replay that may redefine a variable."""

    def redefine(self, variable: int, atom: Term) -> None:
        self[variable] = atom
        self.pop(-variable, None)
        self._foldings.pop(-variable, None)


def CLASH(literals: Literals, literal: int) -> Theorem:
    """`l, ~l ⊢ ⊥`"""
    return NOT_ELIM(ASSUME(literals[-abs(literal)]), ASSUME(literals[abs(literal)]))


class LiveClauses:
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
        self.literals = Meanings(literals.__getitem__)
        self._clauses = clauses
        self._premise = premise

    def load(self, id: int) -> Proved:
        """Prove an input clause."""
        index = self.unproved.pop(id)
        entry = self.proved[id] = frozenset(self._clauses[index]), self._premise(index), {}
        return entry

    def CHAIN(self, chain: Chain) -> Theorem:
        """The resolvent. A resolution whose pivot is gone already is passed over."""
        known, (first, *others) = self.proved.get, chain.hints
        reasons = [
            (known(id) or self.load(id))[2].get(variable) or self._reason(id, variable)
            for id, variable in zip(others, chain.pivots or (), strict=True)
        ]
        return CUT(reasons, (known(first) or self.load(first))[1])

    def _reason(self, id: int, variable: int) -> Theorem:
        _, theorem, reasons = self.proved[id]
        literal = -variable if self.literals[variable] in theorem.hypotheses else variable
        reason = reasons[variable] = self.literals.UNIT(literal, theorem)
        return reason

    def RUP(self, false: set[int], hints: Iterable[int], trail: list[Theorem]) -> Theorem | None:
        """Refute that the literals of `false` are false, by unit propagation along the hints.

        Each literal that becomes false is added to `false`, and the reason for it to `trail`.
        The result is None if the hints end with no conflict.
        """
        known = self.proved.get
        for id in hints:
            literals, theorem, reasons = known(id) or self.load(id)
            rest = literals - false
            if not rest:
                return CUT(reversed(trail), theorem) if trail else theorem
            try:
                (unit,) = rest
                trail.append(reasons[unit])
            except KeyError:
                trail.append(reasons.setdefault(unit, self.literals.UNIT(unit, theorem)))
            except ValueError:
                left = clause_text(sorted(rest, key=abs))
                raise CertificateError(f"hint {id} is not unit: {left} is left of it") from None
            false.add(-unit)
        return None
