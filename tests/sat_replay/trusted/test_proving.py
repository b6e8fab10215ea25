import random
import weakref

import pytest
from pysat.formula import CNF, WCNF, CNFPlus

from derived import CLAUSE, RESOLVE, CertificateError, InputError, LimitError, measuring
from derived.rules.conjunctions import Conjuncts
from derived.trusted.builders import Literals
from derived.trusted.files import from_bytes
from kernel import ASSUME, CUT, FALSE, Var, neg, observing
from qbf import Formula, check
from sat_replay import (
    Cnf,
    decide_cnf,
    prove_satisfiable,
    prove_unsatisfiable,
    read_dimacs,
    read_trace,
    unsatisfiable_core,
    write_dimacs,
)
from sat_replay.replay.answers import CONTRADICTION
from sat_replay.solvers.search import refute
from tests.oracle import SHARED, needs_shared
from tests.sat_replay.solvers import (
    WRITERS,
    dpll,
    is_satisfiable,
    pigeonhole,
    random_cnf,
    refutes,
    replayed,
    text,
    unsatisfiable_cnfs,
)


def test_decide_agrees_with_brute_force():
    rng = random.Random(0)
    edges = [
        [],
        [[]],
        [[1], []],
        [[1, -1]],
        [[2**31 - 1], [-7, -(2**31) + 1]],
        [[10**9], [-(10**9)]],
    ]
    for clauses in [*edges, *(random_cnf(rng) for _ in range(80))]:
        theorem, term = decide_cnf(clauses), Cnf(clauses).term
        assert not theorem.hypotheses
        assert theorem.conclusion is (term if is_satisfiable(clauses) else neg(term))


@pytest.mark.parametrize("format", ["stock MiniSat", "LRAT"])
def test_the_tuned_replay_proves_what_single_resolutions_do(format):
    cnf = Cnf(pigeonhole(4))
    conjuncts = Conjuncts(ASSUME(cnf.matrix), len(cnf.clauses))
    plain = [CLAUSE(conjuncts[k]) for k in range(len(conjuncts))]
    for _, indices, pivots in dpll(cnf.clauses):
        theorem = plain[indices[0]]
        for pivot, index in zip(pivots, indices[1:], strict=True):
            theorem = RESOLVE(cnf.literals[pivot], plain[index], theorem)
        plain.append(theorem)
    seen, trace = set(), read_trace(from_bytes(WRITERS[format](cnf.clauses)))
    with observing(lambda rule, arguments, theorem: seen.add(theorem.hypotheses)):
        theorem = CONTRADICTION(cnf, trace)
    assert (theorem.hypotheses, theorem.conclusion) == ({cnf.matrix}, FALSE)
    needed = {index for _, indices, _ in dpll(cnf.clauses) for index in indices}
    assert all(plain[index].hypotheses in seen for index in needed)


def ladder(length):
    """A formula, and LRAT in which each lemma is used by the next alone."""
    clauses = [[1], *([-v, v + 1] for v in range(1, length)), [-length]]
    rows = [[length + v, v, 0, length + v - 1 if v > 2 else 1, v, 0] for v in range(2, length + 1)]
    return clauses, [*rows, [2 * length + 1, 0, 2 * length, length + 1, 0]]


def test_a_deep_proof_needs_no_recursion_and_frees_its_lemmas():
    clauses, rows = ladder(2000)
    alive, most = weakref.WeakSet(), 0

    def watch(rule, arguments, theorem):
        nonlocal most
        if rule is CUT and theorem.conclusion is FALSE:
            alive.add(theorem)
            most = max(most, len(alive))

    with observing(watch):
        assert refutes(replayed(clauses, text(rows)), clauses)
    assert 0 < most < 10


def test_lemmas_that_are_not_needed_cost_nothing_and_may_be_wrong():
    clauses, rows = ladder(5)
    replayed(clauses, text(rows))
    with measuring() as plain:
        replayed(clauses, text(rows))
    with measuring() as padded:
        replayed(clauses, text([[99, -1, 0, 1, 0], *rows]))
    assert plain.inferences == padded.inferences


