"""Circuits from AIGER files, and the theorems that they are equivalent or differ."""

import itertools
import random
from io import BytesIO

import pytest

from derived import CertificateError, InputError, LimitError, parse
from derived.trusted.errors import InternalError
from kernel import FALSE, REFL, TRUE, Var, conjunction, equals, neg
from sat_replay import CounterexampleError, miter, prove_equivalent, read_circuit, write_dimacs
from tests.kernel.semantics import value

a, b = Var("a"), Var("b")
GATE = b"aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n"
A_NOT_B = GATE + b"i0 a\ni1 b\no0 y\n"
B_NOT_A = GATE + b"i0 b\ni1 a\no0 y\n"
REORDERED = b"aig 3 2 0 1 1\n6\n\x02\x01i1 a\ni0 b\no0 y\n"


def compared(first, second, *certificate, **options):
    return prove_equivalent(BytesIO(first), BytesIO(second), *certificate, **options)


def test_outputs_may_be_constants_or_inputs_and_gates_come_in_any_order():
    circuit = read_circuit(
        BytesIO(b"aag 4 2 0 4 2\n4\n2\n0\n1\n5\n9\n8 6 6\n6 2 4\ni0 a\ni1 b\no2 a\n")
    )
    assert dict(circuit.inputs) == {"a": a, "b": b}
    assert dict(circuit.outputs) == {"o0": FALSE, "o1": TRUE, "a": ~a, "o3": ~((b & a) & (b & a))}
    assert repr(circuit) == "<Circuit: 2 inputs, 4 outputs, 2 gates>"


@pytest.mark.parametrize("header", [b"aag 2 2 0 0 0\n2\n4\n", b"aig 2 2 0 0 0\n"])
def test_a_name_is_the_rest_of_its_line_exactly(header):
    names = ["p[9] − c", "p[9] - c"]
    symbols = "".join(f"i{k} {name}\r\n" for k, name in enumerate(names)).encode()
    assert list(read_circuit(BytesIO(header + symbols)).inputs) == names


def test_unused_inputs_of_a_binary_file_count_but_cannot_fill_the_memory():
    assert list(read_circuit(BytesIO(b"aig 3 3 0 1 0\n4\n")).inputs) == ["i0", "i1", "i2"]
    with pytest.raises(LimitError, match="2,000,000,000 unused inputs"):
        read_circuit(BytesIO(b"aig 2000000000 2000000000 0 0 0\n"))


def test_a_deep_circuit_with_shared_gates():
    gates = b"".join(b"%d %d %d\n" % (n, n - 1, n - 1) for n in range(10_002, 2, -2))
    circuit = read_circuit(BytesIO(b"aag 5001 1 0 1 5000\n2\n10002\n" + gates))
    term = Var("i0")
    for _ in range(5000):
        term = ~term & ~term
    assert circuit.outputs["o0"] is term


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"aag 1 0 1 1 0\n2 3\n2\n", "latches.*comb"),
        (b"aag 1 1 0 0 0 1\n2\n2\n", "has bad states .AIGER 1.9"),
        (b"aig 1 1 0 0 0 0 1 1 1\n", "constraints and justice properties and fairness"),
        (b"# by hand\n.model top\n.inputs a\n", "BLIF is not read.*write_aiger -s"),
        (b"/* x */\nmodule top(a);\nendmodule\n", "Verilog is not read.*write_aiger -symbols"),
        (b"p cnf 1 1\n1 0\n", "line 1: expected `aag"),
        (b"", "line 1: expected `aag"),
        (b"aag 2 0 0 1 2\n1\n2 4 1\n4 3 1\n", "gate 2 depends on itself"),
        (GATE + b"i0 a\ni1 a\n", "has the input 'a' twice"),
        (GATE + b"i0 i1\n", "has the input 'i1' twice"),
        (GATE + b"i0 a\ni0 b\n", "line 7: i0 has two names"),
        (GATE + b"i2 a\n", "line 6: expected the name"),
        (GATE + b"i0 \xff\n", "line 6: the name is not in UTF-8"),
        (GATE + b"8 2 4\n", "line 6: expected the name"),
    ],
    ids=range(14),
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read_circuit(BytesIO(content))


