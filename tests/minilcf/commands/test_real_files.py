"""Files as solvers write them and as accidents leave them, through the command."""

import itertools
import random
import re
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from kernel import RuleError
from minilcf import *
from minilcf.cli import command
from tests.sat_replay.solvers import pigeonhole

TRUE_LINE, FALSE_LINE = "s VERIFIED TRUE", "s VERIFIED FALSE"
SQUARE = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"
FOLLOWS = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"
LEADS = "p cnf 2 2\ne 2 0\na 1 0\n1 2 0\n-1 -2 0\n"
COPIES = "forall({0})\nexists({1})\noutput(5)\n3=and({0},{1})\n4=and(-{0},-{1})\n5=or(3,4)\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(formula, certificate=None, *options):
        for name, content in ("f", formula), ("c", certificate or ""):
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        words = ["prove", "f"] if certificate is None else ["check", "f", "c"]
        result = CliRunner().invoke(command, [*words, *options], catch_exceptions=False)
        said = [line for line in result.stdout.splitlines() if line.startswith("s ")]
        return result.exit_code, "".join(said), result.stderr

    return invoke


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("p cnf 12 2\n-1 0\n1", "line 3: .*is the file cut"),
        ("p cnf 12 2\n-1 0\n1 ", "line 3: .*is the file cut"),
        ("p cnf 12 2\n-1 0\nc the sec", "line 3: .*is it cut"),
        ("p cnf 12 2", "line 1: .*is it cut"),
        ("p cnf 2 4\n1 2\n-1 2\n1 -2 0\n-1 -2 0\n", "line 2: the 0 is missing"),
        ("p cnf 2 3\n1 2\n-1\n-2\n", "line 2: the 0 is missing"),
        *((f"p cnf 12 2\n1{c}2 0\n-12 0\n", "'1<invisible>2'") for c in "\u200b\ufeff\u200a\x1a"),
        ("p cnf 12 2\n1\u200b\u200b2 0\n-12 0\n", "line 2"),
        ("p cnf 1 1\n1 0\n% -1 0\n", "line 3: found '-1' after the end mark"),
        ("p cnf 2 2\n1 -00 2 0\n", "count from 1"),
        ("p cnf 2 1\nx1 2 0\n", "line 2: XOR clauses"),
        ("p wcnf 1 1 9\n9 1 0\n", "weights"),
        ("aag 0 0 0 0 0\n", "AIGER circuits"),
    ],
)
def test_a_damaged_or_foreign_formula_is_refused(run, formula, message):
    code, said, complaint = run(formula)
    assert (code, said) == (2, "")
    assert re.search(message, complaint)


@pytest.mark.parametrize(
    ("formula", "said", "warning"),
    [
        ("p cnf 1 5\n1 0\n", TRUE_LINE, "declares 5 clauses"),
        ("p cnf 1 2\n1 0\n-1\n", FALSE_LINE, "does not end with 0"),
        ("p cnf 1 1\nc old:\ra 1 0\n1 0\n", TRUE_LINE, "line 2: a lone CR"),
        ("exists(a)\n#old\rforall(b)\noutput(a)\n", TRUE_LINE, "line 2: a lone CR"),
        ("forall(x)\nfree(y)\noutput(g)\ng=xor(x,y)\n", FALSE_LINE, "line 2: `free` belongs"),
        ("exists(y)\noutput(g)\ng=xor(x,y)\nforall(x)\n", FALSE_LINE, "line 4: `forall` belongs"),
        (
            "_forall x : bool. _forall y : bool. (x && y <=> y && x)",
            FALSE_LINE,
            "x && (y <=> y && x)",
        ),
    ],
)
def test_a_doubtful_formula_warns_and_strict_refuses_it(run, formula, said, warning):
    code, found, complaint = run(formula)
    assert (code, found, warning in complaint) == (0, said, True)
    code, found, complaint = run(formula, None, "--strict")
    assert (code, found, warning in complaint) == (2, "", True)


