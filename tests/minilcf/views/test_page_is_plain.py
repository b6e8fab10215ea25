"""In Chromium, the explorer misleads nobody, hides nothing, and works on a phone or by keys."""

import re
from contextlib import suppress
from io import StringIO
from pathlib import Path

import pytest

from kernel import ASSUME, TRUE
from minilcf import *
from minilcf.views.explorer import page as page_module
from tests.minilcf.proofs import pigeonhole, refutation
from tests.minilcf.views import chromium
from tests.minilcf.views.chromium import expect

pytestmark, browser, visit = chromium.pytestmark, chromium.browser, chromium.visit
PHONE = {"width": 375, "height": 700}
CIRCUIT = """#QCIR-G14
forall(rain, wind)
exists(coat, hat)
output(fine)
fine = and(dry, -silly, warm)
dry = xor(rain, -coat)
silly = and(hat, stormy)
stormy = or(rain, wind)
warm = or(stormy, hat)
"""
ALWAYS_A_HAT = "aag 2 2 0 2 0\n2\n4\n2\n1\ni0 rain\ni1 wind\no0 coat\no1 hat\n"


def recorded(function, *arguments):
    with record() as recording, suppress(CertificateError):
        function(*(StringIO(a) if isinstance(a, str) else a for a in arguments))
    return recording


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def search(page, query):
    page.fill(".search", query)
    page.keyboard.press("Enter")
    return page.locator(".summary")


def unfold_all(page):
    while (closed := page.locator("details:not([open]) > summary:visible")).count():
        closed.first.click()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def sum_of_squares():
    N = naturals()
    N.define("squares 0 = 0", "squares (S n) = squares n + S n * S n")
    with record() as recording:
        for _ in range(20_000):  # so that the recording is long, however short the proof becomes
            ASSUME(TRUE)
        N.prove("∀n. 6 * squares n = n * (n + 1) * (2 * n + 1)", THEN(INDUCT_TAC, AUTO_TAC))
    return N, recording


def test_a_long_induction_has_its_boxes_and_its_theorys_name(visit):
    _theory, recording = sum_of_squares()
    assert len(recording.inferences) > 20_000
    page = visit(explore(recording), None, viewport=PHONE)
    expect(page.locator(".fitch")).to_contain_text("induction")
    expect(page.locator(".statement")).to_have_text(repr(recording.theorem))
    assert fits(page)
    tab(page, "Steps")
    page.locator(".stepper").press("End")
    page.locator(".result").get_by_role("button", name="Peano").click()
    expect(page.locator(".result .definition").first).to_be_visible()
    page.click(".all")
    page.fill(".jump", "5000")
    page.keyboard.press("Enter")
    cut = "rules => rules.filter((rule) => rule.scrollWidth > rule.clientWidth).length"
    assert page.locator(".row .rule").evaluate_all(cut) == 0


def test_boxes_keep_the_premises_order_and_say_if_they_are_left_out(visit, monkeypatch):
    with record() as recording:
        prove("q, ¬r, p → r ⊢ ¬p", DISCH_TAC, SUBGOAL_TAC("r"), SAT_TAC, CONTRADICTION_TAC)
    boxes = visit(explore(recording), None).locator(".fitch")
    expect(boxes).to_contain_text("1qpremise 2¬rpremise 3p → rpremise")
    expect(boxes).not_to_contain_text("⊥e")
    monkeypatch.setattr(page_module, "_LINES", 3)
    expect(visit(explore(recording), "Deduction").get_by_text("shows up to 3")).to_be_visible()


def test_a_circuit_is_played_and_searched_by_its_own_names(visit):
    page = visit(explore(recorded(check, CIRCUIT)), None, viewport=PHONE)
    labels = ["#1 (dry)", "#2", "#3 (warm)", "stormy :="]
    expect(page.locator(".part .label")).to_contain_text(labels)
    expect(page.locator(".why .asked")).to_contain_text("fine := dry ∧ ¬silly ∧ warm")
    expect(page.locator(".part.false")).to_have_count(0)
    expect(page.locator(".why")).not_to_contain_text("gate_")
    assert page.locator(".play").bounding_box()["y"] < PHONE["height"]
    assert fits(page)
    expect(search(page, "#3")).to_contain_text("condition #3, warm := stormy ∨ hat")
    expect(page.locator(".found").first).to_be_visible()
    expect(search(page, "#4")).to_contain_text("has 3 conditions")
    expect(search(page, "stormy")).to_contain_text("stormy := rain ∨ wind")
    for name in "Overview", "Steps", "Tree", "Dependencies":
        tab(page, name)
    expect(page.locator(".explorer")).not_to_contain_text("gate_")


def test_a_name_means_one_formula_in_the_strategy_and_in_the_game(visit):
    first, second = "(a ∧ b ∨ c ∧ d)", "(a ∧ d ∨ ¬b ∧ ¬c ∧ e)"
    body = f"(z ∨ {second}) ∧ (z ∨ a ∨ {second}) ∧ (x ⇔ {first} ∧ e) ∧ (y ⇔ {first} ∧ f)"
    page = visit(explore(recorded(decide, parse(f"∀a b c d e f. ∃x y z. {body}"))), None)
    tables, game = (
        dict(row.split(":= " if ":= " in row else ":=") for row in rows if re.match(r"g\d", row))
        for rows in (page.locator(part).all_text_contents() for part in (".account tr", ".part"))
    )
    game = {name.strip(): text.rpartition(" (")[0] for name, text in game.items()}
    assert tables.keys() & game.keys()
    for name in tables.keys() & game.keys():
        assert re.sub("[()]", "", tables[name]) == re.sub("[()]", "", game[name])


