"""Telling the formats apart, and what is no certificate."""

import pytest

from derived.trusted.errors import InputError
from derived.trusted.files import from_bytes
from qbf import Block, Formula, prove_valid, read_certificate
from qbf.formats.table import CERTIFICATE_FORMATS
from sat_replay.formats.detection import detect
from tests.qbf.resolution_proofs import proved


@pytest.mark.parametrize(
    ("content", "format"),
    [
        (b"// pasted\n\n QBCertificate\n", "QBC"),
        (b"c\n" * 50_000 + b"p qrp 1 1\n", "QRP"),
        (b"p bqrp 1 1\0", "QRP"),
        (b"aig 1 1 0 0 0\n", "AIGER"),
        (b"a\x02\0a\0", "binary DRAT"),
        (b"1 0\n0\n", "DRAT"),
        (b"", "DRAT"),
    ],
    ids=range(7),
)
def test_formats(content, format):
    assert detect(from_bytes(content), CERTIFICATE_FORMATS).name == format


@pytest.mark.parametrize("trace", [b"2 0\n0\n", b"4 2 0 2 1 0\n5 0 4 3 0\n"])
def test_sat_traces_refute_a_formula_of_existentials(trace):
    prefix = [Block(False, [2]), Block(False, [7, 1])]
    formula = Formula(prefix, [[1, 2], [-1], [-2]], {1: "b", 2: "x1"})
    assert proved(formula, from_bytes(trace), False) is False


def test_a_model_proves_a_formula_of_existentials():
    formula = Formula([Block(False, [2, 1])], [[1, 2], [-1]], {1: "b"})
    assert proved(formula, from_bytes(b"s SATISFIABLE\nv 2 0\n"), True) is True


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"c x\np cnf 1 1\n1 0\n", "this is a formula, not a certificate"),
        (b"#QCIR-G14\n", "this is a formula, not a certificate"),
        (b"hello\n", "no known format"),
        (b"E 3 A 0\nCONCLUDE VALID\n", "expected `QBCertificate`"),
    ],
)
def test_files_that_are_no_certificate(content, message):
    with pytest.raises(InputError, match=message):
        read_certificate(from_bytes(content))


@pytest.mark.parametrize(
    ("given", "message"),
    [(Formula([], []), "this is a formula"), (None, "not a NoneType"), (b"aag", "not a bytes")],
)
def test_values_that_are_no_certificate(given, message):
    with pytest.raises(InputError, match=message):
        prove_valid([[1]], given)
