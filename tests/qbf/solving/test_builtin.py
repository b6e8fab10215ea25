"""The built-in solver, against brute force and through the kernel."""

import random
from itertools import chain, product

import pytest

from derived.trusted.comparison import decided
from qbf import Block, Formula
from qbf.calculi.table import replay
from qbf.solving.builtin import imitation
from qbf.solving.builtin import solver as builtin
from qbf.solving.builtin.game import Game
from qbf.solving.builtin.projection import compose, substitute
from qbf.solving.builtin.short_game import has_later_rounds, win_early
from qbf.solving.builtin.solver import Style, solve
from qbf.solving.definitions.recovery import find_definitions
from tests.oracle import is_true, random_formula
from tests.qbf.solving.formulas import equality, random_circuit
from tests.rounds import rounds

STYLES = [
    Style(
        plaisted_greenbaum=plaisted_greenbaum,
        lookahead=lookahead,
        expand=expand,
        cadical=cadical,
    )
    for plaisted_greenbaum, expand, cadical in product([True, False], repeat=3)
    for lookahead in (0, 20, 30_000)
]


def wins_every_play(formula, strategy):
    """Play the strategy against all of the opponent's moves."""
    strategy = strategy.normalised(formula)
    theirs = [v for v in formula.level if v not in strategy.witnesses]
    for bits in product([False, True], repeat=len(theirs)):
        values = dict(zip(theirs, bits, strict=True))
        values |= strategy.evaluate(formula, values)
        holds = all(any(values[abs(a)] == (a > 0) for a in c) for c in formula.clauses)
        if holds != strategy.verdict:
            return False
    return True


@pytest.mark.slow
@pytest.mark.parametrize("generate", [random_formula, random_circuit])
def test_random_formulas_are_decided_in_the_kernel(generate):
    rng, verdicts = random.Random(1), []
    for style in STYLES * 4:
        formula = generate(rng)
        verdicts.append(decided(formula.term, replay(formula, solve(formula, style))))
        assert verdicts[-1] == is_true(formula)
    assert min(verdicts.count(True), verdicts.count(False)) > 10


@pytest.mark.parametrize("sample", [2, 32])
def test_random_strategies_win(sample, monkeypatch):
    monkeypatch.setattr(imitation, "SAMPLE", sample)
    rng = random.Random(sample)
    for style in STYLES * 10:
        formula = random_circuit(rng, 5, 3) if rng.random() < 0.5 else random_formula(rng, 9, 14)
        assert wins_every_play(formula, solve(formula, style)), formula.term


def test_projections_agree_with_the_reference_implementation(monkeypatch):
    """On every outer position, `substitute` is `compose`."""
    compared = []

    def checked(game, cube, level):
        true = game.circuit.true
        move = {abs(a): true if a > 0 else -true for a in game.moves[level]}
        plain = compose(game, cube, level, move)
        fast = substitute(game, cube, level)
        assert plain | fast <= game.true
        assert game.innermost(plain | fast) < level
        moves = game.moves[:level]
        for position in [*product(*(product(*((a, -a) for a in m)) for m in moves)), moves]:
            for outer, literals in enumerate(position):
                game.play(outer, literals)
            assert (fast <= game.true) == (plain <= game.true)
        compared.append(fast)
        return fast

    monkeypatch.setattr(builtin, "substitute", checked)
    rng = random.Random(3)
    for _ in range(150):
        solve(random_circuit(rng, 6, 5), Style(plaisted_greenbaum=False))
    assert sum(map(bool, compared)) > 50


def test_play_agrees_with_evaluating_every_gate():
    rng, checked = random.Random(4), 0
    for _ in rounds(60):
        formula = random_circuit(rng)
        game = Game(formula, find_definitions(formula))
        level = 0
        for _ in range(20 if game.blocks else 0):
            game.play(level, [v * rng.choice([1, -1]) for v in game.blocks[level].variables])
            true = {a for move in game.moves[: level + 1] for a in move}
            for gate, operands in chain(*game.gates[: level + 1]):
                true.add(gate if true.issuperset(operands) else -gate)
                checked += 1
            assert true <= game.true
            level = min(rng.randint(0, 3 * level + 1), level + 1, len(game.blocks) - 1)
    assert checked > 1000


def test_a_player_who_copies_needs_no_case_for_each_position():
    formula = equality(30)
    strategy = solve(formula, Style())
    assert len(strategy.gates) < 100
    assert not decided(formula.term, replay(formula, strategy))


def test_a_thousand_alternations():
    """Each universal answers the existential before it, and one agreement short is a loss."""
    n = 500
    prefix = [Block(v % 2 == 0, [v]) for v in range(1, 2 * n + 1)]
    differs = range(2 * n + 1, 3 * n + 1)
    clauses = [
        [s * (2 * i + 1), s * (2 * i + 2), -d] for i, d in enumerate(differs) for s in (1, -1)
    ]
    formula = Formula([*prefix, Block(False, differs)], [*clauses, differs])
    assert not decided(formula.term, replay(formula, solve(formula, Style())))


def test_an_opening_that_no_win_mentions_is_kept():
    """The other witnesses are simplified for it, so it must be the one that is played."""
    rng = random.Random(1)
    for style in STYLES * 10:
        formula = random_formula(rng, 10, 6)
        assert wins_every_play(formula, solve(formula, style)), formula.term


def test_an_early_win_is_a_win():
    rng, early = random.Random(6), []
    for _ in range(150):
        formula = random_formula(rng, 10, 8)
        if has_later_rounds(formula):
            strategy = win_early(formula)
            assert strategy is None or (strategy.verdict and wins_every_play(formula, strategy))
            early.append(strategy is not None)
    assert min(early.count(True), early.count(False)) > 5


def test_large_variable_numbers_cost_nothing():
    x, y = 2_000_000_000, 1_000_000_000
    formula = Formula([Block(True, [x]), Block(False, [y])], [[x, y], [-x, -y]])
    assert solve(formula, Style()).witnesses == {y: -x}
