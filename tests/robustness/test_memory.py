"""A process that proves formula after formula keeps nothing of them."""

import gc
import random
from collections import Counter

import psutil
import pytest

from kernel import App, Var, conj, disj, equals, exists, forall
from qbf import Block, Formula, decide
from tests.kernel.random_terms import UNARY
from tests.oracle import is_true
from tests.robustness.certificates import MAKERS, cases
from tests.robustness.mutations import damaged
from tests.robustness.outcomes import checked


def census():
    gc.collect()
    process = psutil.Process()
    kinds = Counter(map(type, gc.get_objects()))
    ours = ("kernel", "derived", "sat_replay", "qbf")
    counts = {kind: n for kind, n in kinds.items() if str(kind.__module__).startswith(ours)}
    return Counter(counts, files=process.num_fds(), children=len(process.children()))


def prove_with_new_names(number):
    for format in MAKERS:
        case = cases(format)[0]
        prefix, clauses = case.formula.prefix, case.formula.clauses
        if prefix:
            formula = Formula(prefix, clauses, {v: f"v{number}_{v}" for v in case.formula.level})
        else:
            formula = Formula([], [*clauses, [500 + number, -500 - number]])
        checked(formula, *case[1:])
        checked(formula, damaged(random.Random(0), case.certificate), *case[2:])
    x, y = 1000 + 2 * number, 1001 + 2 * number
    formula = Formula([Block(True, [x]), Block(False, [y])], [[x, y], [-x, -y]])
    assert (decide(formula).conclusion is formula.term) == is_true(formula)
    f, p, q = Var(f"f{number}", UNARY), Var(f"p{number}"), Var(f"q{number}")
    term = exists(f, forall(p, conj(disj(App(f, p), p), exists(q, equals(q, App(f, q))))))
    assert decide(term).conclusion is term


@pytest.mark.slow
def test_nothing_is_left_of_formulas_that_were_proved_or_refused():
    prove_with_new_names(0)  # lemmas and imports stay
    before = census()
    for number in range(1, 4):
        prove_with_new_names(number)
    assert census() - before == Counter()
