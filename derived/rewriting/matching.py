"""Matching, and the rules that use it to find their own instantiations.

Types are matched along with terms. A variable that is applied to distinct bound variables, as P is
in `∀x. P x`, is a higher-order pattern in the sense of [Mil91]: it fits any term, in just one way.
"""

from collections.abc import Callable, Iterable, Sequence, Set
from functools import reduce
from typing import cast

from derived.advice.arguments import checked
from derived.rewriting.conversions import CONV_RULE, everywhere
from derived.rules.equality import ALPHA, AP_THM, TRANS
from derived.rules.lemmas import on_trial
from derived.rules.text import public_rule, read
from derived.syntax.structure import subterms
from derived.trusted.builders import abstracted
from derived.trusted.syntax.instances import (
    RETYPE,
    Substitution,
    instantiated,
    match_type,
    variables_in,
)
from derived.trusted.syntax.locales import schematic_types
from derived.trusted.syntax.notation import OPERATORS, is_notation
from derived.trusted.syntax.terms import (
    expect_binary,
    free_in_order,
    free_variables,
    right_side,
    spine,
)
from derived.trusted.syntax.terms import type_variables as type_variables
from kernel import (
    BETA,
    GEN,
    INST,
    MP,
    REFL,
    SPEC,
    Abs,
    App,
    Const,
    RuleError,
    Term,
    Theorem,
    Type,
    Var,
    alpha_equal,
    as_quantified,
    is_free,
    variant,
)

_MOST_INSTANCES = 32
_Binders = tuple[tuple[Var, Var], ...]  # the pairs of bound variables, innermost first


class Match:
    """A substitution of terms and types that turns a pattern into a term.

    >>> P, x = parse("(P : a → bool)"), parse("(x : a)")
    >>> found = Match({P}, {x.type})
    >>> found.extend(forall(x, P(x)), parse("∀n. n ≤ 0")), found.types, found.terms[P]
    (True, {a: nat}, λn : nat. n ≤ 0)
    """

    def __init__(self, variables: Set[Var], type_variables: Set[Type] = frozenset()) -> None:
        self._variables, self._type_variables = variables, type_variables
        self.terms: dict[Var, Term] = {}
        self.types: Substitution = {}
        self.arities: dict[Term, int] = {}
        """The λs that were built for higher-order patterns, each with its number of arguments."""
        self.bound: dict[Var, Var] = {}
        """For each bound variable of the pattern, its counterpart in the term."""

    def extend(self, pattern: Term, term: Term) -> bool:
        """Extend the substitution to match the pattern with the term, and return whether it can.

        Where a higher-order variable has arguments that are not bound variables, as in `P 0`, the
        caller must check the instance.
        """
        seen, waiting = set(), list[tuple[Term, Term, _Binders]]()
        stack: list[tuple[Term, Term, _Binders]] = [(pattern, term, ())]
        while stack or waiting:
            may_wait = bool(stack)
            if (top := (stack or waiting).pop()) in seen and may_wait:
                continue
            seen.add(top)
            pattern, term, binders = top
            if not self._fit_types(pattern.type, term.type):
                return False
            head, arguments = spine(pattern)
            partners = dict(reversed(binders))
            if type(head) is Var and head in self._variables and head not in partners:
                over = [partners[a] for a in arguments if type(a) is Var and a in partners]
                if len(set(over)) == len(arguments):
                    if not self._assign(head, over, term, binders):
                        return False
                    continue
                if may_wait:  # `P 0` says little of P, so see first what the other parts say
                    waiting.append(top)
                    continue
                if self.terms.get(head) in self.arities:
                    continue
            if type(pattern) is App and type(term) is App:
                stack.append((pattern.argument, term.argument, binders))
                stack.append((pattern.function, term.function, binders))
            elif type(pattern) is Abs and type(term) is Abs:
                self.bound.setdefault(pattern.variable, term.variable)
                inner = ((pattern.variable, term.variable), *binders)
                stack.append((pattern.body, term.body, inner))
            elif pair := next((b for b in binders if b[0] is pattern or b[1] is term), None):
                if pair != (pattern, term):
                    return False
            elif not (pattern is term or _same_name(pattern, term)):
                return False
        return True

    def _assign(self, x: Var, over: list[Var], term: Term, binders: _Binders) -> bool:
        """Bind x to `λover. term`, unless a bound variable would escape or x has another value."""
        over = over.copy()
        while over and type(term) is App and term.argument is over[-1]:
            if is_free(over[-1], term.function):
                break
            term, _ = term.function, over.pop()  # f, and not λy. f y
        value = abstracted(over, term)
        if any(is_free(bound, value) for _, bound in binders):
            return False
        if over:
            self.arities[value] = len(over)
        return self._fit_types(x.type, value.type) and alpha_equal(
            self.terms.setdefault(x, value), value
        )

    def _fit_types(self, pattern: Type, given: Type) -> bool:
        if not self._type_variables:
            return pattern is given
        return match_type(pattern, given, self._type_variables, self.types)

    def copy(self) -> "Match":
        other = Match(self._variables, self._type_variables)
        other.terms, other.types = dict(self.terms), dict(self.types)
        other.arities, other.bound = dict(self.arities), dict(self.bound)
        return other

    def retyped(self, x: Var) -> Var:
        """Return the variable with the substitution of types applied."""
        return Var(x.name, instantiated(self.types, x.type))

    def INSTANTIATE(self, theorem: Theorem, at_types: Theorem | None = None) -> Theorem:
        """Instantiate a theorem, and β-reduce the λs that were built for higher-order patterns.

        `at_types` is the theorem with its types instantiated, if the caller has that.
        """
        theorem = at_types or RETYPE(self.types, theorem)
        if self.bound:
            theorem = with_names({self.retyped(x): y for x, y in self.bound.items()}, theorem)
        terms = {self.retyped(x): t for x, t in self.terms.items()} if self.types else self.terms
        theorem = INST(terms, theorem)
        if self.arities:
            theorem = CONV_RULE(everywhere(self._applied, once=False), theorem)
        return theorem

    def _applied(self, term: Term) -> Theorem | None:
        head, arguments = spine(term)
        if self.arities.get(head) != len(arguments):
            return None
        equation = BETA(App(head, arguments[0]))
        for argument in arguments[1:]:
            equation = TRANS(AP_THM(equation, argument), BETA(App(right_side(equation), argument)))
        return equation


