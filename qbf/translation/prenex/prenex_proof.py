"""Prove that a formula and its prenex form imply each other.

To get from the prenex form to the formula we may choose the moves of ∀, and to get back those of
∃. We assume of each of our moves that it is a good one: see `guarantees`. Under those assumptions,
the body and the formula imply each other connective by connective. Then the moves are quantified,
from the last to the first, and each guarantee is discharged by showing that some move meets it.
"""

from collections.abc import Sequence
from functools import cache

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.rules.assumptions import Assumptions
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_ELIM
from derived.rules.elimination import ELIMINATE
from derived.rules.equality import SYM
from derived.rules.quantifiers import BIND_BOTH, BIND_CONCLUSION, BIND_HYPOTHESIS
from derived.rules.schemas import LETTERS, A, B, C, D, E, F, Schema
from derived.trusted.builders import applied, block, quantified
from derived.trusted.syntax.terms import spine
from kernel import ASSUME, CCONTR, DISCH, MP, REFL, Term, Theorem, equals, implies, neg
from qbf.translation.prenex.guarantees import (
    BLOCK_DRINKER,
    BLOCK_INSTANCE,
    COPY,
    NEED_NOT_COPY,
    good_answer,
    guarantee,
    instance_at,
    instance_axiom,
    witness_axiom,
)
from qbf.translation.prenex.prenexing import InnerBlock, Move, Polarity, Prenexing, Role, constraint


def FROM_PRENEX(prenexing: Prenexing) -> Theorem:
    """`prenex form ⊢ formula`"""
    with phase(Phase.PROVE_PRENEXING) as progress:
        implication = _Implication(prenexing, "∀")
        body = prenexing.body
        theorem = implication.FORMULA()
        for move in progress.over(prenexing.moves[::-1]):
            prefix = block(move.player, move.variables)
            theorem = implication.DISCHARGE(move, BIND_HYPOTHESIS(prefix, body, theorem))
            body = quantified(prefix, body)
        return BIND_BOTH(prenexing.outer, body, prenexing.written, theorem)


def TO_PRENEX(prenexing: Prenexing) -> Theorem:
    """`formula ⊢ prenex form`"""
    with phase(Phase.PROVE_PRENEXING) as progress:
        implication = _Implication(prenexing, "∃")
        theorem = implication.BODY()
        for move in progress.over(prenexing.moves[::-1]):
            prefix = block(move.player, move.variables)
            theorem = implication.DISCHARGE(move, BIND_CONCLUSION(prefix, theorem))
        return BIND_BOTH(prenexing.written, prenexing.root, prenexing.outer, theorem)


