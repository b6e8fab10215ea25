"""Rewrite with a recursive equation such as `gcd m n = if n = 0 then m else gcd n (m % n)`.

Its right side has an instance of its left, so plain rewriting would never end. It is used only
where the conditions that guard its calls can be decided, and then gives just the branch taken.
"""

from collections.abc import Callable, Iterator
from typing import cast

from derived.rewriting.conversions import everywhere
from derived.rules.connectives import CONJUNCT1, CONJUNCT2
from derived.rules.equality import AP_TERM, AP_THM, TRANS
from derived.rules.schemas import A, B, Schema
from derived.syntax.structure import subterms
from derived.trusted.graphs import postorder
from derived.trusted.syntax.notation import as_conditional, if_equations
from derived.trusted.syntax.terms import right_side, spine
from kernel import ASSUME, FALSE, IF, SPEC, TRUE, App, Term, Theorem, Var, equals, is_free

Decide = Callable[[Term], Theorem | None]
"""Proves a condition equal to ⊤ or to ⊥. Any other result leaves it undecided."""
_BOOLEAN = {
    TRUE: Schema([], equals(IF(TRUE, A, B), A)),
    FALSE: Schema([], equals(IF(FALSE, A, B), B)),
}


def calls_in(function: Var, arity: int, term: Term) -> Iterator[list[Term]]:
    """Yield the first `arity` arguments of each call of the function, innermost first."""
    for head, arguments in map(spine, subterms(term)):
        if head is function and len(arguments) >= arity > 0:
            yield arguments[:arity]


def needs_guards(left: Term, right: Term) -> bool:
    """Return whether an equation has, in a branch of an `if`, a call that is not structural."""
    function, patterns = spine(left)
    if not isinstance(function, Var) or not is_free(function, right):
        return False
    parts = [set(subterms(pattern)) - {pattern} for pattern in patterns]
    return any(
        not any(argument in smaller for argument, smaller in zip(call, parts, strict=True))
        for head, arguments in map(spine, subterms(right))
        if getattr(head, "name", "") == "if"
        for branch in arguments[1:3]
        for call in calls_in(function, len(patterns), branch)
    )


def guarding(function: Var, term: Term) -> Term | None:
    """Return an outermost `if`, under no binder, that has the function in a branch."""

    def parts(whole: Term) -> tuple[Term, ...]:
        is_open = isinstance(whole, App) and is_free(function, whole)
        return (cast(App, whole).function, cast(App, whole).argument) if is_open else ()

    for part in reversed(postorder(term, parts)):
        if (branches := as_conditional(part)) and any(is_free(function, t) for t in branches[1:]):
            return part
    return None


def TAKE_BRANCHES(function: Var, equation: Theorem, decide: Decide) -> Theorem:
    """Replace each `guarding` if on the right by its branch, until a condition is undecided."""
    while conditional := guarding(function, right := right_side(equation)):
        operator, (condition, then, otherwise) = spine(conditional)
        if not (decided := decide(condition)) or (value := right_side(decided)) not in _BOOLEAN:
            break
        if operator is IF:
            law = _BOOLEAN[value]([then, otherwise])
        else:
            half = CONJUNCT1 if value is TRUE else CONJUNCT2
            law = SPEC(otherwise, SPEC(then, half(ASSUME(if_equations(then.type)))))
        taken = TRANS(AP_THM(AP_THM(AP_TERM(operator, decided), then), otherwise), law)
        equation = TRANS(equation, everywhere({conditional: taken}.get, once=True)(right))
    return equation


def UNFOLD_GUARDED(term: Term, equation: Theorem, decide: Decide) -> Theorem | None:
    """From `⊢ term = t`, derive that it is the branch taken. Return None if that is not known."""
    function = cast(Var, spine(term)[0])
    if not guarding(function, right_side(equation)):  # the guards are under a binder
        return None
    equation = TAKE_BRANCHES(function, equation, decide)
    return None if guarding(function, right_side(equation)) else equation
