"""Evaluate a term as far as it goes, with proof: β-reduction, constants and extensionality."""

from functools import cache

from derived.host.limits import check_time, current_limits
from derived.rewriting.normal_forms import DOUBLE_NEGATION
from derived.rules.equality import ABS, AP_TERM, AP_THM, SYM, TRANS
from derived.rules.quantifiers import APPLY_TO_OWN, BIND_CONCLUSION, BIND_HYPOTHESIS
from derived.rules.schemas import LETTERS, A, B, C, Schema
from derived.trusted.builders import applied
from derived.trusted.syntax.terms import as_negation, right_side, spine
from derived.trusted.trampoline import Recursive, run
from kernel import (
    AND,
    ASSUME,
    BETA,
    BOOL,
    DEDUCT_ANTISYM,
    EXT,
    FALSE,
    GEN,
    IF,
    IFF,
    IMPLIES,
    INST,
    MK_COMB,
    NOT,
    OR,
    REFL,
    SPEC,
    TRUE,
    Abs,
    App,
    Const,
    FunctionType,
    Term,
    Theorem,
    Var,
    conj,
    disj,
    equals,
    implies,
    ite,
    neg,
    occurring,
    variant,
)

# For each operand of a connective of a, b and c: the value if that is ⊥, and if it is ⊤.
_WITH_CONSTANT: dict[Term, list[tuple[Term, Term]]] = {
    NOT: [(TRUE, FALSE)],
    AND: [(FALSE, B), (FALSE, A)],
    OR: [(B, TRUE), (A, TRUE)],
    IMPLIES: [(TRUE, B), (neg(A), TRUE)],
    IFF: [(neg(B), B), (neg(A), A)],
    IF: [(C, B), (conj(neg(A), C), disj(A, C)), (conj(A, B), implies(A, B))],
}
_SAME_BRANCHES = Schema([], equals(ite(A, B, B), B))
_TERMS_PER_ENTRY = 10  # the normal form of a table entry is reached through about this many terms


def NORMAL_FORM(term: Term) -> Theorem:
    """`⊢ term = its normal form`

    A normal form has no redex, no constant operand, no equation between functions, and no
    quantifier that is vacuous or lacks a λ.

    >>> NORMAL_FORM(parse("∀r. (λx. if x then p else q) ⊤"))
    ⊢ (∀r. (λx. if x then p else q) ⊤) ⇔ p
    """
    return Normaliser().NORMALISE(term)


