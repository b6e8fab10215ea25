import gzip
import os

import pytest

from derived.trusted.errors import InputError, InputWarning
from minilcf.batch.cases import find_cases


def names(source):
    return [[file.name for file in case.inputs] for case in find_cases(str(source))]


def touch(folder, *paths):
    for path in paths:
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).touch()


def test_certificates_are_found_beside_their_formulas(tmp_path):
    touch(tmp_path, "a.qdimacs", "a.qrp.xz", "a.model.qbc", "a.b.cnf.gz", "a.b.cnf.lrat")
    touch(tmp_path, "sub/a.QCIR", "README.md", ".hidden.cnf", ".git/x.cnf", "a.results.jsonl")
    (tmp_path / "bare").write_bytes(gzip.compress(b"c comment\n\np cnf 1 1\n1 0\n"))
    (tmp_path / "notes.txt").write_text("A header is\np cnf 1 1\n")
    (tmp_path / "sub" / "loop").symlink_to(tmp_path)
    with pytest.warns(InputWarning, match="a.results.jsonl is ignored"):
        found = names(tmp_path)
    assert found == [
        ["a.b.cnf.gz", "a.b.cnf.lrat"],
        ["a.qdimacs", "a.model.qbc"],
        ["a.qdimacs", "a.qrp.xz"],
        ["bare"],
        [os.path.join("sub", "a.QCIR")],
    ]


def test_a_certificate_with_no_formula_is_pointed_out(tmp_path):
    touch(tmp_path, "a.4.qdimacs", "a.4.3.qrp")
    with pytest.warns(InputWarning, match="a.4.3.qrp: there is no formula"):
        assert names(tmp_path) == [["a.4.qdimacs"]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("folder", [".", "proofs"])
def test_the_proofs_that_a_run_saves_are_no_cases(tmp_path, folder):
    touch(tmp_path, "a.cnf", f"{folder}/a.cnf.abcdefab.lcf")
    (case,) = find_cases(str(tmp_path), str(tmp_path / folder))
    assert len(case.inputs) == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_forms_of_a_list(tmp_path, encoding):
    touch(tmp_path, "my file.cnf")
    lines = ["# note", "", "a b", "a b", "c -", "'d e' f", "g h\ti j", "my file.cnf"]
    (tmp_path / "list").write_bytes("\r\n".join(lines).encode(encoding))
    expected = [["a", "b"], ["c"], ["d e", "f"], ["g h", "i j"], ["my file.cnf"]]
    assert names(tmp_path / "list") == expected


def test_names_are_looked_for_beside_the_list_and_then_here(tmp_path, monkeypatch):
    touch(tmp_path, "lists/a", "a", "b")
    (tmp_path / "lists" / "list").write_text("a b\n")
    monkeypatch.chdir(tmp_path)
    [case] = find_cases("lists/list")
    assert [file.path for file in case.inputs] == [str(tmp_path / "lists/a"), str(tmp_path / "b")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a\nb c d\n", "line 2: expected a formula and at most one certificate"),
        ("'a\n", "line 1: no closing quotation"),
        ("a\0\1\2\3", "line 1: expected the names of files"),
        ("c x\np cnf 1 1\n", "found a formula"),
        ('{"format": "minilcf-batch", ', "found a results file"),
        ("# nothing\n", "no formulas"),
    ],
)
def test_a_bad_list_is_refused(tmp_path, content, message):
    (tmp_path / "list").write_text(content)
    with pytest.raises(InputError, match=message):
        find_cases(str(tmp_path / "list"))


@pytest.mark.parametrize("name", ["a", "a.out", "a.cnf.log", "a.lrat.zst", "a.lrat4.7z", "a.x.gz"])
def test_an_ignored_file_with_a_formulas_stem_is_pointed_out(tmp_path, name):
    touch(tmp_path, "a.cnf.xz", name, "ab.out", "b.a", "a.csv")
    with pytest.warns(InputWarning, match=f"{name} is ignored") as caught:
        (case,) = find_cases(str(tmp_path), outputs=[str(tmp_path / "a.csv")])
    assert (case.certificate, len(caught)) == (None, 1)