def _same_name(s: Term, t: Term) -> bool:
    """Return whether two atoms, whose types match, are instances of one constant or symbol."""
    return isinstance(s, Const | Var) and type(s) is type(t) and s.name == cast(Var, t).name


def with_names(names: dict[Var, Var], theorem: Theorem) -> Theorem:
    """Rename the conclusion's bound variables by `names`, where that captures nothing."""
    parts, free = subterms(theorem.conclusion), free_variables(theorem.conclusion)
    done: dict[Term, Term] = {}
    for x, y in names.items():
        if x not in free and y not in parts and y not in done.values():
            done[x] = y
    for part in parts:
        if type(part) is Abs:
            done[part] = Abs(cast(Var, done[part.variable]), done[part.body])
        elif part not in done:
            head, arguments = spine(part)
            done[part] = done[head](*map(done.__getitem__, arguments)) if arguments else part
    return ALPHA(done[theorem.conclusion], theorem)


class Pattern:
    """A part of a theorem's conclusion, whose instances give instances of the theorem.

    Only the variables that no hypothesis mentions are instantiated, and the `schematic_types`.
    """

    def __init__(self, theorem: Theorem, part: Callable[[Term], Term]) -> None:
        self.theorem, self._part = theorem, part
        self.term = part(theorem.conclusion)
        self.variables = schematic(theorem)
        self.types = schematic_types(theorem)
        self._at_types: dict[frozenset[tuple[Type, Type]], Theorem] = {}

    def match(self, term: Term) -> Match | None:
        found = Match(self.variables, self.types)
        return found if found.extend(self.term, term) else None

    def instance(self, term: Term, found: Match | None = None) -> Theorem | None:
        """Return the instance of the theorem in which this part is `term`, if there is one."""
        if (found := found or self.match(term)) is None:
            return None
        key = frozenset(found.types.items())
        at_types = self._at_types.get(key) or RETYPE(found.types, self.theorem)
        if not on_trial():
            self._at_types[key] = at_types
        theorem = found.INSTANTIATE(self.theorem, at_types)
        return theorem if alpha_equal(self._part(theorem.conclusion), term) else None


def left_side(term: Term) -> Term:
    """Return the left operand of an equation or an implication."""
    return cast(App, cast(App, term).function).argument


