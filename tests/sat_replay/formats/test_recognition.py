"""Valid files in unusual layouts are read, and what is not read is named."""

import io
import random

import pytest
from pysat.solvers import Solver

from derived import CertificateError, InputError
from derived.host.compiled import interpreted
from derived.trusted.files import from_bytes
from qbf import check, read_formula, verdict
from sat_replay import prove_satisfiable, prove_unsatisfiable, read_dimacs, read_trace
from tests.sat_replay import solvers
from tests.sat_replay.solvers import binary, refutes, replayed, text

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]


def test_binary_lrat_with_ids_in_any_order():
    rng = random.Random(0)
    for clauses in [solvers.pigeonhole(3), *solvers.unsatisfiable_cnfs(40)]:
        rows = solvers.lrat_rows(clauses)[1:]
        ids = rng.sample(range(len(clauses) + 1, len(clauses) + 300), len(rows))
        new = {row[0]: id for row, id in zip(rows, ids, strict=True)}
        for row in rows:
            end = row.index(0)
            row[0], row[end:] = new[row[0]], [new.get(id, id) for id in row[end:]]
        assert refutes(replayed(clauses, binary(rows)), clauses)


@pytest.mark.parametrize("ids", [(5, 6), (6, 8)])
def test_binary_lrat_whose_own_ids_have_no_sign(ids):
    content = b"a%c\4\0\2\4\0a%c\0%c\6\x08\0" % (*ids, 2 * ids[0])
    assert refutes(replayed(SQUARE, content), SQUARE)


@pytest.mark.parametrize("per_line", [1, 7, 10**6])
@pytest.mark.parametrize("hinted", [False, True])
def test_lines_may_break_anywhere(per_line, hinted):
    for clauses in [SQUARE, solvers.pigeonhole(3), *solvers.unsatisfiable_cnfs(15)]:
        rows = solvers.lrat_rows(clauses) if hinted else solvers.drat_rows(clauses)
        rows.insert(-1, [99, "d", 999, 0] if hinted else ["d", 999, 0])
        words = [word for row in rows for word in row]
        content = text(words[k : k + per_line] for k in range(0, len(words), per_line))
        with interpreted():
            trace = read_trace(from_bytes(content))
        assert trace.hinted == hinted
        assert trace == read_trace(from_bytes(content))
        assert refutes(prove_unsatisfiable(clauses, trace), clauses)


def test_clauses_on_the_line_of_the_header():
    for content in b"p cnf 2 2 1 2 0 -1 0", b"p cnf 2 2 1 2 0 -1\n0\n":
        assert read_dimacs(from_bytes(content)).clauses == ((1, 2), (-1,))


@pytest.mark.parametrize(
    "content", [b"p cnf 2 1 2\n1 0\n", b"p cnf 2 1 0\n1 0\n", b"p cnf 2 1 x 0", b"p cnf 2 2 1 0 2"]
)
def test_a_third_count_is_not_taken_for_a_clause(content):
    with pytest.raises(InputError, match="line 1: expected `p cnf VARIABLES CLAUSES`"):
        read_dimacs(from_bytes(content))


@pytest.mark.parametrize(("inner", "outer"), [(3, 4), (4, 3)])
def test_tracecheck_with_definitions(inner, outer):
    leaves = [*SQUARE, [-1, inner], [1, -inner], [-inner, outer], [inner, -outer]]
    rows = [[id, *leaf, 0, 0] for id, leaf in enumerate(leaves, 1)]
    rows += [9, outer, 0, 1, 3, 5, 7, 0], [10, -outer, 0, 2, 4, 6, 8, 0], [11, 0, 9, 10, 0]
    assert refutes(replayed(SQUARE, text(rows)), SQUARE)


def test_tracecheck_leaves_that_define_nothing():
    content = b"1 1 0 0\n2 3 -1 0 0\n3 -3 -1 0 0\n4 0 1 2 3 0\n"
    with pytest.raises(CertificateError, match=r"line 4: .* which is not in the formula"):
        replayed([[1]], content)


def test_a_proof_as_a_list_of_clauses():
    assert refutes(prove_unsatisfiable(SQUARE, [[2], []]), SQUARE)
    assert refutes(check(SQUARE, ((2,), ())), SQUARE)
    with pytest.raises(CertificateError, match="lemma 1: the empty clause"):
        check(SQUARE, [[]])
    with pytest.raises(InputError, match="clause 1 holds 0"):
        check(SQUARE, [[2, 0]])


def test_the_model_of_no_clauses():
    with Solver() as solver:
        assert solver.solve()
        model = solver.get_model()
    assert verdict([], check([], model))
    assert verdict([], prove_satisfiable([], model))
    assert refutes(check([[1], [-1]], []), [[1], [-1]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\n\xc2\1\4\0\2\4\0\n\xc8\1\2\0\x0c\xc2\1\0\n\6\x08\0", "as PGBDD writes it"),
        (b"2 0\na\0", "line 2: a text proof goes on in binary"),
        (b"1 2 0\n" * 20_000 + b"d\2\4\0a\4\0a\0", "line 20001: a text proof goes on in binary"),
        (b"s SATISFIABLE\n", "no values"),
        (b"s cnf 1 2 4\n", "no values"),
        (b"s cnf 0 2 4\n", "no values"),
        (b"; p\n(set-info :status sat)", "SMT-LIB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_read_is_named(content, message):
    with pytest.raises(InputError, match=f"the-file.*{message}"):
        check(SQUARE, named(content))


def test_smt_lib_as_a_formula():
    with pytest.raises(InputError, match="SMT-LIB"):
        read_formula(named(b"(declare-const p Bool)\n(assert p)\n"))


def named(content):
    stream = io.BytesIO(content)
    stream.name = "the-file"
    return stream
