import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from derived.host.timing import measuring
from derived.rules.connectives import CONJ
from derived.trusted.errors import InputError
from kernel import ASSUME, CUT, DISCH, Var, conj
from minilcf.recording import record
from minilcf.views import (
    as_latex,
    dependency_graph,
    proof_tree,
    resolution_graph,
    strategy_circuit,
    time_by_phase,
)
from qbf import Block, Formula, prove_valid
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.certificates.strategy import Strategy
from sat_replay.circuits.gate import And, Ite
from sat_replay.proof.record import Chain, Lemma, Trace
from tests.minilcf.proofs import (
    EXAMPLES,
    MARKUP_NAMES,
    copying,
    papers_example,
    pigeonhole,
    printed,
    refutation,
)

p, q = Var("p"), Var("q")
SVG = "{http://www.w3.org/2000/svg}"


def texts(picture):
    """The text of a well-formed SVG that has only shapes."""
    root = ElementTree.fromstring(picture.svg())
    shapes = {"svg", "style", "rect", "g", "text", "path", "circle"}
    assert {element.tag.removeprefix(SVG) for element in root.iter()} <= shapes
    return [element.text for element in root.iter(f"{SVG}text")]


def arrows(graph):
    return {(graph.nodes[e.source].text, graph.nodes[target].text) for e, target in graph.edges}


def test_the_tree_ends_as_the_papers_example_does():
    lines = [line.strip() for line in repr(proof_tree(papers_example()[0])).splitlines()]
    assert lines[:3] == [
        "⊢ ∀x1. ∃x2 x3. φ  by ELIMINATE",
        "v4 ⇔ ⊤ ⊢ ∀x1. ∃x2 x3. φ  by GEN",
        "v4 ⇔ ⊤ ⊢ ∃x2 x3. φ  by ELIMINATE",
    ]


def test_a_tree_opens_its_root_or_every_rule():
    with record() as recording:
        DISCH(p, both := CONJ(ASSUME(p), ASSUME(q)))
    assert repr(proof_tree(recording, both)).startswith("p, q ⊢ p ∧ q  by CONJ")
    opened = repr(proof_tree(recording, recording.steps[2]))
    assert opened.startswith("p, q ⊢ p ∧ q  by CUT")
    assert "by lemma both" in opened
    assert not re.search("CONJ|lemma", repr(proof_tree(recording, primitive=True)))


def test_a_shared_proof_is_drawn_once_and_many_premises_are_counted():
    with record() as recording:
        lemma = DISCH(p, ASSUME(p))
        CUT([lemma] * 9, ASSUME(q))
    assert repr(proof_tree(recording)).splitlines() == [
        "q ⊢ q  by CUT",
        "  ⊢ p ⇒ p  by DISCH",
        "    p ⊢ p  by ASSUME",
        "  ⊢ p ⇒ p  by DISCH, step 2",
        "  … 7 more …",
        "  q ⊢ q  by ASSUME",
    ]


def test_bussproofs_gets_each_premise_before_its_conclusion():
    with record() as recording:
        CONJ(ASSUME(p), ASSUME(q))
    lines = proof_tree(recording).latex().splitlines()
    assert [re.search(r"\w+InfC.*", line)[0] for line in lines[1:-1]] == [
        r"UnaryInfC{$p \vdash  p$}",
        r"UnaryInfC{$q \vdash  q$}",
        r"BinaryInfC{$p,\;q \vdash  p \land  q$}",
    ]
    assert [r"\doubleLine" in line for line in lines[1:-1]] == [False, False, True]


def test_every_clause_of_a_replayed_graph_is_its_parents_resolvent():
    graph = resolution_graph(refutation(3), most=1000)
    clauses = [set(node.text.split(" ∨ ")) - {"⊥"} for node in graph.nodes]
    inputs = [{f"{'¬' * (a < 0)}x{abs(a)}" for a in clause} for clause in pigeonhole(3)]
    assert clauses[0] == set()
    for number, clause in enumerate(clauses):
        edges = [edge for edge, target in graph.edges if target == number]
        pivots = {sign + edge.label for edge in edges for sign in ("", "¬")}
        resolvent = set().union(*(clauses[edge.source] for edge in edges)) - pivots
        assert clause == resolvent if edges else clause in inputs


def test_solver_variables_that_stand_for_formulas_get_letters():
    notes = texts(resolution_graph(papers_example()[0]))
    assert any(re.fullmatch(r"c\d is ¬x2 ∨ x3", note) for note in notes)


def test_the_graph_of_a_certificate():
    clauses = [[1, 2], [-2], [-1]]
    proof = ResolutionProof(
        False, {4: ResolutionStep((1,), (1, 2)), 5: ResolutionStep((), (4, 3))}, 5
    )
    trace = Trace("LRAT", [Chain(4, (1, 2), None, (1,)), Lemma(5, (), (4, 3))])
    expected = {("x1 ∨ x2", "x1"), ("¬x2", "x1"), ("x1", "⊥"), ("¬x1", "⊥")}
    assert arrows(resolution_graph(proof, clauses)) == expected
    assert arrows(resolution_graph(trace, clauses)) == expected
    assert ("clause #3", "⊥") in arrows(resolution_graph(proof))


