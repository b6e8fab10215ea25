import json
from pathlib import Path

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from derived.trusted.errors import InputError, InputWarning
from minilcf.batch import Row, read_results
from minilcf.batch.cactus import as_svg
from minilcf.batch.cases import Case, Input
from minilcf.batch.jobs import Job, is_finished, stored_rows
from minilcf.batch.results import open_results
from minilcf.batch.rows import Settings, decode, encode, this_release
from minilcf.batch.spreadsheet import as_csv
from minilcf.batch.summary import describe, summarise

A = Row(formula="a\n\udcff⊢.cnf", verdict=True, seconds=1.5, phases={"other": 1.5})
B = Row(formula="b.cnf", reason="timeout")


def test_version_1_keeps_opening():
    """The file is as the first release wrote it. Never write it anew."""
    rows = read_results(Path(__file__).parent / "version-1.jsonl")
    assert {row.formula: (row.verdict, row.reason) for row in rows} == {
        "checked.qdimacs": (True, None),
        "false.qdimacs": (False, None),
        "hang.qdimacs": (None, "timeout"),
        "wrong.qdimacs": (None, "rejected"),
    }
    row = rows[0]
    assert row.settings == Settings(timeout=3, memory=4 << 30)
    assert row.phases["read formula"] > 0
    case = Case(Input("checked.qdimacs", "/f"), Input("checked.qbc", "/c"))
    job = Job(case, {"/f": row.formula_sha256, "/c": row.certificate_sha256}, Settings())
    assert stored_rows([job], rows) == [None]  # it is kept, and run again by this release
    again = attrs.evolve(row, release=this_release())
    assert stored_rows([job], [*rows, again]) == [again]
    checking = attrs.evolve(job, settings=Settings(check_only=True))
    assert stored_rows([checking], [*rows, again]) == [again]


def test_a_file_cut_at_any_byte_keeps_its_finished_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    path, whole = tmp_path / "results", encode(A) + encode(B)
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length])
        kept = [A, B][: (length >= len(encode(A)) - 1) + (length >= len(whole) - 1)]
        with open_results(str(path)) as results:
            assert results.rows == kept
            results.append(B)
        assert path.read_bytes() == b"".join(map(encode, [*kept, B]))


def test_zeros_after_a_power_cut_are_dropped(tmp_path):
    path = tmp_path / "results"
    path.write_bytes(encode(A) + encode(B)[:9] + bytes(300))
    with open_results(str(path)) as results:
        assert results.rows == [A]
    assert path.read_bytes() == encode(A)


def test_rows_with_other_line_ends_are_not_cut_off_as_one_torn_line(tmp_path):
    path, content = tmp_path / "results", (encode(A) + encode(B)).replace(b"\n", b"\r")
    path.write_bytes(content)
    with pytest.warns(InputWarning, match="line 1: this row is damaged"), open_results(str(path)):
        pass
    assert path.read_bytes() == content + b"\n"


def test_a_damaged_row_is_passed_over_with_a_warning(tmp_path):
    path = tmp_path / "results"
    path.write_bytes(encode(A)[:90] + b"\n" + encode(B))
    with pytest.warns(InputWarning, match="line 1: this row is damaged"):
        assert read_results(path) == [B]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"notes", "not a results file"),
        (b'{"a": 1}\n', "not a results file"),
        (bytes(10), "not a results file"),
        (b"[" * 100_000, "not a results file"),
        (encode(A).replace(b'"version": 1', b'"version": 2') + b'{"form', "version 2"),
    ],
    ids=["text", "json", "zeros", "deep", "newer"],
)
def test_any_other_file_is_refused_and_left_as_it_is(tmp_path, content, message):
    path = tmp_path / "results"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message), open_results(str(path)):
        pass
    assert path.read_bytes() == content


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=3,
)


@given(st.sampled_from([*attrs.fields_dict(Row), "new"]), VALUES)
def test_whatever_is_read_can_be_shown(field, value):
    row = decode(json.dumps(json.loads(encode(A)) | {field: value}).encode(), "results", 1)
    if field == "new":
        assert row == A
    if row:
        assert all([describe(row), summarise([row]), as_csv([row]), as_svg([row], "")])


@pytest.mark.parametrize(
    ("report", "now", "finished"),
    [
        ({"verdict": False}, {"timeout": 1}, True),
        ({"verdict": False}, {"solver": "depqbf"}, False),
        ({"verdict": False}, {"preprocess": False}, False),
        ({"reason": "timeout"}, {"timeout": 1, "memory": 1 << 40}, True),
        ({"reason": "timeout"}, {"timeout": 61}, False),
        ({"reason": "memory"}, {"timeout": 61}, True),
        ({"reason": "memory"}, {"memory": 1 << 40}, False),
        ({"reason": "limit"}, {"limits": {"nesting": 1 << 30}}, False),
        ({"verdict": True}, {"check_only": True}, False),
        ({"reason": "crash"}, {}, True),
        ({"reason": "lost"}, {}, False),
    ],
)
def test_which_stored_rows_are_finished(report, now, finished):
    job = Job(Case(Input("a", "/a")), {"/a": "00"}, Settings())
    [row] = stored_rows(
        [attrs.evolve(job, settings=Settings(**now))], [job.row(**report, release=this_release())]
    )
    assert is_finished(job, row, retry=False) == finished
    assert is_finished(job, row, retry=True) == (finished and "verdict" in report)