def test_ports_are_matched_by_name():
    assert compared(A_NOT_B, REORDERED).conclusion is parse("a ∧ ¬b ⇔ a ∧ ¬b")
    with pytest.raises(CounterexampleError, match=r"the output y differs where a=. b=.") as caught:
        compared(A_NOT_B, B_NOT_A)
    values = caught.value.counterexample
    assert values[a] != values[b]
    literals = conjunction([x if values[x] else ~x for x in (a, b)])
    assert caught.value.theorem.conclusion is literals >> ((a & ~b) ^ (b & ~a))


@pytest.mark.parametrize("other", [B_NOT_A, GATE, GATE + b"i0 c\ni1 c\n"])
def test_by_position_the_names_are_the_first_circuits(other):
    assert compared(A_NOT_B, other, by_position=True).conclusion is equals(a & ~b, a & ~b)
    assert compared(other, A_NOT_B, by_position=True).hypotheses == frozenset()


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (A_NOT_B, GATE, "has no name for input 0.*--by-position"),
        (GATE + b"i0 a\ni1 b\n", GATE + b"i0 a\ni1 b\n", "has no name for output 0"),
        (A_NOT_B, A_NOT_B.replace(b"o0 y", b"o0 z"), "the output 'y', and only .* output 'z'"),
        (A_NOT_B, b"aag 1 1 0 1 0\n2\n2\ni0 a\no0 y\n", "only .* has the input 'b'"),
        (A_NOT_B, A_NOT_B.replace(b"i1 b", b"i1 a"), "the input 'a' twice"),
        (A_NOT_B, b"aag 2 2 0 2 0\n2\n4\n0\n1\ni0 a\ni1 b\no0 y\no1 y\n", "the output 'y' twice"),
        (GATE, b"aag 1 1 0 1 0\n2\n2\n", "inputs differ in number"),
        (b"aag 0 0 0 0 0\n", b"aag 0 0 0 0 0\n", "nothing to compare"),
    ],
    ids=range(8),
)
def test_ports_that_do_not_match_are_refused(first, second, message):
    with pytest.raises(InputError, match=message):
        compared(first, second)


def random_circuit(rng):
    """Return two outputs of three inputs, with the ports in any order."""
    gates = [f"{n} {rng.randrange(n)} {rng.randrange(n)}" for n in (8, 10, 12)]
    inputs = [f"i{k} {name}" for k, name in enumerate(rng.sample("abc", 3))]
    outputs = [f"o{k} {name}" for k, name in enumerate(rng.sample("yz", 2))]
    rows = [
        "aag 6 3 0 2 3",
        "2",
        "4",
        "6",
        "12",
        rng.choice(["0", "10"]),
        *gates,
        *inputs,
        *outputs,
    ]
    return read_circuit(BytesIO("\n".join(rows).encode()))


def test_verdicts_agree_with_truth_tables():
    rng, verdicts = random.Random(0), set()
    rows = [
        dict(zip(map(Var, "abc"), row, strict=True))
        for row in itertools.product([False, True], repeat=3)
    ]

    def differing(first, second, row):
        return [
            y for y in "yz" if value(first.outputs[y], row, 2) != value(second.outputs[y], row, 2)
        ]

    for _ in range(40):
        first, second = random_circuit(rng), random_circuit(rng)
        verdicts.add(same := not any(differing(first, second, row) for row in rows))
        if same:
            assert neg(prove_equivalent(first, second).conclusion) is miter(first, second)
        else:
            with pytest.raises(CounterexampleError) as caught:
                prove_equivalent(first, second)
            assert str(caught.value).split()[2] in differing(
                first, second, caught.value.counterexample
            )
    assert verdicts == {False, True}


def test_a_solvers_answer_for_the_miter_is_a_certificate(tmp_path):
    write_dimacs(miter(BytesIO(A_NOT_B), BytesIO(B_NOT_A)), tmp_path / "miter.cnf")
    assert (tmp_path / "miter.cnf").read_text().startswith("c 1 a\nc 2 b\np cnf 5 ")
    with pytest.raises(CounterexampleError, match="a=1 b=0"):
        compared(A_NOT_B, B_NOT_A, [1, -2, 3, -4])
    with pytest.raises(CertificateError):
        compared(A_NOT_B, B_NOT_A, BytesIO(b"0\n"))


@pytest.mark.parametrize("prover", ["prove_outputs_equal", "prove_evaluation"])
def test_neither_verdict_rests_on_the_provers_word(prover, monkeypatch):
    monkeypatch.setattr(f"sat_replay.trusted.equivalence.{prover}", lambda *_: REFL(a))
    with pytest.raises(InternalError, match="not what was asked"):
        compared(A_NOT_B, B_NOT_A)
