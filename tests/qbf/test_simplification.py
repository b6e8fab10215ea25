"""A circuit over few inputs is rebuilt as a decision diagram of the same functions."""

import random
from itertools import product

from qbf import And, Block, Formula, Ite, Strategy
from qbf.certificates.simplification import simplified
from tests.rounds import rounds


def test_the_functions_stay_and_read_no_later_variable():
    rng = random.Random(0)
    formula = Formula(
        [Block(True, [1, 2]), Block(False, [3]), Block(True, [4, 5]), Block(False, [6])], []
    )
    for _ in rounds(100):
        known, gates, witnesses = [], {}, {}
        for inputs, output in ([1, 2], 3), ([4, 5], 6):
            known += inputs
            for number in range(100 * output, 100 * output + 200):
                operands = [rng.choice(known[-8:] + inputs) * rng.choice([1, -1]) for _ in range(3)]
                gates[number] = Ite(*operands) if rng.random() < 0.8 else And(tuple(operands[:2]))
                known.append(number)
            witnesses[output] = -known[-1]
        before = Strategy(True, gates, witnesses).normalised(formula)
        after = simplified(formula, before)
        assert len(after.gates) <= min(12, len(before.gates)) or after is before
        for values in product([False, True], repeat=4):
            moves = dict(zip([1, 2, 4, 5], values, strict=True))
            assert after.evaluate(formula, moves) == before.evaluate(formula, moves)