@pytest.mark.parametrize("format", WRITERS)
def test_the_core_is_an_unsatisfiable_subsequence(format):
    for clauses in unsatisfiable_cnfs(15, seed=7):
        clauses = [[400, 401], *clauses]
        trace = read_trace(from_bytes(WRITERS[format](clauses)))
        core, rest = unsatisfiable_core(clauses, trace).clauses, iter(clauses[1:])
        assert all(list(clause) in rest for clause in core)
        assert not is_satisfiable(core)
        assert refutes(prove_unsatisfiable(clauses, trace, core=True), core)


def test_models(tmp_path):
    clauses = [[1, 2, 3], [-1], [-2, 3, 4], *([v, -v - 1] for v in range(5, 40))]
    (tmp_path / "out").write_text("s SATISFIABLE\nv -1 3 99 0\n")
    for model in None, [3], {-1, 2, 4}, tmp_path / "out", str(tmp_path / "out"):
        assert prove_satisfiable(clauses, model).conclusion is Cnf(clauses).term
    with pytest.raises(CertificateError, match=r"clause 2 \(-1\) false"):
        prove_satisfiable(clauses, [1])
    with pytest.raises(InputError, match="expected a model as a list of integers"):
        prove_satisfiable(clauses, [[3]])


def test_asking_for_the_wrong_answer():
    with pytest.raises(CertificateError, match=r"is satisfiable: .* \(1 -2\)"):
        prove_unsatisfiable([[1], [-2]])
    with pytest.raises(CertificateError, match="is unsatisfiable"):
        prove_satisfiable([[1], [-1]])
    with pytest.raises(CertificateError, match="a model, not a refutation"):
        replayed([[1]], b"v 1 0")
    with pytest.raises(CertificateError, match="a refutation, not a model"):
        prove_satisfiable([[1]], from_bytes(b"0"))


def test_every_way_to_give_a_formula(tmp_path):
    clauses, path = [[1, -3], [3], [-1]], tmp_path / "f.cnf.gz"
    write_dimacs(clauses, path)
    assert read_dimacs(path) == Cnf(clauses)
    for formula in CNF(from_clauses=clauses), path, str(path), (iter(c) for c in clauses):
        assert refutes(decide_cnf(formula), clauses)


def test_what_is_not_a_formula():
    bounded = CNFPlus()
    bounded.append([[1, 2], 1], is_atmost=True)
    quantified = from_bytes(b"p cnf 1 1\na 1 0\n1 0\n")
    for bad in [[1, 0]], [1, 2], [["1"]], [[1.0]], [[True]], 7, None, bounded, WCNF(), quantified:
        with pytest.raises(InputError):
            decide_cnf(bad)
    with pytest.raises(LimitError, match="variable"):
        decide_cnf([[2**31]])


def test_refute_asks_once_for_each_premise_that_it_needs():
    clauses, asked = [[13, 14], *pigeonhole(3)], []
    literals = Literals(lambda number: Var(f"y{number}"))

    def premise(index):
        asked.append(index)
        return CLAUSE(ASSUME(literals.disjunction(clauses[index])))

    theorem = refute(clauses, literals, premise)
    assert theorem.hypotheses == {literals.disjunction(clause) for clause in clauses[1:]}
    assert sorted(asked) == list(range(1, len(clauses)))
    assert refute([[1], [-2]], literals, premise) == {1, -2}


@needs_shared
@pytest.mark.parametrize(
    "trace",
    [
        "minisat/jnh2.trace",
        "minisat/hole6.stock.trace",
        "minisat/hole6.core.trace",
        "zchaff/hole6.zchaff",
        "lrat/dubois50.bin.lrat",
        "lrat/uuf-50-2.lrat",
        "drat/uuf-50-2.drat",
    ],
)
def test_traces_of_real_solvers(trace):
    path = SHARED / "corpus" / trace
    cnf = read_dimacs(SHARED / "corpus/cnf" / f"{path.name.split('.')[0]}.cnf")
    assert refutes(prove_unsatisfiable(cnf, path), cnf.clauses)


def test_a_formula_with_names_is_not_taken_for_one_without():
    formula = Formula([], [[1], [2, 3], [-1]], {1: "rain"})
    assert prove_unsatisfiable(formula).conclusion is neg(formula.term)
    core = unsatisfiable_core(formula)
    assert (core.clauses, repr(core.term)) == (((1,), (-1,)), "∃rain. rain ∧ ¬rain")
    assert check(core).conclusion is neg(core.term)
    with pytest.raises(InputError, match="same name"):
        decide_cnf(Cnf([[1], [-2]], {1: "x2"}))
