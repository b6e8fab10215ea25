"""Clicks through the explorer's page in Chromium."""

import re
import subprocess
import sys

import pytest

from derived.rules.connectives import CONJUNCT1
from kernel import ASSUME, CUT, DISCH, TRUE, Var, conj
from minilcf import DISCH_TAC, SAT_TAC, decide, parse, prove
from minilcf.recording import record
from minilcf.views import explore
from tests.minilcf.proofs import (
    EXAMPLES,
    MARKUP_NAMES,
    copying,
    papers_example,
    pigeonhole,
    printed,
    refutation,
)
from tests.minilcf.views import chromium
from tests.minilcf.views.chromium import expect

pytestmark, browser, visit = chromium.pytestmark, chromium.browser, chromium.visit


def at(page, name, went=(), came=()):
    expect(page.locator(".card .name")).to_have_text(name)
    expect(page.locator(".went del")).to_have_text(list(went))
    expect(page.locator(".result ins")).to_have_text(list(came))


def test_clicking_through_the_papers_example(visit, tmp_path):
    files = EXAMPLES / "xor.qdimacs", EXAMPLES / "xor.qbc"
    command = [sys.executable, "-m", "minilcf", "explain", *files, "-o", tmp_path / "proof.html"]
    subprocess.run(command, check=True)
    page = visit()
    expect(page.locator(".statement")).to_have_text("⊢ ∀x1. ∃x2 x3. φ")
    at(page, "ASSUME", came=["v4 ⇔ ⊤"])

    page.locator(".slider").fill(page.locator(".slider").get_attribute("max"))
    at(page, "ELIMINATE", went=["v4 ⇔ ⊤"])
    expect(page.locator(".premise del")).to_have_text(["v4 ⇔ ⊤"])
    expect(page.locator(".forward")).to_be_disabled()
    page.click(".back")
    at(page, "GEN")
    expect(page.locator(".documentation")).to_contain_text("x not free in Γ")
    page.click(".forward")

    page.click(".stepper .open")
    at(page, "REFL")
    page.keyboard.press("ArrowRight")
    at(page, "INST", went=["v4 ⇔ ⊤"], came=["⊤ ⇔ ⊤"])
    expect(page.locator(".argument")).to_have_text(["v4 ↦ ⊤"])
    page.click(".premise .label")
    at(page, "GEN")
    page.click(".return")
    expect(page.locator(".card .name")).to_have_text("INST")
    page.click(".close")
    at(page, "ELIMINATE", went=["v4 ⇔ ⊤"])

    for tab, text in {"Tree": "CCONTR", "Resolution": "⊥", "Circuit": "and"}.items():
        page.get_by_role("tab", name=tab).click()
        expect(page.locator(".content:visible")).to_contain_text(text)
    page.get_by_role("tab", name="Input").click()
    expect(page.locator(".listing:visible")).to_contain_text("2 Skolem functions")
    page.get_by_role("tab", name="Dependencies").click()
    page.locator(".box:visible", has_text="∃x3").locator(".step").click()
    at(page, "ELIMINATE", went=["x3 ⇔ v5"])


def test_a_long_proof_draws_only_the_rows_in_view(visit):
    p = Var("p")
    with record() as recording:
        lemmas = [DISCH(p, ASSUME(Var(f"x{n}"))) for n in range(1, 1501)]
        CUT(lemmas, ASSUME(p))
    page = visit(explore(recording))
    expect(page.locator(".counter")).to_have_text("1 of 3,002")
    page.locator(".outline").evaluate("outline => outline.scrollTop = 1e9")
    expect(page.locator(".row .label")).to_have_text([str(n) for n in range(2992, 3003)])
    page.locator(".row").last.click()
    page.get_by_text("1,495 more premises").click()
    expect(page.locator(".premise")).to_have_count(56)
    page.locator(".jump").fill("1999")
    page.keyboard.press("Enter")
    at(page, "ASSUME", came=["x1000"])


