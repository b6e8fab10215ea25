"""A program written against a release keeps working."""

from pathlib import Path

from tests.interface import facts

STORED = set(Path(__file__).with_name("interface.txt").read_text(encoding="utf-8").splitlines())


def test_nothing_public_has_gone():
    assert len(STORED) > 1000
    assert STORED - set(facts()) == set()


def test_nothing_has_become_public_unnoticed():
    assert set(facts()) - STORED == set(), "if that is meant, see CONTRIBUTING.md"
