"""Rewriting that knows a theory: its definitions, its constructors, `if` and numerals.

A rule may have conditions. Those are simplified in turn, and what is left of one is given to
arithmetic. A variable that only the conditions have is found among the assumptions.
"""

from collections import Counter
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from functools import partial

from derived.arithmetic.binary import AT_MOST, MINUS, PLUS, TIMES, successors
from derived.arithmetic.decision import DECIDE, standard_symbols
from derived.arithmetic.laws import law_itself
from derived.arithmetic.numerals import COMPUTE
from derived.rewriting.conversions import CONV_RULE, Traversal
from derived.rewriting.guards import UNFOLD_GUARDED
from derived.rewriting.matching import SPEC_ALL, Match, left_side
from derived.rewriting.rules import (
    Rule,
    RuleIndex,
    TermOrder,
    built_in,
    logical_rules,
)
from derived.rules.connectives import (
    CONJUNCT1,
    CONJUNCT2,
    EQF_INTRO,
    EQT_INTRO,
    NOT_ELIM,
    NOT_INTRO,
    TRUTH,
    UNDISCH,
    discharge_all,
)
from derived.rules.equality import AP_TERM, AP_THM, SYM, TRANS
from derived.rules.lemmas import lemma
from derived.syntax.structure import subterms
from derived.theories.constructors import constructor_laws
from derived.theories.instances import equations_of, predicate_of
from derived.theories.patterns import is_constructed
from derived.trusted.syntax.locales import Locale
from derived.trusted.syntax.notation import as_conditional
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import as_negation, free_variables, operands, right_side, spine
from derived.trusted.theories.datatypes import argument_types
from derived.trusted.theories.foundation import Declarations, Foundation, conditionals_in
from derived.trusted.trampoline import Recursive, run
from kernel import (
    ASSUME,
    BOOL,
    EQ_MP,
    FALSE,
    MP,
    REFL,
    TRUE,
    Const,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_binary,
    equals,
    neg,
)

_ARITHMETIC: dict[Term, tuple[str, ...]] = {
    PLUS: ("add_zero", "zero_add", "add_succ", "succ_add"),
    TIMES: ("mul_zero", "zero_mul", "mul_one", "one_mul", "mul_succ", "succ_mul"),
    AT_MOST: ("zero_le", "le_refl", "succ_le_succ", "not_le_zero"),
}
_UNFOLDED = 8  # a larger numeral in a sum or a product is left as it is
_DEPTH = 60  # of conditions within conditions
_LARGER = 20  # the depth that a condition adds if it is no smaller than the rewritten term
_USES = 1000  # of one fact, after which it is taken to loop


@lemma
def _logic() -> RuleIndex:
    return RuleIndex(logical_rules())


