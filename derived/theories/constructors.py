"""What is derived from a datatype's assumptions: case analysis, and equations to rewrite with."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations
from typing import cast

from derived.rewriting.matching import SPEC_ALL
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import (
    DISJ1,
    DISJ2,
    IFF_INTRO,
    LIST_CONJ,
    NOT_ELIM,
    NOT_INTRO,
)
from derived.rules.equality import SYM
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import BIND_CONCLUSION
from derived.rules.tableau import TAUT
from derived.syntax.structure import split_block
from derived.tactics.goals import Goal
from derived.tactics.induction import induct
from derived.trusted.builders import applied, block, quantified
from derived.trusted.syntax.terms import as_negation, expect_binary, operands, right_side, spine
from derived.trusted.theories.datatypes import TRUTH_VALUES, Datatype
from kernel import (
    ASSUME,
    BETA,
    DISCH,
    EXISTS,
    GEN,
    MK_COMB,
    REFL,
    TRUE,
    App,
    Term,
    Theorem,
    Var,
    disjunction,
    equals,
    forall,
    variant,
)


@lemma
def exhaustive(datatype: Datatype) -> Theorem:
    """Prove `⊢ ∀x. x = c1 ∨ (∃y…. x = c2 y…) ∨ …` by induction."""
    fields = [datatype.fields(c) for c in datatype.constructors]
    made = list(map(applied, datatype.constructors, fields))
    is_taken = any(y.name == "x" for ys in fields for y in ys)
    x = variant(Var("v" if is_taken else "x", datatype.type), *made)
    claim = disjunction(
        [quantified(block("∃", ys), equals(x, t)) for ys, t in zip(fields, made, strict=True)]
    )
    if datatype is TRUTH_VALUES:
        return GEN(x, TAUT(claim))
    cases, justification = induct(ASSUME(datatype.induction()), Goal((), forall(x, claim)))
    proved = []
    for place, case in enumerate(cases):
        disjuncts = operands("∨", case.conclusion)
        value = expect_binary("cases", "=", split_block("∃", disjuncts[place])[1])[0]
        proved.append(
            ONE_OF(disjuncts, place, WITNESSES(disjuncts[place], spine(value)[1], REFL(value)))
        )
    return justification(*proved)


def ONE_OF(disjuncts: Sequence[Term], place: int, theorem: Theorem) -> Theorem:
    """Derive a disjunction from a theorem for the disjunct at this place."""
    if later := disjuncts[place + 1 :]:
        theorem = DISJ1(theorem, disjunction(later))
    return reduce(lambda rest, earlier: DISJ2(earlier, rest), reversed(disjuncts[:place]), theorem)


def WITNESSES(claim: Term, witnesses: Sequence[Term], theorem: Theorem) -> Theorem:
    """Prove `claim`, which is `∃x1 … xn. p`, from a theorem for p at these witnesses."""
    if not witnesses:
        return theorem
    inner = right_side(BETA(App(cast(App, claim).argument, witnesses[0])))
    return EXISTS(claim, witnesses[0], WITNESSES(inner, witnesses[1:], theorem))


@lemma
def constructor_laws(datatype: Datatype) -> Theorem:
    """Prove the conjunction of distinctness, in both directions, and injectivity as a ⇔."""
    laws: list[Theorem] = []
    for earlier, later in combinations(datatype.constructors, 2):
        laws += (axiom := ASSUME(datatype.distinct(earlier, later))), _TURNED(axiom)
    for c in datatype.constructors:
        if datatype.fields(c):
            laws.append(_BOTH_WAYS(c, ASSUME(datatype.injective(c))))
    return LIST_CONJ(laws)


def _TURNED(distinct: Theorem) -> Theorem:
    """From `⊢ ∀x…. s ≠ t`, derive `⊢ ∀x…. t ≠ s`."""
    variables, denial = split_block("∀", distinct.conclusion)
    left, right = expect_binary("distinct", "=", as_negation(denial) or TRUE)
    absurd = NOT_ELIM(SPEC_ALL(distinct), SYM(ASSUME(turned := equals(right, left))))
    return BIND_CONCLUSION(block("∀", variables), NOT_INTRO(turned, absurd))


def _BOTH_WAYS(constructor: Term, injective: Theorem) -> Theorem:
    """From `⊢ ∀x… y…. c x… = c y… ⇒ x… = y…`, derive the equivalence."""
    variables, implication = split_block("∀", injective.conclusion)
    fields_equal, count = expect_binary("injective", "⇒", implication)[1], len(variables) // 2
    each = Conjuncts(ASSUME(fields_equal), count)
    congruence = reduce(MK_COMB, (each[k] for k in range(count)), REFL(constructor))
    both = IFF_INTRO(SPEC_ALL(injective), DISCH(fields_equal, congruence))
    return BIND_CONCLUSION(block("∀", variables), both)
