"""Random formulas of any shape and order, and the truth of Boolean ones by brute force."""

from derived import parse_type
from derived.trusted.syntax.terms import free_variables
from kernel import (
    BOOL,
    FALSE,
    IF,
    TRUE,
    Abs,
    App,
    FunctionType,
    Var,
    as_quantified,
    conj,
    conjunction,
    disj,
    disjunction,
    equals,
    exists,
    forall,
    implies,
    ite,
    neg,
)

# Few names, so that they are shadowed, and some that the reductions would like to use themselves.
VARIABLES = [Var(name) for name in ("p", "q", "p_1", "gate_1", "a1", "x")]
BINARY = conj, disj, implies, equals


def random_boolean(rng, size=12):
    """An open formula with shared subformulas, and quantifiers anywhere."""
    pool = [*rng.sample(VARIABLES, 4), rng.choice([TRUE, FALSE])]

    def pick():
        return pool[-1] if rng.random() < 0.4 else rng.choice(pool)

    for _ in range(rng.randint(0, size)):
        kind = rng.random()
        if kind < 0.3:
            term = pick()
            for x in rng.choices(VARIABLES, k=rng.choice([1, 1, 2])):
                term = rng.choice([forall, exists])(x, term)
        elif kind < 0.45:
            term = neg(pick())
        elif kind < 0.53:
            term = ite(pick(), pick(), pick())
        elif kind < 0.63:
            wide = [rng.choice([neg, lambda p: p])(pick()) for _ in range(rng.randint(3, 6))]
            term = rng.choice([conjunction, disjunction])(wide)
        else:
            term = rng.choice(BINARY)(*rng.sample([pick(), pick()], 2))
        pool.append(term)
    return pool[-1]


def closed(rng, term):
    for x in sorted(free_variables(term), key=lambda x: x.name):
        term = rng.choice([forall, exists])(x, term)
    return term


def holds(term, values):
    """The value of a Boolean formula."""
    for quantifier, combine in ("∀", all), ("∃", any):
        if parts := as_quantified(quantifier, term):
            return combine(holds(parts[1], values | {parts[0]: v}) for v in (False, True))
    match term:
        case Var():
            return values[term]
        case App(App(App(operator, a), b), c) if operator is IF:
            return holds(b if holds(a, values) else c, values)
        case App(App(operator, a), b):
            a, b = holds(a, values), holds(b, values)
            return {"∧": a and b, "∨": a or b, "⇒": b or not a, "=": a == b}[operator.name]
        case App(_, a):
            return not holds(a, values)
    return term is TRUE


TYPES = {  # with the number of values
    "bool": 2,
    "bool → bool": 4,
    "bool → bool → bool": 16,
    "(bool → bool) → bool": 16,
}


def random_higher_order(rng, depth=5, scope=(), budget=64):
    """A closed formula of order up to 3, whose quantifiers nest to at most `budget` cases."""

    def formula(scope=scope, budget=budget):
        return random_higher_order(rng, depth - 1, scope, budget)

    def value(wanted):
        fitting = [x for x in scope if x.type is wanted]
        if fitting and (depth <= 0 or rng.random() < 0.6):
            return rng.choice(fitting)
        if wanted is BOOL:
            return formula() if depth > 0 else rng.choice([TRUE, FALSE])
        partial = [x for x in scope if x.type is FunctionType(BOOL, wanted)]
        if partial and rng.random() < 0.5:
            return App(rng.choice(partial), value(BOOL))
        variables = []
        while wanted is not BOOL:
            variables.append(Var(rng.choice(["a1", "a2", "x"]), wanted.domain))
            wanted = wanted.codomain
        term = random_higher_order(rng, min(depth - 1, 1), (*scope, *variables), 1)
        for x in reversed(variables):
            term = Abs(x, term)
        return term

    kind = rng.random()
    affordable = [text for text, count in TYPES.items() if count <= budget]
    if depth > 0 and affordable and (len(scope) < 2 or kind < 0.3):
        text = rng.choice(affordable)
        x = Var(rng.choice(["f", "g", "a1", "x", "f_1"]), parse_type(text))
        return rng.choice([forall, exists])(x, formula((*scope, x), budget // TYPES[text]))
    if depth > 0 and kind < 0.65:
        return rng.choice([*BINARY, lambda p, q: neg(p)])(formula(), formula())
    if not scope or depth < -1:
        return value(BOOL)
    term = rng.choice(scope)
    if kind > 0.93:
        return equals(term, value(term.type))
    while term.type is not BOOL:
        term = App(term, value(term.type.domain))
    return term
