"""Opening files as people save them, the DIMACS text, and writing whole files."""

import bz2
import gzip
import lzma
import os
import tarfile
import tracemalloc

import pytest

from derived import InputError, InputWarning, LimitError, limits
from derived.trusted import files
from derived.trusted.files import from_bytes
from derived.trusted.output import open_output
from qbf import read_qdimacs

TEXT = "c café\np cnf 3 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 3 0\n"
TERM = "∃x3. ∀x1. ∃x2. (x1 ∨ ¬x2) ∧ (¬x1 ∨ x2 ∨ x3)"


def read(text):
    return read_qdimacs(from_bytes(text.encode(), "f"))


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(e)
            for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
        ),
        *(module.compress(TEXT.encode("utf-16")) for module in (gzip, bz2, lzma)),
        lzma.compress(TEXT.encode(), lzma.FORMAT_ALONE),
        *(TEXT.replace("\n", end).encode() for end in ["\r\n", "\r", " \n\n", "\ncccc\n"]),
        *(TEXT.replace(" ", space).encode() for space in ["\t", "\u00a0", "  "]),
        *((TEXT + end).encode() for end in ["%\n0\n", "\x1a"]),
        TEXT.replace("-", "−").encode(),
        TEXT.replace("-2 0\n", "-2\n0 ").rstrip().encode(),
    ],
    ids=lambda content: str(len(content)),
)
def test_every_ordinary_form_gives_the_same_formula(tmp_path, content):
    (tmp_path / "f").write_bytes(content)
    assert repr(read_qdimacs(tmp_path / "f").term) == TERM


def test_a_line_end_between_two_chunks_counts_once(monkeypatch):
    for size in range(1, 9):
        monkeypatch.setattr(files, "_CHUNK", size)
        lines = from_bytes(b"ab\r\nc\r\n\r\nd\re").lines()
        assert list(lines) == [(1, b"ab"), (2, b"c"), (3, b""), (4, b"d"), (5, b"e")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "f: there is no `p cnf` line"),
        ("1 2 0", "f, line 1: expected `p cnf VARIABLES CLAUSES`, found '1 2 0'"),
        ("p cnf 2 -1", "cannot be negative"),
        ("p cnf 2 1\n1 x 0", "f, line 2: expected a number, found 'x'"),
        ("p cnf 20 1\n1_0 0", "found '1_0'"),
        ("p cnf 2 1\n1 -0 2 0", "found '-0'"),
        ("p cnf 2 1\n" + "9" * 10**6 + " 0", "line 2: a number of 1,000,000 digits is too large"),
        ("p cnf 2 4\n1 0\n2\n1", "line 3: the last clause does not end with 0: is the file cut"),
        ("p cnf 2 1\na 1\ne 2 0", "line 2: the quantifier block does not end with 0"),
        ("p cnf 2 1\na -1 0", "line 2: a quantifier block cannot hold -1"),
        ("p cnf 2 1\n1 0\na 1 0", "line 3: a quantifier after the first clause"),
        ("p cnf 2 1\na 1 0\ne 1 0\n1 0", "line 3: variable 1 is quantified already, on line 2"),
        ("p cnf 2 1\n1 0\np cnf 2 1", "line 3: a second `p` line"),
        ("p cnf 2 1\n1 0\n%\n2 0", "line 4: found '2' after the end mark"),
    ],
    ids=lambda text: text[:30],
)
def test_errors_name_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 3\n1\n2 0", "declares 3 clauses, but there are 1: the file may be cut or lack"),
        ("p cnf 2 0\n1 2 0", "declares 0 clauses, but there are 1$"),
        ("p cnf 1 1\n1 2 0", "declares 1 variables, but variable 2 is used"),
        ("p cnf 2 1\n1 2\n", "the last clause does not end with 0"),
    ],
)
def test_a_header_that_does_not_fit_is_a_warning(text, message):
    with pytest.warns(InputWarning, match=message):
        assert read(text).clauses == ((1, 2),)


def test_limits(tmp_path, monkeypatch):
    for text in "p cnf 1000000000000 1\n1 0", "p cnf 1 1\n-2147483648 0":
        with pytest.raises(LimitError, match="the limit `variable`"):
            read(text)
    (tmp_path / "bomb").write_bytes(gzip.compress(b" " * 10**6))
    monkeypatch.setattr(files, "_ANY_RATIO", 1000)
    with pytest.raises(LimitError, match="the limit `inflation`"):
        read_qdimacs(tmp_path / "bomb")
    (tmp_path / "f").write_text("c" * 100)
    for name in "file_bytes", "formula_bytes", "line_bytes":
        with limits(**{name: 50}), pytest.raises(LimitError, match=f"the limit `{name}`"):
            read_qdimacs(tmp_path / "f")


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "cut").write_bytes(lzma.compress(TEXT.encode())[:-9])
    (tmp_path / "zip").write_bytes(b"PK\x03\x04")
    (tmp_path / "twice").write_bytes(gzip.compress(lzma.compress(TEXT.encode())))
    (tmp_path / "zeros").write_bytes(bytes(4096))
    (tmp_path / "lfs").write_bytes(b"version https://git-lfs.github.com/spec/v1\nsize 12\n")
    for name, format in ("gnu", tarfile.GNU_FORMAT), ("pax", tarfile.PAX_FORMAT):
        with tarfile.open(tmp_path / name, "w:gz", format=format) as archive:
            archive.add(tmp_path / "zip", "f.cnf")
    causes = {"cut": "cut or damaged", "zip": "a zip file", "none": "No such file", "": "directory"}
    causes |= {"twice": "compressed twice", "zeros": "nothing but NUL", "lfs": "Git LFS pointer"}
    causes |= {"gnu": "a tar archive", "pax": "a tar archive"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_qdimacs(tmp_path / name)


def test_a_large_bomb_is_refused_by_its_start(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_ANY_RATIO", 1000)
    (tmp_path / "bomb").write_bytes(gzip.compress(b" " * 10**6) * 5000)
    with limits(file_bytes=100 << 20), pytest.raises(LimitError, match="the limit `inflation`"):
        read_qdimacs(tmp_path / "bomb")


def test_a_long_line_of_numbers_takes_little_more_than_their_list():
    file, words = from_bytes(b""), [b"1", b"-2"] * 200_000
    tracemalloc.start()
    numbers = file.integers(1, words)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert numbers == [1, -2] * 200_000
    assert peak < 40 * len(words)
    with pytest.raises(InputError, match="found '1_0'"):
        file.integers(1, [*words, b"1_0"])


def test_text_has_the_same_lines():
    assert from_bytes(b"a\r\rb\r").text() == "a\n\nb"
    assert from_bytes("a\r\nb\n\nc\u00a0−1\n".encode()).text() == "a\nb\n\nc -1"


def test_a_message_has_only_the_start_of_a_long_name():
    error = from_bytes(b"", "f").error(3, f"{'g' * 10**6} is no gate")
    assert str(error) == f"f, line 3: {'g' * 200}… is no gate"


def test_a_closed_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    with pytest.raises(InputError, match="no standard input"):
        read_qdimacs("-")


def test_output_is_whole_or_absent(tmp_path):
    def interrupted():
        with open_output(tmp_path / "out.gz") as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with open_output(tmp_path / "out.gz") as stream:
        stream.write(b"whole")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert os.listdir(tmp_path) == ["out.gz"]
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == b"whole"
    with pytest.raises(InputError, match="cannot be written"), open_output(tmp_path / "no" / "out"):
        pass
