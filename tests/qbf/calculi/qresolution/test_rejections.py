"""A bad proof is rejected by step and reason."""

import random

import attrs
import pytest

from derived.trusted.errors import CertificateError
from qbf import Block, Formula, ResolutionProof, prove_invalid, prove_valid
from qbf.calculi.table import replay
from qbf.certificates.resolution_proof import ResolutionStep
from tests.oracle import is_true, random_formula
from tests.qbf.resolution_proofs import proved, search_proof

EQUAL = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])
LATE = Formula([Block(False, [1]), Block(True, [2]), Block(False, [3])], [[1, 2, 3], [-1, -2, 3]])
OUTER = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
PLAIN = Formula([], [[1, 2], [-1, -2], [1, -1], [-1, 2], [1, -2]])

CASES = [
    (EQUAL, False, [((-2,), (1,))], "step 9 is an illegal reduction: it drops the universal "
     "literal 1, but keeps the existential literal -2, which is quantified later"),
    (OUTER, True, [((1, -2), ()), ((-2,), (9,))], "step 10 is an illegal reduction: it drops "
     "the existential literal 1, but keeps the universal literal -2"),
    (EQUAL, False, [((1,), (1,))], "step 9 drops the existential literal -2, which cannot be"),
    (EQUAL, False, [(None, (1, 2))], "step 9 has a tautological resolvent: .* leaves 1 and -1"),
    (PLAIN, False, [((), (1, 2))], "step 9 has a tautological resolvent"),
    (OUTER, True, [((1, -2), ()), ((-1, 2), ()), ((), (9, 10))], "11 has a contradictory resolv"),
    (LATE, False, [((2, -2, 3), (1, 2))], r"not the empty clause: it is \(2 -2 3\)"),
    (EQUAL, False, [((2,), ())], r"step 9 has no parents, but \(2\) is no clause of the formula"),
    (EQUAL, False, [((7,), ())], "step 9 has the literal 7, whose variable is not in the formula"),
    (PLAIN, False, [((), (3, 1))], "step 3 is a tautological clause: it holds 1 and -1"),
    (PLAIN, False, [((), (1, 1))], "step 9 has no pivot"),
    (EQUAL, False, [((), (1, 5))], "step 5 is needed, but is neither in the proof nor a clause"),
    (EQUAL, False, [(None, (1,))], r"step 9, the last, is not the empty clause: it is \(1 -2\)"),
    (EQUAL, False, [((), (10,)), ((), (9, 1))], "step (9|10) is derived from itself"),
    (EQUAL, True, [((), (1,))], "step 1 is needed, but the proof does not state it"),
    (EQUAL, True, [((1, -2), ())], r"step 9 is a bad initial cube: it leaves clause 2 \(-1 2\)"),
    (EQUAL, True, [((1, -1), ())], "step 9 is a contradictory cube"),
    (EQUAL, True, [((), ())], "step 9 is a bad initial cube: .* cannot satisfy all 2 clauses"),
    (OUTER, True, [((2,), ())], "step 9 is a bad initial cube: it leaves clause 2"),
    (Formula([], [[1], []]), True, [((1,), ())], r"it leaves clause 2 \(\) unsatisfied"),
    (EQUAL, True, [((1, 2), ())], r"step 9, the last, is not the empty cube: it is \(1\)"),
]  # fmt: skip


@pytest.mark.parametrize(("formula", "verdict", "steps", "message"), CASES)
def test_step_and_reason(formula, verdict, steps, message):
    numbered = {k: ResolutionStep(*step) for k, step in enumerate(steps, 9)}
    with pytest.raises(CertificateError, match=message):
        replay(formula, ResolutionProof(verdict, numbered, max(numbered)))


def test_the_other_verdict_names_the_function_to_call():
    with pytest.raises(CertificateError, match="is false: call prove_invalid"):
        prove_valid(OUTER, search_proof(OUTER, random.Random(0)))
    with pytest.raises(CertificateError, match="is true: call prove_valid"):
        prove_invalid(EQUAL, search_proof(EQUAL, random.Random(0)))


def test_what_the_checker_passes_the_kernel_accepts():
    """Anything but a theorem of the right verdict must be a rejection that names a step."""
    rng, rejections = random.Random(6), []
    for _ in range(1500):
        formula = random_formula(rng)
        proof = search_proof(formula, rng)
        if not proof.steps:
            continue
        number = rng.choice(list(proof.steps))
        literals, parents = proof.steps[number]
        literal = rng.choice([1, -1]) * rng.choice([*formula.level, 1])
        step = rng.choice(
            [
                ResolutionStep((*(literals or ())[1:], literal), parents),
                ResolutionStep((literals or ())[1:], parents),
                ResolutionStep(literals, (*parents[1:], rng.randint(1, number))),
                ResolutionStep(None, (*parents, rng.randint(1, number))),
            ]
        )
        damaged = attrs.evolve(proof, steps={**proof.steps, number: step})
        try:
            assert proved(formula, damaged, proof.verdict) == is_true(formula)
        except CertificateError as error:
            rejections.append(str(error))
    assert len(rejections) > 200
    assert all(message.startswith("step ") for message in rejections)
