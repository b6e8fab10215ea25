"""First-order matching, and the rules that use it to find their own instantiations."""

from collections.abc import Set

from derived.runtime.arguments import checked
from derived.syntax.terms import expect_binary, free_variables
from kernel import (
    INST,
    MP,
    SPEC,
    Abs,
    App,
    RuleError,
    Term,
    Theorem,
    Var,
    alpha_equal,
    as_quantified,
    is_free,
    variant,
)


def match(pattern: Term, term: Term, variables: Set[Var]) -> dict[Var, Term] | None:
    """Terms for some of the `variables` that turn `pattern` into `term`, if there are any.

    >>> match(conj(p, p), conj(neg(q), neg(q)), {p})
    {p: ¬q}
    """
    found: dict[Var, Term] = {}
    seen = set()
    stack: list[tuple[Term, Term, tuple[tuple[Var, Var], ...]]] = [(pattern, term, ())]
    while stack:
        if (top := stack.pop()) in seen:
            continue
        seen.add(top)
        pattern, term, binders = top  # the pairs of bound variables, innermost first
        if pattern.type is not term.type:
            return None
        if isinstance(pattern, App) and isinstance(term, App):
            stack.append((pattern.argument, term.argument, binders))
            stack.append((pattern.function, term.function, binders))
        elif isinstance(pattern, Abs) and isinstance(term, Abs):
            stack.append((pattern.body, term.body, ((pattern.variable, term.variable), *binders)))
        elif pair := next((b for b in binders if b[0] is pattern or b[1] is term), None):
            if pair != (pattern, term):
                return None
        elif isinstance(pattern, Var) and pattern in variables:
            escapes = any(is_free(bound, term) for _, bound in binders)
            if escapes or not alpha_equal(found.setdefault(pattern, term), term):
                return None
        elif pattern is not term:
            return None
    return found


@checked
def SPEC_ALL(theorem: Theorem) -> Theorem:
    """Drop the leading ∀s, with primes on the variables that are free already.

    >>> SPEC_ALL(ASSUME(parse("∀x y. x ∨ y")))
    ∀x y. x ∨ y ⊢ x ∨ y
    """
    while parts := as_quantified("∀", theorem.conclusion):
        x, terms = parts[0], (theorem.conclusion, *theorem.hypotheses)
        theorem = SPEC(variant(x, *terms) if any(is_free(x, t) for t in terms) else x, theorem)
    return theorem


def schematic(theorem: Theorem) -> frozenset[Var]:
    """The variables that can be instantiated with no change to the hypotheses."""
    return free_variables(theorem.conclusion).difference(*map(free_variables, theorem.hypotheses))


@checked
def MATCH_MP(implication: Theorem, antecedent: Theorem) -> Theorem:
    """MP, after instantiating the implication so that it fits.

    >>> MATCH_MP(ASSUME(parse("∀x. ¬¬x ⇒ x")), ASSUME(neg(neg(q))))
    ¬¬q, ∀x. ¬¬x ⇒ x ⊢ q
    """
    implication = SPEC_ALL(implication)
    needed, _ = expect_binary("MATCH_MP", "⇒", implication.conclusion)
    if (found := match(needed, antecedent.conclusion, schematic(implication))) is None:
        raise RuleError(f"MATCH_MP: {antecedent.conclusion} is not an instance of {needed}")
    return MP(INST(found, implication), antecedent)