def test_a_rejection_blames_the_users_gate(visit):
    page = visit(explore(recorded(check, CIRCUIT, ALWAYS_A_HAT)), None, viewport=PHONE)
    rows = ["condition #2¬sillyis false", "silly:= hat ∧ stormyis true"]
    expect(page.locator(".rejection tr")).to_contain_text(rows)
    tab(page, "Circuit")
    expect(page.locator(".explorer")).not_to_contain_text(re.compile("gate_|clause"))


def long_rejection():
    """The third hint is true already, and the fourth lacks a false literal after its 30th."""
    many = list(range(1, 31))
    clauses = [[*many, 31], [-31, 32], [32, 33], [*many, -32, 34, 35], [-31]]
    text = " ".join(map(str, many))
    return clauses, f"6 {text} 32 0 1 2 0\n7 {text} 0 1 6 3 4 0\n8 0 7 5 0\n"


def test_a_rejected_step_is_shown_whole_with_its_faults(visit):
    clauses, proof = long_rejection()
    recording = recorded(prove_unsatisfiable, clauses, proof)
    page = visit(explore(recording), None, viewport=PHONE)
    rows = page.locator(".rejection tr")
    expect(rows.filter(has_text="clause #3")).to_contain_text("is true already, by x32")
    expect(rows.filter(has_text="clause #4")).to_contain_text("¬x32 ∨ x34 ∨ x35is not unit")
    expect(rows.filter(has_text="step 6")).to_contain_text("gives x32")
    assert rows.filter(has_text="clause #4").bounding_box()["height"] < 200
    assert fits(page)
    tab(page, "Certificate")
    expect(page.locator(".box.red")).to_contain_text("x30step 7 fails")
    expect(page.locator(".box.green")).to_have_count(0)


def test_a_lemma_without_hints_is_no_initial_clause(visit):
    page = visit(explore(recorded(check, [[1, 2], [-1, 2], [1, 3]], "-2 0\n0\n")), None)
    expect(page.locator(".rejection .cause")).to_contain_text("lemma 1")
    expect(page.locator(".rejection tr")).to_have_text(["lemma 1¬x2"])


def test_all_of_a_large_core_and_of_a_large_strategy_can_be_reached(visit):
    count = 500
    chain = [[1], *([-v, v + 1] for v in range(1, count)), [-count]]
    page = visit(explore(recorded(prove_unsatisfiable, chain)), None)
    expect(page.locator(".opening")).to_contain_text("no game to play: you would set 500")
    last = page.locator(".account").get_by_text("#501", exact=True)
    expect(last).to_be_hidden()
    unfold_all(page)
    expect(last).to_be_visible()

    sums = [Var(f"u{k}") for k in range(200)]
    parity = sums[0]
    for x in sums[1:]:
        parity = equals(x, parity)
    formula = exists(Var("y"), equals(Var("y"), parity))
    for x in sums:
        formula = forall(x, formula)
    page = visit(explore(recorded(decide, formula)), None, viewport=PHONE)
    assert page.locator(".play").bounding_box()["y"] < PHONE["height"]
    unfold_all(page)
    text = page.locator(".account").inner_text()
    assert "u199" in text
    assert "…" not in text
    assert set(re.findall(r"g\d+", text)) == set(re.findall(r"(g\d+)\s+:=", text)) != set()


def test_the_keyboards_focus_stays_in_the_view(visit):
    page = visit(explore(refutation(3), pigeonhole(3)))
    page.locator(".stepper").press("End")
    page.locator(".premise .label").first.focus()
    counts = [page.locator(".counter").inner_text()]
    for _ in range(2):
        page.keyboard.press("ArrowUp")
        counts.append(page.locator(".counter").inner_text())
    assert len(set(counts)) == 3
    for name in "Tree", "Resolution":
        tab(page, name)
        page.locator(".unfold:visible").first.press("Enter")
        expect(page.locator(".window:visible:focus-within")).to_have_count(1)
    tab(page, "Overview")
    (chip := page.locator(".overview .named .chip").first).press("Enter")
    expect(chip).to_be_focused()


@pytest.mark.parametrize(("theme", "system"), [("dark", "light"), ("light", "dark")])
def test_pictures_follow_the_manuals_theme_switch(browser, tmp_path, theme, system):
    resolution_graph(refutation(1)).save(tmp_path / "graph.svg")
    style = (Path(__file__).parents[3] / "docs" / "theme.css").read_text(encoding="utf-8")
    body = f'<body data-theme="{theme}"><article><img src="graph.svg"></article>'
    (tmp_path / "site.html").write_text(f"<!doctype html><style>{style}</style>{body}")
    shots = []
    for scheme in system, theme:
        page = browser.new_page(color_scheme=scheme)
        page.goto((tmp_path / "site.html").as_uri())
        shots.append(page.locator("img").screenshot())
        page.close()
    assert shots[0] == shots[1]
