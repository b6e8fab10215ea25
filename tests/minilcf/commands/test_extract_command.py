"""`minilcf extract`"""

import pytest
from click.testing import CliRunner

from minilcf.cli import command

FILES = {
    "true.qdimacs": "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n",
    "true.qrp": "p qrp 2 2\n3 1 2 0 0\n4 2 0 0\n5 -1 -2 0 0\n6 0 3 5 0\nr SAT\n",
    "false.qdimacs": "p cnf 2 2\ne 2 0\na 1 0\n1 -2 0\n-1 2 0\n",
    "false.qrp": "p qrp 2 2\n3 0 1 2 0\nr UNSAT\n",
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def run(line):
    return CliRunner().invoke(command, line.split())


@pytest.mark.parametrize("verdict", ["true", "false"])
@pytest.mark.parametrize("out", ["o.aag", "o.aig", "o.qbc", "o.qrp.xz", "o --format bqrp"])
def test_check_accepts_what_is_written(verdict, out):
    extracted = run(f"extract {verdict}.qdimacs {verdict}.qrp -o {out}")
    checked = run(f"check {verdict}.qdimacs {out.split()[0]}")
    for result in extracted, checked:
        assert (result.exit_code, result.stdout) == (0, f"s VERIFIED {verdict.upper()}\n")


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("true.qdimacs false.qrp -o o.aag", 1, "step 3 has a tautological resolvent"),
        ("true.qdimacs true.qrp -o o.txt", 2, "give --format"),
        ("true.qrp true.qdimacs -o o.aag", 2, "swapped"),
        ("true.qdimacs true.qrp -o true.qrp", 2, "is an input"),
        ("true.qdimacs true.qrp -o missing/o.aag", 2, "cannot be written"),
    ],
)
def test_a_failure_writes_nothing(arguments, code, message, tmp_path):
    result = run(f"extract {arguments}")
    assert result.exit_code == code
    assert message in result.stderr
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == FILES