class _Implication:
    """Proves how each subformula relates to its skeleton, assuming the guarantees of `player`."""

    def __init__(self, prenexing: Prenexing, player: str) -> None:
        self.prenexing = prenexing
        self.player = player
        ours = [move for move in prenexing.moves if move.player == player]
        self.assumed = Assumptions([guarantee(move) for move in ours])
        keys = ((move.inner, move.role) for move in ours)
        self.guarantees = {key: self.assumed[place] for place, key in enumerate(keys)}
        self.claimed = [
            term for term in prenexing.order if (i := prenexing.inner.get(term)) and i.claim
        ]
        self.constraints: dict[Term, Theorem] = {}
        self.related: dict[Term, Theorem] = {}

    def FORMULA(self) -> Theorem:
        """`guarantees, body ⊢ root`"""
        parts = Conjuncts(ASSUME(self.prenexing.body), 1 + len(self.claimed))
        self.constraints = {term: parts[i] for i, term in enumerate(self.claimed, 1)}
        return MP(self.relate_all(), parts[0])

    def BODY(self) -> Theorem:
        """`guarantees, root ⊢ body`"""
        skeleton = MP(self.relate_all(), ASSUME(self.prenexing.root))
        return LIST_CONJ([skeleton, *(self.constraints[term] for term in self.claimed)])

    def relate_all(self) -> Theorem:
        """Fill `related` from the leaves up, and return the implication for the root."""
        for term in self.prenexing.order:
            if (inner := self.prenexing.inner.get(term)) is None:
                self.related[term] = self.connective(term)
            else:
                self.related[term] = self.claim(inner) if inner.claim else self.choice(inner)
        root = self.prenexing.root
        return self.related.get(root) or DISCH(root, ASSUME(root))

    def direction(self, term: Term) -> Polarity | None:
        """Return which way `related[term]` goes, or None if the term is its own skeleton."""
        polarity = self.prenexing.polarity[term]
        if not term.has_binder:
            return None
        return polarity if self.player == "∃" else polarity.flipped()

    def premises(self, terms: Sequence[Term]) -> list[Theorem]:
        return [self.related[term] for term in terms if term.has_binder]

    def connective(self, term: Term) -> Theorem:
        """Relate a connective to its skeleton, by monotonicity."""
        head, operands = spine(term)
        schema = _monotone(head, self.direction(term), tuple(map(self.direction, operands)))
        letters = [t for operand in operands for t in (operand, self.prenexing.skeleton(operand))]
        return schema(letters, *self.premises(operands))

    def choice(self, inner: InnerBlock) -> Theorem:
        """Relate a block of one polarity to its skeleton, through the opened body."""
        link = self.guarantees.get((inner, Role.CHOICE)) or BLOCK_INSTANCE(inner)
        schema = _chained(self.direction(inner.term), self.direction(inner.opened))
        letters = [inner.opened, self.prenexing.skeleton(inner.opened), inner.term]
        return schema(letters, link, *self.premises([inner.opened]))

    def claim(self, inner: InnerBlock) -> Theorem:
        """`guarantees ⊢ block ⇔ claim`. For the player ∃, also prove the block's constraint."""
        skeleton = self.prenexing.skeleton
        letters = [
            inner.term,
            inner.opened,
            inner.copied,
            skeleton(inner.term),
            skeleton(inner.opened),
        ]
        known = [BLOCK_INSTANCE(inner), self.related.get(inner.opened) or REFL(inner.opened)]
        if self.player == "∀":
            known += self.constraints[inner.term], self.guarantees[inner, Role.CHALLENGE]
            letters.append(instance_at(inner, inner.challenge))
            return _claim_is_right(inner.quantifier)(letters, *known, COPY(inner))
        known += self.guarantees[inner, Role.CLAIM], self.guarantees[inner, Role.ANSWER]
        self.constraints[inner.term] = _constraint_is_met(inner.quantifier)(letters, *known)
        return SYM(self.guarantees[inner, Role.CLAIM])

    def DISCHARGE(self, move: Move, theorem: Theorem) -> Theorem:
        """Remove the guarantee of the last move left, whose variables are free nowhere else."""
        if move.player != self.player:
            return theorem
        inner, theorem = move.inner, self.assumed.SEPARATE_LAST(theorem)
        if move.role is Role.CLAIM:
            return ELIMINATE(move.variables[0], inner.term, theorem)
        absurd = NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)
        if move.role is Role.ANSWER:
            absurd = NEED_NOT_COPY(inner, absurd)
        return CCONTR(theorem.conclusion, BLOCK_DRINKER(inner, move.variables, absurd))


# The propositional steps


def _relation(direction: Polarity | None, term: Term, skeleton: Term) -> Term:
    """Return `term ⇒ skeleton` if positive, the converse if negative, and else `⇔`."""
    if direction is Polarity.POSITIVE:
        return implies(term, skeleton)
    return implies(skeleton, term) if direction is Polarity.NEGATIVE else equals(term, skeleton)


@cache
def _monotone(head: Term, whole: Polarity, parts: tuple[Polarity | None, ...]) -> Schema:
    """Return the schema that relates a connective to its skeleton, given that for its operands."""
    rows = list(zip(parts, LETTERS[::2], LETTERS[1::2], strict=False))
    term = applied(head, [part for _, part, _ in rows])
    skeleton = applied(head, [other if direction else part for direction, part, other in rows])
    return Schema([_relation(*row) for row in rows if row[0]], _relation(whole, term, skeleton))


@cache
def _chained(whole: Polarity, body: Polarity | None) -> Schema:
    """Return the schema that relates a block c, by its instance a, to that one's skeleton b."""
    if body is None:
        return Schema([_relation(whole, C, A)], _relation(whole, C, A))
    return Schema([_relation(whole, C, A), _relation(body, A, B)], _relation(whole, C, B))


# Below, a is the block, b its instance, c that it is copied, d the claim and e the skeleton of b.


@cache
def _claim_is_right(quantifier: str) -> Schema:
    """Return the schema for `block ⇔ claim`, where f is the instance at the challenge."""
    premises = [instance_axiom(quantifier, A, B), equals(B, E), constraint(quantifier, D, E, C)]
    return Schema(
        [*premises, witness_axiom(quantifier, A, F), implies(C, equals(B, F))], equals(A, D)
    )


@cache
def _constraint_is_met(quantifier: str) -> Schema:
    premises = [instance_axiom(quantifier, A, B), equals(B, E), equals(D, A)]
    return Schema([*premises, good_answer(quantifier, A, B, C)], constraint(quantifier, D, E, C))
