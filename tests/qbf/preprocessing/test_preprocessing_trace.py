"""The trace's file, and what becomes of one that is wrong."""

import io
import random

import attrs
import pytest

from derived.host.limits import limits
from derived.trusted.errors import CertificateError, InputError, LimitError
from derived.trusted.files import from_bytes
from kernel import MinilcfError
from qbf.calculi.table import replay
from qbf.preprocessing import (
    ALL,
    preprocess,
    read_preprocessing_trace,
    reconstruct,
    write_preprocessing_trace,
)
from qbf.preprocessing.trace import Drop, Force, Reduce, Resolve
from qbf.preprocessing.trace_file import print_trace
from tests.qbf.preprocessing.reference import check, copying, formula_of, structured_formula

FORMULA = formula_of("a1 e2,3 a4", [1, 2, 4], [-2, 3], [-3, -2, -4])
VERSION_1 = """\
p minilcf-preprocessing 1
formula 19c132e58c277d98b0a7fd5b45d06a19e7b68edaad1229b05da810543d0d24da 3
c a comment
reduce 4 1 0
reduce 5 3 0
drop 6 4 1 0
force 2 0
resolve 7 2 6 0
resolve 8 5 6 7 0
keep 8 0
end 9a271f2a916b0b6ee6cecb2426f0b3206ef074578be55d9bc94f6f3fe3ab86aa
"""


def read(text):
    return read_preprocessing_trace(from_bytes(text.encode(), "t"))


def test_a_file_of_version_1_is_read():
    trace = read(VERSION_1)
    assert trace.steps[1:5] == (Reduce(3), Drop(4, (1,)), Force(2, ()), Resolve((2, 6)))
    check(FORMULA, reconstruct(FORMULA, trace))


@pytest.mark.parametrize("name", ["trace", "trace.xz"])
def test_what_is_written_is_read(name, tmp_path):
    rng = random.Random(name)
    for formula in (*(structured_formula(rng) for _ in range(30)), copying(30)):
        trace = preprocess(formula, techniques=rng.sample(ALL, 3)).trace
        write_preprocessing_trace(tmp_path / name, trace)
        assert read_preprocessing_trace(tmp_path / name) == trace


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("minilcf-preprocessing 1", "cnf 4 3", "line 1: expected a preprocessing trace"),
        ("preprocessing 1", "preprocessing 2", "line 1: the trace has version 2"),
        ("formula ", "formula 0", "line 2: expected a digest"),
        (" 3\nc", " -3\nc", "line 2: expected `formula DIGEST CLAUSES`"),
        ("reduce 4 1 0", "expand 4 1 0", "line 4: expected resolve, reduce"),
        ("reduce 4 1 0", "reduce 4 1", "line 4: expected `reduce ID PARENT 0`"),
        ("reduce 4 1 0", "reduce 4 1 2 0", "line 4: expected `reduce ID PARENT 0`"),
        ("reduce 4 1 0", "reduce 4 x 0", "line 4: expected a number"),
        ("reduce 4 1 0", "reduce 4 4 0", "line 4: there is no clause 4"),
        ("reduce 4 1 0", "", "line 5: expected clause 4 next"),
        ("force 2 0", "force 0", "line 7: expected `force LITERAL"),
        ("resolve 7 2 6 0", "resolve 7 2 0", "line 8: expected `resolve"),
        ("keep 8 0", "keep 0 8 0", "line 10: expected `keep"),
        ("keep 8 0", "keep -8 0", "line 10: there is no clause -8"),
        ("end ", "c ", "no `end` line: is the file cut"),
        ("end ", "end 1 ", "line 11: expected `end DIGEST`"),
        ("keep 8 0", "end " + "0" * 64, "line 11: expected nothing after"),
    ],
)
def test_a_malformed_file(old, new, message):
    with pytest.raises(InputError, match=message):
        read(VERSION_1.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("resolve 7 2 6", "resolve 7 4 6", "the parents of clause 7 do not resolve"),
        ("force 2", "force 1", "1 is not an existential"),
        ("force 2", "force 2 9", "has no variable 9"),
        ("drop 6 4 1", "drop 6 4 2", "2 is not a universal"),
        ("keep 8", "keep 7", "do not lead to the simplified formula"),
    ],
)
def test_a_damaged_trace(old, new, message):
    with pytest.raises(CertificateError, match=f"trace is damaged: .*{message}"):
        reconstruct(FORMULA, read(VERSION_1.replace(old, new)))


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (copying(1), "that had 3 clauses, and this has 2"),
        (formula_of("e1,2,3 a4", *FORMULA.clauses), "the prefix or the clauses differ"),
        (formula_of("", []), "this is the simplified formula"),
    ],
)
def test_a_trace_for_another_formula(formula, message):
    with pytest.raises(CertificateError, match=f"made for another formula: {message}"):
        reconstruct(formula, read(VERSION_1))


def test_the_layout_of_the_prefix_does_not_matter():
    formula = formula_of("a1 e2 e3 a4", *FORMULA.clauses)
    check(formula, reconstruct(formula, read(VERSION_1)))


def test_unfolding_is_limited():
    trace = read(VERSION_1)
    long = attrs.evolve(trace, steps=trace.steps + (Reduce(1),) * 1000)
    with limits(formula_bytes=10_000), pytest.raises(LimitError, match="formula_bytes"):
        reconstruct(FORMULA, long)


def test_mutations_end_in_a_clear_error_or_a_theorem():
    rng, refused = random.Random(5), 0
    for _ in range(400):
        formula, stream = structured_formula(rng), io.BytesIO()
        print_trace(stream, preprocess(formula).trace)
        words = stream.getvalue().decode().replace("\n", " \n ").split(" ")
        words[rng.randrange(len(words))] = rng.choice([*words, "", str(rng.randint(-9, 20))])
        try:
            replay(formula, reconstruct(formula, read(" ".join(words))))
        except MinilcfError:
            refused += 1
    assert 200 < refused < 400
