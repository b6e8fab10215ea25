"""The name of a certificate's file must not promise another kind of file."""

import pytest
from click.testing import CliRunner

from minilcf import Block, Formula, InputError, Strategy, write_certificate
from minilcf.cli import command

COPY = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])
FUNCTIONS = Strategy(True, {}, {2: 1})
QBF, CNF = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n", "p cnf 1 2\n1 0\n-1 0\n"


@pytest.mark.parametrize("name", ["s.py", "s.BLIF", "s.vhd.gz", "s.qrat", "s.lrat", "s.qdimacs"])
def test_another_kind_of_file_is_refused_unless_the_format_is_given(name, tmp_path):
    with pytest.raises(InputError, match=r"cannot be written as .* \.aag"):
        write_certificate(tmp_path / name, COPY, FUNCTIONS)
    assert not any(tmp_path.iterdir())
    write_certificate(tmp_path / name, COPY, FUNCTIONS, "qbc")
    assert (tmp_path / name).exists()


@pytest.mark.parametrize("name", ["s", "s.cert", "s.proof", "s.txt", "s.trace", "blif"])
def test_any_other_name_gets_the_default(name, tmp_path):
    write_certificate(tmp_path / name, COPY, FUNCTIONS)
    assert (tmp_path / name).read_bytes().startswith(b"QBCertificate")


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (QBF, "prove f --certificate s.blif"),
        (QBF, "prove f --certificate s.lrat"),
        (CNF, "prove f --certificate s.drat"),
        (CNF, "prove f --certificate s.aag"),
        (QBF, "preprocess f -o g --trace t --certificate s.vhd"),
    ],
    ids=range(5),
)
def test_the_commands_refuse_before_they_solve(formula, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("minilcf.commands.prove.solve_formula", None)
    (tmp_path / "f").write_text(formula)
    result = CliRunner().invoke(command, words.split())
    assert (result.exit_code, "cannot be written as" in result.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["f"]
