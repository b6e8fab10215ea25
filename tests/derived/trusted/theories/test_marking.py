"""A theory assumes and shows just what it says, and a hand-in proves just what was asked."""

import gc
import random
from collections import Counter

import pytest

from derived.saved.saving import Writer
from derived.trusted.theories import marking
from minilcf import *
from tests.rounds import rounds


@pytest.fixture
def marked(tmp_path):
    """Saves the theory that a function makes, and marks it."""

    def mark(work, statement, base=None):
        with keep_proofs():
            work(N := naturals(laws=False))
        save_proof(tmp_path / "work.lcf", N)
        return load_theory(tmp_path / "work.lcf", base or naturals(laws=False), {"a": statement})

    return mark


@pytest.mark.parametrize(
    ("definition", "statement", "message"),
    [
        ("k = 0", "k + 0 = 0", "its own definition of k"),
        ("(m : nat) < n ⇔ ⊤", "∀n. n < 0", 'its own definition of "<"'),
        ("P (n : nat) ⇔ ⊤", "∀n : nat. P n", "its own definition of P"),
    ],
)
def test_a_hand_in_cannot_define_what_the_statement_leaves_free(
    marked, definition, statement, message
):
    def work(N):
        N.prove(statement, REWRITE_TAC(N.define(definition), N.add_zero), name="a")

    with pytest.raises(CertificateError, match=message):
        marked(work, statement)


def test_own_definitions_may_help_and_are_eliminated(marked):
    def work(N):
        one, two = N.define("one = 1"), N.define("two = S one")
        N.prove("∃m. m = 2", EXISTS_TAC("two"), REWRITE_TAC(one, two), name="a")

    theorem = marked(work, "∃n. n = 2").a
    assert (theorem.conclusion, theorem.hypotheses) == (parse("∃n. n = 2"), set())


@pytest.mark.parametrize(
    ("name", "claim", "message"),
    [("b", "1 = 1", "there is no theorem a"), ("a", "0 = 0", "a proves 0 = 0, and not 1 = 1")],
)
def test_another_theorem_is_no_answer(marked, name, claim, message):
    with pytest.raises(CertificateError, match=message):
        marked(lambda N: N.prove(claim, REFL_TAC, name=name), "1 = 1")


def test_with_no_base_a_statement_is_one_of_pure_logic(tmp_path):
    with keep_proofs():
        save_proof(tmp_path / "a.lcf", Theory("T", {"p": "bool"}, {"a": "p"}))
    with pytest.raises(CertificateError, match="assumes `a`"):
        load_theory(tmp_path / "a.lcf", statements={"a": "p"})


@pytest.mark.parametrize("equation", ["0 = c", "S n = c", "S = λn. c", "c = 0", "S ⇔ ⊤"])
def test_what_an_axiom_mentions_cannot_be_defined(equation):
    theory = Theory("T", {"c": "nat"}, {"apart": "c ≠ 0", "step": "c ≠ 1"})
    with pytest.raises(RuleError, match="cannot be defined"):
        theory.define(equation)


def test_whatever_define_accepts_eliminate_removes():
    rng, outcomes = random.Random(0), Counter()
    atoms = ["0", "1", "c", "d", "e", "n", "S c", "f d", "f n", "S n", "g n"]
    lefts = ["0", "S n", "c", "d", "e", "f n", "g n", "S", "rec"]
    for _ in rounds(200):
        axioms = {"a": rng.choice(["c ≠ 0", "S c ≠ c", "c = c ∨ c = 0", "c ≠ 2"])}
        theory = Theory("T", {"c": "nat"}, axioms)
        for _ in range(10):
            if rng.random() < 0.1 and theory.definitions:
                x = rng.choice(list(theory.definitions))
                axioms[label := f"b{len(axioms)}"] = equals(x, x)
                theory = theory.extended("T", axioms={label: axioms[label]})
            try:
                theory.define(f"{rng.choice(lefts)} = ({rng.choice(atoms)} : nat)")
            except (RuleError, InputError):
                outcomes["refused"] += 1
                continue
            outcomes["accepted"] += 1
            # What is assumed after the definitions is what was assumed before them.
            everything = TRUTH()
            for hypothesis in theory.hypotheses:
                everything = ADD_ASSUM(hypothesis, everything)
            left = theory.eliminate(everything).hypotheses
            assert theory.parse(axioms["a"]) in left
            later = left - {theory.parse(axioms["a"])}
            assert all(len(set(as_binary("=", hypothesis))) == 1 for hypothesis in later)
    assert min(outcomes["accepted"], outcomes["refused"]) > 30


@pytest.mark.parametrize(
    "name", ["3", "007", "２", "1st", "⊥", "true", "False", "p ∧ q", "=", "==>"]
)
def test_a_name_that_looks_like_a_numeral_or_notation_is_refused(name):
    with pytest.raises(RuleError, match="looks like"):
        naturals().define(equals(Var(name, parse_type("nat")), parse("2")))
    with pytest.raises(RuleError, match="looks like"):
        Theory("T", {name: "nat"})


