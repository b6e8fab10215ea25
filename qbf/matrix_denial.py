"""Clauses that say "some clause of the matrix is false", and the theorem for each of them.

The solver's variable for a clause, or for a tail of the matrix, stands for that term itself (the
implicit definitional CNF of Weber and Amjad), so there are no further definitions to eliminate.
"""

from collections.abc import Callable, Sequence

from derived.builders import Literals, disjunction
from derived.connectives import LIST_CONJ, NOT_ELIM, P, Q
from derived.lemmas import lemma
from derived.resolution import PLACEHOLDERS, placeholder_literals
from derived.syntax import as_negation, expect_binary
from derived.tableau import TAUT
from kernel import ASSUME, CUT, FALSE, INST, Term, Theorem, disj, neg
from sat_replay.matrix import Clause

# The denial is a chain of clauses of this length. As one long clause it would be copied at each of
# the steps that shorten it.
_RUN = 32


class MatrixDenial:
    """Its `clauses` follow from ¬φ, and contradict whatever implies the matrix φ.

    `number` gives a new variable of the solver to a term, which `literals` then knows.
    """

    def __init__(
        self,
        matrix: Term,
        clauses: Sequence[Clause],
        literals: Literals,
        number: Callable[[Term], int],
    ) -> None:
        self.clauses: list[Clause] = []
        self._literals = literals
        self._members: dict[int, Clause] = {}
        self._runs: dict[int, list[int]] = {}
        self._tails: dict[int, list[Theorem]] = {}
        selectors: dict[Clause, int] = {clause: clause[0] for clause in clauses if len(clause) == 1}
        head: list[int] = []
        run: list[int] = []
        for count, clause in enumerate(clauses, 1):
            last = count == len(clauses)
            term, matrix = (matrix, matrix) if last else expect_binary("matrix", "∧", matrix)
            if clause not in selectors:
                selector = selectors[clause] = number(term)
                self._members[selector] = clause
                self.clauses += [(selector, -literal) for literal in clause]
            run.append(selectors[clause])
            if len(run) == _RUN and count + 1 < len(clauses):
                run.append(number(matrix))
            if last or (len(run) > _RUN and count + 1 < len(clauses)):
                self._runs[len(self.clauses)] = run
                self.clauses.append((*head, *(-member for member in run)))
                head, run = run[-1:], []
        if not clauses:
            self._runs[0] = []
            self.clauses.append(())

    def PREMISE(self, index: int) -> Theorem:
        """`clauses[index]` in sequent form."""
        literals = self._literals
        if index in self._runs:
            theorem = LIST_CONJ([ASSUME(literals[member]) for member in self._runs[index]])
            return NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)
        selector, denied = self.clauses[index]
        clause = self._members[selector]
        place = clause.index(-denied)
        if len(clause) <= len(PLACEHOLDERS):
            atoms = {p: literals[abs(a)] for p, a in zip(PLACEHOLDERS, clause, strict=False)}
            return INST(atoms, _satisfied(tuple([a > 0 for a in clause]), place))
        # A wide clause is denied one tail after the other, which is linear in all.
        tails = self._tails.setdefault(selector, [ASSUME(literals[-selector])])
        while len(tails) <= place:
            tails.append(_NEITHER(tails[-1], Q))
        denial = tails[place] if place + 1 == len(clause) else _NEITHER(tails[place], P)
        return NOT_ELIM(denial, ASSUME(literals[-denied]))


@lemma
def _satisfied(signs: tuple[bool, ...], place: int) -> Theorem:
    """`¬(l0 ∨ l1 ∨ …), l ⊢ ⊥`, for the literal l at this place."""
    literals = placeholder_literals(signs)
    return TAUT(FALSE, [neg(disjunction(literals)), literals[place]])


def _NEITHER(denial: Theorem, side: Term) -> Theorem:
    """From `¬(p ∨ q)` to `¬p` or `¬q`."""
    p, q = expect_binary("matrix", "∨", as_negation(denial.conclusion) or FALSE)
    return CUT([denial], INST({P: p, Q: q}, _neither(side)))


@lemma
def _neither(side: Term) -> Theorem:
    return TAUT(neg(side), [neg(disj(P, Q))])
