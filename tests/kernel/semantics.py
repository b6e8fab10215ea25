"""The meaning of terms over finite sets, written with none of the kernel's own algorithms.

A function is the tuple of its values, in the order of its domain's elements.
"""

from functools import cache
from itertools import product
from math import prod

from kernel import BOOL, Abs, App, BaseType, Const, Var

TRUTH_TABLES = {
    "⊤": True,
    "⊥": False,
    "¬": lambda p: not p,
    "∧": lambda p: lambda q: p and q,
    "∨": lambda p: lambda q: p or q,
    "⇒": lambda p: lambda q: q or not p,
    "if": lambda c: lambda p: lambda q: p if c else q,
    "=": lambda s: lambda t: s == t,
    "∀": all,
    "∃": any,
}


@cache
def elements(kind, size):
    if kind is BOOL:
        return (False, True)
    if isinstance(kind, BaseType):
        return tuple(range(size))
    return tuple(product(elements(kind.codomain, size), repeat=len(elements(kind.domain, size))))


@cache
def tabulate(name, kind, size):
    def table(meaning, kind):
        if not callable(meaning):
            return meaning
        return tuple(table(meaning(x), kind.codomain) for x in elements(kind.domain, size))

    return table(TRUTH_TABLES[name], kind)


def value(term, values, size):
    match term:
        case Const(name, kind) if name in TRUTH_TABLES:
            return tabulate(name, kind, size)
        case App(Const("∀" | "∃" as name, _), predicate):
            return TRUTH_TABLES[name](value(predicate, values, size))
        case App(App(Const("=", _), s), t):
            return value(s, values, size) == value(t, values, size)
        case App(f, a):
            return value(f, values, size)[elements(a.type, size).index(value(a, values, size))]
        case Abs(x, body):
            return tuple(value(body, values | {x: v}, size) for v in elements(x.type, size))
    return values[term]


def unknowns(term):
    """Return the free variables and the uninterpreted constants."""
    match term:
        case App(f, a):
            return unknowns(f) | unknowns(a)
        case Abs(x, body):
            return unknowns(body) - {x}
    return {term} if isinstance(term, Var) or term.name not in TRUTH_TABLES else set()


def counterexample(theorem, rng, most=48):
    """Return an interpretation in which the sequent fails, trying a sample if there are many."""
    terms = [theorem.conclusion, *theorem.hypotheses]
    atoms = sorted(set().union(*map(unknowns, terms)), key=repr)
    for size in 1, 2:
        choices = [elements(atom.type, size) for atom in atoms]
        drawn = ([rng.choice(c) for c in choices] for _ in range(most))
        for row in product(*choices) if prod(map(len, choices)) <= most else drawn:
            values = dict(zip(atoms, row, strict=True))
            holds = (value(term, values, size) for term in terms)
            if not next(holds) and all(holds):
                return values
    return None


def nameless(term, bound=(), replace=None):
    """Return the term with de Bruijn indices, and with terms put for free variables."""
    match term:
        case App(f, a):
            return nameless(f, bound, replace), nameless(a, bound, replace)
        case Abs(x, body):
            return "λ", x.type, nameless(body, (x, *bound), replace)
    if term in bound:
        return bound.index(term)
    return nameless(replace[term]) if replace and term in replace else term
