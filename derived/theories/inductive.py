"""Inductive predicates. Nothing is assumed: the predicate is defined, and the rest is proved.

The least predicate that obeys some rules is the intersection of all that obey them:

    even = λx. ∀P. P 0 ∧ (∀n. P n ⇒ P (S (S n))) ⇒ P x

It obeys the rules itself if they are monotone. Rule induction follows from the definition, and
inversion is a rule induction that does not use its induction hypotheses.
"""

import warnings
from collections.abc import Callable, Sequence, Set
from functools import partial, reduce
from typing import NamedTuple, cast

from derived.rules.conjunctions import Conjuncts
from derived.rules.connectives import CONJ, CONJUNCT1, CONJUNCT2, LIST_CONJ, UNDISCH, discharge_all
from derived.rules.elimination import ELIMINATE
from derived.rules.equality import AP_THM, SYM, TRANS, substituted
from derived.rules.quantifiers import APPLY_TO_OWN, BIND_CONCLUSION
from derived.syntax.structure import CONNECTIVES, subterms
from derived.tactics.applying import MP_ALL, SPEC_EACH
from derived.theories.constructors import ONE_OF, WITNESSES
from derived.theories.monotonicity import MONO, mapped, occurrences
from derived.trusted.builders import abstracted, applied, block, quantified
from derived.trusted.errors import InputWarning
from derived.trusted.syntax.printer import plainly
from derived.trusted.syntax.terms import free_in_order, operands, right_side, spine
from derived.trusted.theories.datatypes import argument_types, arrows, closed
from derived.trusted.theories.foundation import Predicate
from kernel import (
    ASSUME,
    BOOL,
    DISCH,
    EQ_MP,
    GEN,
    IFF,
    INST,
    MP,
    REFL,
    SPEC,
    Abs,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    as_binary,
    as_quantified,
    conj,
    conjunction,
    disjunction,
    equals,
    forall,
    implies,
    is_free,
    variant,
)

_ON_MUTUAL_RULES = (
    "for mutual rules, define one predicate with a further argument that says which is meant, "
    "as in `parity ⊤ n ⇒ parity ⊥ (S n)`"
)


class Rule(NamedTuple):
    """A rule `∀variables. premises ⇒ conclusion` of an inductive predicate."""

    variables: list[Var]
    premises: list[Term]
    conclusion: Term

    @property
    def term(self) -> Term:
        return closed(self.variables, self.premises, self.conclusion)


Case = Callable[[int, list[Theorem], list[Theorem]], Theorem]


def read_rule(term: Term, symbols: Set[Var]) -> Rule:
    """Take a rule apart. A free variable is universal, unless it is the predicate or a symbol."""
    bound: list[Var] = []
    premises, rest = list[Term](), term
    while True:
        if binding := as_quantified("∀", rest):
            x = variant(binding[0], term, *bound, *symbols)
            bound.append(x := variant(x, x, term, *bound) if x in symbols else x)
            rest = substituted({binding[0]: x}, binding[1])
        elif parts := as_binary("⇒", rest):
            premises += operands("∧", parts[0])
            rest = parts[1]
        else:
            break
    head = spine(rest)[0]
    if not isinstance(head, Var) or rest.type is not BOOL or head in bound:
        cause = "a rule must end in the predicate, as `even n ⇒ even (S (S n))` does"
        raise RuleError(f"inductive: in `{plainly(term)}`, {cause}")
    free = [x for x in free_in_order(term) if x is not head and x not in symbols and x.name != "if"]
    return Rule([*free, *bound], premises, rest)


def check_known(term: Term, rule: Rule) -> None:
    """Raise if a rule, read from `term`, quantifies a free name that is never an argument.

    That is a function or a predicate that the user takes to be defined. The rule would hold for
    every one. Warn if such names are all the arguments of a rule with no premise, as in `ev zero`.
    """
    spines = map(spine, subterms(term))
    arguments = {x for head, some in spines if head is IFF or head not in CONNECTIVES for x in some}
    for x in rule.variables:
        if x not in arguments and is_free(x, term):
            cause = f"{x.name} is not defined: define it first, or if any will do, bind it with ∀"
            advice = f"And {_ON_MUTUAL_RULES}"
            raise RuleError(f"inductive: in `{plainly(term)}`, {cause}. {advice}")
    given = spine(rule.conclusion)[1]
    free = [x.name for x in rule.variables if x in given and is_free(x, term)]
    if free and len(free) == len(given) and not rule.premises:
        cause = f"each argument is a variable ({', '.join(free)}), so the predicate always holds"
        advice = "if that is meant, bind them with ∀"
        warnings.warn(f"inductive: in `{plainly(term)}`, {cause}: {advice}", InputWarning, 2)


