"""With `all_steps`, DepQBF's traces pass whole, and a bad step that nothing needs is named."""

import random

import pytest

from derived import CertificateError, all_steps
from derived.trusted.files import from_bytes
from qbf import Block, Formula, check, read_certificate, verdict
from qbf.calculi.qresolution.checking import check_proof
from tests.oracle import random_formula
from tests.qbf.resolution_proofs import depqbf_trace, layered_formula, needs_depqbf, search_proof

# DepQBF lists (1 2), reduces it at once, and only then lists the other clauses.
EARLY = Formula([Block(False, [1]), Block(True, [2]), Block(False, [3])], [[1, 2], [2, 3], [-1, 3]])
LISTING = "p qrp 3 3\n1 1 2 0 0\n2 1 0 1 0\n3 2 3 0 0\n4 -1 3 0 0\n"
END = "8 1 3 0 0\n9 0 8 0\nr SAT\n"


def verdict_of(formula, trace):
    with all_steps():
        return verdict(formula, check(formula, from_bytes(trace.encode())))


def test_a_reduction_between_two_input_clauses():
    assert verdict_of(EARLY, LISTING + END)


def test_an_initial_cube_with_the_literals_of_a_clause():
    trace = "p qrp 1 1\n1 1 0 0\n2 1 0 0\n3 0 2 0\n4 1 0 0\n5 0 4 0\nr SAT\n"
    assert verdict_of(Formula([], [[1]]), trace)


@pytest.mark.parametrize(
    ("trace", "message"),
    [
        (LISTING + "5 3 0 3 0\n" + END, "line 6: step 5 is an illegal reduction"),
        (LISTING + "c\n5 -3 0 0\n" + END, "line 7: step 5 is a bad initial cube"),
        (LISTING + "5 1 3 0 0\n6 3 0 5 4 0\n" + END, "line 7: step 6 resolves a cube with a"),
        (LISTING.replace("3 2 3", "3 2 -3") + END, "line 4: step 3 has no parents, but"),
    ],
)
def test_a_bad_step_that_is_not_needed(trace, message):
    assert check(EARLY, from_bytes(trace.encode()))
    with pytest.raises(CertificateError, match=message):
        verdict_of(EARLY, trace)


QUTE = "e 1 0\na 2 0\ne 3 0\n1 0 1 2 0 0\n2 0 2 3 0 0\n%s\n8 1 1 3 0 0\n9 1 0 8 0\n"


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("3 0 1 3 0 0", r"line 6: step 3 has no parents, but \(1 3\) is no clause"),
        ("3 1 -1 3 0 0", "line 6: step 3 is a bad initial cube"),
        ("3 1 1 0 1 0", "line 6: step 3 is marked as a cube, but is derived from clauses"),
    ],
)
def test_qute_says_which_steps_are_cubes(step, message):
    assert verdict_of(EARLY, QUTE % "3 0 1 0 1 0")
    with pytest.raises(CertificateError, match=message):
        verdict_of(EARLY, QUTE % step)


def test_unused_branches_of_either_kind_with_no_listing():
    rng = random.Random(3)
    for _ in range(1500):
        formula = random_formula(rng, 3, 5)
        proof = search_proof(formula, rng)
        assert check_proof(formula, proof, all_steps=True).verdict == proof.verdict


def test_qbc_has_no_cubes():
    formula = Formula([], [[1], [-1]])
    with pytest.raises(CertificateError, match=r"line 2: step 3 has no parents, but \(\) is no"):
        verdict_of(formula, "QBCertificate\n3 0 0\n4 0 1 2 0\nCONCLUDE INVALID 4\n")


@needs_depqbf
@pytest.mark.parametrize(
    "options", [["--trace=qrp"], ["--trace=bqrp"], ["--trace=qrp", "--long-dist-res"]]
)
def test_depqbf_on_random_formulas(options):
    rng = random.Random(len(options[-1]))
    for _ in range(60):
        small = random_formula(rng)
        for formula in small, layered_formula(rng, rng.randint(3, 6), rng.randint(2, 3)):
            expected, trace = depqbf_trace(formula, *options)
            with all_steps():
                proof = read_certificate(from_bytes(trace))
            assert check_proof(formula, proof, all_steps=True).verdict == expected
