import random

import pytest

from derived import CertificateError, InputWarning, all_steps
from derived.trusted.files import from_bytes
from sat_replay import read_trace
from sat_replay.proof.parity import Xor
from sat_replay.proof.trimming import refutation_from
from tests.rounds import rounds
from tests.sat_replay import dialects
from tests.sat_replay.solvers import refutes, replayed, text

pytestmark = pytest.mark.filterwarnings("error")
TRIANGLE = [[1, 2], [-1, -2], [2, 3], [-2, -3], [1, 3], [-1, -3]]
SIDES = [["i x", 1, 1, 2, 0, 1, 2, 0], ["i x", 2, 2, 3, 0, 3, 4, 0], ["i x", 3, 1, 3, 0, 5, 6, 0]]


def implied(xors):
    """The clauses of the XORs, and the steps that give the XORs back."""
    clauses, rows = [], []
    for id, literals in enumerate(xors, 1):
        first = len(clauses) + 1
        clauses += Xor.of(literals).clauses()
        rows.append(["i x", id, *literals, 0, *range(first, len(clauses) + 1), 0])
    return clauses, rows


@pytest.mark.parametrize("every", [False, True])
def test_random_sums(every):
    rng = random.Random(0)
    for _ in rounds(40):
        xors = [
            [v * rng.choice([1, -1]) for v in rng.sample(range(1, 7), rng.randint(1, 4))]
            for _ in range(rng.randint(1, 5))
        ]
        total = Xor.sum(map(Xor.of, xors))
        if clause := next(total.clauses(), None):
            clauses, rows = implied(xors)
            id, units = len(clauses) + len(clause) + 1, range(len(clauses) + 1, 99)
            clauses += ([-literal] for literal in clause)
            rows.append(["i cx", id, *clause, 0, *range(1, len(xors) + 1), 0])
            rows.append([id + 1, 0, *units[: len(clause)], id, 0])
            with all_steps(every):
                assert refutes(replayed(clauses, text(rows)), clauses)


def test_a_binary_sum_has_three_lists():
    """These bytes follow cake_xlrup's BINARY_FORMAT.md, and do not come from our writer."""
    sides = b"xi\2\2\4\0\2\4\0xi\4\4\6\0\6\x08\0xi\6\2\6\0\x0a\x0c\0"
    content = sides + b"xa\x08\3\6\0\2\4\0\0xc\x0e\0\x08\6\0"
    rows = [*SIDES, ["x", 4, -1, 3, 0, 1, 2, 0], ["i cx", 7, 0, 4, 3, 0]]
    assert dialects.binary_xlrup(rows) == content
    assert refutes(replayed(TRIANGLE, content), TRIANGLE)


@pytest.mark.parametrize("encode", [text, dialects.binary_xlrup])
def test_unit_clauses_are_put_into_a_sum(encode):
    clauses = [[1, 2], [-1, -2], [1], [2]]
    rows = [SIDES[0], ["x", 2, -2, 0, 1, "u", 3, 0], ["i cx", 5, -2, 0, 2, 0], [6, 0, 4, 5, 0]]
    assert refutes(replayed(clauses, encode(rows)), clauses)


def test_frat_with_xors():
    rows = [["o", 10 * id, *clause, 0] for id, clause in enumerate(TRIANGLE, 1)]
    rows += ([*side[:5], "l", 10 * side[5], 10 * side[6], 0] for side in SIDES)
    rows += ["a x", 4, -1, 3, 0, "l", 1, 2, 0], ["d x", 1, 1, 2, 0], ["i", 70, 0, "l", 4, 3, 0]
    for every in False, True:
        with all_steps(every):
            assert refutes(replayed(TRIANGLE, text([*rows, ["f x", 2, 2, 3, 0]])), TRIANGLE)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["x", 4, 1, 0, 1, 2, 0], "line 4: XOR 4 is not the sum"),
        (["i x", 4, 1, 2, 0, 1, 0], r"line 4: XOR 4 does not follow .* \(-1 -2\)"),
        (["i x", 4, 1, 2, 0, 1, 9, 0], "line 4: XOR 4 uses clause 9"),
        (["x d", 2, 0], "line 5: step 7 uses XOR 2"),
        ([9, 1, 0, 3, 0], "line 4: step 9: hint 3 is not unit"),
    ],
)
def test_all_steps_rejects_what_nothing_needs(row, message):
    content = text([*SIDES, row, ["i cx", 7, 0, 1, 2, 3, 0]])
    assert refutes(replayed(TRIANGLE, content), TRIANGLE)
    with all_steps(), pytest.raises(CertificateError, match=message):
        replayed(TRIANGLE, content)


def test_all_steps_warns_of_deleting_an_absent_xor():
    with all_steps(), pytest.warns(InputWarning, match="line 4: XOR 8 is deleted, but is not"):
        replayed(TRIANGLE, text([*SIDES, ["x d", 8, 0], ["i cx", 7, 0, 1, 2, 3, 0]]))


def test_a_sum_whose_partial_sums_are_wide_takes_nearly_linear_room():
    sizes = []
    for length in 32, 128:
        xors = [[k + 1, (k + 1) % length + 1] for k in range(length)]
        xors[0][0] *= -1
        clauses, rows = implied(xors[::2] + xors[1::2])
        rows.append(["i cx", 999, 0, *range(1, length + 1), 0])
        sizes.append(len(refutation_from(read_trace(from_bytes(text(rows))), clauses).steps))
    assert sizes[1] < 7 * sizes[0]