class Inductive:
    """The definition `symbol = term` of the least predicate that obeys some rules."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.symbol = symbol = cast(Var, spine(rules[0].conclusion)[0])
        uses: list[Term] = []
        for rule in rules:
            try:
                if spine(rule.conclusion)[0] is not symbol:
                    raise RuleError(f"the predicate is not {symbol.name}: {_ON_MUTUAL_RULES}")
                uses += (
                    u
                    for part in (*rule.premises, rule.conclusion)
                    for u in occurrences(symbol, part)
                )
            except RuleError as error:
                written = plainly(closed([], rule.premises, rule.conclusion))
                raise RuleError(f"inductive: in `{written}`, {error}") from None
        self._parameters = _parameters(uses, rules)
        self._rules = [
            rule._replace(variables=[x for x in rule.variables if x not in self._parameters])
            for rule in rules
        ]
        taken = [x for rule in rules for x in (*rule.variables, *subterms(rule.term))]

        def fresh(name: str, kind: Type) -> Var:
            while any(isinstance(x, Var) and x.name == name for x in taken):
                name += "'"
            taken.append(Var(name, kind))
            return Var(name, kind)

        kinds = argument_types(symbol.type)[len(self._parameters) :]
        self._xs = [fresh(f"a{k}", kind) for k, kind in enumerate(kinds, 1)]
        self._P, self._Q = (fresh(name, arrows(kinds, BOOL)) for name in "PQ")
        body = forall(self._P, implies(self._closure(self._P), applied(self._P, self._xs)))
        self.term = abstracted([*self._parameters, *self._xs], body)

    def _arguments(self, use: Term) -> list[Term]:
        """Return the arguments of an application of the predicate, without the parameters."""
        arguments = spine(use)[1]
        return arguments[len(arguments) - len(self._xs) :]

    def _of(self, arguments: Sequence[Term]) -> Term:
        return applied(self.symbol, [*self._parameters, *arguments])

    def _about(self, other: Var, term: Term) -> Term:
        """Return the term with another predicate in the place of the one being defined."""
        return mapped(self.symbol, lambda use: applied(other, self._arguments(use)), term)

    def _closure(self, other: Var) -> Term:
        """Return the formula that says that another predicate obeys the rules."""
        about = partial(self._about, other)
        return conjunction(
            [
                closed(r.variables, [*map(about, r.premises)], about(r.conclusion))
                for r in self._rules
            ]
        )

    def DERIVE(self, definition: Theorem) -> Predicate:
        """Derive the rules, rule induction and inversion from `⊢ symbol = term`."""
        unfolded = MEANING(definition, [*self._parameters, *self._xs])
        rules = [self._RULE(place, unfolded) for place in range(len(self._rules))]
        for_all = partial(BIND_CONCLUSION, block("∀", self._parameters))
        return Predicate(
            len(self._parameters),
            LIST_CONJ(list(map(for_all, rules))),
            for_all(self._RULE_INDUCTION(unfolded, rules)),
            for_all(self._INVERSION(unfolded, rules)),
        )

    def _AT(self, theorem: Theorem, use: Term) -> Theorem:
        """Instantiate a theorem about `predicate a…` to the arguments of `use`."""
        return INST(dict(zip(self._xs, self._arguments(use), strict=True)), theorem)

    def _RULE(self, place: int, unfolded: Theorem) -> Theorem:
        """Prove one rule.

        Its premises hold of each P that obeys the rules, and so its conclusion.
        """
        P, rule, closure = self._P, self._rules[place], self._closure(self._P)

        def least(use: Theorem) -> Theorem:
            return UNDISCH(SPEC(P, EQ_MP(self._AT(unfolded, use.conclusion), use)))

        premises = [MONO(self.symbol, least, ASSUME(premise)) for premise in rule.premises]
        of_P = _USED(Conjuncts(ASSUME(closure), len(self._rules))[place], rule, premises)
        folded = EQ_MP(SYM(self._AT(unfolded, rule.conclusion)), GEN(P, DISCH(closure, of_P)))
        return _CLOSED(rule.variables, rule.premises, folded)

    def _BY_RULES(
        self, claim: Term, case: Case, unfolded: Theorem, rules: list[Theorem]
    ) -> Theorem:
        """Prove `∀a…. predicate a… ⇒ claim`, since `Q = predicate ∧ claim` obeys the rules.

        `case` proves the claim for one rule. It gets the rule's premises twice: for the predicate,
        and for the conjunction.
        """
        Q, xs = self._Q, self._xs
        both = abstracted(xs, conj(self._of(xs), claim))
        meaning = MEANING(ASSUME(equals(Q, both)), xs)

        def opened(use: Theorem) -> Theorem:
            return EQ_MP(self._AT(meaning, use.conclusion), use)

        obeyed = []
        for place, rule in enumerate(self._rules):
            assumed = [self._about(Q, premise) for premise in rule.premises]
            plain = [MONO(Q, lambda use: CONJUNCT1(opened(use)), ASSUME(p)) for p in assumed]
            strong = [MONO(Q, opened, ASSUME(p)) for p in assumed]
            proved = CONJ(_USED(rules[place], rule, plain), case(place, plain, strong))
            folded = EQ_MP(SYM(self._AT(meaning, rule.conclusion)), proved)
            obeyed.append(_CLOSED(rule.variables, assumed, folded))
        of_Q = MP(SPEC(Q, EQ_MP(unfolded, ASSUME(self._of(xs)))), LIST_CONJ(obeyed))
        return _CLOSED(xs, [self._of(xs)], ELIMINATE(Q, both, CONJUNCT2(opened(of_Q))))

    def _RULE_INDUCTION(self, unfolded: Theorem, rules: list[Theorem]) -> Theorem:
        """Prove `∀P. cases ⇒ ∀a…. predicate a… ⇒ P a…`, with a case for each rule."""
        P, symbol = self._P, self.symbol

        def hypotheses(premise: Term) -> list[Term]:
            if spine(premise)[0] is symbol:
                return [premise, self._about(P, premise)]
            return [mapped(symbol, lambda use: conj(use, self._about(P, use)), premise)]

        cases = conjunction(
            [
                closed(
                    r.variables,
                    [h for p in r.premises for h in hypotheses(p)],
                    self._about(P, r.conclusion),
                )
                for r in self._rules
            ]
        )

        def case(place: int, plain: list[Theorem], strong: list[Theorem]) -> Theorem:
            rule, given = self._rules[place], []
            for premise, fact in zip(rule.premises, strong, strict=True):
                given += (
                    [CONJUNCT1(fact), CONJUNCT2(fact)] if spine(premise)[0] is symbol else [fact]
                )
            return _USED(Conjuncts(ASSUME(cases), len(rules))[place], rule, given)

        return _CLOSED([P], [cases], self._BY_RULES(applied(P, self._xs), case, unfolded, rules))

    def _INVERSION(self, unfolded: Theorem, rules: list[Theorem]) -> Theorem:
        """Prove that `predicate a…` implies that some rule concludes it, and its premises hold."""

        def way(rule: Rule) -> Term:
            equations = map(equals, self._xs, self._arguments(rule.conclusion))
            return quantified(block("∃", rule.variables), conjunction([*equations, *rule.premises]))

        ways = list(map(way, self._rules))

        def case(place: int, plain: list[Theorem], strong: list[Theorem]) -> Theorem:
            rule = self._rules[place]
            arguments = self._arguments(rule.conclusion)
            here = [substituted(dict(zip(self._xs, arguments, strict=True)), w) for w in ways]
            body = LIST_CONJ([*map(REFL, arguments), *plain])
            return ONE_OF(here, place, WITNESSES(here[place], rule.variables, body))

        return self._BY_RULES(disjunction(ways), case, unfolded, rules)


def _parameters(uses: Sequence[Term], rules: Sequence[Rule]) -> list[Var]:
    """Return the leading arguments that are the same variable in every use of the predicate."""
    found: list[Var] = []
    for column in zip(*(spine(use)[1] for use in uses), strict=True):
        x = column[0]
        inner = (
            p.variable for r in rules for t in r.premises for p in subterms(t) if isinstance(p, Abs)
        )
        if (
            len(set(column)) > 1
            or x in (*found, *inner)
            or any(x not in r.variables for r in rules)
        ):
            break
        found.append(cast(Var, x))
    return found


def MEANING(definition: Theorem, variables: Sequence[Var]) -> Theorem:
    """From `⊢ c = λx…. t`, derive `⊢ c x… = t`."""
    body = right_side(definition)
    for _ in variables:
        body = cast(Abs, body).body
    return TRANS(reduce(AP_THM, variables, definition), APPLY_TO_OWN(variables, body))


def _USED(theorem: Theorem, rule: Rule, premises: Sequence[Theorem]) -> Theorem:
    """Derive a rule's conclusion from the theorem for the rule and those for its premises."""
    return MP_ALL(SPEC_EACH(rule.variables, theorem), *premises)


def _CLOSED(variables: Sequence[Var], premises: Sequence[Term], theorem: Theorem) -> Theorem:
    """From `p1, …, pn ⊢ q`, derive `⊢ ∀x…. p1 ⇒ … ⇒ pn ⇒ q`."""
    return BIND_CONCLUSION(block("∀", variables), discharge_all(premises, theorem))
