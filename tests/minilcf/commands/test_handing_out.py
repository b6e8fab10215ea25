"""`minilcf examples`, `minilcf lite`, and what `?` shows."""

import inspect

import pytest
from click.testing import CliRunner

import minilcf
from minilcf.cli import command


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(command, words)


def test_the_course_is_written_and_work_is_kept(run, tmp_path):
    assert run("examples", "a/b").exit_code == 0
    assert run("check", "a/b/pigeons.cnf", "a/b/pigeons.lrat").stdout == "s VERIFIED FALSE\n"
    first, *others = sorted(tmp_path.glob("a/b/*.ipynb"))
    first.write_text("mine")
    others[0].unlink()
    assert f"kept your {first.relative_to(tmp_path)}" in run("examples", "a/b").stdout
    assert (first.read_text("utf-8"), len(list(tmp_path.glob("a/b/*.ipynb")))) == (
        "mine",
        1 + len(others),
    )
    assert run("examples", str(first)).exit_code == 2


def test_a_site_overwrites_nothing(run, tmp_path, monkeypatch):
    monkeypatch.setattr("minilcf.browser.find_spec", lambda name: None)
    assert "the extra `lite`" in run("lite", "site").stderr
    monkeypatch.setattr("minilcf.browser.find_spec", lambda name: True)
    (tmp_path / "notes").write_text("")
    assert "is in the way" in run("lite", ".").stderr
    assert "no copy of Pyodide" in run("lite", "site", "--pyodide", ".").stderr


@pytest.mark.parametrize(
    ("name", "signature"),
    [
        ("EXISTS_TAC", "(witness: Term | str) -> Tactic"),
        ("CONJ_TAC", "(goal: Goal) -> Outcome"),
        ("SPEC", "(t: Term, theorem: Theorem) -> Theorem"),
        ("THENC", "(*conversions: Conversion) -> ReadingConversion"),
        ("prove_valid", "(qbf: FormulaLike, cert: CertificateLike) -> Theorem"),
    ],
)
def test_signatures_are_readable(name, signature):
    assert str(inspect.signature(getattr(minilcf, name))) == signature
