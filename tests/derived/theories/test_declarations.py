"""Datatypes, recursion and inductive predicates, against an evaluator of the tests' own.

A declaration is harmless if what it assumes and defines is true of Python's finite trees.
"""

import random
from collections import Counter
from functools import reduce
from itertools import product

import pytest

from derived.trusted.syntax.terms import spine
from minilcf import *
from tests.rounds import rounds


def arity(kind):
    return 1 + arity(kind.codomain) if isinstance(kind, FunctionType) else 0


def curried(count, function, *given):
    return (
        function(*given) if len(given) == count else lambda x: curried(count, function, *given, x)
    )


class Model:
    """Values are tuples of a constructor's name and its fields. Quantifiers take the small ones."""

    def __init__(self, theory, shapes):
        self.shapes = shapes
        """For each type's name, each constructor's name with the names of its fields' types."""
        self.names = {c for shape in shapes.values() for c in shape}
        self.definitions = theory.definitions

    def small(self, kind, depth=2):
        if kind == "bool":
            return [False, True]
        return [
            (c, *fields)
            for c, kinds in self.shapes[kind].items()
            if depth or kind not in kinds
            for fields in product(*(self.small(k, depth - 1 if k == kind else 1) for k in kinds))
        ]

    def every(self, kind):
        if not isinstance(kind, FunctionType):
            return self.small(kind.name)[:7]
        domain = self.every(kind.domain)
        tables = product(self.every(kind.codomain), repeat=len(domain))
        return [dict(zip(domain, table, strict=True)).__getitem__ for table in tables]

    def fold(self, kind, *arguments):
        *steps, (c, *fields) = arguments
        below = [x for x, k in zip(fields, self.shapes[kind][c], strict=True) if k == kind]
        results = [self.fold(kind, *steps, x) for x in below]
        return reduce(
            lambda f, x: f(x), [*fields, *results], steps[list(self.shapes[kind]).index(c)]
        )

    def value(self, term, env):
        match term:
            case Abs(x, body):
                return lambda v: self.value(body, env | {x: v})
            case App(Const("∀" | "∃" as name), Abs(x, _) as body):
                return {"∀": all, "∃": any}[name](map(self.value(body, env), self.every(x.type)))
            case App(function, argument):
                return self.value(function, env)(self.value(argument, env))
            case _ if term in env:
                return env[term]
            case _ if term in self.definitions:
                return self.value(self.definitions[term], {})
            case Var(name) if name in self.names:
                return curried(arity(term.type), lambda *fields: (name, *fields))
            case Var(name) if name.startswith("rec"):
                kind = name[4:] if name.startswith("rec ") else "nat"
                return curried(len(self.shapes[kind]) + 1, lambda *given: self.fold(kind, *given))
        return curried(*LOGIC[term.name])


LOGIC = {
    "⊤": (0, lambda: True),
    "⊥": (0, lambda: False),
    "¬": (1, lambda p: not p),
    "∧": (2, lambda p, q: p and q),
    "∨": (2, lambda p, q: p or q),
    "⇒": (2, lambda p, q: q or not p),
    "=": (2, lambda a, b: a == b),
    "if": (3, lambda c, a, b: a if c else b),
}
NAT = {"0": [], "S": ["nat"]}


def random_tree(rng, shapes, kind, depth, leaf):
    if kind == "bool":
        return rng.choice([leaf(kind), "⊤", "⊥"])
    if not depth or rng.random() < 0.4:
        return leaf(kind)
    c, kinds = rng.choice(list(shapes[kind].items()))
    return f"({' '.join([c, *(random_tree(rng, shapes, k, depth - 1, leaf) for k in kinds)])})"


def random_equation(rng, shapes, kinds, default):
    variables = {"t": ["base"], "nat": ["0"], "bool": ["⊤"]}

    def fresh(kind):
        variables[kind].append(f"({kind[0]}{len(variables[kind])} : {kind})")
        return variables[kind][-1]

    def used(kind):
        return rng.choice(variables[kind][-2:])

    def right(depth):
        if not depth or rng.random() < 0.2:
            return used("nat")
        if rng.random() < 0.4:
            test = f"{used('t')} = {used('t')}"
            return rng.choice(
                [f"(S {right(depth - 1)})", f"(if {test} then {right(depth - 1)} else 1)"]
            )
        given = (
            rng.choice([p, used(k), used(k), random_tree(rng, shapes, k, 1, used)])
            for p, k in zip(patterns, kinds, strict=True)
        )
        return f"(S (f {' '.join(given)}))"

    patterns = [fresh(k) if default else random_tree(rng, shapes, k, 2, fresh) for k in kinds]
    return f"f {' '.join(patterns)} = ({right(0 if default else 2)} : nat)"


