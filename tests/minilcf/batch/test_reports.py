"""The summary, the CSV and the cactus plot."""

import csv
import io
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from minilcf.batch import Row
from minilcf.batch.cactus import as_svg
from minilcf.batch.spreadsheet import as_csv
from minilcf.batch.summary import describe, summarise

ROWS = [
    Row(formula="slow", verdict=True, seconds=10, cpu_seconds=12, phases={"replay": 10}),
    Row(formula="<&\1\udcff", verdict=False, seconds=1, phases={"read": 0.25, "replay": 0.75}),
    Row(formula="quick", verdict=True, seconds=0.1, peak_bytes=5 << 20),
    Row(formula="hard", reason="timeout", seconds=60),
]


def test_the_summary_adds_up():
    lines = [line.split() for line in summarise(ROWS).splitlines()]
    assert [line[:6] for line in lines[1:5]] == [
        ["true", "2", "10.10", "12.00", "10.00", "5"],
        ["false", "1", "1.00", "0.00", "1.00", "0"],
        ["timeout", "1", "60.00", "0.00", "60.00", "0"],
        ["all", "4", "71.10", "12.00", "60.00", "5"],
    ]
    assert lines[7:] == [["replay", "10.75"], ["read", "0.25"], [], ["3", "of", "4", "verified"]]


def test_a_name_cannot_start_a_line_of_its_own():
    assert len(describe(Row(formula="a\ns VERIFIED TRUE", reason="crash")).splitlines()) == 1


def test_the_csv_has_a_number_for_each_phase():
    table = io.StringIO(as_csv(ROWS).decode())
    lines = list(csv.DictReader(table, quoting=csv.QUOTE_NONNUMERIC))
    assert [line["seconds: replay"] for line in lines] == [10, 0.75, 0, 0]
    assert [line["outcome"] for line in lines] == ["true", "false", "true", "timeout"]


@given(st.text('=+-@＝\t\r\n ",;a\0\ufeff', max_size=6), st.sampled_from(",;\t"))
def test_no_cell_can_run_as_a_formula(text, separator):
    fields = dict.fromkeys(["formula", "certificate", "message", "host"], text)
    row = Row(**fields, reason="crash", warnings=[text, text], phases={text: 1})
    lines = list(csv.reader(io.StringIO(as_csv([row]).decode()), delimiter=separator))
    assert not any(cell.lstrip().startswith(tuple("=+-@＝")) for line in lines for cell in line)


def points(svg, curve):
    circles = ElementTree.fromstring(svg).findall(f"*[@id='{curve}']/{{*}}circle")
    return [(float(circle.get("cx")), float(circle.get("cy"))) for circle in circles]


def test_the_cactus_has_the_verified_rows_in_order_on_a_log_scale():
    svg = as_svg(ROWS, "<set>")
    (x1, y1), (x2, y2), (x3, y3) = points(svg, "all")
    assert x3 - x2 == pytest.approx(x2 - x1, abs=0.02)
    assert y1 - y2 == y2 - y3 > 0
    assert points(svg, "true") == [(x1, y1), (x2, y3)]
    assert points(svg, "false") == [(x1, y2)]


@pytest.mark.parametrize("times", [[], [0], [1, 1], [0.0001, 1e6], range(1001)])
def test_every_point_is_inside_the_picture(times):
    found = points(as_svg([Row(formula="a", verdict=True, seconds=t) for t in times], ""), "all")
    assert len(found) == len(times)
    assert all(0 < x < 720 and 0 < y < 460 for x, y in found)
