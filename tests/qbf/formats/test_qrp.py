"""Reading QRP, as text and binary."""

import gzip
import pickle
import random
import tracemalloc
from contextlib import nullcontext

import pytest

from derived.host.compiled import interpreted
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import from_bytes
from derived.varints import varint
from qbf import Formula, ResolutionProof, prove_invalid, read_certificate
from qbf.certificates.resolution_proof import ResolutionStep
from qbf.formats.qrp import encodings
from tests.qbf.resolution_proofs import proved

TEXT = b"""p qrp 200 3
a 1 0
e 2 200 0
1 1 200 0 0
2 -200 0 0
3 2 0 0
4 2 1 0 0
300 0 1 2 0
r UNSAT
"""
BINARY = (
    b"p bqrp 200 3\0\0a\x01\0\0e\x02\xc8\x01\0"
    b"\x01\x02\x90\x03\0\0\x02\x91\x03\0\0\x03\x04\0\0\x04\x04\x02\0\0\xac\x02\0\x01\x02\0"
    b"\0r UNSAT\n"
)
PROOF = ResolutionProof(
    False,
    {
        1: ResolutionStep((1, 200), ()),
        2: ResolutionStep((-200,), ()),
        300: ResolutionStep((), (1, 2)),
    },
    300,
)


@pytest.fixture(autouse=True, params=[nullcontext, interpreted], ids=["compiled", "plain"])
def decoder(request):
    with request.param():
        yield


def read(content):
    return read_certificate(from_bytes(content, "t.qrp"))


@pytest.mark.parametrize("chunk", [1, 7, 1 << 20])
@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        BINARY,
        TEXT.lower().rstrip(),
        TEXT.replace(b"\n", b"\r\n").replace(b" ", b"\t "),
        TEXT.replace(b"\n", b"\r"),
        b"c 0 first\n" + TEXT.replace(b"\n", b"\n\n c \xff 0 r SAT\n"),
        TEXT.replace(b"1 200 0 0\n2", b"1\n200\n0\n0 2"),
        TEXT.replace(b"a 1 0\ne 2 200 0\n", b""),
        TEXT.replace(b"1 1 200 0 0\n2 -200 0 0", b"2 -200 0 0\n1 1 200 0 0"),
        TEXT.replace(b"-200", "−200".encode()),
        TEXT + b"s cnf 0 200 3\n" + b"V -1 0\n" * 1000,
    ],
    ids=range(11),
)
def test_only_the_needed_steps_are_loaded(content, chunk, monkeypatch):
    monkeypatch.setattr(encodings, "CHUNK", chunk)
    assert read(content) == PROOF


def test_compressed_and_utf16(tmp_path):
    for content in gzip.compress(BINARY), TEXT.decode().encode("utf-16"):
        (tmp_path / "trace").write_bytes(content)
        assert pickle.loads(pickle.dumps(read_certificate(tmp_path / "trace"))) == PROOF


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT[:-8], "does not end with `r SAT` or `r UNSAT`: is the file cut"),
        (BINARY[:-12], "is the file cut"),
        (TEXT + b"5 0 0\n", "line 9: found '5' after the result"),
        (TEXT.replace(b"200 3", b"200"), "line 1: expected `p qrp VARIABLES CLAUSES`"),
        (TEXT.replace(b"a 1 0", b"a 1"), "line 2: expected a quantifier block"),
        (TEXT.replace(b"3 2 0", b"3 2x 0"), "line 6: expected a number, found '2x'"),
        (TEXT.replace(b"3 2 0 0", b"3 2 0"), "line 6: expected `ID LITERALS… 0 PARENTS… 0`"),
        (TEXT.replace(b"3 2 0", b"2 2 0"), "line 6: there are two steps 2"),
        (TEXT.replace(b"3 2 0", b"-3 2 0"), "line 6: -3 cannot be the id of a step"),
        (TEXT.replace(b"-200", b"2-00"), "line 5: expected a number"),
        (TEXT.replace(b"-200", b"9" * 5000), "line 5: expected a number of at most 18 digits"),
        (TEXT.replace(b"1 2 0\nr", b"1 -2 0\nr"), "line 8: -2 cannot be the id"),
        (BINARY.replace(b"\x91\x03", b"\x91"), "byte 29: a number is cut"),
        (BINARY.replace(b"\x91\x03", b"\x01"), "byte 29: a literal cannot be that of variable 0"),
        (BINARY.replace(b"\x02\0\0r", b"\x02\0r"), "the last step does not end with its two 0s"),
    ],
    ids=range(15),
)
def test_errors_name_the_place_and_the_cause(content, message):
    with pytest.raises(InputError, match=rf"t\.qrp.*{message}"):
        read(content)


def test_what_depqbf_writes_for_trivial_formulas():
    tautologies = read(b"p qrp 1 1\ne 1 0\n2 0 1 0\nr SAT\n")
    assert proved(Formula([], [[1, -1]]), tautologies, True) is True
    empty_clause = read(b"p qrp 1 2\ne 1 0\n1 0 0\n2 1 0 0\nr UNSAT\n")
    assert proved(Formula([], [[], [1]]), empty_clause, False) is False


def test_a_rejected_trace_says_how_to_run_depqbf():
    with pytest.raises(CertificateError, match=r"(?s)step 1 .*--no-qbce-dynamic.*trivial-truth"):
        prove_invalid(Formula([], [[1], [-200]]), read(TEXT))


@pytest.mark.parametrize("bits", [31, 55])
def test_literals_of_every_size(bits):
    rng = random.Random(0)
    sizes = [rng.randrange(1, 2 << rng.randrange(bits)) for _ in range(500)]
    literals = tuple(rng.choice([1, -1]) * size for size in sizes)
    run = b"".join(varint(2 * abs(a) + (a < 0)) for a in literals)
    words = " ".join(map(str, literals)).encode()
    for content in BINARY.replace(b"\x91\x03", run), TEXT.replace(b"-200", words):
        assert read(content).steps[2].literals == literals


@pytest.mark.parametrize("chunk", [7, 1 << 20])
def test_a_rejection_gives_the_line(chunk, monkeypatch):
    monkeypatch.setattr(encodings, "CHUNK", chunk)
    formula = Formula([], [[1, 200], [-200]])
    for content, line in (TEXT, 8), (TEXT.replace(b"\n", b"\r\nc 0\r\n"), 15):
        with pytest.raises(CertificateError, match=f"^line {line}: step 300 drops"):
            prove_invalid(formula, read(content))


def test_unused_steps_take_no_memory_but_their_index(tmp_path):
    unused = b"".join(b"%d %s0 1 2 0\n" % (k, b"-12345 " * 100) for k in range(5, 30_000))
    path = tmp_path / "large.qrp"
    path.write_bytes(TEXT.replace(b"300 0", unused + b"30000 0"))
    tracemalloc.start()
    try:
        steps, peak = read_certificate(path).steps, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert list(steps) == [1, 2, 30_000]
    assert peak < path.stat().st_size / 2
