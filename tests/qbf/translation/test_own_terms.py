"""A rejection speaks of the circuit that the user wrote."""

from io import StringIO

import pytest

from minilcf import *
from qbf import read_formula
from qbf.translation.gate_names import gate_names
from qbf.translation.problem import as_problem, problem_of

CIRCUIT = """#QCIR-G14
forall(rain)
exists(coat, hat)
output(fine)
fine = and(dry, -silly)
dry = xor(rain, -coat)
silly = and(hat, either)
either = or(rain, coat)
"""


def rejection(text, certificate):
    with pytest.raises(CertificateError) as caught:
        check(StringIO(text), StringIO(certificate))
    return str(caught.value)


@pytest.mark.parametrize(
    ("outputs", "blamed"), [("3\n0", "condition #1 (dry)"), ("2\n1", "condition #2 (¬silly)")]
)
def test_a_wrong_function_makes_a_named_gate_false(outputs, blamed):
    message = rejection(CIRCUIT, f"aag 1 1 0 2 0\n2\n{outputs}\ni0 rain\no0 coat\no1 hat\n")
    assert f"{blamed} is false where the universals are" in message


def test_wrong_herbrand_functions_are_beaten_by_the_users_variables():
    message = rejection(CIRCUIT, "aag 0 0 0 1 0\n1\no0 rain\n")
    assert message.endswith("every condition is true where the existentials are coat -hat")


def test_a_step_about_the_encoding_names_the_gates_with_their_signs():
    formula = as_problem(StringIO(CIRCUIT)).formula
    either = max(formula.level)  # which stands for ¬either
    message = rejection(CIRCUIT, f"p qrp 5 9\n1 {either} 0 0\n2 0 1 0\nr UNSAT\n")
    assert "(-either)" in message


def names(text):
    return sorted(x.name for x in gate_names(as_problem(StringIO(text))).values())


def test_numbers_and_clashes():
    text = "exists(1, g4)\noutput(3)\n3 = xor(4, x1)\n4 = or(1, g4)\nx1 = and(1, g4)\n"
    assert names(text) == ["g3", "g4'", "x1'"]


def test_a_gate_under_an_inner_quantifier_keeps_its_name_with_a_prime():
    text = "forall(a)\noutput(o)\no = or(a, s)\ns = exists(b; h)\nh = xor(a, b)\n"
    assert names(text) == ["h", "h'", "o", "o'", "s"]


def test_another_formula_does_not_get_the_files_names():
    as_problem(StringIO(CIRCUIT))
    assert not gate_names(problem_of(parse("∀rain. ∃coat. ¬(rain ∨ coat)")))


def test_a_formula_keeps_its_gate_names_when_another_file_is_read():
    first = read_formula(StringIO("forall(a)\nexists(b)\noutput(same)\nsame = xor(a, -b)\n"))
    read_formula(StringIO("exists(c, d)\noutput(both)\nboth = and(c, d)\n"))
    assert [x.name for x in gate_names(as_problem(first)).values()] == ["same"]
