"""Small random terms over so few names that they clash and shadow all the time."""

from kernel import (
    AND,
    BOOL,
    FALSE,
    IF,
    IMPLIES,
    NOT,
    OR,
    TRUE,
    Abs,
    App,
    BaseType,
    Const,
    FunctionType,
    Var,
    equals,
    exists,
    forall,
    ite,
)

THING = BaseType("thing")
UNARY = FunctionType(BOOL, BOOL)
TYPES = [BOOL] * 7 + [THING, UNARY, UNARY, FunctionType(THING, BOOL), FunctionType(UNARY, BOOL)]
NAMES = ["x", "x", "y", "x'"]


def random_variable(rng, kind=None, names=NAMES):
    return Var(rng.choice(names), kind or rng.choice(TYPES))


def random_term(rng, kind=BOOL, depth=2, names=NAMES):
    def part(kind=BOOL):
        return random_term(rng, kind, depth - 1, names)

    roll = rng.random()
    if depth <= 0 or roll < 0.15:
        constants = [c for c in (TRUE, FALSE, NOT, AND, IF, Const("c", kind)) if c.type is kind]
        return rng.choice(constants) if rng.random() < 0.15 else random_variable(rng, kind, names)
    if roll < 0.35 and (kind is BOOL or kind is THING):
        domain = rng.choice([BOOL, BOOL, THING, UNARY])
        return App(part(FunctionType(domain, kind)), part(domain))
    if isinstance(kind, FunctionType):
        return Abs(random_variable(rng, kind.domain, names), part(kind.codomain))
    if kind is not BOOL:
        return random_variable(rng, kind, names)
    match rng.randrange(7):
        case 0 | 1:
            return rng.choice([forall, exists])(random_variable(rng, None, names), part())
        case 2:
            side = rng.choice(TYPES)
            return equals(part(side), part(side))
        case 3:
            return App(NOT, part()) if rng.random() < 0.7 else ite(part(), part(), part())
    return App(App(rng.choice([AND, OR, IMPLIES]), part()), part())


def subterms(term):
    yield term
    match term:
        case App(first, second) | Abs(first, second):
            yield from subterms(first)
            yield from subterms(second)


def carelessly(term, old, new, binders=False):
    """Replace with no regard for capture: the mistake that the kernel must not accept."""
    match term:
        case _ if term is old:
            return new
        case App(f, a):
            return App(carelessly(f, old, new, binders), carelessly(a, old, new, binders))
        case Abs(x, body):
            return Abs(new if binders and x is old else x, carelessly(body, old, new, binders))
    return term
