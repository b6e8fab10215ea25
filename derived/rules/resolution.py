"""Clauses in sequent form, and resolution on them.

The clause l1 ∨ … ∨ ln is kept as `Γ, ~l1, …, ~ln ⊢ ⊥`, where ~l is the complement of l. The
kernel's set of hypotheses then does what a SAT solver's clause does: it ignores order and repeats.
A literal is an atom or its negation, and an atom is any formula that is not a negation.
"""

from collections.abc import Sequence

from derived.rules.connectives import NOT_ELIM, NOT_INTRO, negation_folding
from derived.rules.lemmas import lemma
from derived.rules.tableau import TAUT
from derived.rules.text import public_rule
from derived.trusted.builders import Literals
from derived.trusted.syntax.terms import as_negation, complement, expect_binary, operands
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DISCH,
    EQ_MP,
    FALSE,
    INST,
    RuleError,
    Term,
    Theorem,
    Var,
    disjunction,
    neg,
)

_MOST_CACHED = 30_000  # each takes a kilobyte, and most atoms of a huge problem are met once
_CHUNK = 4  # literals that one instance of a lemma takes off a clause
PLACEHOLDERS = tuple(Var(f"p{i}") for i in range(_CHUNK + 1))


def placeholder_literals(signs: Sequence[bool]) -> list[Term]:
    """Return literals of p0, p1, … with these signs, in which to state a lemma."""
    return [p if positive else neg(p) for p, positive in zip(PLACEHOLDERS, signs, strict=False)]


@public_rule
def CLAUSE(theorem: Theorem, length: int | None = None) -> Theorem:
    """Put a clause into sequent form. Give its `length` if the last literal may be a ∨ or ⊥.

         Γ ⊢ l1 ∨ … ∨ ln
        ──────────────────
        Γ, ~l1, …, ~ln ⊢ ⊥

    >>> CLAUSE(ASSUME(disj(p, neg(q))))
    p ∨ ¬q, q, ¬p ⊢ ⊥
    """
    rest = theorem.conclusion
    if length is None:
        length = 0 if rest is FALSE else len(operands("∨", rest))
    chain = [theorem]
    while length:
        signs, atoms = [], {}
        for placeholder in PLACEHOLDERS[: min(length, _CHUNK)]:
            length -= 1
            literal, rest = expect_binary("CLAUSE", "∨", rest) if length else (rest, FALSE)
            atom = as_negation(literal)
            signs.append(atom is None)
            atoms[placeholder] = atom or literal
        if length:
            atoms[PLACEHOLDERS[-1]] = rest
        chain.append(INST(atoms, _peeling(tuple(signs), length > 0)))
    return CUT(chain[-2::-1], chain[-1]) if len(chain) > 1 else theorem


@lemma
def _peeling(signs: tuple[bool, ...], more: bool) -> Theorem:
    """Prove `l1 ∨ … ∨ lk ∨ rest, ~l1, …, ~lk ⊢ rest`, or `… ⊢ ⊥` if there is no `more`."""
    literals = placeholder_literals(signs)
    rest = PLACEHOLDERS[-1] if more else FALSE
    clause = disjunction([*literals, rest] if more else literals)
    return TAUT(rest, [clause, *map(complement, literals)])


@public_rule
def UNIT(literal: Term, clause: Theorem) -> Theorem:
    """Derive one literal of a clause from the complements of the others.

        Γ, ~l ⊢ ⊥
        ─────────
          Γ ⊢ l

    >>> UNIT(neg(q), CLAUSE(ASSUME(disj(p, neg(q)))))
    p ∨ ¬q, ¬p ⊢ ¬q
    """
    atom = as_negation(literal)
    return CCONTR(literal, clause) if atom is None else NOT_INTRO(atom, clause)


@public_rule
def RESOLVE(pivot: Term, first: Theorem, second: Theorem) -> Theorem:
    """Resolve two clauses in sequent form. The first has the literal `pivot`, the second ~pivot.

        Γ, ~l ⊢ ⊥    Δ, l ⊢ ⊥
        ─────────────────────
              Γ ∪ Δ ⊢ ⊥

    >>> RESOLVE(p, CLAUSE(ASSUME(disj(p, q))), CLAUSE(ASSUME(neg(p))))
    p ∨ q, ¬p, ¬q ⊢ ⊥
    """
    for clause, literal in (first, pivot), (second, complement(pivot)):
        if clause.conclusion is not FALSE or complement(literal) not in clause.hypotheses:
            raise RuleError(f"RESOLVE: {clause} is not a clause with the literal {literal}")
    return CUT([UNIT(pivot, first)], second)


class Meanings(Literals):
    """The terms for the numbered literals of one replay, in which a variable may be redefined."""

    def __init__(self, literals: Literals) -> None:
        super().__init__(literals.__getitem__)
        self._foldings: dict[int, Theorem] = {}

    def redefine(self, variable: int, atom: Term) -> None:
        """Let a variable's number stand for another atom from here on."""
        self[variable] = atom
        self.pop(-variable, None)
        self._foldings.pop(-variable, None)

    def UNIT(self, literal: int, clause: Theorem) -> Theorem:
        """Apply `UNIT` to a numbered literal, and cache the lemma that a negative one needs."""
        if literal > 0:
            return CCONTR(self[literal], clause)
        atom = self[-literal]
        if (folding := self._foldings.get(literal)) is None:
            if len(self._foldings) > _MOST_CACHED:
                self._foldings.clear()
            folding = self._foldings[literal] = negation_folding(atom)
        return EQ_MP(folding, DISCH(atom, clause))


def CLASH(literals: Literals, literal: int) -> Theorem:
    """Prove `l, ~l ⊢ ⊥` for a numbered literal."""
    return NOT_ELIM(ASSUME(literals[-abs(literal)]), ASSUME(literals[abs(literal)]))