@pytest.mark.parametrize(
    ("formula", "certificate", "said"),
    [
        ("p cnf 2 2\n1 2 0\n0\n", "", FALSE_LINE),
        ("p cnf 2 3\n1 0\n-1 2 0\n-2 0\n", "c nothing to log\ns UNSATISFIABLE\n", FALSE_LINE),
        ("p cnf 2 2\n1 2 0\n-1 0\n", "-1 2 0\n", TRUE_LINE),
        ("p cnf 2 2\n1 2 0\n-1 0\n", "s cnf 1 2 2\nV -1 0\nV 2 0\n", TRUE_LINE),
        ("p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n", "s cnf 0 2 2\nV -1 0\n", FALSE_LINE),
        (LEADS, "p qrp 2 2\n3 0 1 2 0\nr s cnf 0 2 2\n", FALSE_LINE),
        (LEADS, b"p bqrp 2 2\0\x03\0\x01\x02\0\0r s cnf 0 2 2\n", FALSE_LINE),
        ("p cnf 1 1\ne 1 0\n1 0\n", "p qrp 1 1\n2 1 0 0\nr s cnf 1 1 1\nV 1 0\n", TRUE_LINE),
        (SQUARE, "2 0\n", FALSE_LINE),
        (SQUARE, "%RUPD32 2 4" + " " * 250 + "\n2 0\n0\n", FALSE_LINE),
        (SQUARE, b"c banner\nc\n" * 40 + b"a\x04\0c more\na\0s UNSATISFIABLE\n", FALSE_LINE),
        (SQUARE, b"c banner\na\x04\0s UNSATISFIABLE\n", FALSE_LINE),
        (SQUARE, b"c banner\na\x0a\x04\0\x02\x04\0a\x0c\0\x0a\x06\x08\0", FALSE_LINE),
        (SQUARE, b"a\x05\x04\0\x02\x04\0a\x06\0\x0a\x06\x08\0", FALSE_LINE),
        (SQUARE, b"a\x06\x04\0\x02\x04\0a\x08\0\x0c\x06\x08\0", FALSE_LINE),
        (COPIES.format(1, 2), "aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\n", TRUE_LINE),
        (COPIES.format(1, 2), "aag 1 1 0 2 0\n2\n2\n1\ni0 1\no0 2\no1 3\n", TRUE_LINE),
        (COPIES.format(0, 1), "aag 1 1 0 1 0\n2\n2\ni0 0\no0 1\n", TRUE_LINE),
        (COPIES.format("x", 1), "aag 1 1 0 2 0\n2\n2\n1\ni0 x\no0 1\no1 5\n", TRUE_LINE),
        (COPIES.format("x1", "x2"), "aag 1 1 0 1 0\n2\n2\ni0 x1\no0 x2\n", TRUE_LINE),
        ("forall(1)\noutput(3)\n2=xor(1,1)\n3=or(-2,1)\n", "aag 0 0 0 0 0\n", TRUE_LINE),
        (
            "exists(b)\nforall(a)\noutput(g)\ng=xor(a,b)\n",
            "aag 1 1 0 2 0\n2\n2\n0\ni0 b\no0 a\no1 g\n",
            FALSE_LINE,
        ),
    ],
)
def test_what_solvers_write_is_read(run, formula, certificate, said):
    assert run(formula, certificate) == (0, said, "")


