"""Every notebook runs from top to bottom, as it is handed out and with its solutions put in."""

from importlib import import_module
from pathlib import Path

import pytest

from minilcf import *

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
pytestmark = pytest.mark.slow


def solve(notebook):
    cells = {
        tag: [c for c in notebook.cells if tag in c.metadata.get("tags", ())]
        for tag in ("exercise", "solution")
    }
    for exercise, solution in zip(cells["exercise"], cells["solution"], strict=True):
        exercise.source = solution.source.split("```python\n")[1].split("\n```")[0]


@pytest.mark.parametrize("solved", [False, True], ids=["blank", "solved"])
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook(path, solved):
    notebook = nbformat.read(path, as_version=4)
    count = sum("exercise" in cell.metadata.get("tags", ()) for cell in notebook.cells)
    if solved:
        solve(notebook)
    nbclient.execute(notebook, cwd=EXAMPLES, timeout=600)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [output.text for output in outputs if "Traceback" in output.get("text", "")]
    marks = [output.text for output in outputs if output.get("text", " ")[0] in "✓✗…"]
    assert count >= 2
    assert [mark[0] for mark in marks] == ["✓" if solved else "…"] * count, marks


@pytest.fixture
def course(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    return import_module("course")


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("∃f. ¬∃x. f x ⇔ x", "✓"),
        ("∃g. ∀y. g y ⇔ ¬y", "✓"),
        ("∀f. ∃x. f x ⇔ x", "✓"),  # whose negation `decide` proves
        ("∃f. ∃x. ¬(f x ⇔ x)", "✗"),
        ("⊤", "✗"),
    ],
)
def test_a_statement_is_marked_by_its_meaning(course, capsys, text, sign):
    course.mark("6.2", decide(parse(text)))
    assert capsys.readouterr().out[0] == sign


def test_a_level_refuses_solvers(course, capsys):
    peirce = "((p ⇒ q) ⇒ p) ⇒ p"
    for tactic in SAT_TAC, QBF_TAC, FOL_TAC, RULE_TAC(TAUT), ACCEPT_TAC(TAUT(peirce)):
        course.level(peirce, [tactic])
        assert capsys.readouterr().out[0] == "✗"


def test_another_form_of_a_sequent_is_right(course, capsys):
    course.expect(TAUT("(p ⇒ q) ∧ (q ⇒ r) ⇒ p ⇒ r"), "p ⇒ q, q ⇒ r ⊢ p ⇒ r")
    course.expect(ASSUME("p ⇒ r"), "p ⇒ q, q ⇒ r ⊢ p ⇒ r")
    assert [line[0] for line in capsys.readouterr().out.splitlines()] == ["✓", "✗"]


def test_no_link_leaves_the_folder():
    assert not [path for path in EXAMPLES.glob("*.ipynb") if b"](../" in path.read_bytes()]


def test_a_failed_tactic_is_one_line():
    cell = nbformat.v4.new_code_cell('from minilcf import *\nProof("p").apply(CONJ_TAC)')
    nbclient.execute(nbformat.v4.new_notebook(cells=[cell]), allow_errors=True)
    (line,) = cell.outputs[0].traceback
    assert line.endswith("in line 2: CONJ_TAC: p is not of the form … ∧ …")
