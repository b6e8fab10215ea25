"""Conversions, and the ways to combine them.

A conversion takes a term t and proves `⊢ t = t'`, or raises `RuleError` if it does not apply. The
kernel's REFL and BETA are conversions.
"""

from collections.abc import Callable

from derived.advice.arguments import checked
from derived.host.limits import check_time, current_limits
from derived.rules.equality import ABS, AP_TERM, AP_THM, TRANS
from derived.rules.text import public_rule, read
from derived.trusted.syntax.terms import right_side
from derived.trusted.trampoline import Recursive, run
from kernel import BETA, EQ_MP, MK_COMB, REFL, Abs, App, RuleError, Term, Theorem, is_free, variant

Conversion = Callable[[Term], Theorem]
ReadingConversion = Callable[[Term | str], Theorem]
"""A conversion that also takes the text of a term."""


def taking_text(conversion: Conversion) -> ReadingConversion:
    """Make a conversion take the text of a term as well as the term."""

    def convert(term: Term | str) -> Theorem:
        if not isinstance(term, Term | str):
            raise RuleError(f"a conversion takes a term or its text, not a {type(term).__name__}")
        return conversion(read(term))

    return convert


@public_rule
def CONV_RULE(conversion: Conversion, theorem: Theorem) -> Theorem:
    """Convert a theorem's conclusion.

    >>> CONV_RULE(BETA, ASSUME(parse("(λx. ¬x) p")))
    (λx. ¬x) p ⊢ ¬p
    """
    return EQ_MP(conversion(theorem.conclusion), theorem)


@checked
def THENC(*conversions: Conversion) -> ReadingConversion:
    """Return a conversion that applies these conversions one after the other.

    >>> THENC(BETA, BETA)(parse("(λf. f p) (λx. ¬x)"))
    ⊢ (λf : bool → bool. f p) (λx. ¬x) ⇔ ¬p
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        equation = REFL(term)
        for conversion in conversions:
            equation = TRANS(equation, conversion(right_side(equation)))
        return equation

    return convert


@checked
def ORELSEC(*conversions: Conversion) -> ReadingConversion:
    """Return a conversion that uses the first of these that applies.

    >>> ORELSEC(BETA, REFL)(p)
    ⊢ p ⇔ p
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        for conversion in conversions:
            try:
                return conversion(term)
            except RuleError:
                continue
        raise RuleError(f"ORELSEC: no conversion applies to {term}")

    return convert


@checked
def REPEATC(conversion: Conversion) -> ReadingConversion:
    """Return a conversion that repeats this one until it fails or changes nothing.

    >>> REPEATC(REWR_CONV(TAUT("¬¬p ⇔ p")))(parse("¬¬¬¬r"))
    ⊢ ¬¬¬¬r ⇔ r
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        step, equation = _Stepper(_attempting(conversion)), REFL(term)
        while further := step(right_side(equation)):
            equation = TRANS(equation, further)
        return equation

    return convert


@checked
def RATOR_CONV(conversion: Conversion) -> ReadingConversion:
    """Convert the function of an application.

    >>> RATOR_CONV(BETA)(parse("(λx y. x ∧ y) p q"))
    ⊢ (λx y. x ∧ y) p q ⇔ (λy. p ∧ y) q
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        if not isinstance(term, App):
            raise RuleError(f"RATOR_CONV: {term} is not an application")
        return AP_THM(conversion(term.function), term.argument)

    return convert


@checked
def RAND_CONV(conversion: Conversion) -> ReadingConversion:
    """Convert the argument of an application.

    >>> RAND_CONV(BETA)(parse("¬(λx. x) p"))
    ⊢ ¬(λx. x) p ⇔ ¬p
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        if not isinstance(term, App):
            raise RuleError(f"RAND_CONV: {term} is not an application")
        return AP_TERM(term.function, conversion(term.argument))

    return convert


@checked
def ABS_CONV(conversion: Conversion) -> ReadingConversion:
    """Convert the body of a λ.

    >>> ABS_CONV(BETA)(parse("λy. (λx. ¬x) y"))
    ⊢ (λy. (λx. ¬x) y) = λy. ¬y
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        if not isinstance(term, Abs):
            raise RuleError(f"ABS_CONV: {term} is not a λ")
        return ABS(term.variable, conversion(term.body))

    return convert


def ALL_CONV(term: Term | str) -> Theorem:
    """Prove `⊢ t = t`: the conversion that always applies, and changes nothing.

    >>> ALL_CONV("p ∧ q")
    ⊢ p ∧ q ⇔ p ∧ q
    """
    return taking_text(REFL)(term)


