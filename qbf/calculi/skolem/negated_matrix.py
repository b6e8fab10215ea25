"""Clauses that say "some clause of the matrix is false", and the theorem for each of them.

The negated matrix ¬(C1 ∧ … ∧ Cn) is the one clause ¬C1 ∨ … ∨ ¬Cn, if the solver has a variable for
each Ci. That *selector* stands for the term Ci itself, as in Weber and Amjad's implicit
definitional CNF, so there is no definition to eliminate. Each literal of Ci implies its selector.

The long clause would be copied at each step that shortens it. So it is cut into *links*, which are
joined by variables that stand for tails of the matrix:

    ¬C1 ∨ … ∨ ¬C64 ∨ ¬T,    T ∨ ¬C65 ∨ … ∨ ¬Cn,    where T is C65 ∧ … ∧ Cn.

A clause that is proved in another way is left out of its link, and the solver never sees it.
"""

from collections.abc import Callable, Container, Sequence
from functools import cache
from typing import NamedTuple

from derived.rules.conjunctions import FROM_CONJUNCTS
from derived.rules.connectives import NOT_ELIM
from derived.rules.schemas import LETTERS, A, B, Schema, signed_letters
from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import as_negation, expect_binary, operands
from kernel import ASSUME, CUT, FALSE, Term, Theorem, disj, disjunction, neg
from sat_replay.trusted.clauses import Clause

_LINK = 64  # as many conjuncts as `FROM_CONJUNCTS` joins in one step


class _Link(NamedTuple):
    """Consecutive conjuncts of the matrix, of which the last may be the whole rest."""

    conjuncts: list[Term]
    proved: list[int]
    """The indices in the matrix of those that the solver does not get."""


class NegatedMatrix:
    """The negation of a matrix φ as `clauses`, which contradict whatever implies φ.

    `number` gives a new variable of the solver to a term, which `literals` then knows. `proved` has
    the indices of the clauses that need no solver.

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
        proved: Container[int] = (),
    ) -> None:
        self.clauses: list[Clause] = []
        self._literals = literals
        self.selectors: dict[Clause, int] = {
            clause: clause[0] for clause in clauses if len(clause) == 1
        }
        self._selected: dict[int, Clause] = {}
        self._links: dict[int, _Link] = {}  # by the index in `clauses`
        self._tails: dict[int, list[Theorem]] = {}
        self._places: dict[int, dict[int, int]] = {}  # of the literals of each wide clause

        def add_link(head: list[int], start: int, terms: list[Term], tail: list[int]) -> None:
            link, denied = _Link([*terms, *map(literals.__getitem__, tail)], []), []
            for index, term in zip(range(start, len(clauses)), terms, strict=False):
                if index in proved:
                    link.proved.append(index)
                else:
                    denied.append(self._selector(number, clauses[index], term))
            self._links[len(self.clauses)] = link
            self.clauses.append((*head, *(-conjunct for conjunct in (*denied, *tail))))

        head: list[int] = []
        start = 0
        while len(clauses) - start > _LINK + 1:
            terms = []
            for _ in range(_LINK):
                term, matrix = expect_binary("matrix", "∧", matrix)
                terms.append(term)
            add_link(head, start, terms, tail := [number(matrix)])
            head, start = tail, start + _LINK
        add_link(head, start, list(operands("∧", matrix)) if clauses else [], [])

    def _selector(self, number: Callable[[Term], int], clause: Clause, term: Term) -> int:
        if clause not in self.selectors:
            selector = self.selectors[clause] = number(term)
            self._selected[selector] = clause
            self.clauses += [(selector, -literal) for literal in clause]
        return self.selectors[clause]

    def PREMISE(
        self, index: int, lemmas: Callable[[list[int]], list[Theorem]] | None = None
    ) -> Theorem:
        """Prove the clause with this index in sequent form, from ¬φ.

        Given some of the `proved` indices, `lemmas` returns what to CUT with to prove those.
        """
        if index not in self._links:
            selector, denied = self.clauses[index]
            return self._SATISFIED(selector, -denied)
        conjuncts, proved = self._links[index]
        theorem = FROM_CONJUNCTS(conjuncts)
        if proved and lemmas:
            theorem = CUT(lemmas(proved), theorem)
        return NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)

    def _SATISFIED(self, selector: int, literal: int) -> Theorem:
        """Prove `¬C, l ⊢ ⊥`, for a literal l of the clause C."""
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
    """From `¬(a ∨ b)` derive `¬a` or `¬b`, as `side` says."""
    sides = expect_binary("matrix", "∨", as_negation(denial.conclusion) or FALSE)
    return Schema([neg(disj(A, B))], neg(side))(sides, denial)
