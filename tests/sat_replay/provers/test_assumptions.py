"""`prove_implied`: a clause from a refutation under assumptions."""

import random

import pytest
from pysat.solvers import Solver

from derived import CertificateError, InputError, InputWarning, all_steps, load_proof, saving_proof
from derived.trusted.errors import InternalError
from derived.trusted.files import from_bytes
from kernel import ASSUME, DISCH, conjunction, implies, neg
from minilcf import record
from sat_replay import Cnf, CounterexampleError, prove_implied
from sat_replay.trusted import formula, proving
from tests.sat_replay.solvers import WRITERS, is_satisfiable, pigeonhole, pr_rows, random_cnf, text

# If 20 is false, four pigeons must sit in three holes.
GUARDED = Cnf([[*clause, 20] if clause[0] > 0 else clause for clause in pigeonhole(3)])


def implies_clause(theorem, cnf, clause):
    return (theorem.hypotheses, theorem.conclusion) == (
        {cnf.matrix},
        cnf.literals.disjunction(clause),
    )


def piece(cnf, clause):
    return [*map(list, cnf.clauses), *([-literal] for literal in clause)]


def test_agrees_with_brute_force():
    rng, proved = random.Random(0), 0
    for _ in range(60):
        cnf = Cnf(random_cnf(rng, clauses=12))
        variables = rng.choices([*cnf.variables, 400], k=rng.randint(0, 3))
        clause = [v * rng.choice([1, -1]) for v in variables]
        if not is_satisfiable(piece(cnf, clause)):
            assert implies_clause(prove_implied(cnf, clause), cnf, clause)
            proved += 1
            continue
        with pytest.raises(CounterexampleError, match="does not follow") as caught:
            prove_implied(cnf, clause)
        values = caught.value.counterexample
        assert all(
            any(values[cnf.literals[abs(a)]] == (a > 0) for a in c) for c in piece(cnf, clause)
        )
        given = conjunction([x if true else neg(x) for x, true in values.items()])
        claim = implies(cnf.matrix, cnf.literals.disjunction(clause))
        assert caught.value.theorem.conclusion is implies(given, neg(claim))
    assert 10 < proved < 50


@pytest.mark.parametrize(
    ("clauses", "clause"),
    [([[1]], [1]), ([[-1]], [-1]), ([[1]], [-1, 1]), ([], [2, -2]), ([[]], []), ([[1]], [1, 1, 2])],
)
def test_the_hypothesis_is_always_the_matrix(clauses, clause):
    for proof in None, []:
        assert implies_clause(prove_implied(clauses, clause, proof), Cnf(clauses), clause)


@pytest.mark.parametrize(
    "name", ["glucose3", "glucose42", "lingeling", "cadical153", "cadical300", "maplechrono"]
)
def test_many_calls_of_one_pysat_solver(name):
    rng, proved = random.Random(1), 0
    cnf = Cnf([[v * rng.choice([1, -1]) for v in rng.sample(range(1, 41), 3)] for _ in range(150)])
    with Solver(name, cnf.clauses, with_proof=True) as solver:
        for _ in range(12):
            assumed = [v * rng.choice([1, -1]) for v in rng.sample(range(1, 41), 4)]
            if solver.solve(assumed):
                with pytest.raises(CounterexampleError):
                    prove_implied(cnf, [-a for a in assumed], solver.get_model())
                continue
            for clause in [-a for a in assumed], [-a for a in solver.get_core()]:
                assert implies_clause(prove_implied(cnf, clause, solver.get_proof()), cnf, clause)
            proved += 1
    assert proved > 3


