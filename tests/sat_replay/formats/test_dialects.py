"""SR, XLRUP, and FRAT and LRAT as frat-rs has them."""

import io
import random
from io import StringIO

import pytest

import qbf
from derived.host.limits import all_steps
from derived.trusted.files import from_bytes
from minilcf import (
    CertificateError,
    InputError,
    check,
    keep_proofs,
    load_proof,
    measuring,
    read_trace,
    save_proof,
)
from sat_replay.formats.lrat import lrat_lines
from sat_replay.proof.trimming import refutation_from
from tests.robustness.certificates import cases
from tests.sat_replay import dialects, solvers

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]


def refutes(clauses, content):
    return repr(check(clauses, from_bytes(content))).startswith("⊢ ¬")


@pytest.mark.parametrize("format", ["sr", "sr-hinted"])
def test_sr_steps_are_replayed_audited_and_written_again(format):
    needed = 0
    for formula, content, _ in cases(format, 20):
        refutation = refutation_from(read_trace(from_bytes(content)), formula.clauses)
        needed += refutation.steps.has_witnesses
        with all_steps(True):
            assert refutes(formula, content)
        lines = lrat_lines(refutation.renumbered(len(formula.clauses) + 1))
        assert refutes(formula, b"".join(lines))
    assert needed >= 3


def test_a_substitution_that_is_no_symmetry_is_refused():
    clauses = [[1, 3], [-2, -3], [-1, 2], [-1, -2], [2, 3]]  # only 3 alone makes them true
    with pytest.raises(CertificateError, match=r"neither RUP nor SR .* 3 ↦ -3"):
        refutes(clauses, b"1 1 1 3 -3 0\n0\n")


@pytest.mark.parametrize(
    "proof", [b"1 1 1 1 -1 0\n0\n", b"5 1 1 1 1 -1 0 -2 1 -4 3 0\n6 0 5 2 4 0\n"]
)
def test_the_pairs_may_move_the_pivot(proof):
    assert refutes(SQUARE, proof)


def test_a_sum_of_xors_costs_no_more_than_the_square_of_their_number():
    counts = []
    for length in 10, 20:
        clauses, xors = dialects.xor_cycle(random.Random(0), length)
        with measuring() as statistics:
            assert refutes(clauses, solvers.text(dialects.xlrup_rows(xors)))
        counts.append(sum(statistics.inferences.values()))
    assert counts[1] < 5 * counts[0]


@pytest.mark.parametrize("encode", [solvers.text, dialects.binary_xlrup])
def test_an_xor_may_come_late_and_go_unused(encode):
    rows = [[id, 2, 0, 1, 2, 0] for id in range(5, 99)]
    assert refutes(SQUARE, encode([*rows, ["i x", 1, 2, 0, 5, 0], [99, 0, 5, 3, 4, 0]]))


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (b"i x 1 1 2 0 1 4 0\nx 2 0 1 0\ni cx 5 0 2 0\n", CertificateError, "XOR 2 is not the sum"),
        (b"i x 1 1 2 0 1 4 0\ni cx 5 0 7 0\n", CertificateError, "uses XOR 7"),
        (b"o x 1 1 2 0\ni cx 5 0 1 0\n", InputError, "XOR lines are not read"),
        (b"i x 1 1 2 0 1 4\n", InputError, "line 1"),
        (b"i\2\4\0q\0l\0", InputError, "IDRUP"),
    ],
)
def test_faults(content, error, message):
    with pytest.raises(error, match=message):
        refutes(SQUARE, content)


@pytest.mark.parametrize(
    "content",
    [
        b"t 1 0\no 1 1 2 0\na 5 2 0 l 1 0\nr\n  5 9\n  0\na 10 0 l 9 0\n",
        b"cfirst\0o\1\2\4\0c\xffsecond\0a\5\4\0a\6\0",
        b"4 c a comment, with a d in it\n5 2 0 1 2 0\n6 0 5 3 4 0\n",
    ],
)
def test_what_frat_rs_writes(content):
    assert refutes(SQUARE, content)


@pytest.mark.parametrize("format", ["sr-hinted", "xlrup", "values"])
def test_the_proofs_can_be_saved(format, tmp_path):
    formula, content, _ = cases(format)[0]
    with keep_proofs():
        theorem = check(formula, io.BytesIO(content))
    save_proof(tmp_path / "a.lcf", theorem)
    assert load_proof(tmp_path / "a.lcf").conclusion is theorem.conclusion


def test_a_frat_step_is_not_taken_for_the_prefix_of_a_trace_for_qcir():
    proof = "o 1 1 2 0\no 2 1 -2 0\no 3 -1 0\na 4 1 0 l 1 2 0\na 5 0 l 3 4 0\n"
    clauses = [[1, 2], [1, -2], [-1]]
    assert not qbf.verdict(clauses, qbf.check(clauses, StringIO(proof)))
