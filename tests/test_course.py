"""Every notebook runs from top to bottom, as it is handed out and with its solutions put in."""

from pathlib import Path

import pytest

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
