import base64
import gzip
import json
import re

import pytest
from click.testing import CliRunner

from minilcf.cli import command
from tests.minilcf.proofs import EXAMPLES

FORMULA, MODEL = str(EXAMPLES / "xor.qdimacs"), str(EXAMPLES / "xor.qbc")


@pytest.fixture
def explain(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(command, ["explain", *words, "-o", "proof.html"])


def data(path):
    packed = re.search(r'data-proof="([^"]*)"', path.read_text(encoding="utf-8"))[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def tabs(path):
    return {name for name, _ in data(path)["tabs"] + data(path)["graphs"]}


def test_a_page_and_a_script(explain, tmp_path):
    result = explain(FORMULA, MODEL, "--hol-light", "proof.ml")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "s VERIFIED TRUE")
    expected = {"Dependencies", "Circuit", "Time", "Input"}
    assert tabs(tmp_path / "proof.html") == expected
    assert "let MINILCF_THEOREM =" in (tmp_path / "proof.ml").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n", "FALSE"),
        ("p cnf 2 3\n2 1 0\n-1 0\n-2 0\n", "FALSE"),
        ("p cnf 2 1\n2 -1 0\n", "TRUE"),
        ("p cnf 0 0\n", "TRUE"),
        ("p cnf 1 1\n0\n", "FALSE"),
        ("#QCIR-G14\nforall(a)\nexists(b)\noutput(g)\ng = xor(a, b)\n", "TRUE"),
    ],
)
def test_with_no_certificate(explain, tmp_path, text, verdict):
    (tmp_path / "a&b.txt").write_text(text)
    result = explain("a&b.txt")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, f"s VERIFIED {verdict}")
    assert "Input" in tabs(tmp_path / "proof.html")
    assert "<h1>a&amp;b.txt</h1>" in (tmp_path / "proof.html").read_text("utf-8")


def test_no_page_for_a_file_that_cannot_be_read(explain, tmp_path):
    assert explain(FORMULA, "missing.qbc").exit_code == 2
    assert explain(FORMULA, MODEL, "--limit", "recording=50").exit_code == 3
    assert not list(tmp_path.iterdir())


FALSE_CNF = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"
FALSE_QBF = "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n"


@pytest.mark.parametrize(
    ("formula", "certificate", "shown"),
    [
        (FALSE_QBF, "QBCertificate\nCONCLUDE VALID\n", ["clause #2¬x1 ∨ ¬x2", "universals arex2"]),
        (FALSE_QBF, "aag 1 0 0 1 0\n1\no0 2\n", ["Every clause is true where"]),
        (FALSE_QBF, "p qrp 2 2\n3 0 1 0\nr UNSAT\n", ["clause #1x1 ∨ x2", "∃x1. ∀x2."]),
        (FALSE_CNF, "5 2 0 1 4 0\n6 0 5 3 4 0\n", ["clause #1x1 ∨ x2gives x1", "step 5x2"]),
        (FALSE_CNF, "v 1 2 0\n", ["clause #4"]),
        ("p cnf 2 2\n1 2 0\n-1 2 0\n", "-2 0\n0\n", ["The failing step", "¬x2"]),
        (FALSE_CNF, "5 2 0 1 2 0\n", ["cut"]),
    ],
)
def test_a_rejection_gets_a_page(explain, tmp_path, formula, certificate, shown):
    (tmp_path / "f").write_text(formula)
    (tmp_path / "c").write_text(certificate)
    result = explain("f", "c")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (1, "s NOT VERIFIED")
    text = re.sub("<[^>]*>", "", data(tmp_path / "proof.html")["rejection"])
    assert all(part in text for part in shown), text


def test_from_a_saved_proof(explain, tmp_path):
    CliRunner().invoke(command, ["check", FORMULA, MODEL, "--save-proof", "a.lcf"])
    assert explain(FORMULA, "a.lcf", "--hol-light", "proof.ml").exit_code == 0
    assert "eliminate hypotheses" in dict(data(tmp_path / "proof.html")["steps"]["rules"])
    assert "let MINILCF_THEOREM =" in (tmp_path / "proof.ml").read_text("utf-8")


def test_help_is_for_the_reader(explain, tmp_path):
    explain(FORMULA, MODEL)
    for name, text in data(tmp_path / "proof.html")["steps"]["rules"]:
        assert not re.search(r"None|trail|`|\[index\]", text), name


@pytest.mark.parametrize(("proof", "code"), [("5 2 0 1 2 0\n6 0 5 3 4 0\n", 0), ("5 0 1 0\n", 1)])
def test_warnings_are_on_the_page_and_on_the_terminal(explain, tmp_path, proof, code):
    (tmp_path / "f").write_text(FALSE_CNF.replace("cnf 2", "cnf 1"))
    (tmp_path / "c").write_text(proof)
    result = explain("f", "c")
    (warning,) = data(tmp_path / "proof.html")["warnings"]
    assert result.exit_code == code
    assert result.stderr.count(warning.removeprefix("Warning: ")) == 1


def test_a_wrong_step_is_named_on_the_page_though_a_theorem_results(explain, tmp_path):
    (tmp_path / "f").write_text("p cnf 3 4\n1 3 2 0\n-1 2 0\n-3 0\n-2 3 0\n")
    (tmp_path / "c").write_text("5 -2 0 3 4 0\n6 2 0 1 2 0\n7 0 3 6 5 0\n")  # 6 lacks the literal 3
    result = explain("f", "c")
    (warning,) = data(tmp_path / "proof.html")["warnings"]
    assert (result.exit_code, result.stderr.count("step 6")) == (0, 1)
    assert "line 2: step 6" in warning
