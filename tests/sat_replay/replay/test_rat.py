import random
from io import StringIO

import pytest

from derived import CertificateError
from derived.trusted.files import from_bytes
from qbf import check
from sat_replay import Cnf, decide_cnf, read_trace
from sat_replay.formats.lrat import lrat_lines
from sat_replay.proof.trimming import refutation_from
from sat_replay.solvers.search import find_answer
from tests.rounds import rounds
from tests.sat_replay.solvers import (
    binary,
    drat_rows,
    is_satisfiable,
    pigeonhole,
    random_cnf,
    refutes,
    replayed,
    text,
    unsatisfiable_cnfs,
)


def is_rup(clause, clauses):
    """The reference implementation of the watched literals."""
    false = set(clause)
    while not any(-literal in false for literal in false):
        rests = [set(c) - false for c in clauses if not any(-a in false for a in c)]
        unit = min(rests, key=len, default={1, 2})
        if len(unit) != 1:
            return not unit
        false.add(-unit.pop())
    return True


def is_rat(clause, clauses):
    resolvents = ([*clause, *(set(c) - {-clause[0]})] for c in clauses if -clause[0] in c)
    return all(is_rup(resolvent, clauses) for resolvent in resolvents)


def with_rat_steps(clauses, rng):
    """A DRAT proof that opens with random clauses which are RAT but not RUP."""
    variables, clauses, rows = [*Cnf(clauses).variables, 400, 401], list(clauses), []
    for _ in rounds(60):
        clause = [v * rng.choice([1, -1]) for v in rng.sample(variables, rng.randint(1, 3))]
        if is_rat(clause, clauses) and not is_rup(clause, clauses):
            clauses.insert(0, clause)
            rows.append([*clause, 0])
    return rows + drat_rows(clauses)


def extended_pigeonhole(holes):
    """Cook's proof, which defines the problem with one hole fewer, again and again."""
    at = {(p, h): p * holes + h + 1 for p in range(holes + 1) for h in range(holes)}
    rows, last = [], len(at)
    for n in range(holes - 1, 0, -1):
        new = {}
        for p in range(n + 1):
            for h in range(n):
                x = new[p, h] = last = last + 1
                a, b, c = at[p, h], at[p, n], at[n + 1, h]
                rows += [x, -a], [x, -b, -c], [-x, a, b], [-x, a, c]
        for p in range(n + 1):
            rows += [-at[p, n], *(new[p, h] for h in range(n))], [new[p, h] for h in range(n)]
            for q, h in ((q, h) for q in range(p) for h in range(n)):
                rows += [-new[p, h], -new[q, h], at[p, h]], [-new[p, h], -new[q, h]]
        at = new
    return [[*row, 0] for row in [*rows, []]]


def as_lrat(clauses, drat):
    refutation = refutation_from(read_trace(from_bytes(drat)), clauses)
    return b"".join(lrat_lines(refutation.renumbered(len(clauses) + 1)))


@pytest.mark.slow
def test_random_rat_steps_in_drat_and_lrat():
    rng, with_cases = random.Random(0), 0
    for clauses in [*unsatisfiable_cnfs(150, seed=5), *[pigeonhole(3)] * 20]:
        rows = with_rat_steps(clauses, rng)
        lrat = as_lrat(clauses, text(rows))
        with_cases += any(step.rat_hints for step in read_trace(from_bytes(lrat)).steps)
        for content in text(rows), binary(rows), lrat:
            assert refutes(replayed(clauses, content), clauses)
    assert with_cases > len(rounds(20))


def test_extended_resolution():
    clauses, drat = pigeonhole(6), text(extended_pigeonhole(6))
    assert refutes(replayed(clauses, drat), clauses)
    assert refutes(replayed(clauses, as_lrat(clauses, drat), core=True), clauses)


def test_the_solvers_own_new_variables():
    cnf = Cnf(pigeonhole(8))
    assert any(step.rat_hints for step in find_answer(cnf).steps)
    assert refutes(decide_cnf(cnf), cnf.clauses)
    roomy = Cnf(cnf.clauses[1:])
    assert decide_cnf(roomy).conclusion is roomy.term


def test_hints_that_all_cases_share_and_a_case_that_needs_none():
    # Step 7 is RAT on 1: hint 3 makes 3 true, which settles clause 1, and clause 2 needs hint 4.
    clauses = [[-1, 3], [-1, 4], [2, 3], [2, -3, 4], [-3, -4], [-2]]
    for first in b"7 1 2 0 3 -1 -2 4 0\n", b"7 1 2 0 3 -2 4 0\n":
        assert refutes(replayed(clauses, first + b"8 0 6 7 1 2 5 0\n"), clauses)
    with pytest.raises(CertificateError, match=r"step 7: .* fails at clause 2 \(-1 4\)"):
        replayed(clauses, b"7 1 2 0 3 -1 -2 0\n8 0 6 7 1 2 5 0\n")


def test_random_lemmas_and_deletions_agree_with_the_plain_checker():
    rng, refuted = random.Random(6), 0
    for _ in range(200):
        original = random_cnf(rng, variables=7, clauses=40)
        variables, clauses, rows = Cnf(original).variables, list(original), []
        for _ in range(60):
            clause = [rng.choice(variables) * rng.choice([1, -1]) for _ in range(rng.randint(1, 3))]
            if is_rup(clause, clauses):
                clauses.append(clause)
                rows.append([*clause, 0])
            elif rng.random() < 0.3 and clauses:
                rows.append(["d", *reversed(clauses.pop(rng.randrange(len(clauses)))), 0])
        if is_rup([], clauses):
            refuted += 1
            assert refutes(replayed(original, text([*rows, [0]])), original)
        elif is_satisfiable(original):
            with pytest.raises(CertificateError):
                replayed(original, text([*rows, [rng.choice(variables), 0], [0]]))
    assert refuted > 30


def test_an_unknown_hint_is_named_in_a_case_that_is_given_twice():
    trace = read_trace(from_bytes(b"4 1 0 -1 99 -1 2 0\n5 0 4 1 2 3 0\n", "trace"))
    with pytest.raises(CertificateError, match="step 4: it uses clause 99"):
        refutation_from(trace, [(-1, 2), (-2,), (1,)])


def test_a_lemma_that_only_repeats_its_pivot_is_blamed_where_it_is_used():
    proof = StringIO("4 1 1 2 -2 0 0\n5 0 4 1 2 0\n")
    with pytest.raises(CertificateError, match="step 5: hint 4 is not unit"):
        check([[-1, 2], [-1, -2], [1, 2]], proof)
