"""Absurd sizes in every format, given to the command under a memory cap of 1 GB on Linux."""

import bz2
import gzip
import lzma
import sys

import pytest

from tests.robustness.command import run

_STAND_INS = {
    b"HUGE": b"%d" % 10**12,
    b"DIGITS": b"9" * 10**6,
    b"BYTES": b"\xff" * 10**6 + b"\1",  # the like in binary
    b"OPEN": b"(" * 10**6,
    b"DIGEST": b"0" * 64,
}
_DIGITS, _NO_NUMBER = "a number of 1,000,000 digits", "found '(((("
_PREPROCESSING = b"p minilcf-preprocessing 1\nformula DIGEST "

# For each use of the file: its content, the exit code, and a part of the message.
CASES = {
    "prove input": [
        (b"p cnf HUGE 1\n1 0", 3, "the limit `variable`"),
        (b"p cnf 1 HUGE\n1 0", 0, "declares 1000000000000 clauses, but there are 1"),
        (b"p cnf 2147483647 1\n2147483647 0", 0, ""),
        (b"p cnf 2147483647 1\na 5 0\ne 2147483647 0\n2147483647 5 0", 0, ""),
        (b"p cnf DIGITS 1", 2, _DIGITS),
        (b"p cnf 1 1\nd DIGITS 0", 2, _DIGITS),
        (b"p cnf 1 1\nOPEN", 2, _NO_NUMBER),
        (b"#QCIR-G14 HUGE\nexists(HUGE)\noutput(HUGE)", 0, ""),
        (b"#QCIR-G14\noutput(DIGITS)", 2, "99… is neither a declared variable nor a gate"),
        (b"#QCIR-G14\noutput OPEN", 2, "line 2: expected `KIND(…)`"),
        (b"_forall f : OPEN", 3, "the limit `nesting`"),
        (b"_forall x : bool. xDIGITS", 2, "is not bound"),
    ],
    "check cnf input": [
        (b"QBCertificate\nE HUGE A 0\nCONCLUDE VALID 1 HUGE", 1, "the model is wrong"),
        (b"QBCertificate\nCONCLUDE INVALID HUGE", 1, "step 1000000000000 is needed"),
        (b"QBCertificate\nE DIGITS A 0", 2, _DIGITS),
        (b"QBCertificate\nOPEN", 2, _NO_NUMBER),
        (b"p qrp HUGE HUGE\nHUGE HUGE 0 0\nr sat", 1, "not in the formula"),
        (b"p qrp 1 1\n1 DIGITS 0 0\nr unsat", 2, "at most 18 digits"),
        (b"p qrp 1 1\nOPEN\nr unsat", 2, _NO_NUMBER),
        (b"p bqrp HUGE HUGE\0\1\0\0\0r UNSAT", 1, "no clause of the formula"),
        (b"p bqrp 1 1\0\1BYTES\0\0\0r UNSAT", 2, "too large"),
        (b"aag HUGE 0 0 0 HUGE", 2, "declares more gates"),
        (b"aag HUGE HUGE 0 0 0", 3, "the limit `variable`"),
        (b"aag 1 1 0 0 0\nDIGITS", 2, _DIGITS),
        (b"aag 1 1 0 0 0\nOPEN", 2, _NO_NUMBER),
        (b"aig HUGE 0 0 0 HUGE\n", 2, "gate 2: a number is missing"),
        (b"aig 2000000000 2000000000 0 0 0\n", 0, ""),
        (b"aig 1 0 0 0 1\nBYTES", 2, "too large"),
        (b"HUGE HUGE 0 1 2 0\n9HUGE 0 HUGE 0", 1, "step 1000000000000"),
        (b"5 1 0 1 3 0\n6 0 DIGITS 0", 2, _DIGITS),
        (b"5 1 0 1 3 0\n6 0 OPEN", 2, _NO_NUMBER),
        (b"a\x0a\2\0\2\6\0a\x0c\0BYTES\0", 2, "more than 63 bits"),
        (b"HUGE 0\n0", 1, "does not follow"),
        (b"DIGITS 0\n0", 2, _DIGITS),
        (b"a\2\0aBYTES\0", 2, "more than 63 bits"),
        (b"\xe0\0\0\1\0\0\0\0\0\0\2\0\3\1\2\0", 1, "step 2"),
        (b"\0\0BYTES", 2, "no number of a MiniSat trace"),
        (b"VAR: HUGE L: 0 V: 1 A: 0 Lits: 2\nCONF: 1 == 2000000000001", 1, "no antecedent"),
        (b"CL: DIGITS <= 0 1\nCONF: 2 ==", 2, _DIGITS),
        (b"CL: OPEN\nCONF: 2 ==", 2, "expected `CL: ID <= ID…`"),
        (b"v HUGE 0", 3, "the limit `variable`"),
        (b"v DIGITS 0", 2, _DIGITS),
    ],
    "check cnf --preprocessing input": [
        (_PREPROCESSING + b"HUGE\nend DIGEST", 1, "made for another formula"),
        (_PREPROCESSING + b"DIGITS", 2, _DIGITS),
        (_PREPROCESSING + b"4\nOPEN", 2, _NO_NUMBER),
    ],
    "batch input": [(b"OPEN", 2, "expected the names of files")],
    "batch . --results input": [
        (b'{"format": "minilcf-batch", "version": DIGITS}\n', 0, "this row is damaged"),
        (b'{"format": "minilcf-batch", "version": ' + b"[" * 10**6 + b"\n", 0, "is damaged"),
    ],
}


def _cap():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def capped(folder, words, content):
    (folder / "cnf").write_text("p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n")
    (folder / "input").write_bytes(content)
    code, _, message = run(
        *words.split(), cwd=folder, preexec_fn=_cap if sys.platform == "linux" else None
    )
    assert len(message) < 1000
    return code, message


def _parameters():
    """The first of each use is in the default run."""
    for words, cases in CASES.items():
        for k, case in enumerate(cases):
            marks = [pytest.mark.exhaustive] * (k > 0)
            yield pytest.param(words, *case, marks=marks, id=f"{words} {case[0][:40]}")


@pytest.mark.parametrize(("words", "content", "code", "cause"), list(_parameters()))
def test_a_size_that_is_only_claimed_or_absurd(tmp_path, words, content, code, cause):
    for name, text in _STAND_INS.items():
        content = content.replace(name, text)
    found, message = capped(tmp_path, words, content)
    assert cause in message
    assert found == code


@pytest.mark.parametrize(
    ("words", "module"),
    [
        ("prove input", gzip),
        pytest.param("check cnf input", lzma, marks=pytest.mark.exhaustive),
        pytest.param("check cnf --preprocessing input", bz2, marks=pytest.mark.exhaustive),
        pytest.param("batch input", gzip, marks=pytest.mark.exhaustive),
    ],
)
def test_a_bomb_of_ten_gigabytes(tmp_path, words, module):
    code, message = capped(tmp_path, words, module.compress(b"\n" * 10**7) * 1000)
    assert "the limit `inflation`" in message
    assert code == 3
