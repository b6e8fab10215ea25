"""The packed checker, compiled or not, agrees with a plain one on right and on damaged proofs."""

import random
from contextlib import nullcontext

import attrs
import pytest

from derived.host.compiled import interpreted
from derived.trusted.errors import CertificateError
from derived.trusted.files import from_bytes
from qbf import read_certificate
from qbf.calculi.qresolution.checking import check_proof
from qbf.certificates.resolution_proof import ResolutionStep
from tests.oracle import random_formula
from tests.qbf.calculi.qresolution.reference import Reference, Rejected
from tests.qbf.resolution_proofs import (
    depqbf_trace,
    layered_formula,
    needs_depqbf,
    proved,
    search_proof,
)
from tests.rounds import rounds


def damaged(formula, proof, rng):
    """The proof with one step changed, whose parents still have lower ids."""
    id = rng.choice(list(proof.steps))
    literals, parents = proof.steps[id]
    literals = rng.sample(literals or (), len(literals or ()))
    literal = rng.choice([1, -1]) * rng.choice([*formula.level, 99])
    earlier = rng.choice([k for k in proof.steps if k < id] or [0])
    step = rng.choice(
        [
            (literals[1:], parents),
            ([*literals, literal], parents),
            ([*literals[1:], *(-a for a in literals[:1])], parents),
            (literals, parents[1:]),
            (literals, parents[::-1]),
            (literals, (*parents[1:], earlier)),
            (None, parents),
            (None, (*parents, earlier)),
        ]
    )
    step = ResolutionStep(None if step[0] is None else tuple(step[0]), step[1])
    return attrs.evolve(proof, steps={**proof.steps, id: step})


def outcome(formula, proof, mode):
    """The derivation's shape, or the rejected step and the message."""
    try:
        with mode():
            return [type(line) for line in check_proof(formula, proof).lines]
    except CertificateError as error:
        return error.step, str(error)


def is_rejected(formula, proof):
    """Check that all checkers agree, and that the kernel takes what they pass."""
    found = outcome(formula, proof, nullcontext)
    assert found == outcome(formula, proof, interpreted)
    expected = None
    try:
        Reference(formula, proof).check()
    except Rejected as rejected:
        (expected,) = rejected.args
    assert (found[0] if isinstance(found, tuple) else None) == expected
    if expected is None:
        assert proved(formula, proof, proof.verdict) == proof.verdict
    return expected is not None


def compare(cases, rng):
    outcomes = []
    for formula, proof in cases:
        assert not is_rejected(formula, proof)
        if proof.steps:
            outcomes += (is_rejected(formula, damaged(formula, proof, rng)) for _ in range(4))
    assert 0.2 < sum(outcomes) / len(outcomes) < 0.9


def test_proofs_by_search():
    rng = random.Random(11)
    formulas = (random_formula(rng) if k % 8 else layered_formula(rng, 3, 2) for k in rounds(160))
    compare(((formula, search_proof(formula, rng)) for formula in formulas), rng)


@needs_depqbf
@pytest.mark.parametrize("options", ["--trace=qrp", "--trace=bqrp --long-dist-res"])
def test_depqbf_traces(options):
    rng = random.Random(options)

    def case():
        formula = layered_formula(rng, rng.randint(4, 6), 2)
        return formula, read_certificate(from_bytes(depqbf_trace(formula, *options.split())[1]))

    compare((case() for _ in rounds(40)), rng)