def test_a_ring_has_a_1_of_its_own():
    rings = Theory("Rings", {"1": "R", "*": "R → R → R"}, {"unit": "∀x. 1 * x = x"})
    assert repr(rings.unit) == "Rings ⊢ ∀x : R. 1 * x = x"
    with pytest.raises(RuleError, match="looks like a numeral"):
        rings.define('"2" = 1')


def test_a_later_theory_changes_no_display():
    G = groups()
    law = "∀x : G. x = e"
    own = SPEC("e", ASSUME(G.parse(law)))
    theorems = [G.inv_inv, SPEC("e", G.inv_inv), own, CONJ(own, G.inv_mul)]
    before = list(map(repr, theorems))
    trivial = G.extended("Trivial", axioms={"one": law})
    same = G.extended("Same")
    assert list(map(repr, theorems)) == before
    assert repr(SPEC("inv e", G.inv_inv)).startswith("Groups ⊢")
    assert repr(trivial.one).startswith("Trivial ⊢")
    assert repr(same.prove("e * e = e", REWRITE_TAC(same.one_mul))).startswith("Same ⊢")


def test_a_refused_theory_hides_nothing(tmp_path):
    with pytest.raises(RuleError) as _held:  # its frames keep the theory alive
        Theory("Fine", axioms={"absurd": "⊥ ∧ ⊤", "open": "p"})
    with keep_proofs():
        save_proof(tmp_path / "a.lcf", Theory("Fine", axioms={"absurd": "⊥ ∧ ⊤"}))
    gc.collect()
    with pytest.raises(CertificateError) as _also_held:
        load_theory(tmp_path / "a.lcf", naturals())
    assert repr(ASSUME(parse("⊥ ∧ ⊤"))) == "⊥ ∧ ⊤ ⊢ ⊥ ∧ ⊤"


def test_other_axioms_under_a_known_name_are_told_apart():
    first, second = (Theory("Twice", axioms={"a": axiom}) for axiom in ("⊤ ∨ ⊥", "⊥ ∨ ⊥"))
    assert (repr(first.a), repr(second.a)) == ("Twice ⊢ ⊤ ∨ ⊥", "Twice#2 ⊢ ⊥ ∨ ⊥")


def test_all_that_is_assumed_keeps_its_row():
    N = naturals()
    with pytest.raises(RuleError, match="succ_inj is an axiom"):
        N.prove("⊤", REWRITE_TAC, name="succ_inj")
    with pytest.raises(RuleError, match="succ_inj is an axiom"):
        N.define("succ_inj = 0")
    N.define("c = 1")
    N.prove("⊤", REWRITE_TAC, name="c")
    N.theorems |= {"induction": TRUTH(), "bad": ASSUME(FALSE)}
    rows = repr(N).splitlines()
    assert {"  definition c : c = 1", "  theorem c : ⊤", "  theorem bad : ⊥ ⊢ ⊥"} <= set(rows)
    assert sum(row.startswith("  axiom") for row in rows) == 5
    assert any(row.startswith("  definition + : ") for row in rows)


def test_no_name_forges_a_row():
    forged = "x\n  theorem fermat : ⊤"
    theory = Theory(forged, axioms={forged: "⊤"})
    theory.prove("⊤", REWRITE_TAC, name=forged + "\r")
    assert len(repr(theory).splitlines()) == len(as_text(theory).splitlines()) == 3


def test_a_file_cannot_show_one_definition_and_assume_another(tmp_path):
    c, three = (Var(name, parse_type("nat")) for name in ("c", "3"))
    parts = [("theory T", TRUE), ("symbol ", c), ("symbol ", three)]
    parts += [("assumed definition of c", equals(c, parse("1")))]
    parts += [("assumed definition of 3", equals(three, parse("2")))]
    with (
        (tmp_path / "a.lcf").open("wb") as stream,
        Writer(stream, lambda _: None).watching() as writer,
    ):
        writer.end([*parts, ("equations c", REFL(c))])
    rows = repr(load_theory(tmp_path / "a.lcf")).splitlines()
    assert rows[-2:] == ["  definition c : c = 1", '  definition 3 : "3" = 2']


def test_a_hand_in_cannot_declare_a_type_that_the_statement_leaves_free(marked):
    def work(N):
        N.datatype("a = only")
        N.prove("∀x y : a. x = y", THEN(CASES_TAC("x"), CASES_TAC("y"), REFL_TAC), name="a")

    with pytest.raises(CertificateError, match="declares `datatype a = only`"):
        marked(work, "∀x y : a. x = y")