class Normaliser:
    """Proves normal forms, each subterm's once. None stands for `⊢ t = t`, to save inferences."""

    def __init__(self) -> None:
        self._done: dict[Term, Theorem | None] = {}
        self._applications: dict[tuple[Term, int], tuple[list[Var], Theorem]] = {}
        self._allowance = _TERMS_PER_ENTRY * current_limits().expansion

    def NORMALISE(self, term: Term) -> Theorem:
        return run(self._visit(term, False)) or REFL(term)

    def EARLY_STEP(self, term: Term) -> Theorem | None:
        """Return a step to take before the term's parts are normalised. Subclasses may have one."""
        return None

    def _visit(self, term: Term, new: bool) -> Recursive[Theorem | None]:
        """`⊢ term = its normal form`. A `new` term, made by a step, counts against the limit."""
        if term in self._done or type(term) is Var or type(term) is Const:
            return self._done.get(term)
        if type(term) is Abs:
            equation = (body := (yield self._visit(term.body, new))) and ABS(term.variable, body)
        else:
            equation = yield from self._application(term, new)
        self._done[term] = equation
        if equation is not None:
            self._done[right_side(equation)] = None
        if new:
            self._count(term)
        return equation

    def _application(self, term: Term, new: bool) -> Recursive[Theorem | None]:
        if (step := self.EARLY_STEP(term)) is None:
            parts = yield from self._parts(term, new)
            if (step := self._STEP(right_side(parts) if parts else term)) is None:
                return parts
            step = TRANS(parts, step) if parts else step
        rest = yield self._visit(right_side(step), True)
        return TRANS(step, rest) if rest else step

    def _count(self, term: Term) -> None:
        self._allowance -= 1
        if self._allowance % 1024 == 0:
            check_time()
        if self._allowance < 0:
            raise current_limits().exceeded("expansion", f"the normal form is too large, at {term}")

    def _parts(self, term: Term, new: bool) -> Recursive[Theorem | None]:
        """Normalise the arguments, but not the branches of an `if` whose condition is settled."""
        function, arguments = spine(term)
        head, equation, settled = function, None, False
        for index, argument in enumerate(arguments):
            part = None if settled else (yield self._visit(argument, new))
            if part or equation:
                equation = MK_COMB(equation or REFL(function), part or REFL(argument))
            function = App(function, argument)
            if head is IF and index == 0 and len(arguments) == 3:
                settled = (right_side(part) if part else argument) in (TRUE, FALSE)
        return equation

    def _STEP(self, term: Term) -> Theorem | None:
        """Rewrite a term with normal parts once at its head, or return None if it is normal."""
        head, arguments = spine(term)
        if type(head) is Abs:
            return self._BETA_ALL(head, arguments)
        if type(head) is not Const or term.type is not BOOL:
            return None
        if head in _WITH_CONSTANT:
            return _CONNECTIVE(head, arguments)
        return _POINTWISE(*arguments) if head.name == "=" else _QUANTIFIER(head, *arguments)

    def _BETA_ALL(self, function: Abs, arguments: list[Term]) -> Theorem:
        """Take as many β-steps as the leading λs allow, in one substitution."""
        if (key := (function, len(arguments))) not in self._applications:
            bound: dict[Var, None] = {}
            body: Term = function
            while type(body) is Abs and len(bound) < len(arguments) and body.variable not in bound:
                bound[body.variable], body = None, body.body
            self._applications[key] = list(bound), APPLY_TO_OWN(list(bound), body)
        variables, general = self._applications[key]
        equation = INST(dict(zip(variables, arguments, strict=False)), general)
        for argument in arguments[len(variables) :]:
            equation = AP_THM(equation, argument)
        return equation


def _CONNECTIVE(head: Term, operands: list[Term]) -> Theorem | None:
    """Simplify a connective with a constant operand, a double negation or equal branches."""
    for index, operand in enumerate(operands):
        if operand is TRUE or operand is FALSE:
            return _with_constant(head, index, operand)(operands)
    if head is NOT and (inner := as_negation(operands[0])):
        return DOUBLE_NEGATION([inner])
    return _SAME_BRANCHES(operands) if head is IF and operands[1] is operands[2] else None


@cache
def _with_constant(head: Term, index: int, constant: Term) -> Schema:
    results = _WITH_CONSTANT[head]
    operands: list[Term] = list(LETTERS[: len(results)])
    operands[index] = constant
    if_false, if_true = results[index]
    return Schema([], equals(applied(head, operands), if_true if constant is TRUE else if_false))


def _argument_for(function: Term, *others: Term) -> Var:
    domain = function.type.domain if isinstance(function.type, FunctionType) else BOOL
    return variant(Var("x", domain), function, *others)


def _POINTWISE(f: Term, g: Term) -> Theorem:
    """`⊢ f = g ⇔ ∀x. f x = g x`"""
    x = _argument_for(f, g)
    everywhere = GEN(x, AP_THM(ASSUME(equals(f, g)), x))
    return DEDUCT_ANTISYM(EXT(SPEC(x, ASSUME(everywhere.conclusion))), everywhere)


def _QUANTIFIER(quantifier: Const, predicate: Term) -> Theorem | None:
    """Give the quantifier a λ if it has none, and drop it if its variable does not occur."""
    if type(predicate) is not Abs:
        x = _argument_for(predicate)
        return AP_TERM(quantifier, SYM(EXT(BETA(App(Abs(x, App(predicate, x)), x)))))
    if predicate.variable in occurring(body := predicate.body):
        return None
    prefix = [(quantifier.name, predicate.variable)]
    return DEDUCT_ANTISYM(
        BIND_CONCLUSION(prefix, ASSUME(body)), BIND_HYPOTHESIS(prefix, body, ASSUME(body))
    )
