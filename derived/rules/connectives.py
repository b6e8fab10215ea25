"""The usual rules of natural deduction for ⊤, ⊥, ¬, ∧, ∨ and ⇔.

Most follow one pattern: prove the rule once about the variables p, q and r, from the connective's
definition, and then INST that lemma with the terms at hand. A rule's cost is then independent of
the size of those terms.
"""

from collections.abc import Sequence

from derived.rules.equality import SYM
from derived.rules.lemmas import lemma
from derived.rules.text import public_rule
from derived.trusted.syntax.terms import as_negation, expect_binary
from kernel import (
    AND,
    ASSUME,
    CCONTR,
    CUT,
    DEDUCT_ANTISYM,
    DEFINITION,
    DISCH,
    EQ_MP,
    FALSE,
    INST,
    MP,
    NOT,
    OR,
    TRUE,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    conj,
    disj,
    implies,
    neg,
)

P, Q, R = Var("p"), Var("q"), Var("r")
_PIECE = 64


@public_rule
def UNDISCH(implication: Theorem) -> Theorem:
    """Turn an implication's antecedent into a hypothesis. It is the converse of DISCH.

        Γ ⊢ p ⇒ q
        ─────────
        Γ, p ⊢ q

    >>> UNDISCH(ASSUME(implies(p, q)))
    p, p ⇒ q ⊢ q
    """
    return MP(implication, ASSUME(expect_binary("UNDISCH", "⇒", implication.conclusion)[0]))


@public_rule
def ADD_ASSUM(p: Term, theorem: Theorem) -> Theorem:
    """Add a hypothesis (weakening).

         Γ ⊢ q
        ────────
        Γ, p ⊢ q

    >>> ADD_ASSUM(p, ASSUME(q))
    p, q ⊢ q
    """
    return UNDISCH(DISCH(p, theorem))


def discharge_all(premises: Sequence[Term], theorem: Theorem) -> Theorem:
    """From `Γ, p1, …, pn ⊢ q`, derive `Γ ⊢ p1 ⇒ … ⇒ pn ⇒ q`."""
    for p in reversed(premises):
        theorem = DISCH(p, theorem)
    return theorem


@lemma
def TRUTH() -> Theorem:
    """Prove `⊢ ⊤`.

    >>> TRUTH()
    ⊢ ⊤
    """
    return EQ_MP(SYM(DEFINITION(TRUE)), DISCH(FALSE, ASSUME(FALSE)))


@public_rule
def CONTR(p: Term, theorem: Theorem) -> Theorem:
    """Derive anything from ⊥.

        Γ ⊢ ⊥
        ─────
        Γ ⊢ p

    >>> CONTR(p, ASSUME(FALSE))
    ⊥ ⊢ p
    """
    if theorem.conclusion is not FALSE:
        raise RuleError(f"CONTR: the theorem must prove ⊥, but it proves {theorem.conclusion}")
    return CUT([theorem], CCONTR(p, ASSUME(FALSE)))


@public_rule
def NOT_INTRO(p: Term, theorem: Theorem) -> Theorem:
    """Refute an assumption.

           Γ ⊢ ⊥
        ────────────
        Γ − {p} ⊢ ¬p

    >>> NOT_INTRO(FALSE, ASSUME(FALSE))
    ⊢ ¬⊥
    """
    if theorem.conclusion is not FALSE:
        raise RuleError(f"NOT_INTRO: the theorem must prove ⊥, but it proves {theorem.conclusion}")
    return EQ_MP(negation_folding(p), DISCH(p, theorem))


def negation_folding(p: Term) -> Theorem:
    """Prove `⊢ p ⇒ ⊥ ⇔ ¬p`."""
    return INST({P: p}, _negation_folding())


@lemma
def _negation_folding() -> Theorem:
    return SYM(DEFINITION(NOT))


