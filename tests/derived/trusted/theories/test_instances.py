"""No mixture of instances lets a consistent theory prove ⊥, or is shown under its name."""

import random
from collections import Counter

import pytest

from derived.trusted.syntax.formers import formed, shape_of
from derived.trusted.syntax.terms import type_variables
from derived.trusted.theories.marking import marked
from minilcf import *
from tests.rounds import rounds

A, B, NAT = map(parse_type, ["a", "b", "nat"])


def random_theory(rng):
    """Return a theory with random generic datatypes and functions, and with the fixed type e."""
    T = naturals(laws=False).extended("Random", {"k": "e"}, {"fixed": "∀x : e. x = k"})
    fields = ["a", "nat", "e", "bool", "(a → nat)"]
    for name in "tu":
        own = rng.choice([f"a {name}", f"(a, b) {name}"])
        kinds = [*fields, f"({own})", *(["b"] if "b" in own else [])]
        arguments = rng.choices(kinds, k=rng.randint(1, 3))
        T.datatype(f"{own} = {name}0 | {name}1 {' '.join(arguments)}")
        step = f"{name}1 {' '.join(f'x{k}' for k in range(len(arguments)))}"
        T.define(f"{name}f y z {name}0 = y", f"{name}f y z ({step}) = if x0 = x0 then z else y")
        fields.append(f"({own.replace('b', 'a')})")
    T.define("same (x : a) (y : e) ⇔ ∀u v : b. u = v")  # whose b is not in its type
    return T


def coherent(images, kind):
    """Return the type with images for its variables, independently of the code under test."""
    if shape := shape_of(kind):
        return formed(shape.former, [coherent(images, each) for each in shape.arguments])
    return images.get(kind, kind)


def shows(variable, term):
    """Return whether a type variable occurs in the term outside of every former's arguments."""
    return not alpha_equal(INST_TYPE({variable: BOOL}, ASSUME(term)).conclusion, term)


def test_a_theory_owns_just_the_coherent_instances_of_its_declarations():
    rng, outcomes = random.Random(0), Counter()
    for _ in rounds(12):
        T = random_theory(rng)
        loaded = Theory.from_parts(list(T.parts())) if rng.random() < 0.5 else T
        pool = [A, B, NAT, BOOL, FunctionType(A, NAT), *T.declarations.datatypes]
        for label, hypothesis in list(T._assumed.items()):
            kinds = sorted(type_variables(hypothesis), key=repr)
            fixed = {NAT, parse_type("e"), *([B] if label.endswith("same") else [])}
            for _ in range(3):
                chosen = {k: rng.choice(pool) for k in kinds if not shape_of(k) and k not in fixed}
                right = {kind: coherent(chosen, kind) for kind in kinds}
                images = dict(right)
                if kinds and rng.random() < 0.6 and all(shows(k, hypothesis) for k in chosen):
                    images[rng.choice(kinds)] = rng.choice(pool)
                mixed = INST_TYPE(images, ASSUME(hypothesis))
                variables = {k: t for k, t in images.items() if not shape_of(k) and k not in fixed}
                is_own = all(images[kind] is coherent(variables, kind) for kind in kinds)
                assert (loaded.origin(mixed.conclusion) is hypothesis) == is_own, mixed
                assert is_own or not repr(mixed).startswith("Random ⊢")
                outcomes[is_own] += 1
    assert min(outcomes.values()) > 50


def one_box_for_two_types(T):
    """Prove ⊥ from a type of boxes that holds both the values of `unit` and those of `bool`."""
    T.datatype("unit = only")
    box, unit = parse_type("a box"), parse_type("unit")
    single = T.prove("∀x y : unit box. x = y", THEN(REPEAT(cases), REFL_TAC))
    apart = T.prove("put ⊤ ≠ put ⊥", AUTO_TAC)
    merged = INST_TYPE({formed("box", [BOOL]): coherent({A: unit}, box)}, apart)
    return NOT_ELIM(merged, SPECL(list(as_binary("=", merged.conclusion.argument)), single))


def cases(goal):
    """Take off a ∀, or split a variable by its constructors."""
    if as_quantified("∀", goal.conclusion):
        return GEN_TAC(goal)
    variables = [x for x in free_variables(goal.conclusion) if x not in goal.theory.signature]
    return CASES_TAC(variables[0])(goal) if variables else ALL_TAC(goal)


def one_symbol_for_two_types(T):
    """Prove ⊥ from a definition whose type variable does not show in its symbol's type."""
    T.datatype("unit = only")
    definition = T.define("single ⇔ ∀x y : a. x = y")
    true, false = (INST_TYPE({"a": kind}, definition) for kind in ("unit", "bool"))
    holds = EQ_MP(SYM(true), T.prove("∀x y : unit. x = y", THEN(REPEAT(cases), REFL_TAC)))
    return EQ_MP(SPECL([TRUE, FALSE], EQ_MP(false, holds)), TRUTH())


