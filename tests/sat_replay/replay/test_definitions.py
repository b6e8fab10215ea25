import random
from itertools import product

import pytest

from derived import CertificateError, all_steps
from minilcf import measuring
from tests.rounds import rounds
from tests.sat_replay import solvers
from tests.sat_replay.solvers import refutes, replayed, text

pytestmark = pytest.mark.filterwarnings("error")


def gate(rng, new):
    """The clauses of a random function of earlier variables, some of them perhaps left out."""
    inputs = rng.sample(range(1, new), rng.randint(0, 2))
    cases = list(product(*((x, -x) for x in inputs)))
    return [[new * rng.choice([1, -1]), *case] for case in cases if rng.random() < 0.9]


@pytest.mark.parametrize("every", [False, True])
def test_random_definitions_some_of_which_are_equal(every):
    rng = random.Random(0)
    for _ in rounds(60):
        clauses = solvers.pigeonhole(2)
        lemmas = [clause for new in range(7, 13) for clause in gate(rng, new)]
        rows = [[id, *lemma, 0, 0] for id, lemma in enumerate(lemmas, len(clauses) + 1)]
        with all_steps(every):
            content = text([*rows, *solvers.lrat_rows([*clauses, *lemmas])])
            assert refutes(replayed(clauses, content), clauses)


def test_a_lemma_of_a_definition_takes_few_inferences():
    counts = []
    for length in 10, 110:
        rows = []
        for v in range(2, length):
            rows += [3 * v, v, 1 - v, 0, 0], [3 * v + 1, -v, v - 1, 0, -3 * v, 0]
        with all_steps(), measuring() as statistics:
            replayed([[1], [-1]], text([*rows, [999, 0, 1, 2, 0]]))
        counts.append(sum(statistics.inferences.values()))
    assert counts[1] - counts[0] <= 3 * 100


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[3, 3, -1, 0, 0], [4, -3, -1, 0, -3, 0]], "step 4: .* fails at clause 3"),
        ([[3, -2, 0, 0]], "step 3: .* fails at clause 1"),
        ([[3, 3, 0, 0], [4, 4, 0, 0], [5, -3, 0, 0]], "step 5: .* fails at clause 3"),
        ([[3, 3, 0, -9, 0]], "step 3: it uses clause 9"),
    ],
)
def test_what_is_no_definition(rows, message):
    with all_steps(), pytest.raises(CertificateError, match=message):
        replayed([[1, 2], [1, -2]], text([*rows, [8, 1, 0, 1, 2, 0]]))
