"""Decide a goal of linear arithmetic: a tableau for its connectives, and `linear` on a branch."""

from collections.abc import Mapping, Sequence
from typing import cast

from derived.arithmetic.binary import (
    ABOVE,
    AT_LEAST,
    AT_MOST,
    BELOW,
    MINUS,
    PLUS,
    QUOTIENT,
    REMAINDER,
    TIMES,
    binary,
)
from derived.arithmetic.division import with_division
from derived.arithmetic.laws import law
from derived.arithmetic.linear import Inequality, Split, Variable, solve
from derived.arithmetic.polynomials import Polynomials
from derived.rewriting.matching import GEN_ALL
from derived.rules.connectives import (
    CONJUNCT1,
    CONJUNCT2,
    EQF_INTRO,
    EQT_INTRO,
    EXCLUDED_MIDDLE,
    NOT_ELIM,
)
from derived.rules.equality import AP_TERM, AP_THM, TRANS
from derived.rules.lemmas import lemma
from derived.rules.tableau import REFUTE, Facts
from derived.tactics.goals import Goal, Outcome
from derived.tactics.induction import CASES_TAC, INDUCT_TAC
from derived.tactics.rewriting import REWRITE_TAC
from derived.tactics.tacticals import THEN, THENL
from derived.theories.naturals import peano
from derived.trusted.syntax.locales import Locale
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO, as_conditional, as_numeral
from derived.trusted.syntax.terms import as_negation, spine
from derived.trusted.theories.foundation import Foundation
from derived.trusted.trampoline import Recursive, run
from kernel import (
    ASSUME,
    CCONTR,
    DISCH,
    EQ_MP,
    NOT,
    SPEC,
    RuleError,
    Term,
    Theorem,
    Var,
    as_binary,
    equals,
    neg,
)

_DEFINITIONS = {BELOW: "lt_def", ABOVE: "gt_def", AT_LEAST: "ge_def"}
_MOST_SPLITS = 200


class UnprovedError(RuleError):
    """A branch of the tableau stays open. `values` gives its atoms values that satisfy it."""

    def __init__(self, values: Mapping[Term, int | bool], cause: str = "") -> None:
        super().__init__(cause or "the goal does not follow")
        self.values, self.cause = values, cause


def standard_symbols(theory: Locale | None) -> frozenset[Term]:
    """Return those of + * ≤ < > ≥ - / % that the theory defines as `naturals` and `lists` do.

    The set is empty unless it has Peano's axioms and all of + * and ≤.
    """
    if not isinstance(theory, Foundation) or NAT not in theory.declarations.datatypes:
        return frozenset()
    divides = QUOTIENT in theory.definitions and REMAINDER in theory.definitions
    own, assumed = with_division() if divides else peano(), theory.hypotheses
    same = {x for x, term in own.definitions.items() if equals(x, term) in assumed}
    if not {QUOTIENT, REMAINDER} <= same:
        same -= {QUOTIENT, REMAINDER}
    complete = {PLUS, TIMES, AT_MOST} <= same and set(own._axioms().values()) <= assumed
    return frozenset(same if complete else ())


def DECIDE(claim: Term, facts: Sequence[Theorem], theory: Locale | None) -> Theorem:
    """Prove the claim from the facts, by propositional logic and linear arithmetic.

    Arithmetic is used only if the theory has it. Raise `UnprovedError` if the proof fails.
    """
    try:
        return CCONTR(claim, REFUTE([*facts, ASSUME(neg(claim))], _Arithmetic(theory)))
    except RecursionError:
        raise UnprovedError({}, "the goal has too many cases") from None