@public_rule
def NOT_ELIM(negation: Theorem, theorem: Theorem) -> Theorem:
    """Derive ⊥ from a formula and its negation.

        Γ ⊢ ¬p    Δ ⊢ p
        ───────────────
           Γ ∪ Δ ⊢ ⊥

    >>> NOT_ELIM(ASSUME(neg(p)), ASSUME(p))
    p, ¬p ⊢ ⊥
    """
    p = as_negation(negation.conclusion)
    if p is None or not alpha_equal(p, theorem.conclusion):
        raise RuleError(
            f"NOT_ELIM: {negation.conclusion} is not the negation of {theorem.conclusion}"
        )
    return MP(EQ_MP(INST({P: p}, _negation_unfolding()), negation), theorem)


@lemma
def _negation_unfolding() -> Theorem:
    return DEFINITION(NOT)


@public_rule
def NOT_NOT_ELIM(theorem: Theorem) -> Theorem:
    """Remove a double negation.

        Γ ⊢ ¬¬p
        ───────
         Γ ⊢ p

    >>> NOT_NOT_ELIM(ASSUME(neg(neg(p))))
    ¬¬p ⊢ p
    """
    negation = as_negation(theorem.conclusion)
    if negation is None or (p := as_negation(negation)) is None:
        raise RuleError(f"NOT_NOT_ELIM: {theorem.conclusion} is not of the form ¬¬…")
    return CUT([theorem], INST({P: p}, _double_negation()))


@lemma
def _double_negation() -> Theorem:
    return CCONTR(P, NOT_ELIM(ASSUME(neg(neg(P))), ASSUME(neg(P))))


@public_rule
def CONJ(left: Theorem, right: Theorem) -> Theorem:
    """Introduce ∧.

        Γ ⊢ p    Δ ⊢ q
        ──────────────
        Γ ∪ Δ ⊢ p ∧ q

    >>> CONJ(ASSUME(p), ASSUME(q))
    p, q ⊢ p ∧ q
    """
    p, q = left.conclusion, right.conclusion
    instance = INST({P: p, Q: q}, _both())
    if p is q or q in left.hypotheses:  # the two cuts would get in each other's way
        return MP(MP(DISCH(p, DISCH(q, instance)), left), right)
    return CUT([left, right], instance)


@lemma
def _both() -> Theorem:
    """`p, q ⊢ p ∧ q`"""
    denial = implies(P, neg(Q))
    unfolded = NOT_INTRO(denial, NOT_ELIM(UNDISCH(ASSUME(denial)), ASSUME(Q)))
    return EQ_MP(SYM(DEFINITION(AND)), unfolded)


@public_rule
def CONJUNCT1(theorem: Theorem) -> Theorem:
    """Take the left half of a conjunction.

        Γ ⊢ p ∧ q
        ─────────
          Γ ⊢ p

    >>> CONJUNCT1(ASSUME(conj(p, q)))
    p ∧ q ⊢ p
    """
    p, q = expect_binary("CONJUNCT1", "∧", theorem.conclusion)
    return CUT([theorem], INST({P: p, Q: q}, _half(P)))


@public_rule
def CONJUNCT2(theorem: Theorem) -> Theorem:
    """Take the right half of a conjunction.

        Γ ⊢ p ∧ q
        ─────────
          Γ ⊢ q

    >>> CONJUNCT2(ASSUME(conj(p, q)))
    p ∧ q ⊢ q
    """
    p, q = expect_binary("CONJUNCT2", "∧", theorem.conclusion)
    return CUT([theorem], INST({P: p, Q: q}, _half(Q)))


@lemma
def _half(wanted: Var) -> Theorem:
    """Prove `p ∧ q ⊢ wanted`. Were it false, `p ⇒ ¬q` would hold, which the conjunction denies."""
    not_q = NOT_INTRO(Q, NOT_ELIM(ASSUME(neg(wanted)), ASSUME(wanted)))
    unfolded = EQ_MP(DEFINITION(AND), ASSUME(conj(P, Q)))
    return CCONTR(wanted, NOT_ELIM(unfolded, DISCH(P, not_q)))


