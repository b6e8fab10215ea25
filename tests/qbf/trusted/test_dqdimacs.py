import random
from itertools import product

import pytest

from derived import InputError, LimitError, measuring, parse
from derived.trusted.files import from_bytes
from qbf import read_formula, verdict
from qbf.translation.higher_order import dependencies
from qbf.translation.higher_order.expansion import Expansion
from qbf.translation.problem import as_problem
from qbf.trusted.proving import decide
from tests.rounds import rounds


def read(prefix, clauses):
    lines = [*prefix, *clauses]
    text = "".join(" ".join(map(str, [*line, 0])) + "\n" for line in lines)
    return read_formula(from_bytes(f"p cnf 99 {len(clauses)}\n{text}".encode(), "f"))


def decided(term):
    return verdict(term, decide(term, solver="builtin", preprocess=False))


def random_dqbf(rng):
    """A prefix of mixed lines, the dependencies that it means, and clauses."""
    universals = rng.sample(range(1, 5), rng.randint(1, 4))
    prefix, dependencies = [("a", u) for u in universals], {8: ()}  # 8 is free
    for v in 5, 6, 7:
        place = rng.randint(0, len(prefix))
        if v > 5 and rng.random() < 0.3:
            dependencies[v] = [line[1] for line in prefix[:place] if line[0] == "a"]
            prefix.insert(place, ("e", v))
        else:
            dependencies[v] = rng.sample(universals, rng.randint(0, len(universals)))
            prefix.insert(rng.choice([place, len(prefix)]), ("d", v, *dependencies[v]))
    clauses = [
        [v * rng.choice([1, -1]) for v in (*rng.sample(range(5, 9), 2), rng.choice(universals))]
        for _ in range(rng.randint(4, 12))
    ]
    return prefix, dependencies, clauses


def satisfiable(clauses):
    if not clauses or not all(clauses):
        return not clauses
    sign, atom = next(iter(min(clauses, key=len)))
    return any(
        satisfiable([c - {(not value, atom)} for c in clauses if (value, atom) not in c])
        for value in (sign, not sign)
    )


def is_true(dependencies, clauses):
    """By the definition: one Boolean for each entry of each function, and every case listed."""
    ground = []
    for values in product([False, True], repeat=4):
        for clause in clauses:
            if not any(values[abs(n) - 1] == (n > 0) for n in clause if abs(n) < 5):
                entry = {v: (v, *(values[u - 1] for u in us)) for v, us in dependencies.items()}
                ground.append({(n > 0, entry[abs(n)]) for n in clause if abs(n) >= 5})
    return satisfiable(ground)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_random_formulas_agree_with_the_definition(seed):
    rng = random.Random(seed)
    cases = [random_dqbf(rng) for _ in range(16)]
    expected = [is_true(dependencies, clauses) for _, dependencies, clauses in cases]
    assert [decided(read(prefix, clauses)) for prefix, _, clauses in cases] == expected
    assert set(expected) == {True, False}


def test_the_term_states_the_file():
    term = read([("a", 1, 2), ("e", 3), ("a", 4), ("d", 5, 4, 1), ("d", 6)], [[-5, 3], [6, 7, 2]])
    assert term is parse("∃x7 x5 x6. ∀x1 x2. ∃x3. ∀x4. (¬x5 x4 x1 ∨ x3) ∧ (x6 ∨ x7 ∨ x2)")


@pytest.mark.parametrize(("copied", "expected"), [(24, True), (1, False)])
def test_common_dependencies_cost_no_table(copied, expected):
    prefix = [("a", *range(1, 25)), ("d", 25, *range(1, 24)), ("d", 26, *range(24, 1, -1))]
    term = read(prefix, [[25, -1], [-25, 1], [26, -copied], [-26, copied]])
    assert len(as_problem(term).formula.level) < 35
    assert decided(term) is expected


def test_a_qbf_in_disguise_is_decided_as_one():
    prefix = [("a", 1, 2), ("e", 3), ("a", 4, 5), ("d", 6, 1), ("d", 7, 5, 1, 2)]
    formula = as_problem(read(prefix, [[6, 1, 3], [7, -2, 4, 5]])).formula
    assert [len(block.variables) for block in formula.blocks] == [1, 1, 1, 1, 1, 1, 1]


def test_wide_disjoint_dependencies_are_refused_at_once():
    prefix = [("a", *range(1, 82)), ("d", 82, *range(1, 41)), ("d", 83, *range(41, 82))]
    term = read(prefix, [[82, 83]])
    with measuring() as statistics, pytest.raises(LimitError, match=r"variable x82, .* 2\^40"):
        as_problem(term)
    assert statistics.inferences.total() < 10


@pytest.mark.parametrize(
    ("prefix", "message"),
    [
        ([("e", 1), ("d", 2, 1)], "line 3: variable 2 depends on 1, which is not universal"),
        ([("d", 2, 1)], "line 2: variable 2 depends on 1, which is not universal"),
        ([("a", 1), ("d", 1)], "line 3: variable 1 is quantified already, on line 2"),
        ([("d",)], "line 2: expected `d VARIABLE"),
    ],
)
def test_errors_name_line_and_cause(prefix, message):
    with pytest.raises(InputError, match=message):
        read(prefix, [[1]])


def test_nested_dependencies_at_once_give_the_formula_that_single_steps_do(monkeypatch):
    rng, at_once = random.Random(3), []
    proved = dependencies.UNSKOLEMISE
    monkeypatch.setattr(dependencies, "UNSKOLEMISE", lambda *a: at_once.append(a) or proved(*a))
    for _ in rounds(100):
        universals = rng.sample(range(1, 6), 5)
        lines = [f"a {' '.join(map(str, range(1, 6)))} 0", "e 10 0"]
        for v in range(6, 10):
            seen = universals[: rng.randint(0, 5)] if rng.random() < 0.9 else universals[1:3]
            lines.append(f"d {v} {' '.join(map(str, rng.sample(seen, len(seen))))} 0")
        lines += (
            " ".join(str(v * rng.choice([1, -1])) for v in rng.sample(range(1, 12), 4)) + " 0"
            for _ in range(8)
        )
        term = read_formula(from_bytes("\n".join(["p cnf 11 8", *lines]).encode()))
        equations = []
        for few in 0, 100:
            monkeypatch.setattr(dependencies, "_FEW_STEPS", few)
            equations.append(Expansion(term).equation)
        assert equations[0].conclusion is equations[1].conclusion
        assert not equations[0].hypotheses
    assert len(at_once) > len(rounds(40))
