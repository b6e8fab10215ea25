"""`decide`, and the race between solvers behind it."""

import os
import random
import threading
import time

import pytest

from derived import InternalError
from derived.host.limits import check_time
from derived.host.processes.race import Race
from derived.trusted.comparison import decided
from derived.trusted.errors import InputError, LimitError
from qbf import Block, Formula, Strategy
from qbf.finding import find_certificate
from qbf.solving import portfolio
from qbf.trusted.proving import decide
from sat_replay.circuits.gate import And
from tests.oracle import is_true, random_formula
from tests.qbf.solving.formulas import hopeless, random_circuit
from tests.rounds import rounds

COPY = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])


@pytest.fixture
def forked(monkeypatch):
    """Only a fork sees what a test has patched."""
    if not hasattr(os, "fork"):
        pytest.skip("needs fork")
    monkeypatch.setenv("MINILCF_RUNNER", "fork")


def hang(*_, **__):
    time.sleep(600)


@pytest.mark.parametrize("options", [{}, {"solver": "builtin", "preprocess": False}])
def test_random_formulas(options):
    rng = random.Random(7)
    for _ in rounds(40):
        formula = random_formula(rng)
        assert decided(formula.term, decide(formula, **options)) == is_true(formula)


@pytest.mark.slow
def test_a_certificate_of_the_preprocessed_formula_comes_back(monkeypatch, forked):
    rng, solve = random.Random(8), portfolio.solve
    monkeypatch.setattr(portfolio, "win_early", hang)
    for techniques in [True, "elimination", ["blocked", "pure"]] * 4:
        formula = random_circuit(rng)
        formula = Formula(formula.prefix, [*formula.clauses, [99, 1]])  # always something to do

        def only_simplified(given, style, original=formula):
            return hang() if given is original else solve(given, style)

        monkeypatch.setattr(portfolio, "solve", only_simplified)
        theorem = decide(formula, solver="builtin", preprocess=techniques, timeout=120)
        assert decided(formula.term, theorem) == is_true(formula)


def test_a_costly_certificate_gives_way_to_a_cheap_one(monkeypatch, forked):
    costly = Strategy(True, {3: And((1,) * 1_000_000)}, {2: 3})
    monkeypatch.setattr(portfolio, "solve", lambda formula, style: costly)
    assert portfolio.replay_seconds(find_certificate(COPY, solver="builtin")) < 0.01


def test_a_crash_of_ours_is_not_hidden_by_another_solvers_answer(monkeypatch, forked):
    solve = portfolio.solve
    monkeypatch.setattr(
        portfolio,
        "solve",
        lambda formula, style: solve(formula, style) if style.cadical else 1 // 0,
    )
    options = {"solver": "builtin", "preprocess": False}
    with pytest.warns(RuntimeWarning, match="another solver has answered, but .*ZeroDivisionError"):
        assert decide(COPY, **options).conclusion is COPY.term
    with pytest.raises(RuntimeWarning):  # as in every other test
        decide(COPY, **options)


def test_wrong_options_are_refused():
    with pytest.raises(InputError, match="no solver 'caqe'"):
        decide(COPY, solver="caqe")
    with pytest.raises(InputError, match="no technique 'magic'"):
        decide(COPY, preprocess=["units", "magic"])


def test_the_time_limit_holds_inside_a_solver_and_in_any_thread():
    errors = []

    def attempt():
        with pytest.raises(LimitError, match=r"time limit of 0\.3 s") as caught:
            decide(hopeless(), timeout=0.3)
        errors.append(caught.value)

    attempt()
    thread = threading.Thread(target=attempt)
    thread.start()
    thread.join()
    assert len(errors) == 2


def test_a_job_that_hangs_or_fails_holds_up_no_other(forked):
    outcomes = []
    with Race() as race:
        for _ in range(3):
            race.enter("sleeper", hang, 1)
        race.enter("divider", lambda: 1 // 0, 1)
        race.enter("latecomer", lambda: 42, 1, after=0.2)
        while len(race) > 3:
            try:
                outcomes.append(race.turn())
            except InternalError as error:
                outcomes.append(str(error)[:14])
    assert set(outcomes) == {None, "divider failed", 42}


@pytest.mark.parametrize("way", ["spawn", "in-process"])
def test_other_ways_to_run(way, monkeypatch):
    monkeypatch.setenv("MINILCF_RUNNER", way)
    rng = random.Random(9)
    for _ in rounds(20):
        formula = random_formula(rng)
        assert decided(formula.term, decide(formula)) == is_true(formula)


def test_in_this_process_a_job_that_goes_on_gives_way(monkeypatch):
    def endless():
        while True:
            check_time()

    monkeypatch.setenv("MINILCF_RUNNER", "in-process")
    with Race() as race:
        race.enter("endless", endless, 1)
        race.enter("latecomer", lambda: 42, 1, after=0.2)
        assert [race.turn(), race.turn()] == [None, 42]