@public_rule
def LIST_CONJ(theorems: Sequence[Theorem]) -> Theorem:
    """Conjoin theorems, nested to the right: `⊢ p1 ∧ … ∧ pn`. With none, prove ⊤.

    >>> LIST_CONJ([ASSUME(p), ASSUME(q), ASSUME(r)])
    p, q, r ⊢ p ∧ q ∧ r
    """
    if len(theorems) > _PIECE + 1:  # in pieces, or each step would copy all the hypotheses so far
        last = len(theorems) - (len(theorems) % _PIECE or _PIECE)
        pieces = [LIST_CONJ(theorems[last:])]
        for start in reversed(range(0, last, _PIECE)):
            tail = ASSUME(pieces[-1].conclusion)
            pieces.append(LIST_CONJ([*theorems[start : start + _PIECE], tail]))
        return CUT(reversed(pieces[:-1]), pieces[-1])
    rest = reversed(theorems)
    result = next(rest, None) or TRUTH()
    for theorem in rest:
        result = CONJ(theorem, result)
    return result


@public_rule
def DISJ1(theorem: Theorem, q: Term) -> Theorem:
    """Introduce ∨ from its left side.

          Γ ⊢ p
        ─────────
        Γ ⊢ p ∨ q

    >>> DISJ1(ASSUME(p), q)
    p ⊢ p ∨ q
    """
    return CUT([theorem], INST({P: theorem.conclusion, Q: q}, _either(P)))


@public_rule
def DISJ2(p: Term, theorem: Theorem) -> Theorem:
    """Introduce ∨ from its right side.

          Γ ⊢ q
        ─────────
        Γ ⊢ p ∨ q

    >>> DISJ2(p, ASSUME(q))
    q ⊢ p ∨ q
    """
    return CUT([theorem], INST({P: p, Q: theorem.conclusion}, _either(Q)))


@lemma
def _either(given: Var) -> Theorem:
    """`given ⊢ p ∨ q`"""
    q = ASSUME(Q) if given is Q else CONTR(Q, NOT_ELIM(ASSUME(neg(P)), ASSUME(P)))
    return EQ_MP(SYM(DEFINITION(OR)), DISCH(neg(P), q))


@public_rule
def DISJ_CASES(disjunction: Theorem, left: Theorem, right: Theorem) -> Theorem:
    """Eliminate ∨, by proving the same conclusion in both cases.

        Γ ⊢ p ∨ q    Δ, p ⊢ r    Θ, q ⊢ r
        ─────────────────────────────────
                  Γ ∪ Δ ∪ Θ ⊢ r

    >>> DISJ_CASES(ASSUME(disj(p, q)), DISJ2(q, ASSUME(p)), DISJ1(ASSUME(q), p))
    p ∨ q ⊢ q ∨ p
    """
    p, q = expect_binary("DISJ_CASES", "∨", disjunction.conclusion)
    r = left.conclusion
    if not alpha_equal(r, right.conclusion):
        raise RuleError(f"DISJ_CASES: one case proves {r}, but the other {right.conclusion}")
    cases = CUT([disjunction], INST({P: p, Q: q, R: r}, _cases()))
    return MP(MP(cases, DISCH(p, left)), DISCH(q, right))


@lemma
def _cases() -> Theorem:
    """`p ∨ q ⊢ (p ⇒ r) ⇒ (q ⇒ r) ⇒ r`"""
    not_r = ASSUME(neg(R))
    not_p = NOT_INTRO(P, NOT_ELIM(not_r, UNDISCH(ASSUME(implies(P, R)))))
    q = MP(EQ_MP(DEFINITION(OR), ASSUME(disj(P, Q))), not_p)
    r = CCONTR(R, NOT_ELIM(not_r, MP(ASSUME(implies(Q, R)), q)))
    return DISCH(implies(P, R), DISCH(implies(Q, R), r))


@public_rule
def EXCLUDED_MIDDLE(p: Term) -> Theorem:
    """Prove `⊢ p ∨ ¬p`.

    >>> EXCLUDED_MIDDLE(p)
    ⊢ p ∨ ¬p
    """
    return INST({P: p}, _excluded_middle())


@lemma
def _excluded_middle() -> Theorem:
    folding = SYM(INST({Q: neg(P)}, DEFINITION(OR)))
    return EQ_MP(folding, DISCH(neg(P), ASSUME(neg(P))))


