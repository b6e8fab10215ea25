"""What `prenex_proof` assumes of each move, and the proofs that some move meets that assumption.

For the block `∀x. φ` the guarantee is `φ ⇒ ∀x. φ`: x is a counterexample if there is any. For
`∃x. φ` it is the dual. A claim must be the block's value, and an answer must copy the challenge if
the claim is about all instances.

`derived.rules.witnesses` has INSTANCE and DRINKER for one variable. Applied to each variable of a
block in turn, they would take quadratic time, so the rules here take a whole block at once.
"""

from functools import cache

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import LIST_CONJ, NOT_ELIM, NOT_INTRO
from derived.rules.equality import ALPHA, substituted
from derived.rules.quantifiers import BIND_CONCLUSION, BIND_HYPOTHESIS, LEIBNIZ
from derived.rules.schemas import A, B, C, Schema
from derived.trusted.builders import block, quantified
from derived.trusted.syntax.terms import expect_binary, split_prefix
from kernel import ASSUME, CUT, DISCH, INST, REFL, Term, Theorem, Var, conj, equals, implies, neg
from qbf.translation.prenex.prenexing import InnerBlock, Move, Role, for_all_values


def instance_axiom(quantifier: str, whole: Term, instance: Term) -> Term:
    """Return `(∀x. φ) ⇒ φ'` or `φ' ⇒ ∃x. φ`, which holds of every instance φ'."""
    return implies(whole, instance) if quantifier == "∀" else implies(instance, whole)


def witness_axiom(quantifier: str, whole: Term, instance: Term) -> Term:
    """Return `φ' ⇒ ∀x. φ` or `(∃x. φ) ⇒ φ'`, which says that the instance φ' decides the block."""
    return instance_axiom(quantifier, instance, whole)


def good_answer(quantifier: str, whole: Term, instance: Term, copied: Term) -> Term:
    """Return an answer's guarantee: it copies the challenge if it must, and decides the block."""
    copying = implies(for_all_values(quantifier, whole), copied)
    return conj(copying, witness_axiom(quantifier, whole, instance))


def instance_at(inner: InnerBlock, variables: list[Var]) -> Term:
    """Return the block's body with these variables for the bound ones."""
    if variables is inner.bound:
        return inner.body
    if variables is inner.fresh:
        return inner.opened
    return substituted(dict(zip(inner.bound, variables, strict=True)), inner.body)


def guarantee(move: Move) -> Term:
    """Return the formula that is assumed of a move."""
    inner = move.inner
    if move.role is Role.CLAIM:
        return equals(move.variables[0], inner.term)
    if move.role is Role.ANSWER:
        return good_answer(inner.quantifier, inner.term, inner.opened, inner.copied)
    return witness_axiom(inner.quantifier, inner.term, instance_at(inner, move.variables))


def RENAME(inner: InnerBlock, old: list[Var], new: list[Var]) -> Theorem:
    """`Q old. φ ⊢ Q new. φ`, where each is the block's own variables or fresh ones."""
    given, wanted = instance_at(inner, old), instance_at(inner, new)
    before, after = block(inner.quantifier, old), block(inner.quantifier, new)
    if not split_prefix(inner.body)[1].has_binder:
        return ALPHA(quantified(after, wanted), ASSUME(quantified(before, given)))
    # ALPHA would walk the blocks further in, a shared one at each use. INST can pass them by, but
    # takes time quadratic in the number of variables.
    if inner.quantifier == "∀":
        instance = BIND_HYPOTHESIS(before, given, ASSUME(given))
        return BIND_CONCLUSION(after, INST(dict(zip(old, new, strict=True)), instance))
    some = BIND_CONCLUSION(after, ASSUME(wanted))
    return BIND_HYPOTHESIS(before, given, INST(dict(zip(new, old, strict=True)), some))


def BLOCK_INSTANCE(inner: InnerBlock) -> Theorem:
    """`⊢ (∀x. φ) ⇒ φ'` or `⊢ φ' ⇒ ∃x. φ`, where φ' is the opened body."""
    prefix, opened = block(inner.quantifier, inner.fresh), inner.opened
    if inner.quantifier == "∀":
        instance = BIND_HYPOTHESIS(prefix, opened, ASSUME(opened))
        return DISCH(inner.term, CUT([RENAME(inner, inner.bound, inner.fresh)], instance))
    some = BIND_CONCLUSION(prefix, ASSUME(opened))
    return DISCH(opened, CUT([some], RENAME(inner, inner.fresh, inner.bound)))


def COPY(inner: InnerBlock) -> Theorem:
    """`⊢ copied ⇒ (φ at the fresh variables ⇔ φ at the challenge)`"""
    copies = Conjuncts(ASSUME(inner.copied), len(inner.bound))
    equations = [copies[index] for index in range(len(copies))]
    return DISCH(inner.copied, LEIBNIZ(inner.bound, inner.body, equations))


_ANTECEDENT = Schema([neg(implies(A, B))], A)
_NO_CONSEQUENT = Schema([neg(implies(A, B))], neg(B))


def BLOCK_DRINKER(inner: InnerBlock, variables: list[Var], theorem: Theorem) -> Theorem:
    """Smullyan's drinker principle: some instance φ' decides the block.

        Γ, φ' ⇒ ∀x. φ ⊢ ⊥        Γ, (∃x. φ) ⇒ φ' ⊢ ⊥
        ─────────────────        ───────────────────
              Γ ⊢ ⊥                     Γ ⊢ ⊥

    φ' is the body at the fresh `variables`, which are not free in Γ.
    """
    instance = instance_at(inner, variables)
    assumed = witness_axiom(inner.quantifier, inner.term, instance)
    sides, broken = expect_binary("BLOCK_DRINKER", "⇒", assumed), NOT_INTRO(assumed, theorem)
    antecedent, no_consequent = _ANTECEDENT(sides, broken), _NO_CONSEQUENT(sides, broken)
    prefix = block(inner.quantifier, variables)
    if inner.quantifier == "∀":
        whole = CUT([BIND_CONCLUSION(prefix, antecedent)], RENAME(inner, variables, inner.bound))
        return NOT_ELIM(no_consequent, whole)
    none = BIND_HYPOTHESIS(prefix, instance, NOT_ELIM(no_consequent, ASSUME(instance)))
    return CUT([RENAME(inner, inner.bound, variables), antecedent], none)


def NEED_NOT_COPY(inner: InnerBlock, theorem: Theorem) -> Theorem:
    """From `Γ, good answer ⊢ ⊥` prove `Γ, witness axiom ⊢ ⊥`.

    If the answer must copy the challenge, the copy is a good answer. If not, any witness is.
    """
    letters = [inner.term, inner.opened, inner.copied]
    by_copy, by_choice = _answers(inner.quantifier)
    copy = dict(zip(inner.fresh, inner.challenge, strict=True))
    copied = LIST_CONJ([REFL(y) for y in inner.challenge])
    due = for_all_values(inner.quantifier, inner.term)
    not_due = NOT_INTRO(due, CUT([copied], INST(copy, CUT([by_copy(letters)], theorem))))
    return CUT([by_choice(letters, not_due)], theorem)


@cache
def _answers(quantifier: str) -> tuple[Schema, Schema]:
    """Return the schemas that prove a good answer: by copying, and by a witness.

    The block is a, its instance b, and c says that the challenge is copied.
    """
    due, good = for_all_values(quantifier, A), good_answer(quantifier, A, B, C)
    return Schema([due, C], good), Schema([neg(due), witness_axiom(quantifier, A, B)], good)
