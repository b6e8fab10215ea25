"""Each way to make a strategy smaller keeps its functions, and reads no later variable."""

import random
from itertools import product

import pytest

from qbf import And, Block, Formula, Ite, Strategy, extract_strategy
from qbf.strategies.decomposition import decomposed
from qbf.strategies.diagrams import as_diagram
from qbf.strategies.simplification import simplified
from qbf.strategies.sweeping import swept
from tests.rounds import rounds

WAYS = {"diagram": as_diagram, "decomposed": decomposed, "all": simplified}
WAYS["swept"] = lambda formula, strategy: swept(formula, strategy, 60)


@pytest.mark.parametrize("way", WAYS)
def test_the_functions_stay_and_read_no_later_variable(way):
    rng = random.Random(0)
    formula = Formula(
        [Block(True, [1, 2]), Block(False, [3]), Block(True, [4, 5, 7]), Block(False, [6])], []
    )
    for _ in rounds(100):
        known, gates, witnesses = [], {}, {}
        for inputs, output in ([1, 2], 3), ([4, 5, 7], 6):
            known += inputs
            for number in range(100 * output, 100 * output + 200):
                operands = [rng.choice(known[-8:] + inputs) * rng.choice([1, -1]) for _ in range(3)]
                gates[number] = Ite(*operands) if rng.random() < 0.8 else And(tuple(operands[:2]))
                known.append(number)
            witnesses[output] = -known[-1]
        before = Strategy(True, gates, dict(reversed(witnesses.items()))).normalised(formula)
        after = WAYS[way](formula, before)
        assert way in ("swept", "diagram") or len(after.gates) <= 24
        for values in product([False, True], repeat=5):
            moves = dict(zip([1, 2, 4, 5, 7], values, strict=True))
            assert after.evaluate(formula, moves) == before.evaluate(formula, moves)


def parity(variables, gates):
    result = variables[0]
    for v in variables[1:]:
        gates[number := 100 + len(gates)] = Ite(v, -result, result)
        result = number
    return result


def test_equal_gates_are_merged_and_those_that_differ_on_one_input_are_not():
    inputs, gates = list(range(1, 25)), {}
    formula = Formula([Block(True, inputs), Block(False, [25, 26, 27, 28])], [])
    witnesses = {25: parity(inputs, gates), 26: parity([2, 3, 1, *inputs[3:]], gates)}
    gates |= {90: And(tuple(inputs)), 91: And((1, 1, -1))}
    found = extract_strategy(formula, Strategy(True, gates, witnesses | {27: 90, 28: 91}))
    assert found.witnesses[25] == found.witnesses[26]
    assert found.gates[-found.witnesses[28]] == And(())
    assert found.evaluate(formula, dict.fromkeys(inputs, True))[27]
