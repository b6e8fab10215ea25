import codecs
import gzip
import pickle
import random

import pytest

from derived import CertificateError, InputError
from derived.trusted.files import from_bytes
from kernel import MinilcfError
from sat_replay import Model, prove_unsatisfiable, read_trace
from sat_replay.formats.detection import detect
from sat_replay.formats.table import SAT_FORMATS
from tests.sat_replay.solvers import (
    WRITERS,
    binary,
    is_satisfiable,
    minisat,
    pigeonhole,
    refutes,
    replayed,
    unsatisfiable_cnfs,
)

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
every_format = pytest.mark.parametrize("format", WRITERS)


@every_format
def test_each_format_is_recognised_and_replayed(format):
    for clauses in [[[1], [-1]], SQUARE, pigeonhole(3), *unsatisfiable_cnfs(60)]:
        content = WRITERS[format](clauses)
        assert format.endswith(detect(from_bytes(content), SAT_FORMATS).name)
        assert refutes(replayed(clauses, content), clauses)


@every_format
def test_numbers_and_steps_may_span_chunks(format, monkeypatch):
    monkeypatch.setattr("derived.trusted.files._CHUNK", 3)
    clauses = [[literal * 200 for literal in clause] for clause in pigeonhole(3)]
    assert refutes(replayed(clauses, WRITERS[format](clauses)), clauses)


