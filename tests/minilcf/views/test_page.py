"""Clicks through the explorer's page in Chromium."""

import shutil
import subprocess
import sys

import pytest

from derived.rules.connectives import CONJUNCT1
from kernel import ASSUME, CUT, DISCH, Var, conj
from minilcf.recording import record
from minilcf.views import explore
from tests.minilcf.proofs import EXAMPLES, MARKUP_NAMES, papers_example, printed

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
OFFLINE += ["--disable-gpu", "--disable-quic", "--no-first-run"]
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens proof.html. It must raise no error, and ask for no other file."""
    trouble, path = [], tmp_path / "proof.html"

    def visit(explorer=None, **options):
        if explorer is not None:
            explorer.save(path)
        page = browser.new_page(**options)
        page.on("pageerror", trouble.append)
        page.on("console", trouble.append)
        page.on("request", lambda r: r.url == path.as_uri() or trouble.append(r.url))
        page.goto(path.as_uri())
        return page

    yield visit
    for context in browser.contexts:
        context.close()
    assert not trouble


def at(page, name, went=(), came=()):
    expect(page.locator(".heading .name")).to_have_text(name)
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

    page.click(".open")
    at(page, "REFL")
    page.keyboard.press("ArrowRight")
    at(page, "INST", went=["v4 ⇔ ⊤"], came=["⊤ ⇔ ⊤"])
    expect(page.locator(".argument")).to_have_text(["v4 ↦ ⊤"])
    page.click(".premise button")
    at(page, "GEN")
    page.click(".return")
    expect(page.locator(".heading .name")).to_have_text("INST")
    page.click(".close")
    at(page, "ELIMINATE", went=["v4 ⇔ ⊤"])

    for tab, text in {"Tree": "CCONTR", "Resolution": "⊥", "Circuit": "and", "Time": "%"}.items():
        page.get_by_role("tab", name=tab).click()
        expect(page.locator(".picture:visible svg")).to_contain_text(text)
    page.get_by_role("tab", name="Input").click()
    expect(page.locator(".picture:visible")).to_contain_text("2 Skolem functions")
    page.get_by_role("tab", name="Dependencies").click()
    page.locator(".picture:visible [data-step]", has_text="∃x3").click()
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
    page.click(".premise button")
    expect(page.locator(".result")).to_have_text("g1p ∧ q⊢ p ∧ q")


def test_names_stay_text(visit):
    page = visit(explore(*papers_example(MARKUP_NAMES)), color_scheme="dark")
    for name in MARKUP_NAMES.values():
        expect(page.locator(".statement")).to_contain_text(printed(name))
    expect(page.locator("img")).to_have_count(0)
    expect(page).to_have_title("A recorded proof")
    expect(page.locator(".explorer")).to_have_css("background-color", "rgb(22, 24, 29)")


def test_without_scripts_the_outline_shows(visit):
    page = visit(explore(papers_example()[0]), java_script_enabled=False)
    expect(page.locator("table")).to_contain_text("⊢ ∀x1. ∃x2 x3. φ")
