"""Declarations with many constructors."""

from derived.rewriting.matching import Match
from minilcf import *


def test_defining_tries_a_few_matches_for_each_equation(monkeypatch):
    count, matches, extend = 30, [], Match.extend
    N = naturals(laws=False)
    N.datatype("t = " + " | ".join(f"c{k} nat" for k in range(count)))
    before = N.hypotheses
    monkeypatch.setattr(Match, "extend", lambda *given: matches.append(1) or extend(*given))
    theorem = N.define([f"f (c{k} n) = n + {k % 3}" for k in range(count)])
    assert len(matches) < 10 * count
    assert len(theorem.hypotheses - before) == 2
    assert theorem.hypotheses <= N.hypotheses
    assert len(theorem.hypotheses) == 2  # the definition, and all the recursor's equations as one
    assert EVAL(N, "f (c29 1)").conclusion is N.parse("f (c29 1) = 3")
