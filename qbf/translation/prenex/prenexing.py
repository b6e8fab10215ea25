"""Move the quantifiers of a Boolean formula to the front, without copying any subformula.

A formula is a game between ∃, who wants it true, and ∀. Each block of quantifiers inside it becomes
a move that is made beforehand, in fresh variables. Under an even number of negations the block
keeps its player, and under an odd number it changes.

A block under ⇔ has both polarities, and two copies would double the formula at each level. It
becomes three moves instead. For `∀x. φ`:

    ∃g. ∀y. ∃x. (g ⇔ φ) ∧ (g ⇒ (x ⇔ y)) ∧ …

∃ claims a value g, which stands for the block everywhere. If the claim is "true", ∀ challenges it
with any y, which ∃ must copy. If it is "false", ∃ chooses an x to show that.
"""

from enum import Enum, Flag, auto

import attrs

from derived.host.limits import check_time, current_limits
from derived.rules.equality import substituted
from derived.syntax.names import Names
from derived.syntax.structure import OTHER, quantifier_of, split_block
from derived.trusted.builders import Prefix, applied, quantified
from derived.trusted.graphs import postorder
from derived.trusted.syntax.terms import spine, split_prefix
from kernel import (
    IF,
    IFF,
    IMPLIES,
    NOT,
    Term,
    Var,
    conj,
    conjunction,
    equals,
    implies,
    neg,
    occurring,
)


class Polarity(Flag):
    """Whether a subformula occurs positively, negatively or both ways."""

    POSITIVE = auto()
    NEGATIVE = auto()
    BOTH = POSITIVE | NEGATIVE

    def flipped(self) -> "Polarity":
        return self if self is Polarity.BOTH else ~self


@attrs.define(eq=False)
class InnerBlock:
    """A block of quantifiers that is not at the front."""

    term: Term
    quantifier: str
    bound: list[Var]
    body: Term
    fresh: list[Var]
    opened: Term
    """The body, with the fresh variables for the bound ones."""
    claim: Var | None = None
    challenge: list[Var] = attrs.field(factory=list)

    @property
    def copied(self) -> Term:
        """The formula `(x1 ⇔ y1) ∧ … ∧ (xn ⇔ yn)`, for the fresh x and the challenge y."""
        return conjunction([equals(x, y) for x, y in zip(self.fresh, self.challenge, strict=True)])


def for_all_values(quantifier: str, value: Term) -> Term:
    """Return `value` for ∀ and `¬value` for ∃: the case that speaks of every instance."""
    return value if quantifier == "∀" else neg(value)


def constraint(quantifier: str, claim: Term, body: Term, copied: Term) -> Term:
    """Return `(g ⇔ φ) ∧ (g ⇒ copied)` for the claim g of a ∀ block, with `¬g ⇒` for an ∃ block."""
    return conj(equals(claim, body), implies(for_all_values(quantifier, claim), copied))


class Role(Enum):
    CHOICE = auto()
    """The one move for a block of one polarity."""
    CLAIM = auto()
    CHALLENGE = auto()
    ANSWER = auto()


@attrs.frozen
class Move:
    """A block of the new prefix, and the inner block that it serves."""

    player: str
    variables: list[Var]
    role: Role
    inner: InnerBlock
    turn: int


