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


def tabs(path):
    packed = re.search(r'data-proof="([^"]*)"', path.read_text())[1]
    return {name for name, _ in json.loads(gzip.decompress(base64.b64decode(packed)))["tabs"]}


def test_a_page_and_a_script(explain, tmp_path):
    result = explain(FORMULA, MODEL, "--hol-light", "proof.ml")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "s VERIFIED TRUE")
    expected = {"Tree", "Resolution", "Dependencies", "Circuit", "Time", "Input"}
    assert tabs(tmp_path / "proof.html") == expected
    assert "let MINILCF_THEOREM =" in (tmp_path / "proof.ml").read_text()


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
    (tmp_path / "a<b>.txt").write_text(text)
    result = explain("a<b>.txt")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, f"s VERIFIED {verdict}")
    assert "Tree" in tabs(tmp_path / "proof.html")
    assert "<h1>a&lt;b&gt;.txt</h1>" in (tmp_path / "proof.html").read_text()


def test_no_page_without_a_theorem(explain, tmp_path):
    (tmp_path / "wrong.qbc").write_text("QBCertificate\nE 4 A 0\nCONCLUDE VALID 2 4 3 4\n")
    assert explain(FORMULA, "wrong.qbc").exit_code == 1
    assert explain(FORMULA, "missing.qbc").exit_code == 2
    assert explain(FORMULA, MODEL, "--limit", "recording=50").exit_code == 3
    assert [path.name for path in tmp_path.iterdir()] == ["wrong.qbc"]
