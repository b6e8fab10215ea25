from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from minilcf.views.drawing.layout import layered

EDGES = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=18)
WIDTHS = st.lists(st.integers(10, 200), min_size=10, max_size=10)


@given(WIDTHS, EDGES)
def test_nodes_do_not_overlap_even_with_cycles(widths, edges):
    row, x, routes, width = layered(widths, edges)
    for a, b in combinations(range(len(widths)), 2):
        assert row[a] != row[b] or abs(x[a] - x[b]) >= (widths[a] + widths[b]) / 2
    assert all(x[n] - w / 2 >= -1e-6 and x[n] + w / 2 <= width + 1e-6 for n, w in enumerate(widths))
    assert [(route[0], route[-1]) for route in routes] == edges


@given(WIDTHS, EDGES, st.permutations(range(10)))
def test_without_a_cycle_every_edge_goes_down_row_by_row(widths, edges, number):
    row, _, routes, _ = layered(widths, [(number[a], number[b]) for a, b in edges if a < b])
    assert all(row[b] == row[a] + 1 for route in routes for a, b in pairwise(route))


def test_edges_that_need_not_cross_do_not():
    _, x, _, _ = layered([10] * 6, [(0, 5), (1, 4), (2, 3)])
    assert sorted([0, 1, 2], key=x.__getitem__) == [
        5 - n for n in sorted([3, 4, 5], key=x.__getitem__)
    ]
