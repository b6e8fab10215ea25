"""Lines as terms, and the way between such a term and a sequent.

The *denial* of the moves l1, …, ln is the term `ln ⇒ … ⇒ l1 ⇒ ⊥`, with the innermost move first.
DISCH makes it from the sequent `l1, …, ln ⊢ ⊥`, and MP takes it apart. That is two inferences for
each move, and each copies the hypotheses. So a group of moves that many lines have is one
antecedent, its conjunction, for which the lemmas are proved once.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import chain

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ
from derived.trusted.builders import Literals
from kernel import ASSUME, CUT, DISCH, MP, Term, Theorem, conjunction, implies, occurring

COMMON = 4  # a group's lemmas pay for themselves with about this many uses
LONG = 48  # a longer list of antecedents is shortened by conjunctions, common or not


class Antecedent:
    """A part of a denial: the term of one move, or the conjunction of smaller parts."""

    def __init__(self, term: Term, parts: Sequence["Antecedent"] = (), move: int = 0) -> None:
        self.term, self.parts, self.move = term, parts, move
        self._played: Theorem | None = None

    @cached_property
    def assumed(self) -> Theorem:
        return ASSUME(self.term)

    @cached_property
    def to_moves(self) -> list[Theorem]:
        """Lemmas whose CUT replaces this term, as a hypothesis, by its moves."""
        if not self.parts:
            return []
        joined = LIST_CONJ([part.assumed for part in self.parts])
        return [joined, *chain.from_iterable(part.to_moves for part in self.parts)]

    @cached_property
    def from_moves(self) -> list[Theorem]:
        """Lemmas whose CUT replaces the moves, as hypotheses, by this term."""
        if not self.parts:
            return []
        conjuncts = Conjuncts(self.assumed, len(self.parts))
        own = [conjuncts[k] for k in range(len(self.parts))]
        return [*chain.from_iterable(part.from_moves for part in self.parts), *own]

    def played(self, PLAYED: Callable[[int], Theorem]) -> Theorem:
        """Prove the instance of this term in which its moves are made, given that for one move."""
        if self._played is None:
            proofs = [part.played(PLAYED) for part in self.parts]
            self._played = LIST_CONJ(proofs) if proofs else PLAYED(self.move)
        return self._played


class Antecedents:
    """Chooses the antecedents for lists of groups, given all such lists in advance.

    A group is known by its number, and `members` has its moves.
    """

    def __init__(
        self, literals: Literals, members: list[list[int]], every_list: Iterable[list[int]]
    ) -> None:
        self._members = members
        self._literals = literals
        self._uses = Counter(chain.from_iterable(every_list))
        self._of_group: dict[int, list[Antecedent]] = {}
        self._known: dict[Term, Antecedent] = {}

    def of(self, groups: list[int]) -> list[Antecedent]:
        """Return the antecedents that stand for these groups, in the same order."""
        for group in groups:
            if group not in self._of_group:
                parts = list(map(self._single, self._members[group]))
                is_common = self._uses[group] >= COMMON
                self._of_group[group] = [self._joined(parts)] if is_common else parts
        parts = list(chain.from_iterable(map(self._of_group.__getitem__, groups)))
        if len(parts) > LONG:
            parts = [self._joined(self._of_group[group]) for group in groups]
        while len(parts) > LONG:
            parts = [self._joined(parts[k : k + LONG]) for k in range(0, len(parts), LONG)]
        return parts

    def _single(self, move: int) -> Antecedent:
        term = self._literals[move]
        if term not in self._known:
            self._known[term] = Antecedent(term, move=move)
        return self._known[term]

    def _joined(self, parts: list[Antecedent]) -> Antecedent:
        if len(parts) == 1:
            return parts[0]
        term = conjunction([part.term for part in parts])
        if term not in self._known:
            occurring(term)  # this is cached, and lets INST pass over the conjunction
            self._known[term] = Antecedent(term, parts)
        return self._known[term]


def implied(antecedents: Iterable[Antecedent], conclusion: Term) -> Term:
    """Return `an ⇒ … ⇒ a1 ⇒ conclusion`."""
    for antecedent in antecedents:
        conclusion = implies(antecedent.term, conclusion)
    return conclusion


def DENY(antecedents: Sequence[Antecedent], line: Theorem) -> Theorem:
    """Turn a line into its denial.

        Γ, moves ⊢ ⊥
    ───────────────────
    Γ ⊢ an ⇒ … ⇒ a1 ⇒ ⊥
    """
    if lemmas := list(chain.from_iterable([a.from_moves for a in antecedents])):
        line = CUT(lemmas, line)
    for antecedent in antecedents:
        line = DISCH(antecedent.term, line)
    return line


def VIOLATE(antecedents: Sequence[Antecedent], denial: Term) -> Theorem:
    """Prove that moves contradict their denial: `an ⇒ … ⇒ a1 ⇒ ⊥, moves ⊢ ⊥`."""
    theorem = ASSUME(denial)
    for antecedent in reversed(antecedents):
        theorem = MP(theorem, antecedent.assumed)
    lemmas = [lemma for antecedent in antecedents for lemma in antecedent.to_moves]
    return CUT(lemmas, theorem) if lemmas else theorem
