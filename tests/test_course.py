"""Every notebook runs from top to bottom, as it is handed out and with its solutions put in."""

import ast
import json
import shutil
import sys
from importlib import import_module
from itertools import product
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
    yield import_module("course")
    del sys.modules["course"]  # which remembers what was ticked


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


class Student:
    """Runs the cells of one notebook, in any order and with any answers."""

    def __init__(self, number, capsys):
        (path,) = EXAMPLES.glob(f"{number}-*.ipynb")
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        self.sources = ["".join(cell["source"]) for cell in cells]
        self.code = [k for k, cell in enumerate(cells) if cell["cell_type"] == "code"]
        self.exercises = [k for k in self.code if cells[k]["metadata"].get("tags") == ["exercise"]]
        self.variables, self.capsys = {"__name__": "__main__"}, capsys

    def run(self, source):
        self.capsys.readouterr()
        exec(source, self.variables)
        return self.capsys.readouterr().out

    def solution(self, place):
        return self.sources[place + 2].split("```python\n")[1].split("\n```")[0]

    def answer(self, place, source):
        self.run(source)
        return self.run(self.sources[place + 1]).splitlines()[0]

    def assigned(self, place):
        """The names that the skeleton of an exercise sets."""
        body = ast.parse(self.sources[place]).body
        return [getattr(line, "name", None) or line.targets[0].id for line in body]


@pytest.fixture
def student(course, capsys, monkeypatch, tmp_path):
    shutil.copy(EXAMPLES / "xor.qdimacs", tmp_path)
    monkeypatch.chdir(tmp_path)
    with keep_proofs():
        yield lambda number: Student(number, capsys)


NONSENSE = ["42", "None", "'text'", "[42]", "parse('p')", "ASSUME(parse('p'))", "lambda *_: None"]
PAIR = "def NOT_NOT_TAC(goal): return "
MP_RULE = "def MP(i, t): return Sequent(i.hypotheses | t.hypotheses, "
COUNT = "N.define('count y [] = 0', 'count y (x :: xs) = "
DEPTH = "N.define('depth (plus a b) = {0}', 'depth (minus a b) = {0}', 'depth _ = 1')"
# By notebook and exercise: an answer, run after the right one, and a part of what it is told.
NEAR_MISSES = {
    (1, 1): [("answer1 = forall(p, implies(p, neg(p)))", "✗ That is")],
    (1, 2): [("answer2 = ASSUME('p ⇒ r')", "✗")],
    (1, 3): [("answer3 = ASSUME('∀x. ∃y. x ⇔ y')", "✗")],
    (1, 4): [("answer4 = ASSUME(FALSE)", "✗")],
    (2, 1): [
        ("def DISJ_SYM(theorem): return theorem", "✗"),
        ("def DISJ_SYM(theorem): return TAUT('a ∧ b ∨ ¬c ⇒ ¬c ∨ a ∧ b')", "✗"),
    ],
    (2, 2): [
        (PAIR + "[goal], lambda theorem: theorem", "it leaves"),
        (PAIR + "[goal], lambda theorem: ...", "…"),
        (PAIR + "[...], ...", "…"),
        (PAIR + "goal, CONJ", "a list of goals"),
    ],
    (2, 3): [("def MY_TAC(goal): return ...\nsteps3 = [MY_TAC]", "…")],
    (3, 2): [("answer2 = padded", "✗ Look"), ("answer2 = [parse('p')]", "✗ Look")],
    (4, 2): [("answer2 = 42", "Give one of"), ("answer2 = INST", "It is not INST")],
    (4, 3): [("answer3 = model", "always false"), ("answer3 = Strategy(True, {}, {})", "✗")],
    (5, 1): [("answer1 = [3, 6]", "✗")],
    (5, 2): [("answer2 = second", "✗"), ("answer2 = Strategy(False, {}, {2: 1, 4: 3})", "✗")],
    (6, 1): [("answer1 = techniques", "✗")],
    (6, 3): [("diagonal = 'λx. f x x'", "✗"), ("diagonal = 'λx. ⊤'", "✗")],
    (7, 1): [("statement = '∀x : person. ∃y. loves x y'", "something else")],
    (8, 2): [("steps2 = [ACCEPT_TAC(N.zero_add)]", "✗")],
    (8, 6): [("N.define('fact 0 = 1', 'fact (S n) = n * fact n')", "fact 1 comes to 0")],
    (9, 1): [
        (MP_RULE + "as_binary('⇒', i.conclusion)[1])", "should be refused"),
        (MP_RULE + "...)", "… MP is not written yet"),
    ],
    (9, 2): [("def GEN(x, t): return Sequent(t.hypotheses, forall(x, t.conclusion))", "refused")],
    (9, 3): [("def EXISTS(goal, t, th): return Sequent(th.hypotheses, goal)", "refused")],
    (9, 4): [("answer4 = ASSUME(FALSE)", "✗")],
    (10, 6): [(COUNT + "y + y')", "should be"), (COUNT + "if x = y then 1 else 0')", "should be")],
    (12, 5): [(DEPTH.format("1 + depth b"), "should be"), (DEPTH.format("2"), "should be")],
}


