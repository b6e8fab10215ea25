import pytest

from derived.trusted.syntax.parser import parse
from derived.trusted.syntax.printer import show
from kernel import ASSUME, App, BaseType, FunctionType, Var, conj, conjunction, exists, forall, neg
from minilcf.recording import record
from minilcf.views.tables.matrices import default_names
from minilcf.views.tables.notation import Notation
from tests.minilcf.proofs import papers_example

p, q = Var("p"), Var("q")
XS = [Var(f"x{n}") for n in range(1, 5001)]


@pytest.mark.parametrize(
    "text",
    ["∀x y. ∃z. if x then y else ¬z", "∀f : a → bool. (λx : a. f x) = f", "(p ⇔ q) ⇒ $c ∧ ⊥"],
)
def test_what_fits_is_the_printers_text(text):
    assert Notation({}, atoms=30).text(parse(text)) == show(parse(text))


def test_a_long_prefix_still_shows_its_named_body():
    term = matrix = conjunction(XS)
    for n, x in reversed(list(enumerate(XS))):
        term = (exists if n // 2 % 2 else forall)(x, term)
    assert Notation({matrix: "φ"}, atoms=6).text(term) == "∀x1 x2. ∃x3. … φ"


def nested(wrap, term):
    for _ in range(5000):
        term = wrap(term)
    return term


def test_terms_of_any_depth_come_out_short():
    thing = BaseType("thing")
    f, a = Var("f", FunctionType(thing, thing)), Var("a", thing)
    wrappers = neg, lambda t: conj(t, q), lambda t: conj(t, t), lambda t: forall(q, neg(t))
    for term in *(nested(wrap, p) for wrap in wrappers), nested(lambda t: App(f, t), a):
        text = Notation({}, atoms=80).text(term)
        assert "…" in text
        assert len(text) < 2000


def test_hypotheses_are_in_natural_order():
    literals = [XS[9], neg(XS[1]), conj(p, q), XS[0]]
    assert Notation({}, atoms=9).in_order(literals) == [conj(p, q), XS[0], neg(XS[1]), XS[9]]


def test_a_long_matrix_gets_a_name_that_no_variable_has():
    recording, formula, _ = papers_example({1: "φ"})
    assert default_names(recording) == {formula.matrix: "φ'"}
    with record() as recording:
        ASSUME(forall(p, conj(p, q)))
    assert default_names(recording) == {}