def test_a_datatype_of_the_hand_in_may_help(marked):
    def work(N):
        N.datatype("box = put nat")
        N.define("get (put n) = n")
        N.prove("∀n. n + 0 = n", SUBGOAL_TAC("∀n. get (put n) = n"), EVAL_TAC, EVAL_TAC, name="a")

    assert marked(work, "∀n. n + 0 = n").a.conclusion is naturals().parse("∀n. n + 0 = n")


def test_a_datatype_must_be_the_bases_own(marked):
    base = naturals(laws=False)
    base.datatype("coin = heads | tails")

    def work(N):
        N.datatype("coin = heads")
        N.prove("∀c. c = heads", THEN(CASES_TAC("c"), REFL_TAC), name="a")

    with pytest.raises(CertificateError, match="constrains otherwise"):
        marked(work, "∀c. c = heads", base)


def test_what_a_declaration_assumes_is_not_in_the_file_and_cannot_be_put_there():
    N = naturals(laws=False)
    N.datatype("coin = heads | tails")
    N.define("side c = if c = heads then 0 else 1")
    parts = list(N.parts())
    assert not {v for _, v in parts} & {N.coin_induction.conclusion, N.tails_ne_heads.conclusion}
    assert repr(Theory.from_parts(parts)) == repr(N)
    for forged in "datatype nat = 0", "recursion from a to nat", "recursion from bool to a", "⊥":
        with pytest.raises(RuleError):
            Theory.from_parts([*parts, (f"declared {forged}", TRUE)])
    early = Theory.from_parts([parts[0], ("declared datatype nat = only", TRUE)])
    with pytest.raises(RuleError, match="constrains otherwise"):
        early.check_extends(naturals())
    with pytest.raises(RuleError, match="assumes `coin_cases`"):
        Theory.from_parts([*parts, ("assumed coin_cases", FALSE)]).check_extends(N)


def test_a_hand_in_may_define_less_than_for_itself(marked):
    def work(N):
        less = N.define("m < n ⇔ m ≤ n ∧ m ≠ n")
        N.prove("0 ≤ 0", SUBGOAL_TAC("¬(0 < 0)"), REWRITE_TAC(less), EVAL_TAC, name="a")

    assert marked(work, "0 ≤ 0").a.hypotheses <= naturals().hypotheses


def test_a_definition_is_checked_whatever_untrusted_code_offers():
    N = naturals(laws=False)
    before = N.hypotheses
    with pytest.raises(RuleError, match="stray is neither an argument nor a symbol"):
        N._define("define", Var("c"), Var("stray"))
    with pytest.raises(RuleError, match="neither an argument nor a symbol"):
        N._define("define", Var("c"), neg(Var("c")))
    with pytest.raises(RuleError, match="no recursor"):
        N._define("define", Var("c"), TRUE, [(BaseType("undeclared"), BOOL)])
    assert N.hypotheses == before


def test_a_mark_does_not_count_on_an_earlier_check_of_the_theory():
    base = Theory("One", {}, {"single": "∀x y : t. x = y"})
    work = Theory("Work")
    work.datatype("t = a | b")
    same = SPECL([work.parse("b"), work.parse("a")], base.single)
    work.theorems["false"] = NOT_ELIM(work.b_ne_a, same)
    with pytest.raises(RuleError, match="constrains otherwise"):
        marking.marked(work, base, "false", FALSE)


def test_what_differs_from_the_base_costs_only_what_rests_on_it(marked):
    base = naturals(laws=False)
    base.datatype("coin = heads | tails")
    base.define("double n = n + n")
    base.define("quad n = double (double n)")

    def proving(statement):
        def work(N):
            N.datatype("coin = heads")
            N.define("double n = 0 * n")
            N.define("quad n = double (double n)")
            N.prove(statement, EVAL_TAC, name="a")

        return marked(work, statement, base).a

    assert proving("1 + 1 = 2").hypotheses <= base.hypotheses
    with pytest.raises(CertificateError, match=r"double n = 0 \* n`, where .* n \+ n`"):
        proving("quad 1 = 0")


def test_a_lemma_with_a_hypothesis_loads_and_is_no_answer(marked):
    def work(N):
        N.prove("m = n ⊢ S m = S n", RW_TAC("h1"), name="a")

    with pytest.raises(CertificateError, match="a assumes"):
        marked(work, "S m = S n")


def test_a_recursor_brings_its_datatype_into_the_marking():
    base = Theory("One")
    base.datatype("t = a")
    work = Theory("Work")
    work.datatype("t = a | b")
    work.define("first a ⇔ ⊤", "first b ⇔ ⊥")
    steps = EXISTS_TAC("first"), EXISTS_TAC("a"), EXISTS_TAC("b"), REWRITE_TAC(work.first)
    claim = work.prove("∃P : t → bool. ∃x y. P x ∧ ¬P y", steps, name="two").conclusion
    with pytest.raises(RuleError, match="constrains otherwise, by `datatype t = a`"):
        marking.marked(work, base, "two", claim)
