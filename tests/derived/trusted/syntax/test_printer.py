"""Sharing can make a term's text exponential in its size. No way to print it runs out of memory."""

from functools import reduce

import pytest

from minilcf import *

p = Var("p")
DOUBLED = reduce(lambda t, _: conj(t, neg(t)), range(200), p)
TYPE = reduce(lambda t, _: FunctionType(t, t), range(200), BOOL)
HUGE = {
    "term": DOUBLED,
    "type": TYPE,
    "variable": Var("f", TYPE),
    "binder": forall(Var("f", TYPE), p),
    "conclusion": REFL(DOUBLED),
    "hypothesis": CONJUNCT1(ASSUME(conj(p, DOUBLED))),
}


@pytest.mark.parametrize("name", HUGE)
def test_the_whole_text_is_refused_and_the_abbreviation_is_short(name):
    with pytest.raises(LimitError, match="too large to write out"):
        show(HUGE[name])
    assert len(repr(HUGE[name])) == len(str(HUGE[name])) == len(f"{HUGE[name]}") < 20_000


def test_goals_theories_and_messages_abbreviate():
    assert len(repr(Proof.of(DOUBLED))) < 20_000
    assert len(repr(Goal((DOUBLED,), equals(Var("f", TYPE), Var("f", TYPE))))) < 40_000
    assert len(repr(Theory("Large", {"p": BOOL, "f": TYPE}, {"doubled": DOUBLED}))) < 40_000
    with pytest.raises(RuleError) as error:
        MP(ASSUME(DOUBLED), ASSUME(p))
    assert len(str(error.value)) < 20_000


def test_a_term_with_some_sharing_is_written_out():
    term = reduce(lambda t, _: conj(t, neg(t)), range(8), p)
    assert show(term).count("p") == 2**8
