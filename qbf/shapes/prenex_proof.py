"""The proof that the prenex form says what the formula says.

To get from the prenex form to the formula we may choose the moves of ∀, and to get back those of
∃. We assume of each of our moves that it is a good one: its *guarantee*. For the block `∀x. φ`
that is `φ ⇒ ∀x. φ`, so x is a counterexample if there is any. With the guarantees, the body and the
formula imply each other connective by connective. Then the moves are quantified, from the last to
the first, and each guarantee is discharged by showing that some move meets it.
"""

from collections.abc import Sequence
from functools import cache

from derived.connectives import (
    CONJ,
    CONJUNCT1,
    CONJUNCT2,
    LIST_CONJ,
    NOT_ELIM,
    NOT_INTRO,
    Conjuncts,
)
from derived.elimination import ELIMINATE
from derived.equality import SYM
from derived.progress import phase
from derived.syntax import expect_binary
from kernel import (
    ASSUME,
    CCONTR,
    CUT,
    DISCH,
    INST,
    MP,
    REFL,
    Term,
    Theorem,
    Var,
    conj,
    equals,
    implies,
    neg,
)
from qbf.shapes.prefix_rules import BIND_BOTH, BIND_CONCLUSION, BIND_HYPOTHESIS, LEIBNIZ
from qbf.shapes.prenexing import Inner, Move, Polarity, Prenexing, Role, constraint, for_all_values
from qbf.shapes.schemas import LETTERS, A, B, C, D, E, F, Schema
from qbf.shapes.structure import applied, block, quantified, spine, substituted


def FROM_PRENEX(prenexing: Prenexing) -> Theorem:
    """`prenex form ⊢ formula`"""
    with phase("prove prenexing") as progress:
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
    with phase("prove prenexing") as progress:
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
        self.assumed = _Assumptions([_guarantee(move) for move in ours])
        keys = ((move.inner, move.role) for move in ours)
        self.guarantees = dict(zip(keys, self.assumed.theorems, strict=True))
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
            letters.append(_instance(inner, inner.challenge))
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
            absurd = _NEED_NOT_COPY(inner, absurd)
        return CCONTR(theorem.conclusion, DRINKER(inner, move.variables, absurd))


# Guarantees


def _easy(quantifier: str, whole: Term, instance: Term) -> Term:
    """The implication between a block and an instance that always holds."""
    return implies(whole, instance) if quantifier == "∀" else implies(instance, whole)


def _critical(quantifier: str, whole: Term, instance: Term) -> Term:
    """The converse: this instance decides the block."""
    return _easy(quantifier, instance, whole)


def _good_answer(quantifier: str, whole: Term, instance: Term, copied: Term) -> Term:
    copying = implies(for_all_values(quantifier, whole), copied)
    return conj(copying, _critical(quantifier, whole, instance))


def _instance(inner: Inner, variables: list[Var]) -> Term:
    if variables is inner.fresh:
        return inner.opened
    return substituted(dict(zip(inner.bound, variables, strict=True)), inner.body)


def _guarantee(move: Move) -> Term:
    inner = move.inner
    if move.role is Role.CLAIM:
        return equals(move.variables[0], inner.term)
    if move.role is Role.ANSWER:
        return _good_answer(inner.quantifier, inner.term, inner.opened, inner.copied)
    return _critical(inner.quantifier, inner.term, _instance(inner, move.variables))


def INSTANCE(inner: Inner) -> Theorem:
    """`⊢ (∀x. φ) ⇒ φ'` or `⊢ φ' ⇒ ∃x. φ`, where φ' is the opened body."""
    prefix, body = block(inner.quantifier, inner.bound), inner.body
    if inner.quantifier == "∀":
        implication = DISCH(inner.term, BIND_HYPOTHESIS(prefix, body, ASSUME(body)))
    else:
        implication = DISCH(body, BIND_CONCLUSION(prefix, ASSUME(body)))
    return INST(dict(zip(inner.bound, inner.fresh, strict=True)), implication)


def COPY(inner: Inner) -> Theorem:
    """`⊢ copied ⇒ (φ at the fresh variables ⇔ φ at the challenge)`"""
    copies = Conjuncts(ASSUME(inner.copied), len(inner.bound))
    equations = [copies[index] for index in range(len(copies))]
    return DISCH(inner.copied, LEIBNIZ(inner.bound, inner.body, equations))


_ANTECEDENT = Schema([neg(implies(A, B))], A)
_NO_CONSEQUENT = Schema([neg(implies(A, B))], neg(B))