@public_rule
def SPEC_ALL(theorem: Theorem) -> Theorem:
    """Drop the leading ∀s, with primes on the variables that are free already.

    >>> SPEC_ALL(ASSUME(parse("∀x y. x ∨ y")))
    ∀x y. x ∨ y ⊢ x ∨ y
    """
    while parts := as_quantified("∀", theorem.conclusion):
        x, terms = parts[0], (theorem.conclusion, *theorem.hypotheses)
        theorem = SPEC(variant(x, *terms) if any(is_free(x, t) for t in terms) else x, theorem)
    return theorem


@public_rule
def GEN_ALL(theorem: Theorem) -> Theorem:
    """Put a ∀ on each free variable of the conclusion that is free in no hypothesis.

    >>> GEN_ALL(TAUT("p ∧ q ⇒ p"))
    ⊢ ∀p q. p ∧ q ⇒ p
    """
    variables = schematic(theorem)
    for x in reversed(free_in_order(theorem.conclusion)):
        if x in variables and not is_notation(x) and x.name not in OPERATORS:
            theorem = GEN(x, theorem)
    return theorem


@checked
def match_term(
    pattern: Term | str, term: Term, fixed: Iterable[Var] = ()
) -> dict[Var, Term] | None:
    """Return the terms for the pattern's free variables that make it `term`, or else None.

    Operators, numerals and the `fixed` variables, such as a theory's symbols, match themselves.

    >>> match_term("p ⇒ q", parse("a ∧ b ⇒ ¬a"))
    {p: a ∧ b, q: ¬a}
    """
    fixed = list(fixed)
    shape: Term = read(pattern, fixed, term.type)
    free = [x for x in free_in_order(shape) if x not in fixed]
    variables = {x for x in free if not is_notation(x) and x.name not in OPERATORS}
    if not (found := Match(variables)).extend(shape, term):
        return None
    fits = alpha_equal(right_side(found.INSTANTIATE(REFL(shape))), term)
    return {x: found.terms[x] for x in free if x in found.terms} if fits else None


@public_rule
def SPECL(terms: Sequence[Term | str], theorem: Theorem) -> Theorem:
    """Apply SPEC with each term in turn, and instantiate type variables as the terms need.

    >>> x = parse("(x : a)")
    >>> SPECL(["n + 1"], GEN(x, REFL(x)))
    ⊢ (n : nat) + 1 = n + 1
    """
    values: list[Term] = []
    types, variables, body = Substitution(), schematic_types(theorem), theorem.conclusion
    for given in terms:
        if (parts := as_quantified("∀", body)) is None:
            raise RuleError(f"SPECL: {body} has no ∀ left for {given}")
        x, body = parts
        values.append(t := read(given, [theorem, *values], instantiated(types, x.type)))
        match_type(x.type, t.type, variables, types)  # if it does not, SPEC says so
    return reduce(lambda th, t: SPEC(t, th), values, RETYPE(types, theorem))


def type_instances(theorem: Theorem, present: Sequence[Var]) -> list[Substitution]:
    """Return the types at which a generic theorem speaks of the symbols that are `present`."""
    variables, every = schematic_types(theorem), [Substitution()]
    for x in free_in_order(theorem.conclusion) if variables else ():
        if variables.isdisjoint(variables_in(x)) or x in schematic(theorem):
            continue
        longer = []
        for types in every:
            tried = ((y, dict(types)) for y in present if y.name == x.name)
            longer += [
                more for y, more in tried if match_type(x.type, y.type, variables, more)
            ] or [types]
        every = longer[:_MOST_INSTANCES]
    return every


def schematic(theorem: Theorem) -> frozenset[Var]:
    """Return the conclusion's free variables that are free in no hypothesis."""
    hypotheses = theorem.hypotheses
    free = free_variables(theorem.conclusion)
    return frozenset(x for x in free if not any(is_free(x, other) for other in hypotheses))


@public_rule
def MATCH_MP(implication: Theorem, antecedent: Theorem) -> Theorem:
    """Apply MP, after instantiating the implication so that its antecedent fits.

    >>> MATCH_MP(ASSUME(parse("∀x. ¬¬x ⇒ x")), ASSUME(neg(neg(q))))
    ¬¬q, ∀x. ¬¬x ⇒ x ⊢ q
    """
    implication = SPEC_ALL(implication)
    needed, _ = expect_binary("MATCH_MP", "⇒", implication.conclusion)
    if (instance := Pattern(implication, left_side).instance(antecedent.conclusion)) is None:
        raise RuleError(f"MATCH_MP: {antecedent.conclusion} is not an instance of {needed}")
    return MP(instance, antecedent)
