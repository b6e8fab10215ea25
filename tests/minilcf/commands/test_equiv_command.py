"""`minilcf equiv`, also on what yosys and ABC write."""

import shutil
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

from minilcf.cli import command
from tests.systems import needs_yosys, synthesise

TRUE = (0, "s VERIFIED TRUE\n")
DESIGN = """
module alu(input [3:0] a, b, input minus, output [3:0] y, output zero, one, copy);
  assign y = %s;
  assign zero = y == 0, one = 1, copy = minus;
endmodule
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    symbols = "i0 a[0]\ni1 b=1 \x1b\no0 y\n"
    Path("and.aag").write_text(f"aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n{symbols}")
    Path("wire.aag").write_text(f"aag 2 2 0 1 0\n2\n4\n2\n{symbols}")
    Path("bare.aag").write_text("aag 3 2 0 1 1\n2\n4\n6\n6 4 2\n")


def run(line):
    done = CliRunner().invoke(command, line.split())
    return done.exit_code, done.stdout if done.exit_code != 2 else done.stdout + done.stderr


def test_a_difference_is_shown_by_name():
    shown = "s VERIFIED FALSE\nc the output y differs\nv a[0]=1 'b=1 \\x1b'=0\n"
    assert run("equiv and.aag wire.aag") == (0, shown)


def test_by_position():
    assert run("equiv and.aag bare.aag --by-position") == run("equiv bare.aag bare.aag") == TRUE


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("and.aag bare.aag", "bare.aag has no name for input 0"),
        ("and.aag", "Missing argument 'B'"),
        ("and.aag absent", "absent: cannot be read"),
        ("- -", "only one file can be standard input"),
        ("and.aag wire.aag --cnf wire.aag", "is an input"),
        ("and.aag wire.aag proof --cnf out", "give only one"),
    ],
)
def test_wrong_arguments(arguments, message):
    code, printed = run(f"equiv {arguments}")
    assert (code, message in printed, "s VERIFIED" in printed) == (2, True, False)


@pytest.mark.parametrize(("other", "verdict"), [("bare.aag", "TRUE"), ("wire.aag", "FALSE")])
def test_the_miter_goes_to_another_solver_and_its_answer_comes_back(other, verdict):
    code, printed = run(f"equiv and.aag {other} --by-position --cnf miter.cnf")
    assert (code, printed[:17]) == (0, "c wrote miter.cnf")
    run("prove miter.cnf --certificate answer")
    assert run(f"equiv and.aag {other} answer --by-position")[1].startswith(f"s VERIFIED {verdict}")
    opposite = "wire.aag" if verdict == "TRUE" else "bare.aag"
    assert run(f"equiv and.aag {opposite} answer --by-position") == (1, "s NOT VERIFIED\n")


def designed(name, expression):
    Path(f"{name}.v").write_text(DESIGN % expression)
    synthesise(f"{name}.v", f"{name}.aig")


@needs_yosys
def test_designs_from_yosys():
    designed("plain", "minus ? a - b : a + b")
    designed("shared", "a + (b ^ {4{minus}}) + minus")
    designed("faulty", "a + (b ^ {4{minus}})")
    assert run("equiv plain.aig shared.aig") == TRUE
    assert "minus=1" in run("equiv plain.aig faulty.aig")[1]
    assert "Verilog is not read" in run("equiv plain.v shared.aig")[1]


@needs_yosys
@pytest.mark.skipif(not shutil.which("yosys-abc"), reason="needs ABC")
@pytest.mark.parametrize(
    "script",
    [
        "dc2; write_aiger -s out.aig",
        "&get -n; &syn2; &w out.aig",
        "write_blif out.blif; read out.blif; strash; write_aiger -s out.aig",
    ],
)
def test_what_abc_makes_of_a_design(script):
    designed("plain", "minus ? a - b : a + b")
    subprocess.run(["yosys-abc", "-q", f"read plain.aig; {script}"], check=True)
    assert run("equiv plain.aig out.aig") == TRUE
