"""The targets of fuzz/, on seeded edits of their seeds, with no need of atheris."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzz import targets
from fuzz.targets import TARGETS
from kernel import REFL, TRUE
from tests.robustness.mutations import damaged


@pytest.mark.parametrize("name", TARGETS)
@given(st.integers(), st.binary(max_size=4), st.integers(0, 3))
def test_no_input_finds_a_fault(name, seed, inserted, removed):
    rng = random.Random(seed)
    content = rng.choice(TARGETS[name].seeds())
    if rng.random() < 0.6:
        content = damaged(rng, content)
    else:
        at = rng.randint(0, len(content))
        content = content[:at] + inserted + content[at + removed :]
    TARGETS[name].run(content)


@pytest.mark.parametrize("name", ["term", "dimacs", "qcir", "hosat"])
def test_what_parses_is_decided_and_the_theorem_looked_at(name, monkeypatch):
    monkeypatch.setattr(targets, "decide", lambda *_, **__: REFL(TRUE))
    with pytest.raises(AssertionError, match="not what was asked"):
        list(map(TARGETS[name].run, TARGETS[name].seeds()))
