"""The standard laws of ∀ and ∃. They have no hypotheses, and so apply at every type."""

from typing import cast

from derived.rewriting.normal_forms import DE_MORGAN
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import BIND_CONCLUSION
from derived.rules.tableau import TAUT
from derived.rules.witnesses import DRINKER, INSTANCE, witness_property
from derived.syntax.structure import quantifier_of, subterms
from derived.tactics.applying import APPLY_TAC
from derived.tactics.basic import ASSUMPTION_TAC, EQ_TAC, EXISTS_TAC, STRIP_TAC
from derived.tactics.goals import Goal, Outcome
from derived.tactics.proofs import prove
from derived.tactics.tacticals import REPEAT, THEN
from derived.theories.theory import Theory
from derived.trusted.builders import block
from derived.trusted.syntax.parser import parse
from derived.trusted.syntax.terms import free_in_order
from kernel import CHOOSE, CUT, TRUE, BaseType, Term, Theorem, Var, as_quantified


def quantifier_laws() -> Theory:
    """Return the laws of ∀ and ∃, as the theorems of a theory with no axioms.

    >>> laws = quantifier_laws()
    >>> laws.not_forall
    ⊢ ∀P : a → bool. ¬(∀x : a. P x) ⇔ ∃x : a. ¬P x
    >>> REWRITE_CONV([laws.not_forall])("¬∀n. 0 ≤ n")
    ⊢ ¬(∀n : nat. 0 ≤ n) ⇔ ∃n : nat. ¬(0 ≤ n)
    """
    return _laws().extended("Quantifiers")


@lemma
def _laws() -> Theory:
    laws = Theory("Quantifiers")

    def closed(theorem: Theorem) -> Theorem:
        return BIND_CONCLUSION(block("∀", free_in_order(theorem.conclusion)), theorem)

    x, at_x = cast(Var, parse("(x : a)")), parse("P (x : a)")
    laws.theorems["not_forall"] = closed(DE_MORGAN("∀", x, at_x))
    laws.theorems["not_exists"] = closed(DE_MORGAN("∃", x, at_x))
    for name, law in _MONADIC.items():
        laws.theorems[name] = closed(_BY_INSTANCES(parse(law)))
    for name, law, finish in (
        ("forall_swap", "(∀(x : a) (y : b). R x y) ⇔ ∀y x. R x y", APPLY_TAC(1)),
        ("exists_swap", "(∃(x : a) (y : b). R x y) ⇔ ∃y x. R x y", REPEAT(_BY_ITS_NAME)),
    ):
        tactic = THEN(EQ_TAC, REPEAT(STRIP_TAC), finish, ASSUMPTION_TAC)
        laws.theorems[name] = closed(prove(law, tactic))
    return laws


_MONADIC = {
    "forall_and": "(∀x : a. P x ∧ Q x) ⇔ (∀x. P x) ∧ ∀x. Q x",
    "exists_or": "(∃x : a. P x ∨ Q x) ⇔ (∃x. P x) ∨ ∃x. Q x",
    "forall_or_left": "(∀x : a. q ∨ P x) ⇔ q ∨ ∀x. P x",
    "forall_or_right": "(∀x : a. P x ∨ q) ⇔ (∀x. P x) ∨ q",
    "exists_and_left": "(∃x : a. q ∧ P x) ⇔ q ∧ ∃x. P x",
    "exists_and_right": "(∃x : a. P x ∧ q) ⇔ (∃x. P x) ∧ q",
    "forall_imp_left": "(∀x : a. q ⇒ P x) ⇔ q ⇒ ∀x. P x",
    "forall_imp_right": "(∀x : a. P x ⇒ q) ⇔ (∃x. P x) ⇒ q",
    "exists_imp_left": "(∃x : a. q ⇒ P x) ⇔ q ⇒ ∃x. P x",
    "exists_imp_right": "(∃x : a. P x ⇒ q) ⇔ (∀x. P x) ⇒ q",
}


def _BY_ITS_NAME(goal: Goal) -> Outcome:
    """Prove an ∃ with its own variable as the witness."""
    parts = as_quantified("∃", goal.conclusion)
    return EXISTS_TAC(parts[0] if parts else TRUE)(goal)


def _BY_INSTANCES(law: Term) -> Theorem:
    """Prove a monadic law: name a witness for each quantifier, and instantiate each with all."""
    parts = [part for part in subterms(law) if quantifier_of(part)]
    names = [Var(f"v{k}", BaseType("a")) for k in range(len(parts))]
    witnesses = [DRINKER(part, v) for part, v in zip(parts, names, strict=True)]
    instances = [INSTANCE(part, v) for part in parts for v in names]
    facts = [*map(witness_property, witnesses), *(th.conclusion for th in instances)]
    theorem = CUT(instances, TAUT(law, facts[::-1]))
    for v, existence in zip(names, witnesses, strict=True):
        theorem = CHOOSE(v, existence, theorem)
    return theorem
