"""Prove that a universal may move outwards past existential functions that all take it."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

from derived.rules.connectives import CONJ
from derived.rules.equality import SYM, TRANS, substituted
from derived.rules.lemmas import lemma
from derived.rules.quantifiers import BIND_CONCLUSION, BIND_EQUATION, BIND_HYPOTHESIS, LEIBNIZ
from derived.syntax.names import Names
from derived.syntax.structure import replaced, split_block
from derived.trusted.builders import Prefix, abstracted, applied, block, quantified
from derived.trusted.syntax.terms import expect_binary, split_prefix
from kernel import (
    ASSUME,
    CUT,
    DEDUCT_ANTISYM,
    EQ_MP,
    EXT,
    FALSE,
    GEN,
    INST,
    REFL,
    SPEC,
    TRUE,
    App,
    Term,
    Theorem,
    Type,
    Var,
    forall,
    ite,
)
from qbf.translation.higher_order.cases import BOTH_CASES
from qbf.translation.higher_order.normal_form import NORMAL_FORM
from qbf.trusted.table_terms import parameters

Arguments = Mapping[Var, Sequence[Var]]
"""For each function, the one list of variables that it is applied to."""


def MOVE_OUT(
    u: Var, moving: Arguments, smaller: Mapping[Var, Var], rank: Callable[[Var], int], term: Term
) -> Theorem:
    """`⊢ (∃… f…. ∀… u…. p) ⇔ ∃…. ∀u. ∃f'…. ∀…. p'`, where the `smaller` f' lacks the argument u.

    The arguments are put in the order of `rank`, in which u is first. Later steps then find theirs
    in front already.
    """
    existentials, inner = split_block("∃", term)
    universals, p = split_block("∀", inner)
    staying = [f for f in existentials if f not in moving]
    others = [x for x in universals if x is not u]
    u_first = BIND_EQUATION(block("∃", existentials), REORDER("∀", universals, [u, *others], p))
    inner = quantified(block("∀", [u, *others]), p)
    f_last = REORDER("∃", existentials, [*staying, *moving], inner)
    ordered = {f: sorted(arguments, key=rank) for f, arguments in moving.items()}
    permuted = with_atoms(inner, moving, {f: applied(f, ordered[f]) for f in moving})
    p = quantified(block("∀", others), split_block("∀", permuted)[1])
    reduced = with_atoms(p, ordered, {f: applied(smaller[f], ordered[f][1:]) for f in moving})
    exchange = TRANS(_PERMUTE(moving, inner, ordered, permuted), _EXCHANGE(u, smaller, p, reduced))
    return reduce(TRANS, [u_first, f_last, BIND_EQUATION(block("∃", staying), exchange)])


def with_atoms(term: Term, arguments: Arguments, atoms: Mapping[Var, Term]) -> Term:
    """Replace each function's application to its `arguments` by its entry in `atoms`."""
    prefix, matrix = split_prefix(term)
    return quantified(prefix, replaced({applied(f, arguments[f]): atoms[f] for f in atoms}, matrix))


def REORDER(quantifier: str, old: list[Var], new: list[Var], body: Term) -> Theorem:
    """`⊢ (Q old. body) ⇔ Q new. body`, where `new` is a permutation of `old`."""

    def implied(given: Prefix, wanted: Prefix) -> Theorem:
        if quantifier == "∀":
            return BIND_CONCLUSION(wanted, BIND_HYPOTHESIS(given, body, ASSUME(body)))
        return BIND_HYPOTHESIS(given, body, BIND_CONCLUSION(wanted, ASSUME(body)))

    before, after = block(quantifier, old), block(quantifier, new)
    if old == new:
        return REFL(quantified(before, body))
    return DEDUCT_ANTISYM(implied(after, before), implied(before, after))


def _PERMUTE(old: Arguments, p: Term, new: Arguments, q: Term) -> Theorem:
    """`⊢ (∃f…. p) ⇔ ∃f…. q`, where q gives the functions their arguments in another order."""
    functions = block("∃", old)

    def implied(has: Arguments, given: Term, needs: Arguments, wanted: Term) -> Theorem:
        witnesses = {f: abstracted(needs[f], applied(f, has[f])) for f in old if has[f] != needs[f]}
        works = EQ_MP(SYM(NORMAL_FORM(substituted(witnesses, wanted))), ASSUME(given))
        some = CUT([works], INST(witnesses, BIND_CONCLUSION(functions, ASSUME(wanted))))
        return BIND_HYPOTHESIS(functions, given, some)

    if p is q:
        return REFL(quantified(functions, p))
    return DEDUCT_ANTISYM(implied(new, q, old, p), implied(old, p, new, q))


def _EXCHANGE(u: Var, smaller: Mapping[Var, Var], p: Term, q: Term) -> Theorem:
    """`⊢ (∃f…. ∀u. p) ⇔ ∀u. ∃f'…. q`, where p has `f u` for each f' in q."""
    before, after = block("∃", smaller), block("∃", smaller.values())

    # Forward, f' is f at this u.
    some = INST({g: App(f, u) for f, g in smaller.items()}, BIND_CONCLUSION(after, ASSUME(q)))
    forward = GEN(u, CUT([SPEC(u, ASSUME(forall(u, p)))], some))
    forward = BIND_HYPOTHESIS(before, forall(u, p), forward)

    # Backward, there is an f' for each value of u, and f selects one of the two by u.
    names = Names(quantified(before, p), forward.conclusion)
    low, high = ([names.fresh("case", g.type) for g in smaller.values()] for _ in range(2))
    joined = {f: _pair(a, b) for f, a, b in zip(smaller, low, high, strict=True)}
    cases = []
    for value in FALSE, TRUE:
        halves = [SYM(_HALF(value, a, b)) for a, b in zip(low, high, strict=True)]
        cases.append(INST({u: value}, LEIBNIZ(list(smaller.values()), q, halves)))
    given = [expect_binary("MOVE_OUT", "=", case.conclusion)[0] for case in cases]
    both = CONJ(*map(EQ_MP, cases, map(ASSUME, given)))
    works = EQ_MP(SYM(BOTH_CASES(u, substituted(joined, p))), both)
    backward = CUT([works], INST(joined, BIND_CONCLUSION(before, ASSUME(forall(u, p)))))
    for value, chosen, case in zip((FALSE, TRUE), (low, high), given, strict=True):
        backward = BIND_HYPOTHESIS(block("∃", chosen), case, backward)
        backward = CUT([SPEC(value, ASSUME(forward.conclusion))], backward)
    return DEDUCT_ANTISYM(backward, forward)


def _pair(low: Term, high: Term) -> Term:
    """Return the function that maps ⊥ to `low` and ⊤ to `high`."""
    choice, rest = Var("a0"), parameters(low.type)
    return abstracted([choice, *rest], ite(choice, applied(high, rest), applied(low, rest)))


def _HALF(value: Term, low: Var, high: Var) -> Theorem:
    """`⊢ pair ⊥ = low` or `⊢ pair ⊤ = high`"""
    halves = {Var("low", low.type): low, Var("high", low.type): high}
    return INST(halves, _half(value, low.type))


@lemma
def _half(value: Term, of: Type) -> Theorem:
    rest = parameters(of)
    equation = NORMAL_FORM(applied(_pair(Var("low", of), Var("high", of)), [value, *rest]))
    for _ in rest:
        equation = EXT(equation)
    return equation