def DRINKER(inner: Inner, variables: list[Var], theorem: Theorem) -> Theorem:
    """Smullyan's drinker principle: some instance φ' decides the block.

    Γ, φ' ⇒ ∀x. φ ⊢ ⊥        Γ, (∃x. φ) ⇒ φ' ⊢ ⊥
    ─────────────────        ───────────────────  the `variables` of φ' are not free in Γ
          Γ ⊢ ⊥                     Γ ⊢ ⊥
    """
    instance = _instance(inner, variables)
    guarantee = _critical(inner.quantifier, inner.term, instance)
    sides, broken = expect_binary("DRINKER", "⇒", guarantee), NOT_INTRO(guarantee, theorem)
    antecedent, no_consequent = _ANTECEDENT(sides, broken), _NO_CONSEQUENT(sides, broken)
    written, renamed = block(inner.quantifier, inner.bound), block(inner.quantifier, variables)
    back = dict(zip(variables, inner.bound, strict=True))
    if inner.quantifier == "∀":
        body = INST(back, BIND_HYPOTHESIS(renamed, instance, ASSUME(instance)))
        whole = CUT([BIND_CONCLUSION(renamed, antecedent)], BIND_CONCLUSION(written, body))
        return NOT_ELIM(no_consequent, whole)
    some = INST(back, BIND_CONCLUSION(renamed, ASSUME(instance)))
    none = BIND_HYPOTHESIS(renamed, instance, NOT_ELIM(no_consequent, ASSUME(instance)))
    return CUT([BIND_HYPOTHESIS(written, inner.body, some), antecedent], none)


def _NEED_NOT_COPY(inner: Inner, theorem: Theorem) -> Theorem:
    """From `Γ, good answer ⊢ ⊥` to `Γ, critical ⊢ ⊥`: where a copy is due, it is a good answer."""
    letters = [inner.term, inner.opened, inner.copied]
    by_copy, by_choice = _answers(inner.quantifier)
    copy = dict(zip(inner.fresh, inner.challenge, strict=True))
    copied = LIST_CONJ([REFL(y) for y in inner.challenge])
    due = for_all_values(inner.quantifier, inner.term)
    not_due = NOT_INTRO(due, CUT([copied], INST(copy, CUT([by_copy(letters)], theorem))))
    return CUT([by_choice(letters, not_due)], theorem)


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
    premises = [_easy(quantifier, A, B), equals(B, E), constraint(quantifier, D, E, C)]
    return Schema([*premises, _critical(quantifier, A, F), implies(C, equals(B, F))], equals(A, D))


@cache
def _constraint_is_met(quantifier: str) -> Schema:
    premises = [_easy(quantifier, A, B), equals(B, E), equals(D, A)]
    return Schema([*premises, _good_answer(quantifier, A, B, C)], constraint(quantifier, D, E, C))


@cache
def _answers(quantifier: str) -> tuple[Schema, Schema]:
    due, good = for_all_values(quantifier, A), _good_answer(quantifier, A, B, C)
    return Schema([due, C], good), Schema([neg(due), _critical(quantifier, A, B)], good)


class _Assumptions:
    """A stack of formulas that makes only O(log n) hypotheses, as in `derived.elimination`."""

    def __init__(self, terms: list[Term]) -> None:
        self.theorems: list[Theorem] = []
        self._edge: list[tuple[Term, int]] = []
        if terms:
            self._edge.append((whole := _balanced(terms), len(terms)))
            self._split(ASSUME(whole), len(terms))

    def _split(self, theorem: Theorem, count: int) -> None:
        if count == 1:
            self.theorems.append(theorem)
        else:
            self._split(CONJUNCT1(theorem), count // 2)
            self._split(CONJUNCT2(theorem), count - count // 2)

    def SEPARATE_LAST(self, theorem: Theorem) -> Theorem:
        """Make the last formula a hypothesis of its own, and take it off the stack."""
        term, count = self._edge.pop()
        while count > 1:
            left, term = expect_binary("SEPARATE_LAST", "∧", term)
            theorem = CUT([CONJ(ASSUME(left), ASSUME(term))], theorem)
            self._edge.append((left, count // 2))
            count -= count // 2
        return theorem


def _balanced(terms: list[Term]) -> Term:
    half = len(terms) // 2
    return conj(_balanced(terms[:half]), _balanced(terms[half:])) if half else terms[0]