@pytest.mark.parametrize("number", range(1, 15))
def test_only_right_answers_are_ticked_and_all_are_handed_in(student, number):
    work = student(number)
    names = [name for place in work.exercises for name in work.assigned(place)]
    assert len(names) == len(set(names))
    examples = []
    for place in work.code:
        source = work.sources[place]
        if place in work.exercises:
            assert work.answer(place, source)[0] == "…"
            for name, value in product(set(work.assigned(place)) - {"fact"}, NONSENSE):
                told = work.answer(place, f"{source}\n{name} = {value}")
                assert told[0] != "✓", (name, value)
                assert "Error" not in told, (name, value)
            for wrong, wanted in NEAR_MISSES.get((number, work.exercises.index(place) + 1), ()):
                work.run(work.solution(place).split("\ncounts")[0])
                work.run(work.sources[place + 1])
                assert wanted in work.answer(place, wrong), wrong
            assert work.answer(place, work.solution(place))[0] == "✓"
        elif "matplotlib" not in source and not source.startswith("ELIMINATE"):
            work.run(source)
            work.run(source)
            examples.append(source)
    for source in reversed(examples[1:]):  # the first makes the theory anew
        work.run(source)
    for place in reversed(work.exercises):
        assert work.run(work.sources[place + 1])[0] == "✓"
    if "hand_in" in (last := work.sources[work.code[-1]]):
        lines = work.run(last.replace("# ", "")).splitlines()
        handed_in = dict(line.split(" has ") for line in lines)
        saved = [getattr(load_theory(f), n) for f, ns in handed_in.items() for n in ns.split(", ")]
        assert len(saved) == len(work.exercises)


def test_a_theory_that_was_made_anew_says_so_and_loses_no_tick(student):
    work = student(10)
    first = work.exercises[0]
    above = [work.sources[place] for place in work.code if place < first]
    work.run("\n".join(above))
    assert work.answer(first, work.solution(first))[0] == "✓"
    work.run(above[0])
    told = work.answer(first, work.solution(first))
    assert told.endswith("rev are not defined: run the cells above")
    hand_in = work.sources[work.code[-1]].replace("# ", "")
    assert "Not handed in: rev_app" in work.run(hand_in)
    work.run("\n".join(above))
    assert work.run(hand_in) == "lists.lcf has rev_app\n"


def test_the_game_allows_only_its_moves(student):
    work = student(5)
    work.run("\n".join(work.sources[k] for k in work.code if k < work.exercises[0]))
    for taken in 9, 0, -1:
        with pytest.raises(InputError, match="take 1 or 2"):
            work.run(f"play(formula, strategy, 10, lambda stones: {taken})")


def test_no_link_leaves_the_folder():
    assert not [path for path in EXAMPLES.glob("*.ipynb") if b"](../" in path.read_bytes()]


def test_a_failed_tactic_is_one_line():
    cell = nbformat.v4.new_code_cell('from minilcf import *\nProof("p").apply(CONJ_TAC)')
    nbclient.execute(nbformat.v4.new_notebook(cells=[cell]), allow_errors=True)
    (line,) = cell.outputs[0].traceback
    assert line.endswith("in line 2: CONJ_TAC: p is not of the form … ∧ …")