@checked
def SUB_CONV(conversion: Conversion) -> ReadingConversion:
    """Convert the immediate subterms: both parts of an application, or the body of a λ.

    >>> SUB_CONV(ORELSEC(BETA, ALL_CONV))(parse("¬(λx. x) p"))
    ⊢ ¬(λx. x) p ⇔ ¬p
    """

    @taking_text
    def convert(term: Term) -> Theorem:
        if isinstance(term, App):
            return MK_COMB(conversion(term.function), conversion(term.argument))
        return ABS_CONV(conversion)(term) if isinstance(term, Abs) else REFL(term)

    return convert


@checked
def DEPTH_CONV(conversion: Conversion) -> ReadingConversion:
    """Convert all subterms, innermost first, until nothing changes.

    A shared subterm is converted once. `DEPTH_CONV(BETA)` gives the β-normal form.

    >>> DEPTH_CONV(BETA)(parse("∀y. (λf. f (f y)) (λx. ¬x)"))
    ⊢ (∀y. (λf : bool → bool. f (f y)) (λx. ¬x)) ⇔ ∀y. ¬¬y
    """
    return everywhere(_attempting(conversion), once=False)


@checked
def ONCE_DEPTH_CONV(conversion: Conversion) -> ReadingConversion:
    """Convert the outermost subterms that can be converted, and not what they become.

    >>> ONCE_DEPTH_CONV(REWR_CONV(TAUT("¬¬p ⇔ p")))(parse("q ∧ ¬¬¬¬r"))
    ⊢ q ∧ ¬¬¬¬r ⇔ q ∧ ¬¬r
    """
    return everywhere(_attempting(conversion), once=True)


Attempt = Callable[[Term], Theorem | None]
"""A conversion that gives None where it does not apply, which is cheaper than an error."""


def _attempting(conversion: Conversion) -> Attempt:
    def attempt(term: Term) -> Theorem | None:
        try:
            return conversion(term)
        except RuleError:
            return None

    return attempt


class _Stepper:
    """Wraps an attempt: it returns None if nothing changes, and stops at the limit `steps`."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self.left = current_limits().steps

    def __call__(self, term: Term) -> Theorem | None:
        equation = self.attempt(term)
        if equation is None or right_side(equation) is term:
            return None
        check_time()
        self.left -= 1
        if self.left < 0:
            raise current_limits().exceeded("steps", f"converting {term} may never end")
        return equation


def everywhere(attempt: Attempt, *, once: bool) -> ReadingConversion:
    """Return a conversion that makes an attempt on all subterms, as (ONCE_)DEPTH_CONV does."""
    return taking_text(lambda term: run(Traversal(attempt, once).visit(term)) or REFL(term))


class Traversal:
    """Converts the subterms of a term, each once, and keeps the equations in `done`.

    None stands for `⊢ t = t`, so that what does not change costs no inference.
    """

    def __init__(
        self, attempt: Attempt, once: bool, done: dict[Term, Theorem | None] | None = None
    ) -> None:
        self.step = _Stepper(attempt)
        self.once = once
        self.done = {} if done is None else done

    def visit(self, term: Term) -> Recursive[Theorem | None]:
        """Prove `⊢ term = t`, where t is the term converted throughout."""
        if term in self.done:
            return self.done[term]
        if self.once:
            equation = self.step(term) or (yield from self.inside(term))
        else:
            equation = yield from self.inside(term)
            if step := self.step(right_side(equation) if equation else term):
                equation = _chain(_chain(equation, step), (yield self.visit(right_side(step))))
        self.done[term] = equation
        return equation

    def inside(self, term: Term) -> Recursive[Theorem | None]:
        """Convert the immediate subterms, and join their equations by congruence."""
        if isinstance(term, App):
            f, a = (yield self.visit(term.function)), (yield self.visit(term.argument))
            return (f or a) and MK_COMB(f or REFL(term.function), a or REFL(term.argument))
        if not isinstance(term, Abs) or not (body := (yield self.visit(term.body))):
            return None
        x, taken = term.variable, list[Term]([term])
        while body and any(is_free(x, hypothesis) for hypothesis in body.hypotheses):
            # The hypotheses speak of another x. Try again with the bound one renamed.
            x = variant(x, *taken, *body.hypotheses)
            taken += body.hypotheses
            body = yield self.visit(right_side(BETA(App(term, x))))
        if not body or x is term.variable:
            return body and ABS(x, body)
        return TRANS(REFL(term), ABS(x, body))


def _chain(first: Theorem | None, second: Theorem | None) -> Theorem | None:
    return TRANS(first, second) if first and second else first or second
