"""Strategies as circuits with the user's own ports, in AIGER and in Verilog."""

import random
from pathlib import Path

import pytest
from click.testing import CliRunner

from derived import CertificateError, InputError, parse
from minilcf.cli import command
from qbf import Block, Formula, Strategy, check, find_certificate, verdict, write_certificate
from sat_replay import prove_equivalent, read_circuit
from tests.oracle import is_true, random_formula
from tests.systems import needs_yosys, synthesise

GAME = """forall(module, 7)
exists(wire, n6)
output(g)
s = xor(module, 7)
d = xor(s, wire)
c = xor(n6, 7)
g = and(d, c)
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("game.qcir").write_text(GAME)


def run(line):
    return CliRunner().invoke(command, line.split())


def found(formula):
    return find_certificate(formula, solver="builtin", preprocess=False)


@pytest.mark.parametrize("name", ["out.aag", "out.aig"])
@pytest.mark.parametrize(
    ("text", "true", "inputs", "outputs"),
    [
        ("∀a b. ∃y. y ⇔ a ∧ (b ∨ ¬a)", True, "a b", "y"),
        ("∃y. ∀a. y ⇔ a", False, "y", "a"),
        ("∀a. a ⇒ ∃y. y ⇔ ¬a", True, "a", "y"),
        ("∀a. ¬∀y. y ⇔ a", True, "a", "y"),
        ('∀"2". ∃"1". "1" ⇔ ¬"2"', True, "2", "1"),
        ("∀x5. ∃x2. (x5 ∨ x2) ∧ (¬x5 ∨ ¬x2)", True, "x5", "x2"),
        ("∀a b. a ∧ b ⇔ b ∧ a", True, "a b", ""),
        ("∃a b. a ∧ b ⇔ ¬(b ∧ a)", False, "a b", ""),
        ("∃result. result ⇔ ⊥", True, "", "result"),
        ("(⊤ ⇔ ⊥) ⇔ ⊥", True, "", ""),
        ("(⊤ ⇔ ⊥) ⇔ ⊤", False, "", ""),
    ],
    ids=range(11),
)
def test_the_ports_are_the_users_variables_and_check_takes_the_file(
    text, true, inputs, outputs, name
):
    formula = parse(text)
    write_certificate(name, formula, found(formula), ports=True)
    circuit = read_circuit(name)
    assert (list(circuit.inputs), list(circuit.outputs)) == (inputs.split(), outputs.split())
    assert verdict(formula, check(formula, name)) is true


@pytest.mark.parametrize("seed", range(10))
def test_random_formulas(seed):
    formula = random_formula(random.Random(seed))
    write_certificate("out.aig", formula, found(formula), ports=True)
    assert verdict(formula, check(formula, "out.aig")) is is_true(formula)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("∀a. a ⇔ ∃y. y ∧ a", "out.aag", "y cannot be one port"),
        ("(∃y. y) ∧ ∃y. ¬y", "out.v", "y cannot be one port"),
        ("∃f. ∀a. f a ⇔ a", "out.aag", "a function cannot be a port"),
        ("∃y. y", "out.qbc", "only a circuit has ports"),
        ('∃"a b". "a b"', "out.v", "'a b' cannot be a name in Verilog"),
        ('∃" a". " a"', "out.aag", "' a' cannot be a port's name"),
    ],
    ids=range(6),
)
def test_refusals_leave_no_file(text, name, message):
    with pytest.raises(InputError, match=message):
        write_certificate(name, parse(text), found(parse(text)), ports=True)
    assert not list(Path().glob("out*"))


def test_a_wrong_strategy_is_not_written():
    formula = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
    with pytest.raises(CertificateError, match="the model is wrong"):
        write_certificate("out.v", formula, Strategy(True, {}, {2: 1}))
    assert not Path("out.v").exists()


def test_the_commands():
    for line in [
        "prove game.qcir --certificate numbered.aag",
        "prove game.qcir --ports --certificate proved.aag",
        "extract game.qcir numbered.aag --ports -o extracted.aig",
        "check game.qcir extracted.aig",
        "equiv proved.aag extracted.aig",
    ]:
        assert run(line).stdout == "s VERIFIED TRUE\n"
    assert list(read_circuit("proved.aag").inputs) == ["module", "x7"]
    assert len(read_circuit("numbered.aag").outputs) > 2
    assert "--ports needs --certificate" in run("prove game.qcir --ports").stderr


@needs_yosys
def test_yosys_reads_the_verilog_back_as_the_same_circuit():
    assert run("prove game.qcir --certificate 1st-try.v").exit_code == 0
    assert run("prove game.qcir --ports --certificate out.aag").exit_code == 0
    synthesise("1st-try.v", "back.aig")
    prove_equivalent("out.aag", "back.aig")
    assert run("check game.qcir back.aig").stdout == "s VERIFIED TRUE\n"
    assert "Verilog is not read" in run("check game.qcir 1st-try.v").stderr


@needs_yosys
def test_any_name_stays_a_name_in_verilog():
    names = dict(enumerate(["a[0]", "p'", "endmodule", "n6", "n8", "x);(*", "y,z"], 1))
    prefix = [Block(True, [1, 2]), Block(False, [3, 4, 5, 6, 7])]
    formula = Formula(prefix, [[-3, 1], [-3, 2], [3, -1, -2], [4], [-5], [6, 1], [-6, -1]], names)
    strategy = found(formula)
    write_certificate("out.v", formula, strategy)
    write_certificate("out.aag", formula, strategy, ports=True)
    synthesise("out.v", "back.aig")
    assert set(read_circuit("back.aig").outputs) == {names[v] for v in range(3, 8)}
    prove_equivalent("out.aag", "back.aig")
