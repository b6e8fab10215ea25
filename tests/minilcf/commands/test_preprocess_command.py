"""`minilcf preprocess`, and the way back through `minilcf check`."""

import shutil
import subprocess

import pytest
from click.testing import CliRunner

from minilcf.cli import command
from qbf import read_qdimacs
from qbf.formats.qdimacs_writer import print_qdimacs
from tests.qbf.preprocessing.reference import copying

OUTPUTS = "-o", "simple", "--trace", "trace"
TRUE = "p cnf 3 3\na 1 0\ne 2 3 0\n1 2 0\n-1 -2 -3 0\n3 0\n"
FALSE = "p cnf 4 4\ne 1 0\na 2 0\ne 3 4 0\n1 2 3 0\n-1 -2 3 0\n-3 -4 0\n4 0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "true").write_text(TRUE)
    (tmp_path / "false").write_text(FALSE)
    return tmp_path


def run(*words):
    """The exit code, the `s` lines and the errors."""
    result = CliRunner().invoke(command, words, catch_exceptions=False)
    verdicts = [line for line in result.stdout.splitlines() if not line.startswith("c ")]
    return result.exit_code, verdicts, result.stderr


def test_there_and_back(folder):
    assert run("preprocess", "true", *OUTPUTS, "--only", "units") == (0, [], "")
    assert read_qdimacs("simple").clauses == ((1, 2), (-1, -2))
    (folder / "model").write_text("QBCertificate\nCONCLUDE VALID 2 -1\n")
    assert run("check", "true", "model", "--preprocessing", "trace") == (0, ["s VERIFIED TRUE"], "")
    code, verdicts, error = run("check", "false", "model", "--preprocessing", "trace")
    assert (code, verdicts) == (1, ["s NOT VERIFIED"])
    assert "made for another formula" in error


@pytest.mark.parametrize("name", ["true", "false"])
def test_decided_by_preprocessing_alone(name):
    verified = (0, [f"s VERIFIED {name.upper()}"], "")
    assert run("preprocess", name, *OUTPUTS, "--certificate", "found") == verified
    assert run("check", name, "found") == verified
    assert run("check", name, "--preprocessing", "trace") == verified


@pytest.mark.skipif(not shutil.which("depqbf"), reason="there is no depqbf")
@pytest.mark.parametrize("name", ["true", "false"])
@pytest.mark.parametrize("switches", [(), ("--only", "units")])
def test_with_depqbf(name, switches, folder):
    """A script need not treat a formula that preprocessing decides in another way."""
    run("preprocess", name, *OUTPUTS, *switches)
    flags = "--trace=qrp", "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"
    (folder / "proof").write_bytes(
        subprocess.run(["depqbf", *flags, "simple"], capture_output=True).stdout
    )
    verified = (0, [f"s VERIFIED {name.upper()}"], "")
    assert run("check", name, "proof", "--preprocessing", "trace") == verified


def test_techniques_can_be_switched_off(folder):
    with open(folder / "copying", "wb") as stream:
        print_qdimacs(stream, copying(3))
    off = "--without", "blocked", "--without", "elimination"
    assert run("preprocess", "copying", *OUTPUTS, *off)[1] == ["s VERIFIED TRUE"]
    assert run("preprocess", "copying", *OUTPUTS, *off, "--without", "equivalences")[1] == []
    assert len(read_qdimacs("simple").clauses) == 6


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("true", "-o", "true", "--trace", "trace"), "is an input or another output"),
        (("true", "-o", "simple", "--trace", "./simple"), "is an input or another output"),
        (("true", "-o", "-", "--trace", "trace"), "standard output"),
        (("true", "-o", "simple", "--trace", "absent/trace"), "absent/trace: cannot be written"),
        (("true", "-o", "absent/simple", "--trace", "trace"), "absent/simple: cannot be written"),
        (("absent", *OUTPUTS), "cannot be read"),
        (("true", *OUTPUTS, "--only", "expansion"), "is not one of"),
    ],
)
def test_a_refusal_writes_nothing(words, message, folder):
    code, verdicts, error = run("preprocess", *words)
    assert (code, verdicts) == (2, [])
    assert message in error
    assert {file.name: file.read_text("utf-8") for file in folder.iterdir()} == {
        "true": TRUE,
        "false": FALSE,
    }