def test_given_theorems_and_opening_everything(visit):
    given = ASSUME(conj(Var("p"), Var("q")))
    with record() as recording:
        DISCH(Var("q"), CONJUNCT1(given))
    page = visit(explore(recording, at=recording.steps[1]))
    expect(page.locator(".counter")).to_have_text("2 of 3")
    page.click(".all")
    expect(page.locator(".counter")).to_have_text(f"2 of {len(list(recording.walk()))}")
    page.click(".reset")
    page.click(".premise .label")
    expect(page.locator(".result")).to_have_text("g1p ∧ q⊢ p ∧ q")


def test_names_stay_text(visit):
    page = visit(explore(*papers_example(MARKUP_NAMES)), color_scheme="dark")
    for name in MARKUP_NAMES.values():
        expect(page.locator(".statement")).to_contain_text(printed(name))
    expect(page.locator("img")).to_have_count(0)
    expect(page).to_have_title("A recorded proof")
    expect(page.locator(".explorer")).to_have_css("background-color", "rgb(22, 24, 29)")


def test_without_scripts_the_outline_shows(visit):
    page = visit(explore(papers_example()[0]), None, java_script_enabled=False)
    expect(page.locator("table")).to_contain_text([":= x1", "⊢ ∀x1. ∃x2 x3. φ"])


def pigeons(visit, tab):
    return visit(explore(refutation(4), pigeonhole(4)), tab)


def inside(inner, outer):
    a, b = inner.bounding_box(), outer.bounding_box()
    spans = [(a[at] - b[at], a[at] + a[size] - b[at] - b[size]) for at, size in SIDES]
    return all(start >= -1 and end <= 1 for start, end in spans)


SIDES = ("x", "width"), ("y", "height")


def test_the_overview_tells_the_story_and_names_open_in_place(visit):
    page = visit(explore(*copying(40)), "Overview")
    titles = "1. state definitions", "2. replay resolution", "3. eliminate hypotheses"
    expect(page.locator(".chapter .title")).to_have_text(titles)
    handed = page.locator(".hands .sequent").nth(1)
    expect(handed).to_have_text("D¬φ⊢ ⊥")
    handed.get_by_text("D", exact=True).click()
    expect(handed.locator(".definition").first).to_have_text("x2 ⇔ x1")
    handed.get_by_text("32 more").click()
    expect(handed.locator(".definition")).to_have_count(40)
    handed.get_by_text("φ").click()
    expect(handed).to_contain_text("(x1 ∨ ¬x2)#1 ∧ (¬x1 ∨ x2)#2")
    page.get_by_text(titles[1]).click()
    expect(page.locator(".card .name")).to_have_text("replay resolution")


@pytest.mark.parametrize("tab", ["Tree", "Resolution"])
def test_a_picture_fits_zooms_pans_and_unfolds_in_place(visit, tab):
    page = pigeons(visit, tab)
    window, content = page.locator(".window:visible"), page.locator(".content:visible")
    assert inside(content, window)
    before = page.locator(".node:visible").count()
    assert before > 5
    more = page.locator(".unfold:visible").first
    node = more.locator(
        "xpath=.." if tab == "Resolution" else "xpath=../../*[last()]"
    ).element_handle()
    place = node.bounding_box()
    more.click()
    assert page.locator(".node:visible").count() > before
    after = node.bounding_box()
    assert after["y"] + after["height"] == pytest.approx(place["y"] + place["height"], abs=2)
    page.click(".fit:visible")
    assert inside(content, window)
    fitted = content.bounding_box()
    page.click(".zoom-in:visible")
    zoomed = content.bounding_box()
    assert zoomed["width"] == pytest.approx(1.25 * fitted["width"], abs=2)
    corner = window.bounding_box()
    page.mouse.move(corner["x"] + 5, corner["y"] + 5)
    page.mouse.down()
    page.mouse.move(corner["x"] + 105, corner["y"] + 5, steps=3)
    page.mouse.up()
    assert content.bounding_box()["x"] == pytest.approx(zoomed["x"] + 100, abs=2)
    page.keyboard.press("0")
    assert inside(content, window)