@public_rule
def IFF_INTRO(forward: Theorem, backward: Theorem) -> Theorem:
    """Introduce ⇔.

        Γ ⊢ p ⇒ q    Δ ⊢ q ⇒ p
        ──────────────────────
            Γ ∪ Δ ⊢ p ⇔ q

    >>> IFF_INTRO(ASSUME(implies(p, q)), ASSUME(implies(q, p)))
    p ⇒ q, q ⇒ p ⊢ p ⇔ q
    """
    p, q = expect_binary("IFF_INTRO", "⇒", forward.conclusion)
    if not alpha_equal(backward.conclusion, implies(q, p)):
        raise RuleError(
            f"IFF_INTRO: {backward.conclusion} is not the converse of {forward.conclusion}"
        )
    return MP(MP(INST({P: p, Q: q}, _antisymmetry()), forward), backward)


@lemma
def _antisymmetry() -> Theorem:
    """`⊢ (p ⇒ q) ⇒ (q ⇒ p) ⇒ (p ⇔ q)`"""
    forward, backward = implies(P, Q), implies(Q, P)
    equivalence = DEDUCT_ANTISYM(UNDISCH(ASSUME(backward)), UNDISCH(ASSUME(forward)))
    return DISCH(forward, DISCH(backward, equivalence))


@public_rule
def EQT_INTRO(theorem: Theorem) -> Theorem:
    """Equate what a theorem proves with ⊤.

          Γ ⊢ p
        ─────────
        Γ ⊢ p ⇔ ⊤

    >>> EQT_INTRO(ASSUME(p))
    p ⊢ p ⇔ ⊤
    """
    return CUT([theorem], INST({P: theorem.conclusion}, _equals_true()))


@lemma
def _equals_true() -> Theorem:
    """`p ⊢ p ⇔ ⊤`"""
    return DEDUCT_ANTISYM(ASSUME(P), TRUTH())


@public_rule
def EQT_ELIM(equivalence: Theorem) -> Theorem:
    """From `Γ ⊢ p ⇔ ⊤`, derive `Γ ⊢ p`.

    >>> EQT_ELIM(ASSUME(equals(p, TRUE)))
    p ⇔ ⊤ ⊢ p
    """
    if expect_binary("EQT_ELIM", "=", equivalence.conclusion)[1] is not TRUE:
        raise RuleError(f"EQT_ELIM: {equivalence.conclusion} is not of the form … ⇔ ⊤")
    return EQ_MP(SYM(equivalence), TRUTH())


@public_rule
def EQF_INTRO(negation: Theorem) -> Theorem:
    """Equate what a theorem refutes with ⊥.

         Γ ⊢ ¬p
        ─────────
        Γ ⊢ p ⇔ ⊥

    >>> EQF_INTRO(ASSUME(neg(p)))
    ¬p ⊢ p ⇔ ⊥
    """
    if (p := as_negation(negation.conclusion)) is None:
        raise RuleError(f"EQF_INTRO: {negation.conclusion} is not a negation")
    return CUT([negation], INST({P: p}, _equals_false()))


@lemma
def _equals_false() -> Theorem:
    """`¬p ⊢ p ⇔ ⊥`"""
    return DEDUCT_ANTISYM(CONTR(P, ASSUME(FALSE)), NOT_ELIM(ASSUME(neg(P)), ASSUME(P)))


@public_rule
def EQF_ELIM(equivalence: Theorem) -> Theorem:
    """From `Γ ⊢ p ⇔ ⊥`, derive `Γ ⊢ ¬p`.

    >>> EQF_ELIM(ASSUME(equals(p, FALSE)))
    p ⇔ ⊥ ⊢ ¬p
    """
    p, value = expect_binary("EQF_ELIM", "=", equivalence.conclusion)
    if value is not FALSE:
        raise RuleError(f"EQF_ELIM: {equivalence.conclusion} is not of the form … ⇔ ⊥")
    assumed = ASSUME(equivalence.conclusion)
    return CUT([equivalence], NOT_INTRO(p, EQ_MP(assumed, ASSUME(p))))
