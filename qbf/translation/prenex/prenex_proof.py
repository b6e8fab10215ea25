"""The proof that the prenex form says what the formula says.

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
from kernel import (
    ASSUME,
    CCONTR,
    DISCH,
    MP,
    REFL,
    Term,
    Theorem,
    equals,
    implies,
    neg,
)
from qbf.translation.prenex.guarantees import (
    COPY,
    DRINKER,
    INSTANCE,
    NEED_NOT_COPY,
    critical,
    easy,
    good_answer,
    guarantee,
    instance_at,
)
from qbf.translation.prenex.prenexing import Inner, Move, Polarity, Prenexing, Role, constraint


def FROM_PRENEX(prenexing: Prenexing) -> Theorem:
    """`prenex form ⊢ formula`"""
    with phase(Phase.PROVE_PRENEXING) as progress:
        argument = _Argument(prenexing, "∀")
        body = prenexing.body
        theorem = argument.FORMULA()
        for move in progress.over(prenexing.moves[::-1]):
            prefix = block(move.player, move.variables)
            theorem = argument.DISCHARGE(move, BIND_HYPOTHESIS(prefix, body, theorem))
            body = quantified(prefix, body)
        return BIND_BOTH(prenexing.outer, body, prenexing.written, theorem)


def TO_PRENEX(prenexing: Prenexing) -> Theorem:
    """`formula ⊢ prenex form`"""
    with phase(Phase.PROVE_PRENEXING) as progress:
        argument = _Argument(prenexing, "∃")
        theorem = argument.BODY()
        for move in progress.over(prenexing.moves[::-1]):
            prefix = block(move.player, move.variables)
            theorem = argument.DISCHARGE(move, BIND_CONCLUSION(prefix, theorem))
        return BIND_BOTH(prenexing.written, prenexing.root, prenexing.outer, theorem)


class _Argument:
    """Relates each subformula to its skeleton, under the guarantees of the moves of `player`."""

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
        for term in self.prenexing.order:
            if (inner := self.prenexing.inner.get(term)) is None:
                self.related[term] = self.connective(term)
            else:
                self.related[term] = self.claim(inner) if inner.claim else self.choice(inner)
        root = self.prenexing.root
        return self.related.get(root) or DISCH(root, ASSUME(root))

    def direction(self, term: Term) -> Polarity | None:
        """Which way `related[term]` goes. A term with no quantifiers is its own skeleton."""
        polarity = self.prenexing.polarity[term]
        if not term.has_binder:
            return None
        return polarity if self.player == "∃" else polarity.flipped()

    def premises(self, terms: Sequence[Term]) -> list[Theorem]:
        return [self.related[term] for term in terms if term.has_binder]

    def connective(self, term: Term) -> Theorem:
        head, operands = spine(term)
        schema = _monotone(head, self.direction(term), tuple(map(self.direction, operands)))
        letters = [t for operand in operands for t in (operand, self.prenexing.skeleton(operand))]
        return schema(letters, *self.premises(operands))

    def choice(self, inner: Inner) -> Theorem:
        link = self.guarantees.get((inner, Role.CHOICE)) or INSTANCE(inner)
        schema = _chained(self.direction(inner.term), self.direction(inner.opened))
        letters = [inner.opened, self.prenexing.skeleton(inner.opened), inner.term]
        return schema(letters, link, *self.premises([inner.opened]))

    def claim(self, inner: Inner) -> Theorem:
        skeleton = self.prenexing.skeleton
        letters = [
            inner.term,
            inner.opened,
            inner.copied,
            skeleton(inner.term),
            skeleton(inner.opened),
        ]
        known = [INSTANCE(inner), self.related.get(inner.opened) or REFL(inner.opened)]
        if self.player == "∀":
            known += self.constraints[inner.term], self.guarantees[inner, Role.CHALLENGE]
            letters.append(instance_at(inner, inner.challenge))
            return _claim_is_right(inner.quantifier)(letters, *known, COPY(inner))
        known += self.guarantees[inner, Role.CLAIM], self.guarantees[inner, Role.ANSWER]
        self.constraints[inner.term] = _constraint_is_met(inner.quantifier)(letters, *known)
        return SYM(self.guarantees[inner, Role.CLAIM])

    def DISCHARGE(self, move: Move, theorem: Theorem) -> Theorem:
        """Remove the guarantee of the last move left. Nothing else has its variables free."""
        if move.player != self.player:
            return theorem
        inner, theorem = move.inner, self.assumed.SEPARATE_LAST(theorem)
        if move.role is Role.CLAIM:
            return ELIMINATE(move.variables[0], inner.term, theorem)
        absurd = NOT_ELIM(ASSUME(neg(theorem.conclusion)), theorem)
        if move.role is Role.ANSWER:
            absurd = NEED_NOT_COPY(inner, absurd)
        return CCONTR(theorem.conclusion, DRINKER(inner, move.variables, absurd))


# The propositional steps


def _relation(direction: Polarity | None, term: Term, skeleton: Term) -> Term:
    if direction is Polarity.POSITIVE:
        return implies(term, skeleton)
    return implies(skeleton, term) if direction is Polarity.NEGATIVE else equals(term, skeleton)


@cache
def _monotone(head: Term, whole: Polarity, parts: tuple[Polarity | None, ...]) -> Schema:
    rows = list(zip(parts, LETTERS[::2], LETTERS[1::2], strict=False))
    term = applied(head, [part for _, part, _ in rows])
    skeleton = applied(head, [other if direction else part for direction, part, other in rows])
    return Schema([_relation(*row) for row in rows if row[0]], _relation(whole, term, skeleton))


@cache
def _chained(whole: Polarity, body: Polarity | None) -> Schema:
    """The block is c, its instance a, and the skeleton of that b."""
    if body is None:
        return Schema([_relation(whole, C, A)], _relation(whole, C, A))
    return Schema([_relation(whole, C, A), _relation(body, A, B)], _relation(whole, C, B))


# Below, a is the block, b its instance, c that it is copied, d the claim and e the skeleton of b.


@cache
def _claim_is_right(quantifier: str) -> Schema:
    """The instance at the challenge is f."""
    premises = [easy(quantifier, A, B), equals(B, E), constraint(quantifier, D, E, C)]
    return Schema([*premises, critical(quantifier, A, F), implies(C, equals(B, F))], equals(A, D))


@cache
def _constraint_is_met(quantifier: str) -> Schema:
    premises = [easy(quantifier, A, B), equals(B, E), equals(D, A)]
    return Schema([*premises, good_answer(quantifier, A, B, C)], constraint(quantifier, D, E, C))