class Prenexing:
    """The prenex form of a Boolean formula: a `prefix` of distinct variables, and a `body`.

    >>> formula = parse("∀p. (∃q. p ∧ q) ⇒ ∃q. q")
    >>> Prenexing(formula, Names(formula)).term
    ∀p q_1. ∃q_2. p ∧ q_1 ⇒ q_2
    """

    def __init__(self, formula: Term, names: Names) -> None:
        self._names = names
        self.written, self.root = split_prefix(formula)
        self.outer = distinct(self.written, names)
        self.inner: dict[Term, InnerBlock] = {}
        self._allowance = current_limits().expansion + _count_subformulas(self.root)
        self.order = [term for term in postorder(self.root, self._open) if term.has_binder]
        """The subformulas that contain quantifiers, each after its own subformulas."""
        self.polarity = self._polarities()
        self.moves = self._schedule()
        self._skeletons: dict[Term, Term] = {}
        constraints = self._build_skeletons()
        self.prefix: Prefix = [
            *self.outer,
            *((m.player, x) for m in self.moves for x in m.variables),
        ]
        self.body = conjunction([self.skeleton(self.root), *constraints])
        self.term = quantified(self.prefix, self.body)

    def skeleton(self, term: Term) -> Term:
        """Return the quantifier-free term that stands for a subformula in the body."""
        return self._skeletons.get(term, term)

    def _open(self, term: Term) -> list[Term]:
        """Return a term's operands.

        For a block, record it and return its body in fresh variables.
        """
        self._allowance -= 1
        if (quantifier := quantifier_of(term)) is None:
            return spine(term)[1]
        bound, body = split_block(quantifier, term)
        check_time()
        if self._allowance < 0:
            cause = (
                f"a shared subformula is copied for each of the quantifiers that bind {bound[0]}"
            )
            raise current_limits().exceeded("expansion", cause)
        fresh = [self._names.fresh(x.name) for x in bound]
        opened = substituted(dict(zip(bound, fresh, strict=True)), body)
        self.inner[term] = InnerBlock(term, quantifier, bound, body, fresh, opened)
        return [opened]

    def _polarities(self) -> dict[Term, Polarity]:
        polarity = {self.root: Polarity.POSITIVE}
        for term in reversed(self.order):
            own, (head, parts) = polarity[term], spine(term)
            if term in self.inner:
                parts = [self.inner[term].opened]
            for index, part in enumerate(parts):
                if head is IFF or (head is IF and index == 0):
                    passed = Polarity.BOTH
                else:
                    passed = own.flipped() if head in (NOT, IMPLIES) and index == 0 else own
                polarity[part] = polarity.get(part, passed) | passed
        return polarity

    def _schedule(self) -> list[Move]:
        """Return the moves in order, each at its player's first turn after those it depends on."""
        first = self.outer[-1][0] if self.outer else "∃"
        turns: dict[Var, int] = {}
        moves = []
        for term, inner in self.inner.items():
            turn = max((turns[x] for x in turns.keys() & occurring(term)), default=0)
            for player, variables, role in self._moves(inner):
                if player != (first if turn % 2 == 0 else OTHER[first]):
                    turn += 1
                turns.update(dict.fromkeys(variables, turn))
                moves.append(Move(player, variables, role, inner, turn))
        return sorted(moves, key=lambda move: move.turn)

    def _moves(self, inner: InnerBlock) -> list[tuple[str, list[Var], Role]]:
        """Return a block's moves: one if it has one polarity, else claim, challenge and answer."""
        polarity = self.polarity[inner.term]
        if polarity is not Polarity.BOTH:
            player = inner.quantifier if polarity is Polarity.POSITIVE else OTHER[inner.quantifier]
            return [(player, inner.fresh, Role.CHOICE)]
        inner.claim = self._names.fresh("claim")
        inner.challenge = [self._names.fresh(x.name) for x in inner.bound]
        return [
            ("∃", [inner.claim], Role.CLAIM),
            ("∀", inner.challenge, Role.CHALLENGE),
            ("∃", inner.fresh, Role.ANSWER),
        ]

    def _build_skeletons(self) -> list[Term]:
        """Fill `_skeletons`, and return the constraints of the blocks that have a claim."""
        constraints = []
        for term in self.order:
            if (inner := self.inner.get(term)) is None:
                head, operands = spine(term)
                self._skeletons[term] = applied(head, map(self.skeleton, operands))
                continue
            body = self.skeleton(inner.opened)
            self._skeletons[term] = inner.claim or body
            if inner.claim:
                constraints.append(constraint(inner.quantifier, inner.claim, body, inner.copied))
        return constraints


def distinct(prefix: Prefix, names: Names) -> Prefix:
    """Return the prefix with a fresh variable for each that is bound again further in."""
    last = {x: index for index, (_, x) in enumerate(prefix)}
    return [(q, x if last[x] == i else names.fresh(x.name)) for i, (q, x) in enumerate(prefix)]


def _count_subformulas(formula: Term) -> int:
    """Count the subformulas, and have the kernel cache the variables of each block.

    The kernel then skips a block when it substitutes for other variables.
    """

    def parts(term: Term) -> list[Term]:
        quantifier = quantifier_of(term)
        return [split_block(quantifier, term)[1]] if quantifier else spine(term)[1]

    subformulas = postorder(formula, parts)
    for term in filter(quantifier_of, subformulas):
        occurring(term)
    return len(subformulas)