@pytest.mark.parametrize(
    ("formula", "certificate", "code", "message"),
    [
        (SQUARE, "", 2, "holds no proof"),
        (SQUARE, "UNSAT\n", 2, "holds no proof"),
        (FOLLOWS, "s cnf 0 2 2\n", 2, "holds no proof"),
        ("p cnf 1 1\n1 0\n", "s SATISFIABLE\n", 2, "with no model"),
        (FOLLOWS, "SAT\n", 2, "no values"),
        ("p cnf 3 2\ne 3 0\n" + FOLLOWS[10:], "s cnf 1 3 2\n", 2, "no values"),
        (SQUARE, "1 2 0\n-", 1, "is the file cut"),
        (SQUARE, "i 1 2 0\nq 0\n", 2, "IDRUP"),
        (SQUARE, "pseudo-Boolean proof version 3.0\n", 2, "VeriPB"),
        (SQUARE, b"\x04\x22\x4d\x18\x60\x40", 2, "LZ4"),
        (COPIES.format(1, 2), "aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n", 1, "the model is wrong"),
    ],
)
def test_the_solver_is_blamed_only_for_what_it_did(run, formula, certificate, code, message):
    found, _, complaint = run(formula, certificate)
    assert (found, message in complaint) == (code, True)


@pytest.mark.parametrize("error", [KeyError("oops"), RuleError("MP: oops"), RecursionError()])
def test_a_fault_of_ours_is_no_rejection(run, monkeypatch, error):
    def failing(*_):
        raise error

    monkeypatch.setattr("qbf.prover.prove_from", failing)
    code, said, complaint = run(FOLLOWS, "QBCertificate\nCONCLUDE VALID\n")
    assert (code, said, "a fault of minilcf" in complaint) == (3, "s UNKNOWN", True)


@pytest.mark.parametrize("solver", ["builtin", "depqbf", None])
@pytest.mark.parametrize("suffix", ["qbc", "qrp"])
def test_the_certificate_is_one_that_the_format_can_hold(run, suffix, solver):
    if solver != "builtin" and not shutil.which("depqbf"):
        pytest.skip("there is no depqbf")
    options = [
        "--certificate",
        f"out.{suffix}",
        "--no-preprocess",
        *["--solver", solver] * bool(solver),
    ]
    code, said, complaint = run(LEADS, None, *options)
    if solver == "builtin":
        assert (code, "takes DepQBF" in complaint, list(Path().glob("out*"))) == (2, True, [])
    else:
        assert (
            run(LEADS, Path(f"out.{suffix}").read_bytes())
            == (code, said, "")
            == (0, FALSE_LINE, "")
        )


def exactly_one(groups):
    groups = list(map(list, groups))
    return groups + at_most_one(groups)


def at_most_one(groups):
    return [[-a, -b] for group in groups for a, b in itertools.combinations(group, 2)]


def queens(n):
    cells = {(r, c): r * n + c + 1 for r in range(n) for c in range(n)}

    def lines(key):
        keys = sorted({key(*cell) for cell in cells})
        return [[v for cell, v in cells.items() if key(*cell) == k] for k in keys]

    others = lines(lambda r, c: c) + lines(lambda r, c: r + c) + lines(lambda r, c: r - c)
    return exactly_one(lines(lambda r, c: r)) + at_most_one(others)


def latin_square(n):
    pairs = list(itertools.product(range(n), repeat=2))
    weights = [(1, n, n * n), (n, n * n, 1), (n * n, 1, n)]
    return exactly_one(
        [1 + a * x + b * y + c * z for z in range(n)] for a, b, c in weights for x, y in pairs
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "clauses", [queens(6), queens(9), latin_square(7), pigeonhole(7)[1:]], ids=len
)
def test_structured_satisfiable_formulas(clauses, seed):
    """CaDiCaL adds variables to these."""
    rng = random.Random(seed)
    names = rng.sample(range(1, 400 * 10**seed), 399)
    clauses = [[names[abs(a)] * (1 if a > 0 else -1) for a in clause] for clause in clauses]
    assert verdict(clauses, decide_cnf(clauses))
    assert verdict(clauses, decide(clauses))
    with pytest.raises(CounterexampleError):
        prove_tautology(neg(Cnf(clauses).matrix))


def test_clauses_with_no_universal_go_to_the_sat_solver():
    for formula in pigeonhole(9), Formula([Block(False, [1])], pigeonhole(9)):
        with measuring(inferences=False) as statistics:
            assert not verdict(formula, decide(formula))
        assert "find certificate" not in statistics.seconds