class Knowledge:
    """The rewrite rules of one theory. Each is made when its symbol is first met."""

    def __init__(self, theory: Locale | None, unfold: bool = True) -> None:
        self.theory, self._unfold = theory, unfold
        self.declarations = (
            theory.declarations if isinstance(theory, Foundation) else Declarations()
        )
        self.standard = standard_symbols(theory)
        self._logic = _logic()
        self._by_head: dict[Term, list[Rule]] = {}
        self._by_fact: dict[tuple[Term, frozenset[Term], bool], list[Rule]] = {}

    def rules_for(self, term: Term) -> Sequence[Rule]:
        """Return the theory's rules for the term's head, and the laws of logic that may fit."""
        head, arguments = spine(term)
        if head in (PLUS, TIMES) and any(successors(a)[0] > _UNFOLDED for a in arguments):
            return ()
        if head not in self._by_head:
            own = [rule for theorem in self._theorems_on(head) for rule in self.rules_of(theorem)]
            self._by_head[head] = own
        return [*self._by_head[head], *self._logic[term]]

    def _theorems_on(self, head: Term) -> list[Theorem]:
        """Return the theorems that say how to simplify an application of this symbol."""
        declared, theory = self.declarations, self.theory
        if isinstance(head, Const) and head.name == "=":
            datatype = declared.datatypes.get(argument_types(head.type)[0])
            return [constructor_laws(datatype)] if datatype and datatype.type is not BOOL else []
        if not isinstance(head, Var) or not isinstance(theory, Foundation):
            return []
        if kinds := conditionals_in(head):
            return [theory.conditional_law(kinds[0])]
        if not self._unfold or predicate_of(theory, head):
            return []
        if head in self.standard and head is not MINUS:
            return list(map(law_itself, _ARITHMETIC.get(head, ())))
        return list(filter(None, [equations_of(theory, head)]))

    def rules_of_fact(self, fact: Theorem, assumed: bool) -> list[Rule]:
        """Return the rules of a fact.

        A lemma also counts in simplified form, as goals come in that.
        """
        if (key := (fact.conclusion, fact.hypotheses, assumed)) not in self._by_fact:
            self._by_fact[key] = list(self.rules_of(fact, assumed))
            simpler = fact if assumed else CONV_RULE(Simplifier(self).SIMPLIFY, fact)
            if simpler.conclusion is not fact.conclusion:
                self._by_fact[key] += self.rules_of(simpler, assumed=True)
        return self._by_fact[key]

    def rules_of(self, whole: Theorem, assumed: bool = False) -> Iterator[Rule]:
        """Yield the conditional rewrite rules in a theorem.

        If it is `assumed`, an equation that would loop is reversed, or else rewritten to ⊤ as a
        whole.
        """
        stack: list[tuple[Theorem, list[Term]]] = [(whole, [])]
        while stack:
            theorem, conditions = stack.pop()
            theorem = SPEC_ALL(theorem)
            if as_binary("∧", theorem.conclusion):
                stack += (CONJUNCT2(theorem), conditions), (CONJUNCT1(theorem), conditions)
            elif parts := as_binary("⇒", theorem.conclusion):
                stack.append((UNDISCH(theorem), [*conditions, parts[0]]))
            elif theorem.conclusion is not TRUE:
                for equation in self._equations(theorem, assumed):
                    yield Rule(discharge_all(conditions, equation), len(conditions))

    def _equations(self, theorem: Theorem, assumed: bool) -> Iterator[Theorem]:
        """Yield the equations that a literal gives: itself, `p ⇔ ⊤` or `p ⇔ ⊥`."""
        if denied := as_negation(theorem.conclusion):
            yield EQF_INTRO(theorem)
            if assumed and (sides := as_binary("=", denied)):
                turned = equals(*reversed(sides))
                yield EQF_INTRO(NOT_INTRO(turned, NOT_ELIM(theorem, SYM(ASSUME(turned)))))
        elif not as_binary("=", theorem.conclusion):
            yield EQT_INTRO(theorem)
        elif not assumed:
            yield theorem
        else:
            ending = (way for way in (theorem, SYM(theorem)) if self._terminates(Rule(way)))
            yield next(ending, None) or EQT_INTRO(theorem)

    def _terminates(self, rule: Rule) -> bool:
        """Return whether rewriting with the rule is likely to terminate, and keeps constructors."""
        variables = rule.pattern.variables
        if is_constructed(rule.left, self.declarations.datatypes) or rule.left in variables:
            return False
        if not free_variables(rule.right) & variables <= free_variables(rule.left):
            return False
        if rule.permutes or rule.guarded:
            return True
        return not any(map(rule.pattern.match, subterms(rule.right)))


