"""Clauses that say "some clause of the matrix is false", and the theorem for each of them.

The negated matrix ¬(C1 ∧ … ∧ Cn) is the one clause ¬C1 ∨ … ∨ ¬Cn, if the solver has a variable for
each Ci. That *selector* stands for the term Ci itself, as in Weber and Amjad's implicit
definitional CNF, so there is no definition to eliminate. Each literal of Ci implies its selector.

The long clause would be copied at each step that shortens it. So it is cut into *links*, which are
joined by variables that stand for tails of the matrix:

    ¬C1 ∨ … ∨ ¬C32 ∨ ¬T,    T ∨ ¬C33 ∨ … ∨ ¬Cn,    where T is C33 ∧ … ∧ Cn.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial

from derived.rules.connectives import LIST_CONJ, NOT_ELIM
from derived.rules.schemas import LETTERS, A, B, Schema, signed_letters
from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import as_negation, expect_binary, operands
from kernel import ASSUME, FALSE, Term, Theorem, disj, disjunction, neg
from sat_replay.trusted.clauses import Clause

_LINK = 32


class NegatedMatrix:
    """Its `clauses` follow from ¬φ, and contradict whatever implies the matrix φ.

    `number` gives a new variable of the solver to a term, which `literals` then knows.

    >>> atoms = [p, q]
    >>> def number(term):
    ...     atoms.append(term)
    ...     return len(atoms)
    >>> literals = Literals(lambda n: atoms[n - 1])
    >>> negated = NegatedMatrix(parse("(p ∨ ¬q) ∧ q"), [(1, -2), (2,)], literals, number)
    >>> negated.clauses
    [(3, -1), (3, 2), (-3, -2)]
    >>> negated.PREMISE(1), negated.PREMISE(2)
    (¬(p ∨ ¬q), ¬q ⊢ ⊥, p ∨ ¬q, q, ¬((p ∨ ¬q) ∧ q) ⊢ ⊥)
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
        self.selectors: dict[Clause, int] = {
            clause: clause[0] for clause in clauses if len(clause) == 1
        }
        self._selected: dict[int, Clause] = {}
        self._links: dict[int, list[int]] = {}  # the conjuncts that each denies, by its index
        self._tails: dict[int, list[Theorem]] = {}
        self._places: dict[int, dict[int, int]] = {}  # of the literals of each wide clause
        head: list[int] = []
        start = 0
        while len(clauses) - start > _LINK + 1:
            conjuncts = []
            for clause in clauses[start : start + _LINK]:
                term, matrix = expect_binary("matrix", "∧", matrix)
                conjuncts.append(self._selector(number, clause, term))
            self._link(head, [*conjuncts, tail := number(matrix)])
            head, start = [tail], start + _LINK
        self._link(
            head, list(map(partial(self._selector, number), clauses[start:], operands("∧", matrix)))
        )

    def _selector(self, number: Callable[[Term], int], clause: Clause, term: Term) -> int:
        if clause not in self.selectors:
            selector = self.selectors[clause] = number(term)
            self._selected[selector] = clause
            self.clauses += [(selector, -literal) for literal in clause]
        return self.selectors[clause]

    def _link(self, head: list[int], conjuncts: list[int]) -> None:
        self._links[len(self.clauses)] = conjuncts
        self.clauses.append((*head, *(-conjunct for conjunct in conjuncts)))

    def PREMISE(self, index: int) -> Theorem:
        """One of the clauses which together say that the matrix is false."""
        if index in self._links:
            return self._LINK(self._links[index])
        selector, denied = self.clauses[index]
        return self._SATISFIED(selector, -denied)

    def _LINK(self, conjuncts: list[int]) -> Theorem:
        """If the matrix is false, so is one of its next clauses, or else the rest of it."""
        theorem = LIST_CONJ([ASSUME(self._literals[conjunct]) for conjunct in conjuncts])
        return NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)

    def _SATISFIED(self, selector: int, literal: int) -> Theorem:
        """A true literal makes its clause true: `¬C, l ⊢ ⊥`."""
        literals, clause = self._literals, self._selected[selector]
        if len(clause) <= len(LETTERS):
            schema = _satisfied(tuple([a > 0 for a in clause]), clause.index(literal))
            return schema([literals[abs(a)] for a in clause])
        # A wide clause is denied one tail after the other, which is linear in all.
        if selector not in self._tails:
            self._tails[selector] = [ASSUME(literals[-selector])]
            self._places[selector] = {a: place for place, a in enumerate(clause)}
        tails, place = self._tails[selector], self._places[selector][literal]
        while len(tails) <= place:
            tails.append(_NEITHER(tails[-1], B))
        denial = tails[place] if place + 1 == len(clause) else _NEITHER(tails[place], A)
        return NOT_ELIM(denial, ASSUME(literals[literal]))


@cache
def _satisfied(signs: tuple[bool, ...], place: int) -> Schema:
    literals = signed_letters(signs)
    return Schema([neg(disjunction(literals)), literals[place]], FALSE)


def _NEITHER(denial: Theorem, side: Term) -> Theorem:
    """From `¬(a ∨ b)` to `¬a` or `¬b`."""
    sides = expect_binary("matrix", "∨", as_negation(denial.conclusion) or FALSE)
    return Schema([neg(disj(A, B))], neg(side))(sides, denial)