def matches(pattern, value, model, env):
    head, fields = spine(pattern)
    if head in (TRUE, FALSE):
        return value == (head is TRUE)
    if head.name not in model.names:
        env[head] = value
        return True
    return head.name == value[0] and all(
        matches(p, v, model, env) for p, v in zip(fields, value[1:], strict=True)
    )


def test_random_recursions_mean_what_their_equations_say():
    rng, outcomes = random.Random(0), Counter()
    for _ in rounds(600):
        shape = {
            "base": [],
            **{c: rng.choices(["t", "t", "nat", "bool"], k=rng.randint(0, 2)) for c in "AB"},
        }
        shapes, N = {"nat": NAT, "t": shape}, naturals(laws=False)
        N.datatype("t = " + " | ".join(" ".join([c, *kinds]) for c, kinds in shape.items()))
        kinds = rng.choices(["t", "t", "nat"], k=rng.randint(1, 2))
        count, before = rng.randint(2, 4), N.hypotheses
        texts = [random_equation(rng, shapes, kinds, k == count - 1) for k in range(count)]
        try:
            theorem = N.define(texts)
        except RuleError as error:
            outcomes["decrease" if "crease" in str(error) else "refused"] += 1
            assert N.hypotheses == before
            continue
        f, model = N.symbols["f"], Model(N, shapes)
        equations = [as_binary("=", N.parse(text)) for text in texts]
        outcomes["recursive" if any(is_free(f, right) for _, right in equations) else "plain"] += 1

        def by_equations(*values, f=f, model=model, equations=equations):
            for left, right in equations:
                env = {f: curried(len(values), by_equations)}
                if all(
                    matches(p, v, model, env) for p, v in zip(spine(left)[1], values, strict=True)
                ):
                    return model.value(right, env)

        for values in product(
            *(rng.sample(some, min(5, len(some))) for some in map(model.small, kinds))
        ):
            assert reduce(lambda g, x: g(x), values, model.value(f, {})) == by_equations(*values), (
                texts
            )
        assert theorem.hypotheses <= N.hypotheses
        assert all(
            model.value(N.theorems[k].conclusion, {})
            for k in N.theorems
            if "_inj" in k or "_ne_" in k
        )
    assert min(outcomes[k] for k in ("decrease", "refused", "recursive", "plain")) >= 5, outcomes


def random_premise(rng, depth):
    if not depth or rng.random() < 0.4:
        x, y = rng.choices("abcxy", k=2)
        return rng.choice([f"R {x}", f"R {x}", f"({x} : e) = {y}"])
    p, q = random_premise(rng, depth - 1), random_premise(rng, depth - 1)
    return rng.choice(
        [
            f"({p} ∧ {q})",
            f"({p} ∨ {q})",
            f"({p} ⇒ {q})",
            f"¬({p})",
            f"(∀y : e. {p})",
            f"(∃x : e. {p})",
        ]
    )


def test_random_rules_give_their_least_fixed_point():
    rng, outcomes = random.Random(0), Counter()
    for _ in rounds(200):
        T = Theory("T")
        T.datatype("e = a | b | c")
        texts = [
            f"∀x y : e. {random_premise(rng, 2)} ⇒ R {rng.choice('abcx')}"
            for _ in range(rng.randint(1, 3))
        ]
        try:
            rules = T.inductive(texts)
        except RuleError as error:
            outcomes["monotone" in str(error)] += 1
            continue
        R, model = T.symbols["R"], Model(T, {"e": {"a": [], "b": [], "c": []}})
        domain, written = model.small("e"), conjunction(map(T.parse, texts))
        closed = [P for P in model.every(R.type) if model.value(written, {R: P})]
        assert [model.value(R, {})(x) for x in domain] == [
            all(P(x) for P in closed) for x in domain
        ]
        least = {R: {x: model.value(R, {})(x) for x in domain}.__getitem__}
        assert all(model.value(th.conclusion, least) for th in (rules, T.R_induction, T.R_cases))
        assert model.value(written, least)
        outcomes["accepted"] += 1
    assert min(outcomes["accepted"], outcomes[True]) > 10
    assert not outcomes[False]


