"""What each technique does and must not do, and what bounds the work."""

import pickle

import pytest

from derived.trusted.comparison import decided
from derived.trusted.errors import InputError
from qbf import Block, Formula
from qbf.calculi.table import replay
from qbf.preprocessing import ALL, preprocess, reconstruct, schedule, technique
from tests.qbf.preprocessing.reference import check, copying, formula_of


def simplified(name, prefix, *clauses):
    result = preprocess(formula_of(prefix, *clauses), techniques=[name])
    return sorted(map(list, result.formula.clauses))


@pytest.mark.parametrize(
    ("name", "prefix", "before", "after"),
    [
        ("reduction", "a1 e2 a3", [[1, 2, 3]], [[1, 2]]),
        ("reduction", "a1 e2", [[1, -1], [2, 2]], [[2]]),
        ("units", "e1,2,3,4", [[1], [-1, 2], [-1, -2, 3, 4], [2, 4]], [[3, 4]]),
        ("units", "a1 e2", [[1], [-1, 2]], [[-1, 2], [1]]),
        ("pure", "a1 e2,3", [[1, 2], [-2], [2, 3]], [[-2], [2]]),
        ("subsumption", "e1,2,3", [[1, 2, 3], [2, 1], [1, 2], [-1, 3]], [[-1, 3], [1, 2]]),
        ("self-subsumption", "a1 e2,3", [[1, 2], [-1, 2, 3]], [[1, 2], [2, 3]]),
        ("equivalences", "e3 a4 e1", [[1, 3], [-1, -3], [1, 4]], [[-3, 4]]),
        ("equivalences", "a2 e1,3", [[1, -2], [-1, 2], [1, 3]], [[2, 3]]),
        ("blocked", "a1 e2", [[1, -2], [-1, 2]], []),
        ("elimination", "a1,2 e3", [[1, 3], [2, -3]], [[1, 2]]),
        # The clause with an inner literal is blocked, or is on the side that may have one.
        ("elimination", "a1 e2 a3", [[1, 2, 3], [-1, -2, -3]], []),
        ("elimination", "a1 e2 a3", [[1, 2], [-2, 3]], [[1, 3]]),
        # Neither side meets the side condition, but 3 is a gate.
        (
            "elimination",
            "a1,2 e3 a4",
            [[3, -1, -2], [-3, 1], [-3, 2], [3, 1, 4], [-3, -1, -4]],
            [[-1, -2, -4], [1, 2, 4], [1, 4]],
        ),
    ],
)
def test_the_rules(name, prefix, before, after):
    assert simplified(name, prefix, *before) == after


@pytest.mark.parametrize("name", ["blocked", "elimination"])
def test_a_clash_on_an_inner_literal_does_not_count(name):
    assert simplified(name, "e1 a2", [1, -2], [-1, 2]) == [[-1, 2], [1, -2]]


def test_blocks_join_when_the_one_between_them_is_gone():
    """Only a clash on 3 blocks anything, and 3 comes after 1 for as long as 2 occurs."""
    clauses = [1, 3], [-1, -3], [3, 4], [-3, 4]
    assert simplified("blocked", "e1 a2 e3 a4", *clauses) == [[-3, 4], [3, 4]]
    assert [1, 3] in simplified("blocked", "e1 a2 e3 a4", *clauses, [2, 4])


@pytest.mark.parametrize(
    ("prefix", "cycle"),
    [
        ("a1,2 e3,4", [1, 3, 2, 4]),  # two universals
        ("a1 e2,3", [1, 2, -1, 3]),  # a universal and its negation
        ("e1 a2 e3,4", [1, 3, 2, 4]),  # an existential before a universal
        ("e1,2,3", [1, 2, -1, 3]),  # an existential and its negation
    ],
)
def test_the_three_cases_of_falsity(prefix, cycle):
    formula = formula_of(prefix, *([-cycle[k - 1], literal] for k, literal in enumerate(cycle)))
    result = preprocess(formula, techniques=["equivalences"])
    assert result.formula.clauses == ((),)
    proof = reconstruct(formula, result.trace, result.certificate)
    check(formula, proof)
    assert decided(formula.term, replay(formula, proof)) is False


@pytest.mark.parametrize("techniques", [["blocked"], ["elimination"], ["equivalences"], ALL])
def test_the_formula_whose_cube_proofs_are_exponential(techniques):
    formula = copying(150)
    result = preprocess(formula, techniques=techniques)
    model = reconstruct(formula, result.trace)
    assert model.witnesses == {u + 1: u for u in range(1, 300, 2)}
    assert decided(formula.term, replay(formula, model)) is True


def test_a_long_clause_is_shortened_in_one_step():
    n = 3000
    implications = ([v, -v - 1] for v in range(1, n))
    formula = Formula([], [[-1], *implications, range(1, n + 3)])
    result = preprocess(formula, techniques=["units"])
    assert result.formula.clauses == ((n + 1, n + 2),)
    assert len(result.trace.steps) <= 2 * n


def test_elimination_does_not_multiply_a_long_clause():
    prefix = [Block(True, range(2, 1101)), Block(False, [1])]
    formula = Formula(prefix, [range(1, 1001), *([-1, v] for v in range(1001, 1101))])
    assert preprocess(formula, techniques=["elimination"]).uses == {"elimination": 0}


@pytest.mark.parametrize("ticks", range(0, 60, 3))
def test_it_may_stop_at_any_time(ticks, monkeypatch):
    class Clock:
        now = 0

        def monotonic(self):
            self.now += 1
            return self.now

    clock = Clock()
    for module in schedule, technique:
        monkeypatch.setattr(module, "time", clock)
    formula = copying(6)
    result = preprocess(formula, techniques=["units", "subsumption", "blocked"], seconds=ticks)
    if ticks < 12:
        assert len(result.formula.clauses) == 12
    rest = preprocess(result.formula)
    check(formula, reconstruct(formula, result.trace, reconstruct(result.formula, rest.trace)))


def test_effort_is_bounded(monkeypatch):
    monkeypatch.setattr(schedule, "_EFFORT", 50)
    monkeypatch.setattr(schedule, "_EFFORT_PER_LITERAL", 0)
    assert 0 < preprocess(copying(100), techniques=["blocked"]).uses["blocked"] < 50


def test_an_unknown_technique_is_refused():
    with pytest.raises(InputError, match="no technique 'expansion': the techniques are reduction"):
        preprocess(copying(1), techniques=["units", "expansion"])


def test_names_stay_and_the_result_pickles():
    formula = Formula([], [[1], [2, 3]], {1: "p", 2: "q"})
    result = preprocess(formula, techniques="units")
    assert result.certificate is None
    assert result.formula.names == {2: "q"}
    assert pickle.loads(pickle.dumps(result)) == result
