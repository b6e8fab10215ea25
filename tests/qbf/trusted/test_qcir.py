import gzip

import pytest

from derived import InputError, InputWarning, parse
from derived.trusted.comparison import decided
from derived.trusted.files import from_bytes
from qbf.trusted.proving import decide
from qbf.trusted.reading import read_formula


def read(text):
    return read_formula(from_bytes(text.encode(), "f.qcir"))


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("#QCIR-G14 3\nforall(1)\nexists(2)\noutput(3)\n3 = or(1, -2)", "∀x1. ∃x2. x1 ∨ ¬x2"),
        ("# no header\n\nexists (a,b)\noutput(-g)\ng = xor (a, b) # why", "∃a b. ¬¬(a ⇔ b)"),
        ("output(g)\ng = and(t, -f)\nt = and()\nf = or( )", "⊤ ∧ ¬⊥"),
        ("forall(a)\nfree(c)\noutput(g)\ng = ITE(c, a,\n -a)", "∃c. ∀a. if c then a else ¬a"),
        ("output(g)\ng = forall(a; h)\nh = exists(b, c; -k)\nk = and(a,b)", "∀a. ∃b c. ¬(a ∧ b)"),
        ("exists(a)\noutput(a)\nunused = and(a)", "∃a. a"),
        ("exists(a)\noutput(g)\ng = or(a, h)\nh = forall(a; a)", "∃a. a ∨ ∀a. a"),
        ("exists(1, x1)\noutput(g)\ng = and(1, -x1)", '∃"1" x1. "1" ∧ ¬x1'),
    ],
)
def test_the_term_states_the_file(text, term):
    assert read(text) is parse(term)


def test_compression_and_line_ends_do_not_matter(tmp_path):
    (path := tmp_path / "f").write_bytes(gzip.compress("forall(a)\r\noutput(a)".encode("utf-16")))
    assert read_formula(path) is parse("∀a. a")


def test_shared_gates_stay_shared_in_any_order():
    gates = [f"g{i + 1} = or(g{i}, h{i})\nh{i} = and(g{i}, b)" for i in range(200)]
    text = "\n".join(["forall(b)", "exists(g0)", "output(g200)", *reversed(gates)])
    term = read(text)
    assert decided(term, decide(term, solver="builtin"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#QCIR-G14\nexists(a)", "there is no `output"),
        ("output(g)\ng = and()\ng = or()", "line 3: gate g has another definition, on line 2"),
        ("output(g)\ng = and(h)\nh = or(-g)", "line 3: g depends on itself"),
        ("output(g)\ng = and(a)", "line 2: a is neither a declared variable nor a gate"),
        ("output(g)", "line 1: g is neither"),
        ("output(g)\ng = or(a, h)\nh = exists(a; a)", "line 3: variable a is bound here, but also"),
        ("exists(a)\nforall(a)\noutput(a)", "line 2: variable a is declared already, on line 1"),
        ("exists(g)\noutput(g)\ng = and()", "line 3: g is a gate here, but a variable on line 1"),
        ("exists(a)\noutput(a)\noutput(a)", "line 3: a second output"),
        ("exists(a)\noutput(a, a)", "line 2: the output must be one literal"),
        ("exists(-a)\noutput(a)", "line 1: expected a variable, found '-a'"),
        ("exists(a)\noutput(g)\ng = and(a,)", "line 3: expected a literal, found ''"),
        ("exists(a)\noutput(g)\ng = nand(a)", "line 3: 'nand' is no gate"),
        ("exists(a)\noutput(g)\ng = xor(a)", "line 3: the number of inputs of `xor` is 2, not 1"),
        ("output(g)\ng = exists(a, a)", "line 2: expected `exists"),
        ("exists(a)\n\n# cut\noutput(g)\ng = and(a", "line 5: expected `KIND"),
        ("exists(a)\ninput(a)", "line 2: expected free, forall, exists, output or a gate"),
    ],
)
def test_errors_name_line_and_cause(text, message):
    with pytest.raises(InputError, match=f"^f.qcir.*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("output(g)\ng = or()\ng = or()\ng = or()", "line 3: gate g is defined again"),
        ("free(g)\noutput(g)\ng = or()", "line 1: g is not free"),
    ],
)
def test_harmless_faults_warn_once(text, message):
    with pytest.warns(InputWarning, match=message) as caught:
        assert read(text) is parse("⊥")
    assert len(caught) == 1
