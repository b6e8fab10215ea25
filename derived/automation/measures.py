"""Prove the equations and the induction rule of a function that recurses by a measure.

`derived.theories.fuel` has the definition. Both proofs are inductions on a bound for the measure,
with a case for each equation, and within it for each way through the `if`s that guard its calls.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, cast

from derived.arithmetic.binary import AT_MOST, BELOW
from derived.arithmetic.decision import standard_symbols
from derived.arithmetic.laws import law
from derived.automation.quickcheck import refuted
from derived.automation.tactics import ARITH_TAC, AUTO_TAC
from derived.rewriting.conversions import everywhere
from derived.rewriting.guards import TAKE_BRANCHES, calls_in, guarding, needs_guards
from derived.rewriting.matching import SPEC_ALL, Pattern
from derived.rewriting.rules import consequent
from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import (
    CONJ,
    CONTR,
    DISJ_CASES,
    EQF_INTRO,
    EQT_INTRO,
    EXCLUDED_MIDDLE,
    LIST_CONJ,
    NOT_ELIM,
    discharge_all,
)
from derived.rules.elimination import ELIMINATE
from derived.rules.equality import SYM, TRANS, substituted
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import APPLY_TO_OWN, BIND_CONCLUSION
from derived.syntax.structure import split_block
from derived.tactics.applying import APPLY_TAC, MP_ALL, SPEC_EACH
from derived.tactics.basic import DISCH_TAC, GEN_TAC
from derived.tactics.goals import Goal, Outcome, Tactic
from derived.tactics.induction import CASES_TAC, by_constructors
from derived.tactics.proofs import Proof
from derived.tactics.tacticals import THEN
from derived.theories.constructors import exhaustive
from derived.theories.fuel import FUEL, Fuelled
from derived.theories.inductive import MEANING
from derived.theories.naturals import shared_naturals
from derived.theories.patterns import Equation, match_patterns
from derived.theories.theory import Theory
from derived.trusted.builders import abstracted, applied, block
from derived.trusted.syntax.notation import NAT, SUCCESSOR, ZERO
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import free_in_order, right_side, spine
from derived.trusted.theories.datatypes import NATURALS, arrows, closed
from kernel import (
    ASSUME,
    BOOL,
    DISCH,
    EQ_MP,
    GEN,
    INST,
    MP,
    REFL,
    RuleError,
    Term,
    Theorem,
    Var,
    conjunction,
    equals,
    forall,
    implies,
    is_free,
    neg,
    variant,
)

_BOUND = Var("the bound", NAT)
_Guards = tuple[Term, ...]
_Claim = Callable[[Sequence[Term]], Term]
"""Returns the formula to be proved of these arguments."""
_Smaller = Callable[[_Guards, Sequence[Term]], Theorem]
"""Proves the claim for the arguments of a call under its guards: the induction hypothesis."""


class _Leaf(NamedTuple):
    """One way through the `if`s of an equation: its guards, and the arguments of its calls."""

    guards: _Guards
    calls: list[list[Term]]


def _below(small: Term, large: Term) -> Term:
    return AT_MOST(SUCCESSOR(small), large)


def _decide(guards: _Guards, condition: Term) -> Theorem | None:
    """Prove a condition equal to ⊤ or ⊥, if it or its negation is among the guards."""
    if condition in guards:
        return EQT_INTRO(ASSUME(condition))
    return EQF_INTRO(ASSUME(neg(condition))) if neg(condition) in guards else None


def _FOR_ALL(variables: Sequence[Var], theorem: Theorem) -> Theorem:
    return BIND_CONCLUSION(block("∀", variables), theorem)


def _BY(principle: Theorem, conclusion: Term, premise: Theorem) -> Theorem:
    """Prove a conclusion by the instance of `⊢ ∀…. p ⇒ q` that has it for q."""
    instance = Pattern(SPEC_ALL(principle), partial(consequent, 1)).instance(conclusion)
    return MP(instance or principle, premise)


@lemma
def _lowered() -> Theorem:
    return shared_naturals().prove("∀a b n. S a ≤ b ⇒ S b ≤ S n ⇒ S a ≤ n", ARITH_TAC)


@lemma
def _with_fuel() -> Theorem:
    statement = "∀Q a. (∀j. S a ≤ S j ⇒ Q (S j)) ⇒ ∀k. S a ≤ k ⇒ Q k"
    start = GEN_TAC, GEN_TAC, DISCH_TAC, CASES_TAC("k")
    return shared_naturals().prove(statement, start, ARITH_TAC, APPLY_TAC("h1"))


class Termination:
    """The proofs for one function, whose measure is a term in its parameters."""

    def __init__(
        self, theory: Theory, fuelled: Fuelled, measure: Term, tactics: Sequence[Tactic]
    ) -> None:
        if not standard_symbols(theory):
            raise RuleError("define: a measure needs the numbers: start from `naturals()`")
        self._theory, self._fuelled, self._measure, self._tactics = (
            theory,
            fuelled,
            measure,
            tactics,
        )
        self._f, self._xs = fuelled.symbol, fuelled.parameters
        self._decreases: dict[Goal, Theorem] = {}

    def _m(self, arguments: Sequence[Term]) -> Term:
        return substituted(dict(zip(self._xs, arguments, strict=True)), self._measure)

    def _taken(self, equation: Equation, guards: _Guards) -> Theorem:
        """Prove an equation's right side equal to what these guards leave of it."""
        return TAKE_BRANCHES(self._f, REFL(equation.right), partial(_decide, guards))

    def _condition(self, equation: Equation, guards: _Guards) -> Term | None:
        """Return the next condition that guards a call and is not among `guards`, if any."""
        rest = right_side(self._taken(equation, guards))
        if conditional := guarding(self._f, rest):
            if not is_free(self._f, condition := spine(conditional)[1][0]):
                return condition
            raise equation.refusal("a call cannot be guarded by a condition that has a call")
        if needs_guards(applied(self._f, equation.arguments), rest):
            raise equation.refusal("a call cannot be guarded by an `if` under a λ or a quantifier")
        return None

    def _leaves(self, equation: Equation, guards: _Guards = ()) -> Iterator[_Leaf]:
        if condition := self._condition(equation, guards):
            yield from self._leaves(equation, (*guards, condition))
            yield from self._leaves(equation, (*guards, neg(condition)))
        else:
            rest = right_side(self._taken(equation, guards))
            yield _Leaf(guards, list(calls_in(self._f, len(self._xs), rest)))

    def _BY_GUARDS(
        self, equation: Equation, leaf: Callable[[_Guards], Theorem], guards: _Guards = ()
    ) -> Theorem:
        """Prove something by cases on an equation's guards, each of which `leaf` proves."""
        if not (condition := self._condition(equation, guards)):
            return leaf(guards)
        true, false = (
            self._BY_GUARDS(equation, leaf, (*guards, c)) for c in (condition, neg(condition))
        )
        return DISJ_CASES(EXCLUDED_MIDDLE(condition), true, false)

    def _DECREASE(self, equation: Equation, guards: _Guards, call: Sequence[Term]) -> Theorem:
        """Prove `guards ⊢ S (m call) ≤ m patterns`, or raise with the goal that is left."""
        any_f = Var(f"{self._f.name}'", self._f.type)  # for a call inside a call, which is unknown
        sides = tuple(substituted({self._f: any_f}, self._m(t)) for t in (call, equation.arguments))
        has_below = BELOW in standard_symbols(self._theory)
        goal = Goal(guards, BELOW(*sides) if has_below else _below(*sides), self._theory)
        if goal not in self._decreases:
            proof = self._attempt(goal)
            if proof.goals:
                raise equation.refusal(_why_not(applied(self._f, call), goal, proof.goals[0]))
            theorem = EQ_MP(law("lt_def", sides), proof.qed()) if has_below else proof.qed()
            self._decreases[goal] = INST({any_f: self._f}, theorem)
        return self._decreases[goal]

    def _attempt(self, goal: Goal) -> Proof:
        """Try automation with the theory's named inequalities, and then the user's tactics."""
        standard, proof = standard_symbols(self._theory), Proof(goal)
        bounds = []
        for theorem in self._theory.theorems.values():
            relation, sides = spine(split_block("∀", theorem.conclusion)[1])
            is_own = all(map(self._theory.origin, theorem.hypotheses))
            if is_own and relation in (AT_MOST, BELOW) and len(sides) == 2:
                head, arguments = spine(sides[0])
                bounds += [theorem] if arguments and head not in (*standard, SUCCESSOR) else []
        with suppress(RuleError):
            proof = proof.apply(AUTO_TAC(bounds))
        return Proof(goal).apply(self._tactics) if proof.goals and self._tactics else proof

    def _BY_MEASURE(self, claim: _Claim, case: Callable[[Equation, _Smaller], Theorem]) -> Theorem:
        """Prove the claim of the parameters, given a proof for the patterns of each equation."""

        def bounded(arguments: Sequence[Term], bound: Term) -> Term:
            return implies(_below(self._m(arguments), bound), claim(arguments))

        xs, measure = self._xs, self._measure
        hypothesis = closed(xs, [], bounded(xs, _BOUND))

        def step(equation: Equation) -> Theorem:
            fits = ASSUME(_below(size := self._m(equation.arguments), SUCCESSOR(_BOUND)))

            def smaller(guards: _Guards, call: Sequence[Term]) -> Theorem:
                lowered = SPEC_EACH([self._m(call), size, _BOUND], _lowered())
                within = MP_ALL(lowered, self._DECREASE(equation, guards, call), fits)
                return MP(SPEC_EACH(call, ASSUME(hypothesis)), within)

            return DISCH(fits.conclusion, case(equation, smaller))

        impossible = _below(measure, ZERO)
        absurd = NOT_ELIM(law("not_le_zero", (measure,)), ASSUME(impossible))
        base = _FOR_ALL(xs, DISCH(impossible, CONTR(claim(xs), absurd)))
        steps = self._BY_PATTERNS(
            bounded(xs, SUCCESSOR(_BOUND)), list(map(step, self._fuelled.equations))
        )
        cases = CONJ(base, GEN(_BOUND, DISCH(hypothesis, _FOR_ALL(xs, steps))))
        every = _BY(ASSUME(NATURALS.induction()), forall(_BOUND, hypothesis), cases)
        return MP(
            SPEC_EACH([SUCCESSOR(measure), *xs], every), law("le_refl", (SUCCESSOR(measure),))
        )

    def _BY_PATTERNS(self, claim: Term, cases: Sequence[Theorem]) -> Theorem:
        """Prove a claim of the parameters from its instance for the patterns of each equation."""
        xs, datatypes = self._xs, self._theory.declarations.datatypes
        reduced = APPLY_TO_OWN(xs, claim)  # as a redex, a goal shows what the arguments have become

        def tactic(goal: Goal) -> Outcome:
            arguments = spine(goal.conclusion)[1]
            matches = [
                match_patterns(e.arguments, arguments, datatypes) for e in self._fuelled.equations
            ]
            for found, case in zip(matches, cases, strict=True):
                if isinstance(found, dict):
                    here = INST(dict(zip(xs, arguments, strict=True)), reduced)
                    return [], partial(EQ_MP, SYM(here), INST(found, case))
            x = next(found for found in matches if isinstance(found, Var))
            return THEN(by_constructors(x, exhaustive(datatypes[x.type])), tactic)(goal)

        _, justification = tactic(Goal((), applied(abstracted(xs, claim), xs), self._theory))
        return EQ_MP(reduced, justification())

    def INDUCTION_RULE(self) -> Theorem:
        """Prove `∀P. cases ⇒ ∀x…. P x…`, where a case assumes its guards and P of its calls."""
        equations = self._fuelled.equations
        P = variant(
            Var("P", arrows([x.type for x in self._xs], BOOL)), *(e.term for e in equations)
        )
        known = self._theory._known().plus([self._f])

        def bound_in(equation: Equation, call: Sequence[Term]) -> list[Var]:
            free = free_in_order(applied(self._f, call))
            return [x for x in free if x not in known and x not in equation.variables]

        def premise(equation: Equation, leaf: _Leaf) -> Term:
            smaller = [closed(bound_in(equation, c), [], applied(P, c)) for c in leaf.calls]
            return closed(
                equation.variables, [*leaf.guards, *smaller], applied(P, equation.arguments)
            )

        premises = [premise(e, leaf) for e in equations for leaf in self._leaves(e)]
        assumed = Conjuncts(ASSUME(conjunction(premises)), len(premises))

        def case(equation: Equation, smaller: _Smaller) -> Theorem:
            def at_leaf(guards: _Guards) -> Theorem:
                leaf = next(self._leaves(equation, guards))
                given = assumed[premises.index(premise(equation, leaf))]
                calls = [_FOR_ALL(bound_in(equation, c), smaller(guards, c)) for c in leaf.calls]
                return MP_ALL(SPEC_EACH(equation.variables, given), *map(ASSUME, guards), *calls)

            return self._BY_GUARDS(equation, at_leaf)

        conclusion = _FOR_ALL(self._xs, self._BY_MEASURE(partial(applied, P), case))
        return GEN(P, discharge_all([conjunction(premises)], conclusion))

    def EQUATIONS(self, laws: Sequence[Theorem]) -> Theorem:
        """Prove the equations from the definition, and from the laws of its recursors and `if`s."""
        fuelled, f, g, xs = self._fuelled, self._f, self._fuelled.helper, self._xs
        _, *steps = fuelled.definition.UNFOLD(ASSUME(equals(g, fuelled.definition.term)), laws)
        unfolded = MEANING(ASSUME(equals(f, fuelled.in_terms_of(g, self._measure))), xs)
        k = Var("enough fuel", NAT)

        def stable(arguments: Sequence[Term]) -> Term:
            same = equals(applied(g(k), arguments), applied(f, arguments))
            return closed([k], [_below(self._m(arguments), k)], same)

        def with_fuel(equation: Equation, smaller: _Smaller) -> Theorem:
            """Prove `S (m p) ≤ S fuel ⇒ g (S fuel) p = right side`."""
            size = self._m(equation.arguments)
            enough = ASSUME(_below(size, SUCCESSOR(FUEL)))
            step = SPEC_EACH([FUEL, *equation.variables], steps[fuelled.equations.index(equation)])

            def without_fuel(guards: _Guards, term: Term) -> Theorem | None:
                head, arguments = spine(term)
                if head is not g or len(call := arguments[1:]) != len(xs):
                    return None
                lowered = SPEC_EACH([self._m(call), size, FUEL], _lowered())
                within = MP_ALL(lowered, self._DECREASE(equation, guards, call), enough)
                return MP(SPEC_EACH([FUEL], smaller(guards, call)), within)

            def at_leaf(guards: _Guards) -> Theorem:
                taken = TAKE_BRANCHES(g, step, partial(_decide, guards))
                calls = everywhere(partial(without_fuel, guards), once=False)(right_side(taken))
                return TRANS(TRANS(taken, calls), SYM(self._taken(equation, guards)))

            return DISCH(enough.conclusion, self._BY_GUARDS(equation, at_leaf))

        def itself(equation: Equation, fuelled_case: Theorem) -> Theorem:
            """Prove the equation, from the result of `with_fuel` for the least fuel."""
            size = self._m(equation.arguments)
            least = MP(INST({FUEL: size}, fuelled_case), law("le_refl", (SUCCESSOR(size),)))
            return TRANS(INST(dict(zip(xs, equation.arguments, strict=True)), unfolded), least)

        def case(equation: Equation, smaller: _Smaller) -> Theorem:
            any_fuel = with_fuel(equation, smaller)
            enough = spine(any_fuel.conclusion)[1][0]
            same = TRANS(MP(any_fuel, ASSUME(enough)), SYM(itself(equation, any_fuel)))
            return _BY(_with_fuel(), stable(equation.arguments), GEN(FUEL, DISCH(enough, same)))

        everywhere_stable = _FOR_ALL(xs, self._BY_MEASURE(stable, case))
        proved = [
            _FOR_ALL(
                e.variables,
                itself(e, with_fuel(e, lambda _, call: SPEC_EACH(call, everywhere_stable))),
            )
            for e in fuelled.equations
        ]
        return ELIMINATE(g, fuelled.definition.term, LIST_CONJ(proved))


def _why_not(call: Term, goal: Goal, left: Goal) -> str:
    """Return the message for a call that is not shown to make the measure smaller."""
    is_nested = any(is_free(cast(Var, spine(call)[0]), argument) for argument in spine(call)[1])
    if not is_nested and (where := refuted(goal, {})):
        cause = f"`{goal}` is false {where}"
        return f"the call `{plainly(call)}` does not make the measure smaller: {cause}"
    advice = "prove an inequality that helps and give it a name, or give `tactic=`"
    return f"for the call `{plainly(call)}` to make the measure smaller, `{left}` is left: {advice}"