def test_what_a_datatype_assumes_is_true_of_trees():
    T = Theory("T")
    T.datatype("e = a | b")
    T.datatype("t = none | one e | two bool e")
    T.define("f none = a", "f (one x) = x", "f (two p x) = if p then x else b")
    model = Model(
        T, {"e": {"a": [], "b": []}, "t": {"none": [], "one": ["e"], "two": ["bool", "e"]}}
    )
    instances = T.hypotheses - {equals(*d) for d in T.definitions.items()}
    instances = {h for h in instances if h not in T._schemas}
    assert len(instances) == 9
    assert all(model.value(h, {}) for h in instances)


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ("t = node t t | wrap nat t", "would be empty"),
        ("t = leaf | lam (t → t)", r"in `lam \(t → t\)`, t is negative"),
        ("t = leaf | sup (nat → t)", "not the result of a function"),
        ("nat = only", "nat is constrained already"),
        ("bool = maybe", "constrained already"),
        ("a = wrap seq | stop", "a is constrained already"),
        ("seq = other", "seq is constrained already"),
        ("t = push nat", "push is a symbol of Peano already"),
        ("t = c | c nat", "two constructors are called c"),
        ("t = true | no", "looks like notation"),
        ("list a = nil", "write `a list`"),
        ("t = c of nat", "name and then its types"),
        ("t = c (nat", "each type as a word"),
        ("t =", "write it like"),
    ],
)
def test_what_is_no_datatype(declaration, message):
    N = naturals()
    N.datatype("seq = empty | push a seq")
    before = repr(N)
    with pytest.raises(RuleError, match=message):
        N.datatype(declaration)
    assert repr(N) == before


@pytest.mark.parametrize(
    "rule",
    ["¬P n ⇒ P (S n)", "(P n ⇒ n = 0) ⇒ P n", "(P n ⇔ P 0) ⇒ P 1", "P (if P 0 then 1 else 2)"],
)
def test_a_rule_that_is_not_monotone_is_refused(rule):
    with pytest.raises(RuleError, match="may not be monotone"):
        naturals().inductive("P 0", rule)


def test_a_cell_can_be_run_twice_and_declarations_survive_saving(tmp_path):
    with keep_proofs():
        N = naturals()
        for _ in range(2):
            N.datatype("seq = empty | push a seq")
            N.define("len empty = 0", "len (push _ s) = S (len s)")
            N.inductive("short empty", "len s < 2 ⇒ short (push x s)")
            N.prove("short s ⊢ len s ≤ 2", THEN(INVERSION_TAC, AUTO_TAC))
    save_proof(tmp_path / "a.lcf", N)
    loaded = load_theory(tmp_path / "a.lcf", naturals())
    assert repr(loaded) == repr(N)
    assert repr(
        loaded.prove("∀s. short s ⇒ len s ≤ 2", THEN(RULE_INDUCT_TAC, AUTO_TAC))
    ).startswith("Peano ⊢")
    assert {"assumed", "datatype", "inductive"} <= {kind for kind, _, _ in loaded.rows()}


def test_a_program_may_still_define_or_declare_the_new_operators():
    N = naturals()
    N.define("pred 0 = 0", "pred (S n) = n")
    minus = N.define("m - 0 = m", "m - S n = pred (m - n)")
    N.prove("3 - 1 = 2", REWRITE_TAC(minus, N.pred))
    N.define("m ≤ n ⇔ ∃d. m + d = n")
    N.define("m < n ⇔ S m ≤ n")
    strict = naturals().extended("Strict", {"<": "nat → nat → bool"}, {"a": "∀n. ¬(n < n)"})
    with pytest.raises(RuleError, match="does not follow"):
        strict.prove("0 < 1", ARITH_TAC)
