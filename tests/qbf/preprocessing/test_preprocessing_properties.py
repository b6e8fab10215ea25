"""Each technique and their mixtures, against brute force."""

import random
from collections import Counter

import pytest

from derived.trusted.comparison import decided
from qbf.calculi.table import replay
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.preprocessing import ALL, preprocess, reconstruct
from tests.oracle import is_true
from tests.qbf.preprocessing.reference import (
    check,
    refutation,
    structured_formula,
    winning_strategy,
)


def round_trip(rng, techniques, in_kernel):
    """Take a random formula there and back. Returns the techniques that applied, with its truth."""
    formula = structured_formula(rng)
    true = is_true(formula)
    result = preprocess(formula, techniques=techniques)
    assert is_true(result.formula) == true
    certificates = [winning_strategy(result.formula, rng)]
    if not true:
        certificates.append(refutation(result.formula, rng))
    for given in certificates:
        certificate = reconstruct(formula, result.trace, given)
        assert certificate.verdict == true
        assert isinstance(certificate, ResolutionProof) == isinstance(given, ResolutionProof)
        check(formula, certificate)
        if in_kernel:
            assert decided(formula.term, replay(formula, certificate)) == true
    return [(name, true) for name, count in result.uses.items() if count]


@pytest.mark.slow
@pytest.mark.parametrize("technique", ALL)
def test_each_technique_alone(technique):
    rng, uses = random.Random(technique), Counter()
    for k in range(400):
        uses.update(round_trip(rng, [technique], in_kernel=k % 25 == 0))
    assert min(uses[technique, True], uses[technique, False]) >= 5


@pytest.mark.parametrize(
    "count",
    [
        200,
        pytest.param(2000, marks=pytest.mark.slow),
        pytest.param(60_000, marks=pytest.mark.exhaustive),
    ],
)
def test_mixtures(count):
    rng, uses = random.Random(count), Counter()
    for k in range(count):
        uses.update(round_trip(rng, rng.sample(ALL, rng.randint(2, len(ALL))), k % 25 == 0))
    assert min(uses[name, true] for name in ALL for true in (True, False)) >= count // 100
