"""A program written against a release keeps working."""

import inspect
from pathlib import Path
from typing import get_args

import minilcf
from tests.interface import facts

STORED = set(Path(__file__).with_name("interface.txt").read_text(encoding="utf-8").splitlines())


def test_nothing_public_has_gone():
    assert len(STORED) > 1000
    assert STORED - set(facts()) == set()


def test_nothing_has_become_public_unnoticed():
    assert set(facts()) - STORED == set(), "if that is meant, see CONTRIBUTING.md"


def classes_in(annotation):
    if parts := get_args(annotation):
        for part in parts:
            yield from classes_in(part)
    elif isinstance(annotation, str):
        yield annotation
    elif getattr(annotation, "__module__", "").startswith(("derived", "sat_replay", "qbf", "mini")):
        yield annotation.__name__


def test_every_record_that_a_public_function_returns_is_public():
    functions = [f for name in minilcf.__all__ if inspect.isfunction(f := getattr(minilcf, name))]
    returned = {name for f in functions for name in classes_in(f.__annotations__.get("return"))}
    assert "Aiger" in returned
    displays = {"Explorer", "Fitch", "Graph", "Picture", "Tree"}  # only we can construct these
    assert returned - set(minilcf.__all__) == displays