def test_the_dependencies_of_the_papers_example():
    found = arrows(dependency_graph(papers_example()[0]))
    assert {(a.split()[1], b.split()[1]) for a, b in found} == {
        ("∃x3", "∃x2"),
        ("∃x2", "∀x1"),
        ("∃x3", "v5"),
        ("∃x2", "v4"),
        ("v5", "∀x1"),
        ("v5", "v4"),
    }
    assert all(int(a.split(".")[0]) < int(b.split(".")[0]) for a, b in found)


def test_a_circuit_from_paths_and_from_a_term():
    formula = papers_example()[1]
    for given in EXAMPLES / "xor.qdimacs", formula.term:
        circuit = strategy_circuit(EXAMPLES / "xor.qbc", given)
        assert arrows(circuit) == {("⊤", "∃x2"), ("∃x2", "and"), ("∀x1", "and"), ("and", "∃x3")}
    assert "A red arrow closes a cycle." not in texts(circuit)


def test_a_cyclic_strategy_is_drawn_with_its_cycle():
    formula = Formula([Block(True, [1]), Block(False, [2, 3])], [[2, 3]])
    strategy = Strategy(True, {4: Ite(1, -3, 3), 5: And((5, 2))}, {2: 4, 3: 5})
    assert "A red arrow closes a cycle." in texts(strategy_circuit(strategy, formula))


def test_time_by_phase():
    recording, formula, strategy = papers_example()
    count = recording.inferences_by_phase()["eliminate hypotheses"]
    assert re.search(f"eliminate hypotheses .* {count} inferences", repr(time_by_phase(recording)))
    with measuring() as statistics:
        prove_valid(formula, strategy)
    assert "eliminate hypotheses" in texts(time_by_phase(statistics))


def test_large_pictures_fold():
    recording, formula, strategy = copying(60)
    graphs = (
        resolution_graph(refutation(4), most=20),
        dependency_graph(recording, most=20),
        strategy_circuit(strategy, formula, most=20),
    )
    for graph in graphs:
        assert 3 < len(graph.nodes) <= 20
        assert any("is folded" in text for text in texts(graph))
    assert len(repr(proof_tree(recording, most=9)).splitlines()) <= 9


def test_a_picture_with_nothing_to_show_says_so():
    with record() as recording:
        ASSUME(p)
    for draw in resolution_graph, dependency_graph:
        with pytest.raises(InputError, match="the recording"):
            draw(recording)
    with pytest.raises(InputError, match="no strategy"):
        strategy_circuit(ResolutionProof(False, {}, 1))


def test_saving(tmp_path):
    tree = proof_tree(papers_example()[0])
    tree.save(tmp_path / "tree.tex")
    assert (tmp_path / "tree.tex").read_text("utf-8") == tree.latex()
    with pytest.raises(InputError, match=r"must end in \.svg or \.tex"):
        tree.save(tmp_path / "tree.dot")


@pytest.fixture(scope="module")
def marked_up():
    return papers_example(MARKUP_NAMES)


def test_names_stay_text_in_svg(marked_up):
    recording, formula, strategy = marked_up
    for picture in proof_tree(recording), dependency_graph(recording), resolution_graph(recording):
        assert "<img" in "".join(texts(picture))
    squeezed = "".join(texts(strategy_circuit(strategy, formula))).replace(" ", "")
    assert all(printed(name).replace(" ", "") in squeezed for name in MARKUP_NAMES.values())


def test_names_stay_text_in_latex():
    for name in *MARKUP_NAMES.values(), "x_1", "a b":
        inner = re.fullmatch(r"\\mbox\{\\texttt\{(.*)\}\}", as_latex(Var(name)))[1]
        assert re.fullmatch(r"([A-Za-z0-9~]|\\symbol\{\d+\})*", inner)
    assert as_latex(conj(Var("φ1'"), Var("input"))) == r"{\phi}'_{1} \land  \mathit{input}"


def test_names_stay_text_in_dot(marked_up):
    _, formula, strategy = marked_up
    circuit = strategy_circuit(strategy, formula)
    outside_strings = re.sub(r'"(\\[\\"n]|[^"\\&]|&amp;)*"', "", circuit.dot())
    assert outside_strings.count("label=") == len(circuit.nodes) + len(circuit.edges)
    assert not re.search(r'["\\<&$]', outside_strings)


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_reads_the_same_labels(marked_up):
    circuit = strategy_circuit(marked_up[2], marked_up[1])
    drawn = subprocess.run(["dot", "-Tsvg"], input=circuit.dot().encode(), capture_output=True)
    labels = [text.text for text in ElementTree.fromstring(drawn.stdout).iter(f"{SVG}text")]
    assert sorted(labels) == sorted(line for node in circuit.nodes for line, _ in node.lines())
