import csv
import re

import pytest

from derived import InputError, parse
from derived.trusted.comparison import decided
from derived.trusted.errors import InputWarning
from derived.trusted.files import from_bytes
from qbf.trusted.proving import decide
from qbf.trusted.reading import read_formula
from tests.oracle import SHARED, needs_shared

ABC = "_forall a : bool. _forall b : bool. _forall c : bool. "


def read(text):
    return read_formula(from_bytes(text.encode(), "f.hosat"))


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("not tt && ff", "¬⊤ ∧ ⊥"),
        (ABC + "a () || b && c => a => b <=> c", "∀a b c. ((a ∨ (b ∧ c)) ⇒ (a ⇒ b)) ⇔ c"),
        (ABC + "not a = b && b <> c", "∀a b c. ¬(a ⇔ b) ∧ ¬(b ⇔ c)"),
        (ABC + "a && _exists a : bool. a || b", "∀a b c. a ∧ (∃a. a ∨ b)"),
        ("(* one (* two *) *) _exists notes : bool. (**) notes", "∃notes. notes"),
        (
            "_forall f : bool -> bool -> bool. f(|f(tt, ff)||ff|, |not tt|)",
            "∀f. f (f ⊤ ⊥ ∨ ⊥) (¬⊤)",
        ),
        (
            "_forall k : (bool -> bool) -> bool. _exists h : bool -> bool. k(h) && h = h",
            "∀k. ∃h : bool → bool. k h ∧ h = h",
        ),
    ],
)
def test_the_term_states_the_file(text, term):
    assert read(text) is parse(term)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("_forall x : bool.\n  y", "line 2, column 3: y is not bound"),
        ("(_forall x : bool. x) && x", "line 1, column 26: x is not bound"),
        ("_forall x : int. x", "line 1, column 13: there is no type int"),
        ("_forall f : bool -> bool.\nnot f", "line 2, column 5: a formula must have the type bool"),
        ("_forall f : bool -> bool.\nf(f)", "line 2, column 3: argument 1 of f must have the type"),
        ("_forall f : bool -> bool.\nf(tt, ff)", "line 2, column 7: .* takes no argument 2"),
        ("_forall f : bool -> bool.\nf = tt", "line 2, column 5: the right side of ="),
        ("(* a\nb *) tt && )", "line 2, column 12: unexpected"),
        ("tt\n (* cut", "line 2, column 2: the comment has no end"),
        ("(tt &&", "the text ends too early"),
        ("(* nothing *)", "the text ends too early"),
    ],
)
def test_errors_name_line_and_column(text, message):
    with pytest.raises(InputError, match=f"^f.hosat.*{message}"):
        read(text)


def test_depth_needs_no_recursion():
    term = read("_forall f : bool -> bool. " + "f(|not " * 1500 + "tt" + "|)" * 1500)
    assert term is parse("∀f. " + "f (¬" * 1500 + "⊤" + ")" * 1500)


@pytest.mark.slow
@needs_shared
def test_the_problems_of_homcsat():
    with open(SHARED / "corpus/cases.tsv") as file:
        cases = [row for row in csv.DictReader(file, delimiter="\t") if row["group"] == "hosat"]
    terms = [read_formula(SHARED / "corpus" / case["formula"]) for case in cases]
    found = [decided(term, decide(term, solver="builtin", preprocess=False)) for term in terms]
    assert found == [case["expected"] == "true" for case in cases] != []


@pytest.mark.parametrize(
    ("text", "term", "shown"),
    [
        ("(a && b <=> c)", "a ∧ (b ⇔ c)", "a && (b <=> c)"),
        ("(not a <=> b)", "¬(a ⇔ b)", "not (a <=> b)"),
        ("(a => b <=> c || a)", "a ⇒ (b ⇔ c ∨ a)", "a => (b <=> c || a)"),
        ("(_exists x : bool. x => a)", "(∃x. x) ⇒ a", "(_exists x : bool. x) => a"),
        ("(_exists a : bool. not a && a)", "(∃a. ¬a) ∧ a", "(_exists a : bool. not a) && a"),
    ],
)
def test_where_two_readings_differ_that_of_homcsat_holds_with_a_warning(text, term, shown):
    with pytest.warns(InputWarning, match=re.escape(shown)):
        assert read(ABC + text) is parse(f"∀a b c. {term}")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("_forall x : bool. x || not x", "∀x. x ∨ ¬x"),  # closed only by the textbook's rules
        ("_forall x : bool. x <=> x && x", "∀x. x ⇔ x ∧ x"),
        ("_forall x : bool y : bool. (x || true && false ())", "∀x y. x ∨ ⊤ ∧ ⊥"),
        ("true", "⊤"),
        ("_exists true : bool. true", '∃"true". "true"'),
    ],
)
def test_one_reading_gives_no_warning(text, term):
    assert read(text) is parse(term)