def a_constructor_that_the_base_defines(T):
    """Prove ⊥ from a constructor that is also an instance of the base's identity function."""
    T.datatype("t = leaf | same t")
    identity = Theory("Other").define("same x = x")
    return NOT_ELIM(SPEC(T.parse("leaf"), T.same_ne_leaf), SPECL([T.parse("leaf")], identity))


@pytest.mark.parametrize(
    "forge", [one_box_for_two_types, one_symbol_for_two_types, a_constructor_that_the_base_defines]
)
def test_a_forged_hand_in_earns_nothing(forge, tmp_path):
    with keep_proofs():
        base = Theory("Boxes")
        base.datatype("a box = put a")
        work = base.extended("Boxes")
        work.absurd = forge(work)
    assert work.absurd.conclusion is FALSE
    assert not repr(work.absurd).startswith("Boxes ⊢")
    save_proof(tmp_path / "work.lcf", work)
    base.define("same x = x")
    with pytest.raises(CertificateError, match=r"absurd assumes|constrains otherwise"):
        load_theory(tmp_path / "work.lcf", base, {"absurd": "⊥"})


def test_a_declaration_that_the_base_has_at_one_type_is_not_the_bases():
    work = Theory("Work")
    work.datatype("a box = put a")
    symbols = {"put": "a → a box"}
    base = Theory("One", symbols, {k: h.conclusion for k, h in work.theorems.items() if "_in" in k})
    base = base.extended("One", axioms={"single": "∀x y : bool box. x = y"})
    work.define("get (put x) = x")
    same = AP_TERM(
        work.parse("(get : bool box → bool)"),
        SPECL([work.parse("put ⊤"), work.parse("put ⊥")], base.single),
    )
    work.absurd = EQ_MP(
        CONV_RULE(
            THENC(RAND_CONV(REWRITE_CONV([work.get])), RATOR_CONV(REWRITE_CONV([work.get]))), same
        ),
        TRUTH(),
    )
    with pytest.raises(RuleError, match="constrains otherwise"):
        marked(work, base, "absurd", FALSE)


def test_a_type_variable_of_an_axiom_is_fixed():
    orders = Theory("Orders", {"⊑": "a → a → bool"}, {"refl": "∀x. x ⊑ x"})
    orders.define("top x ⇔ ∀y. y ⊑ x")
    orders.define("first (x : a) y = x")
    assert orders.parse("first x ⊤").type is A
    for text in "top ⊤", "first ⊤ ⊤":
        with pytest.raises(InputError, match="takes a"):
            orders.parse(text)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a nest = flat | deep (a list nest)", "recurs at other parameters"),
        ("(a, b) t = z | turn ((b, a) t)", "recurs at other parameters"),
        ("rose = node (rose list)", "is nested in rose list"),
        ("a t = z | s t", r"write \(a t\)"),
        ("(a, a) t = z", "write it like"),
        ("nat t = z", "write it like"),
        ("b list = nil", "is constrained already"),
    ],
)
def test_what_is_no_generic_datatype(line, message):
    with pytest.raises(RuleError, match=message):
        lists(laws=False).datatype(line)


@pytest.mark.parametrize("equation", ["S x = x", "x :: xs = xs"])
def test_no_instance_of_a_definition_is_notation(equation):
    with pytest.raises(RuleError, match=r"numerals are made of it|looks like notation"):
        Theory("T").define(equation)


def test_generic_work_is_saved_and_marked(tmp_path):
    def start():
        L = lists(laws=False)
        L.define("gcd m n = if n = 0 then m else gcd n (m % n)", measure="n")
        return L

    with keep_proofs():
        L = start()
        L.datatype("a box = put a")
        L.define("get (put x) = x")
        helped = SUBGOAL_TAC("get (put [1]) = [get (put 1)]"), EVAL_TAC, SIMP_TAC
        L.prove("gcd 4 6 = length [[1], []]", helped, name="a")
        L.prove("∀xs : c list. xs ++ [] = xs", THEN(INDUCT_TAC, AUTO_TAC), name="b")
    save_proof(tmp_path / "work.lcf", L)
    assert repr(load_theory(tmp_path / "work.lcf")) == repr(L)
    wanted = {"a": "gcd 4 6 = length [[1], []]", "b": "∀ns : nat list. ns ++ [] = ns"}
    loaded = load_theory(tmp_path / "work.lcf", start(), wanted)
    assert loaded.b.conclusion is L.parse(wanted["b"])
    assert repr(EVAL(loaded, "gcd 12 18")) == "Lists ⊢ gcd 12 18 = 6"
