"""AIGER certificates."""

from io import StringIO

import pytest

import qbf
from derived.trusted.errors import CertificateError, InputError, InputWarning
from derived.trusted.files import from_bytes
from qbf import Block, Formula, extract_strategy, prove_invalid, prove_valid, read_certificate
from tests.qbf.resolution_proofs import proved

# ∀x1 x2 ∃x3. x3 ⇔ x1 ∧ x2
BOTH = Formula([Block(True, [1, 2]), Block(False, [3])], [[-3, 1], [-3, 2], [3, -1, -2]])
# ∃x1 ∀x2. x1 xor x2
LOST = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])


def read(content):
    return read_certificate(from_bytes(content, "c.aag"))


@pytest.mark.parametrize(
    "content",
    [
        b"aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n",
        b"aag 4 2 0 1 2\n4\n2\n6\n6 8 1\n8 2 4",
        b"aag 3 2 0 0 1\n2\n4\n6 2 4\n",
        b"aag 3 2 0 1 1 0 0\r\n6\r\n4\r\n2\r\n2 6 4\r\ni0 1\r\ni1 2\r\no0 3\r\nc\r\n7 by hand\r\n",
        b"aag 3 2 0 2 1\n2\n4\n1\n6\n6 2 4\ni0 2\ni1 1\no0 result\no1 3\n",
        b"aag 9 3 0 2 2\n2\n4\n16\n6\n18\n6 2 4\n18 1 1\n",
        b"aig 3 2 0 1 1\n6\n\x02\x02",
        b"aig 3 2 0 1 1\n6\n\x02\x02i0 2\ni1 1\no0 3\nc\n\0\xff",
    ],
    ids=range(8),
)
def test_skolem_functions(content):
    assert proved(BOTH, read(content), True) is True


def test_herbrand_functions():
    circuit = read(b"aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\n")
    assert circuit.verdict is None
    assert proved(LOST, circuit, False) is False
    with pytest.raises(CertificateError, match="call prove_invalid"):
        prove_valid(LOST, circuit)


def test_symbols_may_be_the_formulas_names():
    formula = Formula(LOST.prefix, LOST.clauses, {1: "a", 2: "result"})
    assert proved(formula, read(b"aag 1 1 0 1 0\n2\n2\ni0 a\no0 result\n"), False) is False


@pytest.mark.parametrize(
    ("prefix", "clauses", "true"),
    [([], [[1], [-1]], False), ([Block(True, [1])], [[1, -1]], True), ([], [], True)],
)
def test_with_no_outputs_the_formula_tells_the_verdict(prefix, clauses, true):
    assert proved(Formula(prefix, clauses), read(b"aag 0 0 0 0 0\n"), true) is true


def test_constant_outputs():
    formula = Formula([], [[1], [-2]])
    assert proved(formula, read(b"aag 0 0 0 2 0\n1\n0\no0 1\no1 2\n"), True) is True


def test_wide_conjunctions_are_put_together_again():
    formula = Formula([Block(True, [1, 2, 3]), Block(False, [4])], [])
    strategy = extract_strategy(formula, read(b"aag 5 3 0 1 2\n2\n4\n6\n8\n8 10 7\n10 2 4\n"))
    assert [gate.operands for gate in strategy.gates.values()] == [(-3, 1, 2)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"aag 2 1 0 1 1\n4\n2\n2 5 1\n", "variable 1 reads the universal variable 2.* later"),
        (b"aag 2 0 0 2 2\n2\n4\n2 1 1\n4 1 1\n", "existential 1 and for the universal 2"),
        (b"aag 4 0 0 1 3\n2\n2 6 1\n6 8 1\n8 6 1\n", "cycle: extension 3 → extension 4"),
        (b"aag 3 1 0 1 1\n6\n2\n2 7 1\n", "reads 3, not in the formula"),
        (b"aag 0 0 0 1 0\n1\no0 7\n", "none of the circuit's outputs"),
        (b"aag 0 0 0 2 0\n1\n0\no0 1\no1 1\n", "two functions for variable 1"),
        (b"aag 0 0 0 1 0\n1\no0 1\n", "clause 2 .* is false"),
    ],
    ids=range(7),
)
def test_rejections(content, message):
    with pytest.raises(CertificateError, match=message):
        prove_valid(LOST, read(content))


def test_wrong_herbrand_functions():
    with pytest.raises(CertificateError, match="every clause is true"):
        prove_invalid(LOST, read(b"aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"aag 1 1\n", "line 1: expected `aag VARIABLES"),
        (b"aag 1 0 1 0 0\n2 2\n", "line 1: the circuit has latches"),
        (b"aag 9 2000000000 0 0 0\n2\n", "declares more inputs: is it cut"),
        (b"aag 1 1 0 0 0\n3\n", "line 2: the input's literal 3 is no variable"),
        (b"aag 1 1 0 0 1\n2\n2 1 1\n", "line 3: the gate's literal 2 is defined already"),
        (b"aag 1 0 0 1 0\n4\n", "line 2: literal 4 is outside the header's range"),
        (b"aag 1 0 0 1 0\n3\n", "line 2: literal 2 is neither an input nor a gate"),
        (b"aag 1 0 0 0 1\n2 1\n", "line 2: expected the three literals"),
        (b"aag 0 0 0 1 0\n1\no1 1\n", "line 3: expected the name of an input or an output"),
        (b"aig 5 1 0 0 1\n", "line 1: the largest variable must be"),
        (b"aig 2000000001 1 0 0 2000000000\n\x02\x01", "byte 34: gate 6: a number is missing"),
        (b"aig 2 1 0 0 1\n\x05\x00", "gate 4: its operands are not earlier literals"),
    ],
    ids=range(12),
)
def test_errors_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=rf"c\.aag.*{message}"):
        read(content)


def test_nothing_is_allocated_from_the_header():
    assert read(b"aig 2000000000 2000000000 0 0 0\n").inputs == ()


def test_a_symbol_that_is_not_understood_is_no_reason_to_call_the_circuit_wrong():
    with pytest.raises(InputError, match=r"c\.aag: the symbol 'port_2' is no variable"):
        qbf.check([[1, 2]], read(b"aag 0 0 0 1 0\n1\no0 port_2\n"))


def test_a_symbol_for_a_gate_of_a_qcir_file_is_passed_over():
    game = StringIO("#QCIR-G14\nforall(1)\nexists(2)\noutput(goal)\ngoal = xor(1, 2)\n")
    circuit = read(b"aag 1 1 0 2 0\n2\n3\n1\ni0 1\no0 2\no1 goal\n")
    assert repr(qbf.check(game, circuit)).startswith("⊢ ∀")


def test_the_record_gives_its_strategy():
    assert read(b"aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\n").strategy(LOST).witnesses == {2: 1}


def test_symbols_that_hold_only_in_the_less_likely_numbering_give_a_warning():
    """The clauses number a, x3 and x2 from 1, so 2 and 3 change places."""
    game = "#QCIR-G14\nexists(a)\nforall(3)\nexists(2)\noutput(g)\nd = xor(2, 3)\ng = and(a, d)\n"
    with pytest.warns(InputWarning, match="less likely .* quantified later"):
        theorem = qbf.check(StringIO(game), read(b"aag 1 1 0 1 0\n2\n3\ni0 2\no0 3\n"))
    assert repr(theorem).startswith("⊢ ∃")
