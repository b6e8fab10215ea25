"""From the equations that a user writes to a definition `c = t`, and back as theorems.

`c x y = t` becomes `c = λx y. t`. Primitive recursion needs a recursor, whose two axioms are
`rec z f 0 = z` and `rec z f (S n) = f n (rec z f n)`. Then `m + 0 = m` and `m + S n = S (m + n)`
become `(+) = λm n. rec m (λk r. S r) n`, which does not mention +.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from derived.rewriting.rewriter import REWRITE_CONV
from derived.rules.equality import SYM, TRANS, substituted
from derived.rules.lemmas import trial
from derived.rules.quantifiers import BIND_CONCLUSION
from derived.syntax.builders import abstracted, block
from derived.syntax.notation import SUCCESSOR, ZERO
from derived.syntax.printer import plainly
from derived.syntax.structure import split_block
from derived.syntax.terms import free_in_order, operands, right_side, spine
from kernel import (
    ASSUME,
    App,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_binary,
    equals,
    is_free,
    variant,
)


class Equation(NamedTuple):
    """`head arguments = right`"""

    head: Term
    arguments: list[Term]
    right: Term

    @property
    def term(self) -> Term:
        return equals(self.head(*self.arguments), self.right)

    def variables(self) -> list[Var]:
        return [x for argument in self.arguments for x in free_in_order(argument) if x not in _OWN]


_OWN = ZERO, SUCCESSOR


def as_equation(term: Term) -> Equation:
    if (sides := as_binary("=", split_block("∀", term)[1])) is None:
        raise RuleError(f"define: {plainly(term)} is not an equation")
    equation = Equation(*spine(sides[0]), sides[1])
    if type(equation.head) is not Var:
        raise RuleError(f"define: {plainly(sides[0])} does not start with the name to define")
    variables = equation.variables()
    shapes = (_predecessor(a) or a for a in equation.arguments)
    if len(set(variables)) < len(variables) or any(type(a) is not Var for a in shapes):
        cause = "each argument must be a variable of its own, or in a recursion 0 or S of one"
        raise RuleError(f"define: in {plainly(sides[0])}, {cause}")
    return equation


def definiens(equations: Sequence[Equation], recursors: Sequence[Var]) -> Term:
    """The t for which `c = t` gives these equations."""
    first = equations[0]
    patterns = [[a is ZERO or bool(_predecessor(a)) for a in e.arguments] for e in equations]
    if len(equations) == 1 and not any(patterns[0]):
        if is_free(cast(Var, first.head), first.right):
            raise RuleError(f"define: {plainly(first.head)} is defined by itself, and {_BY_CASES}")
        return abstracted(first.variables(), first.right)
    if len(equations) != 2 or patterns[0] != patterns[1] or sum(patterns[0]) != 1:
        raise RuleError(f"define: {_BY_CASES}")
    place = patterns[0].index(True)
    base, step = sorted(equations, key=lambda equation: equation.arguments[place] is not ZERO)
    n = _predecessor(step.arguments[place])
    if base.head is not step.head or base.arguments[place] is not ZERO or type(n) is not Var:
        raise RuleError(f"define: {_BY_CASES}")
    parameters = step.variables()
    others = dict(zip(base.variables(), (x for x in parameters if x is not n), strict=True))
    previous = variant(Var("r", step.right.type), step.term)
    following = _without_call(step.head(*parameters), previous, step.right)
    if is_free(cast(Var, step.head), following) or is_free(cast(Var, base.head), base.right):
        call = plainly(step.head(*parameters))
        raise RuleError(f"define: in primitive recursion the only call is {call}, in the S case")
    arguments = substituted(others, base.right), abstracted([n, previous], following), n
    for recursor in recursors:
        with suppress(RuleError):
            return abstracted(parameters, recursor(*arguments))
    raise RuleError(f"define: the theory has no recursor for values of type {step.right.type}")


def defines(equations: Term, symbol: Var, term: Term, recursors: Sequence[Var]) -> bool:
    """Whether `define` would make `symbol = term` of this conjunction."""
    with suppress(RuleError):
        read = [as_equation(equation) for equation in operands("∧", equations)]
        return read[0].head is symbol and alpha_equal(definiens(read, recursors), term)
    return False


_BY_CASES = "a recursion needs two equations, one for 0 and one for S n, in the same argument"


def _predecessor(term: Term) -> Term | None:
    return term.argument if type(term) is App and term.function is SUCCESSOR else None


def _without_call(call: Term, result: Var, term: Term) -> Term:
    with trial():
        return right_side(REWRITE_CONV([ASSUME(equals(call, result))], once=True)(term))


def UNFOLD(equation: Equation, definition: Theorem, recursion: Sequence[Theorem]) -> Theorem:
    """`⊢ ∀x…. equation`, from `⊢ c = t` and the axioms of the recursors."""
    convert = REWRITE_CONV([definition, *recursion])
    left, right = convert(equation.head(*equation.arguments)), convert(equation.right)
    return BIND_CONCLUSION(block("∀", equation.variables()), TRANS(left, SYM(right)))
