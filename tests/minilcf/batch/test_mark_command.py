"""`minilcf mark`"""

import csv

import pytest
from click.testing import CliRunner

from minilcf import *
from minilcf.cli import command
from tests.derived.saved.test_saved import exponential_proof

SHEET = """
base = "naturals"
definitions = [["double 0 = 0", "double (S n) = S (S (double n))"]]

[statements]
zero_add = "∀n. 0 + n = n"
double_one = "double 1 = 2"
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "work" / "bo").mkdir(parents=True)

    def run(*words, sheet=SHEET):
        (tmp_path / "sheet.toml").write_text(sheet, encoding="utf-8")
        return CliRunner().invoke(command, ["mark", *words])

    return run


def hand_in(path, double="double (S k) = S (S (double k))", axioms={}):  # noqa: B006
    with keep_proofs():
        N = naturals(laws=False).extended("Peano", axioms=axioms)
        steps = INDUCT_TAC, RW_TAC(N.add_zero), RW_TAC(N.add_succ, "h1")
        N.prove("∀m. 0 + m = m", steps, name="zero_add")
        if double:
            N.prove(
                "double 1 = 2", REWRITE_TAC(N.define("double 0 = 0", double)), name="double_one"
            )
    save_proof(path, N)


def test_each_hand_in_has_a_row_and_a_bad_one_costs_only_that(run, tmp_path):
    hand_in("work/all.lcf")
    hand_in("work/bo/half.lcf.gz", double=None)
    hand_in("work/axiom.lcf", axioms={"easy": "⊥"})
    hand_in("work/other double.lcf", double="double (S k) = 2")
    (tmp_path / "work/=notes.txt").write_text("sorry")
    (tmp_path / "work/.hidden").write_text("")
    (tmp_path / "work/slow.lcf").write_bytes(exponential_proof())
    done = run("work", "sheet.toml", "--csv", "work/marks.csv", "--limit", "loading=5")
    with open("work/marks.csv", encoding="utf-8-sig", newline="") as table:
        rows = {row["file"].replace("\\", "/"): row for row in csv.DictReader(table)}
    assert {
        name: (row["zero_add"], row["double_one"], row["outcome"]) for name, row in rows.items()
    } == {
        "'=notes.txt": ("0", "0", "unreadable"),
        "all.lcf": ("1", "1", "complete"),
        "axiom.lcf": ("0", "0", "rejected"),
        "bo/half.lcf.gz": ("1", "0", "rejected"),
        "other double.lcf": ("1", "0", "rejected"),
        "slow.lcf": ("0", "0", "limit"),
    }
    assert "assumes `easy`" in rows["axiom.lcf"]["notes"]
    assert "double (S k) = 2`, where Peano has `" in rows["other double.lcf"]["notes"]
    assert "c 2 of 2  all.lcf\n" in done.stdout
    assert "c     there is no theorem double_one\n" in done.stdout
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (1, "c complete: 1 of 6")


def test_the_exit_code_is_0_if_all_is_proved_and_3_past_the_time_limit(run):
    hand_in("work/all.lcf")
    assert run("work", "sheet.toml").exit_code == 0
    done = run("work", "sheet.toml", "--timeout", "0.000001")
    assert (done.exit_code, "(timeout)" in done.stdout) == (3, True)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("zero_add: ∀n. n = n", "expected TOML"),
        ('a = "⊤"', "there is no key 'a'"),
        ('base = "rings"\n[statements]\na = "⊤"', "there is no base 'rings'"),
        ("version = 99", "has version 99"),
        ("laws = 0", "expected true or false"),
        ('base = "logic"', "no [statements]"),
        ('statements = "⊤"', "expected a table"),
        ('[statements]\na = "p ∧"', "statement a: the term, line 1"),
        ("[statements]\na = 3", "statement a: parse: expected"),
        ('[statements]\na = "1 + 1"', "not a formula"),
        ('definitions = ["c ⇔ ¬c"]\n[statements]\na = "c"', "definition 1: define:"),
    ],
)
def test_a_faulty_sheet_is_refused_before_any_work(run, tmp_path, sheet, message):
    (tmp_path / "work/a.lcf").touch()
    done = run("work", "sheet.toml", sheet=sheet)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_wrong_arguments(run):
    assert "the folder of hand-ins comes first" in run("sheet.toml", "work").stderr
    assert "no hand-ins" in run("work", "sheet.toml").stderr


def test_a_sheet_may_declare_datatypes_and_predicates(run):
    sheet = """
    version = 2
    base = "naturals"
    definitions = [
        {datatype = "seq = empty | push nat seq"},
        ["len empty = 0", "len (push _ s) = S (len s)"],
        {inductive = ["even 0", "even n ⇒ even (S (S n))"]},
    ]
    statements = {a = "even (len (push x (push y empty)))"}
    """
    with keep_proofs():
        N = naturals()
        N.datatype("seq = empty | push nat seq")
        even = N.inductive("even 0", "even k ⇒ even (S (S k))")
        N.define("len (push x xs) = S (len xs)", "len empty = 0")
        N.prove("even (len (push x (push y empty)))", AUTO_TAC(even), name="a")
    save_proof("work/ada.lcf", N)
    result = run("work", "sheet.toml", sheet=sheet)
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, "c 1 of 1  ada.lcf")


def test_a_student_starts_from_the_sheet_and_names_theorems_in_any_way(run, tmp_path):
    (tmp_path / "given.toml").write_text("laws = false\n" + SHEET, encoding="utf-8")
    with keep_proofs():
        N = load_sheet("given.toml")
        assert "add_comm" not in N.theorems
        N.prove("m = n ⊢ S m = S n", RW_TAC("h1"), name="step")
        N.proof("∀n. 0 + n = n").apply(THEN(INDUCT_TAC, AUTO_TAC)).qed(name="zero_add")
        N.double_one = N.prove("double 1 = 2", EVAL_TAC)
    save_proof("work/ada.lcf", N)
    done = run("work", "given.toml")
    assert (done.exit_code, done.stderr) == (0, "")


def test_a_withheld_law_earns_nothing(run):
    with keep_proofs():
        save_proof("work/untouched.lcf", naturals())
        N = naturals(laws=False)
        N.prove("∀k. 0 + k = k", GEN_TAC, RW_TAC(naturals().add_comm, N.add_zero), name="zero_add")
        save_proof("work/borrowed.lcf", N)
        save_proof("work/saved again.lcf", load_theory("work/borrowed.lcf"))
    done = run("work", "sheet.toml")
    assert done.stdout.count("c 1 of 2") == 3
    assert "it is the law zero_add" in done.stderr
    done = run("work", "sheet.toml", sheet="laws = false\n" + SHEET)
    assert done.stdout.count("c 0 of 2") == done.stdout.count("the sheet withholds") == 3


@pytest.mark.parametrize(
    ("statement", "warning"),
    [
        ("∀n. duble n = n + n", "duble is not defined"),
        ("∀n. n ^ 1 = n", "^ is not defined"),
        ("P (xs : i) ⇒ P xs ∨ n1 < 2", ""),
    ],
)
def test_the_teacher_is_warned_of_an_undefined_symbol(run, statement, warning):
    hand_in("work/all.lcf")
    done = run("work", "sheet.toml", sheet=f'base = "naturals"\nstatements.a = "{statement}"')
    assert warning in done.stderr
    assert bool(warning) == bool(done.stderr)


def test_a_sheet_may_start_from_lists_and_recurse_by_a_measure(run, tmp_path):
    sheet = """
    base = "lists"
    laws = false
    definitions = [
        {datatype = "a tree = leaf | node (a tree) a (a tree)"},
        {measure = "length", equations = [
            "nub [] = []", "nub (x :: xs) = x :: nub (filter (λy. y ≠ x) xs)"]},
    ]
    statements = {a = "nub [[1], [], [1]] = [[1], []]", b = "∀xs. xs ++ [] = xs"}
    """
    (tmp_path / "given.toml").write_text(sheet, encoding="utf-8")
    with keep_proofs():
        L = load_sheet("given.toml")
        L.a = L.prove("nub [[1], [], [1]] = [[1], []]", EVAL_TAC)
        L.b = lists().append_nil
    save_proof("work/ada.lcf", L)
    done = run("work", "given.toml")
    assert "c 1 of 2  ada.lcf\nc     b uses the law 'append_nil'" in done.stdout