def test_only_a_list_of_lines_may_take_a_deleted_clause_back():
    cnf, lines = Cnf([[1, 2, 3], [1, 2, -3], [1, -2, 3], [1, -2, -3]]), ["d 1 -2 3 0", "1 2 0"]
    assert implies_clause(prove_implied(cnf, [1], lines), cnf, [1])
    with pytest.raises(CertificateError):
        prove_implied(cnf, [1], from_bytes("\n".join(lines).encode()))
    with all_steps(), pytest.raises(CertificateError):
        prove_implied(cnf, [1], lines)


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize("every", [False, True])
def test_any_format(format, every):
    proof = WRITERS[format](piece(GUARDED, [20, 1]))
    with all_steps(every):
        assert implies_clause(prove_implied(GUARDED, [20, 1], from_bytes(proof)), GUARDED, [20, 1])
        with pytest.raises(CertificateError):
            prove_implied(GUARDED, [-20, 1], from_bytes(proof))


def test_steps_that_redefine_an_assumed_variable():
    """The assumption 1 is used and deleted. Then ¬1 is RAT, and the refutation needs it."""
    cnf = Cnf([[-1, 2], [-2, 3, 4], [-2, 3, -4], [-2, -3, 4], [-2, -3, -4]])
    rows = [[7, 2, 0, 6, 1, 0], [7, "d", 6, 0], [8, -1, 0, 0]]
    rows += [[9, 3, 1, 0, 7, 2, 3, 0], [10, 0, 8, 9, 7, 4, 5, 0]]
    assert implies_clause(prove_implied(cnf, [-1], from_bytes(text(rows))), cnf, [-1])
    rng = random.Random(0)
    for hinted in [False, True] * 5:
        proof = text(pr_rows(piece(GUARDED, [20, 1]), rng, hinted))
        assert implies_clause(prove_implied(GUARDED, [20, 1], from_bytes(proof)), GUARDED, [20, 1])


def test_a_rat_step_must_respect_the_assumptions():
    with pytest.raises(CertificateError, match="neither RUP nor RAT"):
        prove_implied([[1, 2]], [1], ["1 0", "0"])


def test_lrat_whose_first_lemma_comes_before_the_last_assumption():
    cnf, lines = Cnf([[-1, 2], [-2, -3]]), ["4 2 0 3 1 0", "6 0 4 5 2 0"]
    assert implies_clause(prove_implied(cnf, [-1, -3], lines), cnf, [-1, -3])


def test_a_wrong_step_that_does_no_harm_is_a_warning_as_elsewhere():
    cnf = Cnf([[1, 2], [1, -2], [3, 4]])
    with pytest.warns(InputWarning, match="hint 3 is not unit"):
        assert implies_clause(prove_implied(cnf, [1], ["5 0 4 3 1 2 0"]), cnf, [1])


def test_a_model_must_falsify_the_clause():
    with pytest.raises(CertificateError, match=r"makes clause 2 \(-1\) false"):
        prove_implied([[1, 2]], [1], [1, 2])


def test_the_term_is_built_once(monkeypatch):
    built, build = [], formula.matrix_term
    monkeypatch.setattr(formula, "matrix_term", lambda *given: built.append(1) or build(*given))
    cnf = Cnf(GUARDED.clauses)
    for literal in 1, 2, 3:
        prove_implied(cnf, [20, literal])
    assert len(built) == 1


def test_it_is_saved_and_recorded(tmp_path):
    with saving_proof(tmp_path / "p.lcf"):
        prove_implied(GUARDED, [20])
    assert implies_clause(load_proof(tmp_path / "p.lcf"), GUARDED, [20])
    with record() as recording:
        prove_implied(GUARDED, [20])
    assert implies_clause(recording.replay(), GUARDED, [20])


def test_another_theorem_is_not_given_out(monkeypatch):
    cnf = Cnf([[1], [2]])
    x1, matrix = cnf.literals[1], cnf.matrix
    for theorem in ASSUME(x1), ASSUME(matrix), DISCH(matrix, prove_implied(cnf, [1])), None:
        monkeypatch.setattr(proving, "prove_clause", lambda *_, theorem=theorem: theorem)
        with pytest.raises(InternalError):
            prove_implied(cnf, [1])


@pytest.mark.parametrize("clause", [1, [0], "1 2", [True], [[1]]])
def test_what_is_no_clause(clause):
    with pytest.raises(InputError):
        prove_implied([[1]], clause)