@every_format
@pytest.mark.parametrize("variable", [26, 50, 5000, 2**21, 2**31 - 2])
def test_numbers_of_every_length_and_those_that_look_like_marks(format, variable):
    clauses = [[(variable + abs(a) - 1) * a // abs(a) for a in clause] for clause in SQUARE]
    assert refutes(replayed(clauses, WRITERS[format](clauses)), clauses)


def test_binary_lrat_whose_only_hints_open_with_the_byte_d():
    clauses = [[k + 2] for k in range(49)] + [[1], [-1]]
    assert refutes(replayed(clauses, binary([[52, 0, 50, 51, 0]])), clauses)


def test_binary_drat_that_opens_with_a_deletion_and_lacks_the_empty_clause():
    content = binary([["d", 3, 4, 0], [2, 0], ["d", 1, 2, 0]])
    assert refutes(replayed([*SQUARE, [3, 4]], content), [*SQUARE, [3, 4]])


@pytest.mark.parametrize(
    "content",
    [
        b"c solver 1.0\r\n\r\n5\t2 0 1 2 0\r\nc \xff\r\n5 d 1 2 0\r\n6 0 5 3 4 0",
        b"0 d 0\n5 2 0 1 2 0\n5 d 1 0\n6 0\n5 3\n4 0\n",
        b"5 2 0 1 2 0\n1 -1 0 5 4 0\n7 0 1 5 3 0\n",
        b"5 2 0 1 2 0\n6 -2 2 0 0\n7 2 0 5 6 0\n8 0 7 3 4 0\n",
        b"o proof DRUP\n2 0\nd 1 2 0\n0\ns UNSATISFIABLE\n",
        b"d 7 8 0\n2 2 0\nd 2 0\n",
        b"CL: 4 <= 0 1\nVAR: 1 L: 1 V: 1 A: 2 Lits: 2 5\nVAR: 2 L: 0 V: 1 A: 4 Lits: 4\n"
        b"CONF: 3 == 3 5\n",
    ],
)
def test_the_ways_in_which_text_is_written(content):
    assert refutes(replayed(SQUARE, content), SQUARE)


def test_paths_compression_and_utf16(tmp_path):
    path = tmp_path / "proof"
    path.write_bytes(gzip.compress(codecs.BOM_UTF16_LE + "2 0\n0\n".encode("utf-16-le")))
    assert refutes(prove_unsatisfiable(SQUARE, path), SQUARE)


@every_format
def test_a_record_can_be_pickled_and_used_twice(format):
    trace = pickle.loads(pickle.dumps(read_trace(from_bytes(WRITERS[format](SQUARE)))))
    assert trace.verdict is False
    assert all(refutes(prove_unsatisfiable(SQUARE, trace), SQUARE) for _ in range(2))


@pytest.mark.parametrize(
    "content",
    [
        b"c hi\ns SATISFIABLE\nv 1\nv -2 0\n",
        b"SAT\n1 -2 0\n",
        b"v 1 -2\n",
        b"s SATISFIABLE\n1 -2 0",
    ],
)
def test_models(content):
    assert read_trace(from_bytes(content)) == Model(frozenset({1, -2}))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"5 2 0 1 2 0\n", "ends after step 5, with no empty clause: is the file cut"),
        (b"5 2 0 1 2 0\n6 0 5 3", "ends inside step 6"),
        (b"5 2 0 1 2 0\n6 0 5 3 0\n", "step 6: its hints reach no conflict"),
        (b"5 2 0 1 2 0\n6 0 3 5 4 0\n", r"step 6: hint 3 is not unit: \(1 -2\) is left"),
        (b"5 0 1 2 3 4 0\n", r"step 5: hint 1 is not unit"),
        (b"5 2 0 1 9 0\n6 0 5 3 4 0\n", "step 5: it uses clause 9, which neither"),
        (b"5 2 0 6 0\n6 2 0 5 0\n7 0 6 3 4 0\n", "step 5: it uses step 6 before"),
        (b"5 2 0 5 0\n7 0 5 3 4 0\n", "step 5: it uses step 5 before"),
        (b"5 2 0 1 0\n6 0 5 3 4 0\n", r"step 5: .* not RAT on 2: that fails at clause 4 \(-1 -2\)"),
        (b"0\n", "lemma 1: the empty clause does not follow"),
        (b"1 2 0\n", "lemma 1 is the last, and unit propagation finds no conflict"),
        (b"1 2 0\n2", "ends inside the step after lemma 1"),
        (b"CL: 4 <= 0 1\n", "ends after step 4, with no CONF"),
        (b"CL: 4 <= 0 1\nVAR: 2 L:", "ends inside the step on line 2"),
        (b"CL: 4 <= 0 1\nCL: 4 <= 0 1\n", "line 2: clause 4 is derived a second time"),
        (b"CL: 4 <= 5 1\nCL: 5 <= 4 1\nCONF: 5 ==\n", "step 4: the trace is cyclic"),
        (b"CL: 4 <= 0 3\nCONF: 4 ==\n", r"step 4: in resolution 1, .* do not clash on one"),
        (b"CONF: 0 == 2 4\n", "the conflict: variable 1 has no antecedent"),
        (b"CONF: 0 ==\n", r"the conflict: it derives \(1 2\), not the empty clause"),
        (b"VAR: 1 L: 0 V: 1 A: 0 Lits: 2\nCONF: 1 == 3", r"variable 1: it derives \(1 2\)"),
        (minisat(SQUARE, hol=True)[:-3], "ends inside step"),
        (minisat(SQUARE, hol=False)[:12], "after 4 input clauses, with no resolution"),
        (minisat(SQUARE, hol=False)[:16], "step 4: it is the last, but derives"),
        (minisat(SQUARE, hol=False)[:12] + bytes([9, 2, 3, 0]), "step 4: .* clash on variable 2"),
        (minisat([[1], [-1, 2], [-2]], hol=False), "which is not in the formula"),
        (b"v 1 -1 0", "both true and false"),
    ],
)
def test_a_wrong_trace_is_rejected_with_step_and_reason(content, message):
    with pytest.raises(CertificateError, match=message):
        replayed(SQUARE, content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"p cnf 1 1\n1 0\n", "this is a formula"),
        (b"\n<html>\n", r"no known format .* '<html>' \(line 2\)"),
        (b"2 0\n1 x 0\n", "line 2: expected a number, found 'x'"),
        (b"2 0\n1_0 0\n", "line 2: expected a number"),
        (b"2 0\n" + b"9" * 5000 + b" 0\n", "line 2: a number of 5,000 digits"),
        (b"5 2 0 1 2 0\n5 d 0\n-6 0 5 0\n", "line 3: a step must open with its id"),
        (b"CL: 4 <= 0 x\nCONF: 4 ==\n", "line 1: expected `CL: ID <= ID…`"),
        (b"a\x04\0a\x04\0x\x04\0a\x04\0a\x04\0a\0", "byte 6: a step must open"),
        (b"CONF: 0 == 1\n", "line 1: expected `CONF: ID == LITERAL…`"),
        (b"a\x84\0", "a 0 comes in the middle"),
        (b"a" + b"\xff" * 99 + b"\x01\0", "more than 63 bits"),
        (b"\x02\x01\0\xff\0", "no number of a MiniSat trace opens with the byte 0xff"),
    ],
)
def test_an_unreadable_file_names_place_and_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_trace(from_bytes(content))


@every_format
@pytest.mark.filterwarnings("ignore:.*The step is wrong")
def test_damage_gives_a_clear_error_or_the_right_theorem(format):
    rng, errors = random.Random(1), 0
    for clauses in unsatisfiable_cnfs(10, seed=2):
        content = WRITERS[format](clauses)
        for _ in range(25):
            at = rng.randrange(len(content))
            new = rng.choice([b"", bytes([rng.randrange(256)]), bytes(rng.sample(content, 1))])
            damaged = content[:at] + new + content[at + rng.choice([0, 1, 1, 1, 10**6]) :]
            try:
                assert refutes(replayed(clauses, damaged), clauses)
            except MinilcfError as error:
                errors += 1
                assert isinstance(error, CertificateError | InputError)  # noqa: PT017
                assert "proves only" not in str(error)  # noqa: PT017
    assert errors > 30


@every_format
def test_no_trace_refutes_a_satisfiable_formula(format):
    rng = random.Random(3)
    for clauses in unsatisfiable_cnfs(20, seed=4):
        content = WRITERS[format](clauses)
        while not is_satisfiable(clauses):
            clause = rng.choice(clauses)
            clause[0] = rng.choice([-clause[0], 301])
        with pytest.raises(CertificateError):
            replayed(clauses, content)