@lemma
def division_law() -> Theorem:
    """Prove that `m / n` and `m % n` are the quotient and the remainder, and some bounds on them.

    The bounds are the second conjunct. They follow from the first if n is a positive numeral.
    """
    N = with_division()
    unfold = REWRITE_TAC(N.theorems["%"], N.theorems["/"])
    branch = THEN(CASES_TAC("S (m % n) = n"), REWRITE_TAC(-1, N.conditional_law(NAT)))

    def arithmetic(goal: Goal) -> Outcome:
        theorem = DECIDE(goal.conclusion, list(map(ASSUME, goal.hypotheses)), peano())
        return [], lambda: theorem

    meaning = "n * (m / n) + m % n = m ∧ (n = 0 ∨ S (m % n) ≤ n)"
    small = "(n = 0 ∨ S m ≤ n ⇒ m / n = 0 ∧ m % n = m) ∧ (n ≤ m ⇒ m % n + n ≤ m)"
    shrinks = "m / n + m % n ≤ m ∧ (2 ≤ n ⇒ m / n + m / n + m % n ≤ m)"
    law = f"({meaning}) ∧ {small} ∧ {shrinks}"
    cases = THENL(INDUCT_TAC("m"), [unfold, THEN(unfold, branch)])
    return GEN_ALL(N.prove(law, THEN(cases, arithmetic)))


