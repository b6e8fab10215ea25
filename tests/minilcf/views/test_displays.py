import subprocess
import sys
from html.parser import HTMLParser
from pkgutil import resolve_name

import pytest

from derived.tactics.proofs import Proof
from kernel import BOOL, Var, neg
from minilcf import Block, measuring, preprocess, skolem_functions
from minilcf.recording import record
from minilcf.views import as_text, notebook, proof_tree
from minilcf.views.explorer import page as explorer
from minilcf.views.tables.listings import listing
from qbf import Formula
from qbf.certificates.aiger import Aiger
from qbf.certificates.qrat import Qrat
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from sat_replay.proof.record import Deletion, Lemma, Model, Trace
from sat_replay.trusted.formula import Cnf
from tests.minilcf.proofs import MARKUP_NAMES, papers_example, printed

interactiveshell = pytest.importorskip("IPython.core.interactiveshell")


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """Gives the outputs of a cell that displays a value."""
    from IPython.display import display
    from IPython.utils.capture import capture_output
    from traitlets.config import Config

    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell replaces it
    config = Config(HistoryManager={"enabled": False})
    shell = interactiveshell.InteractiveShell.instance(ipython_dir=str(tmp_path), config=config)
    notebook.register()

    def outputs(value):
        with capture_output() as captured:
            display(value)
        assert not captured.stdout + captured.stderr  # where IPython reports a failed display
        return [output.data for output in captured.outputs]

    yield outputs
    shell.clear_instance()


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (BOOL, "bool"),
        (neg(Var("p")), "¬p"),
        (Proof.of("p ⇒ p"), "?⊢ p ⇒ p"),
        (Cnf([(1, -2)]), "x1 ∨ ¬x2"),
        (Formula((), [[1]] * 100), "84 more"),
        (
            ResolutionProof(
                True, {1: ResolutionStep((1, -2), ()), 2: ResolutionStep(None, (1,))}, 2
            ),
            "x1 ∧ ¬x2",
        ),
        (Trace("DRAT", [Deletion((3,)), Lemma(1, ())], hinted=False), "deleted"),
        (Model(frozenset({-2, 1})), "x1, ¬x2"),
        (Aiger(((2, "a"),), ((5, None),), {4: (2, 3)}), "4 = 2 ∧ 3"),
    ],
)
def test_values_display_themselves(shown, value, expected):
    (output,) = shown(value)
    assert expected in Page(output["text/html"]).text
    assert expected in output["text/plain"]
    assert expected in as_text(value)


def test_names_stay_text_in_html(shown):
    recording, formula, _ = papers_example(MARKUP_NAMES)
    for value in formula, formula.term, recording.theorem, recording.steps[-1]:
        page = Page(shown(value)[0]["text/html"])
        assert page.tags <= {"div", "span", "b", "i", "table", "tr", "td"}
        assert all(printed(name) in page.text for name in MARKUP_NAMES.values())


def test_a_strategy_borrows_the_formulas_names():
    _, formula, strategy = papers_example({1: "x", 2: "y", 3: "v5"})
    assert "v5' ⇔ x ∧ ¬y" in as_text(strategy, formula)


def test_a_list_of_steps_stays_a_line_each(shown):
    steps = papers_example()[0].steps[-2:]
    assert shown(steps)[0]["text/plain"].split() == repr(steps).split()


def test_a_picture_displays_as_svg_and_as_text(shown):
    tree = proof_tree(papers_example()[0])
    assert shown(tree) == [{"image/svg+xml": tree.svg(), "text/plain": repr(tree)}]


def test_a_recording_displays_as_an_explorer_with_a_static_form(shown):
    (output,) = shown(papers_example()[0])
    without_script = Page(output["text/html"].partition("<script")[0])
    assert "minilcf-explorer" in without_script.tags
    assert "⊢ ∀x1. ∃x2 x3. φ" in without_script.text
    assert "⊢ ∀x1. ∃x2 x3. φ" in output["text/plain"]


def test_an_empty_recording_displays(shown):
    with record() as recording:
        pass
    assert shown(recording)[0]["text/plain"] == "A proof in 0 inferences"


def test_a_large_recording_is_served_by_a_widget(shown, monkeypatch):
    pytest.importorskip("minilcf.views.explorer.widget", exc_type=ImportError)
    monkeypatch.setattr(explorer, "_EMBEDDED", 10)
    live, static = shown(papers_example()[0])
    assert "application/vnd.jupyter.widget-view+json" in live
    assert "data-proof" not in static["text/html"]
    assert "⊢ ∀x1. ∃x2 x3. φ" in Page(static["text/html"]).text


def test_registering_imports_no_view():
    code = (
        "import sys, minilcf.views.notebook as n; n.register();"
        "print(*(m for m in sys.modules if m.startswith(('minilcf.views.', 'IPython'))))"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert loaded.split() == ["minilcf.views.notebook"]


def test_every_result_is_a_table(shown):
    game = Formula([Block(True, [1]), Block(False, [2])], [[1, 2], [-1, -2]])
    with measuring() as statistics:
        functions = skolem_functions(game)
    simpler = preprocess(game)
    for value in functions, statistics, simpler, simpler.trace, Qrat([]):
        assert "<table" in shown(value)[0]["text/html"]
    assert "where x1 = ⊥" in shown(functions)[0]["text/plain"]


def test_each_class_that_the_notebook_names_is_at_home_there_and_has_a_listing():
    named = [*notebook._ON_A_LINE, *notebook._AS_TABLES]
    classes = [resolve_name(name) if isinstance(name, str) else name for name in named]
    for name, found in zip(named, classes, strict=True):  # IPython compares a class's own module
        assert name in (found, f"{found.__module__}.{found.__name__}")
    assert set(classes) == set(listing.registry) - {object}