@pytest.mark.parametrize(
    ("query", "summary", "first"),
    [
        ("#6", "with the clause ¬x1 ∨ ¬x5#6", "¬x1 ∨ ¬x5"),
        ("-5 -1 0", "with the clause ¬x5 ∨ ¬x1", "#6"),
        ("x7", "with the variable x7", "x7"),
        ("7", "with the variable x7", "x7"),
        ("resolution", "by the rule", "RESOLUTION"),
    ],
)
def test_search(visit, query, summary, first):
    page = pigeons(visit, None)
    page.fill(".search", query)
    page.keyboard.press("Enter")
    expect(page.locator(".summary")).to_contain_text(summary)
    expect(page.locator(".found").first).to_contain_text(first)
    page.locator(".found .label").first.click()
    expect(page.locator(".card")).to_be_visible()


def test_clauses_can_be_shown_as_the_kernel_keeps_them(visit):
    page = pigeons(visit, None)
    page.fill(".search", "#6")
    page.keyboard.press("Enter")
    page.locator(".found", has_text="φ⊢ ¬x1 ∨ ¬x5").locator(".label").last.click()
    page.uncheck(".clauses")
    expect(page.locator(".result .sequent")).to_have_text(re.compile("φx1x5⊢ ⊥|φ⊢ ¬x1 ∨ ¬x5#6"))


def test_a_rejected_step_is_drawn_with_its_premises(visit, tmp_path):
    (tmp_path / "f").write_text("p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n")
    (tmp_path / "c").write_text("5 2 0 1 4 0\n6 0 5 3 4 0\n")
    subprocess.run(
        [sys.executable, "-m", "minilcf", "explain", "f", "c", "-o", "proof.html"], cwd=tmp_path
    )
    page = visit(tab=None)
    expect(page.locator(".listing:visible .cause")).to_contain_text("step 5")
    page.get_by_role("tab", name="Certificate").click()
    expect(page.locator(".box .remark")).to_have_text(
        ["step 5 fails", "clause #1", "clause #4"], use_inner_text=True
    )


@pytest.mark.parametrize("width", [380, 1280])
def test_the_page_opens_on_why_and_can_be_played(visit, width):
    game = parse(
        "∀rain. ∃umbrella. ∀late. ∃taxi. "
        "(umbrella ⇔ rain) ∧ (taxi ⇔ late ∧ rain) ∧ (¬rain ∨ umbrella)"
    )
    with record() as recording:
        decide(game)
    page = visit(explore(recording), None, viewport={"width": width, "height": 800})
    expect(page.locator(".why .answer")).to_contain_text("∃ wins")
    expect(page.locator(".move")).to_have_text(["rain ⊥", "umbrella ⊥", "late ⊥", "taxi ⊥"])
    expect(page.locator(".part").last.locator("mark")).to_have_text(["¬rain"])
    page.get_by_role("button", name="rain").click()
    page.get_by_role("button", name="late").click()
    expect(page.locator(".move")).to_have_text(["rain ⊤", "umbrella ⊤", "late ⊤", "taxi ⊤"])
    expect(page.locator(".part").last.locator("mark")).to_have_text(["umbrella"])
    expect(page.locator(".outcome")).to_contain_text("Every condition is true")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_refutation_leaves_a_clause_false_whatever_is_set(visit):
    page = pigeons(visit, None)
    for _ in range(5):
        page.click(".random")
        expect(page.locator(".part").first).to_have_class("part false")


def test_a_tactic_proof_opens_as_natural_deduction(visit):
    with record() as recording:
        prove("p ∨ q ⊢ r → q ∨ p", DISCH_TAC, SAT_TAC)
    page = visit(explore(recording), None)
    expect(page.locator(".fitch")).to_contain_text("→i 2–3")
    page.click("summary")
    expect(page.locator(".fitch table")).to_be_visible()


def test_a_warning_shows_above_every_tab(visit, tmp_path):
    (tmp_path / "f").write_text("p cnf 1 2\n2 0\n-2 0\n")
    command = [sys.executable, "-m", "minilcf", "explain", "f", "-o", "proof.html"]
    subprocess.run(command, cwd=tmp_path, check=True)
    expect(visit().locator(".warning")).to_contain_text("Warning: f")


def test_a_huge_term_of_shared_constants_is_named(visit):
    term = TRUE
    for _ in range(60):
        term = conj(term, term)
    with record() as recording:
        ASSUME(term)
    expect(visit(explore(recording)).locator(".statement .chip").first).to_be_visible()