class Simplifier(Traversal):
    """Rewrites innermost first: by the `assumptions`, the `facts`, and then the theory's rules."""

    def __init__(
        self,
        knowledge: Knowledge,
        facts: Sequence[Theorem] = (),
        assumptions: Sequence[Theorem] = (),
        depth: int = 0,
    ) -> None:
        super().__init__(self._attempt, once=False)
        self._knowledge, self._facts, self._assumptions = knowledge, facts, assumptions
        own = [rule for fact in assumptions for rule in knowledge.rules_of_fact(fact, True)]
        own += (rule for fact in facts for rule in knowledge.rules_of_fact(fact, False))
        self._own, self._depth = RuleIndex(own), depth
        self._deeper: dict[int, Simplifier] = {}
        self._order = TermOrder()
        self._uses: Counter[Rule] = Counter()

    def SIMPLIFY(self, term: Term) -> Theorem:
        """Prove `⊢ term = t`, where t is the simplified term."""
        return run(self.visit(term)) or REFL(term)

    def inside(self, term: Term) -> Recursive[Theorem | None]:
        """Simplify the subterms.

        If an `if`'s condition becomes ⊤ or ⊥, leave its branches for later.
        """
        if branches := as_conditional(term):
            condition, then, otherwise = branches
            decided = (yield self.visit(condition)) or REFL(condition)
            if right_side(decided) in (TRUE, FALSE):
                return AP_THM(AP_THM(AP_TERM(spine(term)[0], decided), then), otherwise)
        return (yield from super().inside(term))

    def _attempt(self, term: Term) -> Theorem | None:
        """Rewrite the whole term once, by the first rule or computation that applies."""
        knowledge, head = self._knowledge, spine(term)[0]
        for rule in self._own[term]:
            if equation := self._REWRITE(rule, term):
                self._uses[rule] += 1
                if self._uses[rule] > _USES:
                    cause = (
                        f"rewriting `{plainly(rule.left)}` to `{plainly(rule.right)}` does not end"
                    )
                    raise RuleError(f"{cause}: leave that fact out, or use it once, with RW_TAC")
                return equation
        computable = head in knowledge.standard or (knowledge.standard and as_binary("=", term))
        if computable and (equation := COMPUTE(term, knowledge.theory)):
            return equation
        found = (self._REWRITE(rule, term) for rule in knowledge.rules_for(term))
        return next(filter(None, found), None) or built_in(term)

    def _REWRITE(self, rule: Rule, term: Term) -> Theorem | None:
        """Rewrite the term with a rule, if it matches and its conditions can be proved."""
        if (found := rule.pattern.match(term)) is None:
            return None
        conditions = [part for condition in rule.conditions for part in operands("∧", condition)]
        for complete in self._completions(found, conditions, rule.pattern.variables):
            theorem = rule.pattern.instance(term, complete)
            for _ in rule.conditions:
                holds = theorem and self._CONDITION(left_side(theorem.conclusion), term)
                theorem = MP(theorem, holds) if theorem and holds else None
            if theorem and rule.guarded:
                theorem = UNFOLD_GUARDED(term, theorem, partial(self._GUARD, term))
            if theorem and (not rule.permutes or self._order.precedes(right_side(theorem), term)):
                return TRANS(REFL(term), theorem) if term.has_binder else theorem
        return None

    def _GUARD(self, term: Term, condition: Term) -> Theorem | None:
        """Prove the condition of an `if` equal to ⊤ or ⊥, or else return None."""
        if right_side(value := self.SIMPLIFY(condition)) in (TRUE, FALSE):
            return value
        if holds := self._CONDITION(condition, term):
            return EQT_INTRO(holds)
        return EQF_INTRO(fails) if (fails := self._CONDITION(neg(condition), term)) else None

    def _completions(
        self, found: Match, conditions: list[Term], variables: Set[Var]
    ) -> Iterator[Match]:
        """Yield each extension of a match to the variables that only the conditions have."""
        unknown = variables - found.terms.keys()
        unbound = [c for c in conditions if not unknown.isdisjoint(free_variables(c))]
        if not unbound:
            yield found
        for condition in unbound:
            ways = [(condition, assumption.conclusion) for assumption in self._assumptions]
            if sides := as_binary("=", condition):  # which may itself say what a variable is
                ways += (
                    way
                    for way in (sides, sides[::-1])
                    if variables.isdisjoint(free_variables(way[1]))
                )
            for pattern, term in ways:
                if (extended := found.copy()).extend(pattern, term):
                    others = [c for c in unbound if c is not condition]
                    yield from self._completions(extended, others, variables)

    def _CONDITION(self, condition: Term, term: Term) -> Theorem | None:
        """Prove a rule's condition by assumption, simplification or arithmetic, or return None."""
        for assumption in self._assumptions:
            if alpha_equal(assumption.conclusion, condition):
                return assumption
        cost = 1 if self._order.is_smaller(condition, term) else _LARGER
        if self._depth + cost > _DEPTH:
            return None
        if cost not in self._deeper:
            given = self._knowledge, self._facts, self._assumptions
            self._deeper[cost] = Simplifier(*given, self._depth + cost)
        equation = self._deeper[cost].SIMPLIFY(condition)
        if (rest := right_side(equation)) is TRUE:
            return EQ_MP(SYM(equation), TRUTH())
        atom = as_negation(first := operands("∧", rest)[0]) or first
        if self._knowledge.standard and (
            spine(atom)[0] in self._knowledge.standard or as_binary("=", atom)
        ):
            with suppress(RuleError):
                return EQ_MP(SYM(equation), DECIDE(rest, self._assumptions, self._knowledge.theory))
        return None
