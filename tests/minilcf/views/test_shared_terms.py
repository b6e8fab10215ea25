"""A term whose parts are shared may be exponentially long. No view may try to write it all."""

import pytest

from minilcf import *
from minilcf.views.tables.listings import as_html


def doubled(start, join):
    for _ in range(60):
        start = join(start, start)
    return start


TERM = doubled(Var("p"), conj)
TYPE = doubled(BOOL, FunctionType)
TYPED = equals(Var("f", TYPE), Var("g", TYPE))
BOUND = forall(Var("f", TYPE), TYPED)


@pytest.mark.parametrize("index", range(5))
def test_latex_in_full_is_refused(index):
    with pytest.raises(LimitError, match="too large to write out"):
        as_latex([TERM, TYPE, TYPED, BOUND, ASSUME(TERM)][index])


@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize(
    "view",
    [
        as_text,
        as_html,
        hol_light_script,
        lambda proof: as_html(proof.steps[-1]) + as_html(proof.theorem),
        lambda proof: explore(proof).page(),
        lambda proof: fitch(proof).latex() + fitch(proof).html() + repr(fitch(proof)),
        lambda proof: proof_tree(proof).latex() + proof_tree(proof).svg(),
    ],
)
def test_other_views_abbreviate_or_share(view, index):
    term = [TERM, TYPED, BOUND][index]
    with record() as proof:
        DISCH(term, CONJ(ASSUME(term), ASSUME(Var("q"))))
    assert 0 < len(view(proof)) < 2_000_000
