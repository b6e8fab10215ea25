"""Values for the outermost block, and what other solvers write that is not read."""

import io

import pytest

from minilcf import CertificateError, InputError, InputWarning, check

GAME = "p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 0\n2 3 0\n-2 -3 0\n"
LOST = "p cnf 3 2\na 1 0\ne 2 0\na 3 0\n1 2 3 0\n-2 -3 0\n"
QCIR = (
    "#QCIR-G14\nexists(9, 1)\nforall(2)\noutput(5)\n3 = and(2, -1)\n4 = or(9, 3)\n5 = and(4, -1)\n"
)


def verdict(formula, output):
    return not repr(check(io.StringIO(formula), io.StringIO(output))).startswith("⊢ ¬")


@pytest.mark.parametrize("output", ["V  +1\ns cnf 1\n", "SAT\nv 1 0\n", "V 1 0\nr SAT\n"])
def test_the_rest_of_a_true_game_is_solved(output):
    assert verdict(GAME, output)


@pytest.mark.parametrize("output", ["V  -1\ns cnf 0\n", "UNSAT\nv -1 0\n", "V -1 0\nr UNSAT\n"])
def test_the_rest_of_a_false_game_is_solved(output):
    assert not verdict(LOST, output)


def test_values_for_qcir_have_the_numbers_of_the_file():
    assert verdict(QCIR, "V 9 -1 0\nr SAT\n")


@pytest.mark.parametrize(
    ("formula", "output"),
    [(GAME, "SAT\nv -1 0\n"), (LOST, "UNSAT\nv 1 0\n"), (QCIR, "V -9 1 0\nr SAT\n")],
)
def test_wrong_values_are_not_mended(formula, output):
    with pytest.raises(CertificateError, match="are wrong: with them the formula is"):
        verdict(formula, output)


EQUAL = "#QCIR-G14\nexists(2, 1)\noutput(5)\n4 = xor(1, 2)\n5 = and(-4)\n"


def test_values_for_qcir_with_no_universal():
    assert verdict(EQUAL, "s cnf 1\nV 2 1 0\n")
    assert verdict(EQUAL, "SAT\nv -1 -2 -4 5 0\n")
    with pytest.raises(CertificateError, match=r"the values \(-1 2\) are wrong"):
        verdict(EQUAL, "s cnf 1\nV 2 -1 0\n")


def test_values_that_hold_only_in_the_less_likely_numbering_give_a_warning():
    with pytest.warns(InputWarning, match=r"otherwise the values \(1 2 -gate_1\) are wrong"):
        assert verdict(EQUAL, "SAT\nv 1 2 -3 0\n")


@pytest.mark.parametrize(
    ("formula", "output"),
    [(LOST, "s cnf 0 3 2\n"), (LOST, "UNSAT\n"), (GAME, "s cnf 1 3 3\n"), (GAME, "SAT\n")],
)
def test_an_answer_with_no_values_is_not_called_wrong(formula, output):
    with pytest.raises(InputError, match="no values"):
        verdict(formula, output)


def test_the_ports_that_abc_keeps():
    assert verdict(GAME, "aag 1 1 0 2 0\n2\n1\n3\ni0 i2\no0 o1\no1 o3\n")


@pytest.mark.parametrize(
    ("formula", "output", "name"),
    [
        (GAME, "// by a tool\nmodule Skolem (i2, o3);\n", "Verilog"),
        (GAME, "p cnf 3 1\nc Model for variable 3.\n2 3 0\n", "Pedant"),
        (QCIR, "e 9 0\na 2 1 0 -4 9 2 0 0\n2 0 0 1 0\n", "QCIR"),
        ("#QCIR-G14\nforall(1)\ndepend(2, 1)\noutput(2)\n", "", "DQCIR"),
    ],
)
def test_what_is_not_read_is_named(formula, output, name):
    with pytest.raises(InputError, match=name):
        verdict(formula, output)