class _Arithmetic:
    """The tableau's `Extension` for linear arithmetic."""

    def __init__(self, theory: Locale | None) -> None:
        self._theory, self._standard = theory, standard_symbols(theory)
        self._polynomials = Polynomials()
        self._inequalities: dict[Term, Inequality] = {}
        self._meanings: dict[Term, list[Theorem]] = {}
        self._splits = 0

    def consequences(self, fact: Theorem) -> Facts:
        """Restate a literal of =, <, > or ≥, or a negated ≤, in terms of ≤."""
        atom = as_negation(fact.conclusion) or fact.conclusion
        (head, operands), sides = spine(atom), as_binary("=", atom)
        if head is AT_MOST and head in self._standard and atom is not fact.conclusion:
            return [EQ_MP(law("not_le", tuple(operands)), fact)]
        if head in _DEFINITIONS and head in self._standard:
            meaning = law(_DEFINITIONS[head], tuple(operands))
        elif sides and sides[0].type is NAT and self._standard:
            meaning = law("equal", sides)
        else:
            return []
        return [EQ_MP(meaning if atom is fact.conclusion else AP_TERM(NOT, meaning), fact)]

    def examine(self, known: Mapping[Term, Theorem], last: bool) -> Facts:
        """Solve the branch's inequalities, and return ⊥, facts about their atoms, or a case split.

        Raise `UnprovedError` if they have a solution and nothing is left to try.
        """
        facts = [th for p, th in known.items() if self._standard and spine(p)[0] is AT_MOST]
        given: dict[Inequality, Theorem | Variable] = {
            self._inequality(th.conclusion): th for th in facts
        }
        monomials = dict.fromkeys(m for row in given for m in row.coefficients)
        given |= {Inequality({m: 1}, 0): m for m in monomials}
        answer = solve(given)
        if isinstance(answer, Inequality):
            return [self._CONTRADICTION(answer, given)]
        atoms = dict.fromkeys(self._polynomials.atoms[k] for m in monomials for k in m)
        if new := [
            th for atom in atoms for th in self._meaning(atom) if th.conclusion not in known
        ]:
            return new
        if not last:
            return []
        if isinstance(answer, Split):
            return [self._SPLIT(answer)]
        values: dict[Term, int | bool] = {
            self._polynomials.atoms[m[0]]: n for m, n in answer.items() if len(m) == 1
        }
        literals = ((as_negation(p) or p, as_negation(p) is None) for p in known)
        raise UnprovedError(values | {x: value for x, value in literals if isinstance(x, Var)})

    def _SPLIT(self, split: Split) -> Theorem:
        self._splits += 1
        if self._splits > _MOST_SPLITS:
            raise UnprovedError({}, "it gives up, after too many case splits on the numbers")
        return EXCLUDED_MIDDLE(
            AT_MOST(self._polynomials.monomial(split.variable), binary(split.bound))
        )

    def _inequality(self, relation: Term) -> Inequality:
        """Return `l ≤ r` as the solver's `0 ≤ r - l`."""
        if relation not in self._inequalities:
            left, right = map(self._polynomials.coefficients, spine(relation)[1])
            difference = {m: right.get(m, 0) - left.get(m, 0) for m in left | right}
            constant = difference.pop((), 0)
            self._inequalities[relation] = Inequality(
                {m: c for m, c in difference.items() if c}, constant
            )
        return self._inequalities[relation]

    def _meaning(self, atom: Term) -> list[Theorem]:
        """Return the theorems that characterise an atom, if it is a -, a /, a % or an `if`."""
        if atom not in self._meanings:
            head, operands = spine(atom)
            self._meanings[atom] = []
            if head is MINUS and head in self._standard:
                self._meanings[atom] = [law("minus", tuple(operands))]
            elif head in (QUOTIENT, REMAINDER) and head in self._standard:
                both = SPEC(operands[1], SPEC(operands[0], division_law()))
                self._meanings[atom] = [CONJUNCT1(both) if as_numeral(operands[1]) else both]
            elif as_conditional(atom):
                self._meanings[atom] = _BRANCHES(atom, cast(Foundation, self._theory))
        return self._meanings[atom]

    def _CONTRADICTION(
        self, false: Inequality, given: Mapping[Inequality, Theorem | Variable]
    ) -> Theorem:
        """Prove ⊥ by replaying how the solver derived a false inequality from the given ones."""
        done: dict[Inequality, Theorem] = {}

        def replayed(row: Inequality) -> Recursive[Theorem]:
            """Prove `⊢ l ≤ r`, for some l and r such that the row is `0 ≤ r - l`."""
            if row not in done:
                premises = []
                for _, parent in row.parents:
                    premises.append((yield replayed(parent)))
                done[row] = self._STEP(row, premises) if premises else self._GIVEN(given[row])
            return done[row]

        excess = binary(-false.constant - 1)
        absurd = self._RESTATED(run(replayed(false)), SUCCESSOR(excess), ZERO)
        return NOT_ELIM(law("not_le_zero", (excess,)), absurd)

    def _GIVEN(self, source: Theorem | Variable) -> Theorem:
        if isinstance(source, Theorem):
            return source
        return law("zero_le", (self._polynomials.monomial(source),))

    def _STEP(self, row: Inequality, premises: list[Theorem]) -> Theorem:
        """Prove a row from its parents: the weighted sum of two, or the cut of one."""
        if len(premises) == 2:
            sides = (side for premise in premises for side in spine(premise.conclusion)[1])
            return law("combine", (*(binary(k) for k, _ in row.parents), *sides), *premises)
        ((divisor, parent),) = row.parents
        every = {**row.coefficients, (): row.constant}
        left = self._polynomials.term({m: -c for m, c in every.items() if c < 0})
        right = self._polynomials.term({m: c for m, c in every.items() if c > 0})
        remainder = parent.constant % divisor
        c, e = binary(remainder), binary(divisor - 1 - remainder)
        factor = SUCCESSOR(PLUS(c, e))
        multiples = self._RESTATED(premises[0], TIMES(factor, left), PLUS(TIMES(factor, right), c))
        return law("divide", (c, e, left, right), multiples)

    def _RESTATED(self, theorem: Theorem, left: Term, right: Term) -> Theorem:
        """Prove `⊢ left ≤ right` from an inequality whose sides have the same difference."""
        a, b = spine(theorem.conclusion)[1]
        same = self._polynomials.EQUAL(PLUS(b, left), PLUS(a, right))
        return law("cancel", (a, b, left, right), theorem, same)


def _BRANCHES(term: Term, theory: Foundation) -> list[Theorem]:
    """Prove `⊢ c ⇒ term = x` and `⊢ ¬c ⇒ term = y`, for the term `if c then x else y`."""
    operator, (condition, x, y) = spine(term)
    meaning = theory.conditional_law(term.type)
    branches = []
    for case, as_value, half in (
        (condition, EQT_INTRO, CONJUNCT1),
        (neg(condition), EQF_INTRO, CONJUNCT2),
    ):
        decided = AP_THM(AP_THM(AP_TERM(operator, as_value(ASSUME(case))), x), y)
        branches.append(DISCH(case, TRANS(decided, SPEC(y, SPEC(x, half(meaning))))))
    return branches
