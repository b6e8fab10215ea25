"""The manual's examples run, its links lead somewhere, and it names every public name."""

import doctest
import re
import shutil
from pathlib import Path

import attrs
import pytest

import minilcf
from derived.runtime.limits import Limits

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text(p)], ids=lambda p: p.name)
def test_examples(page, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", text(page), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in text(target).lower()


def test_every_public_name_and_limit_is_described():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", "".join(map(text, PAGES))))
    assert {*minilcf.__all__, *attrs.fields_dict(Limits)} - set(re.findall(r"\w+", quoted)) == set()
