"""Python objects are recognised by their class: read as they are meant, or refused by name."""

import array
import codecs
import gzip
import io
import itertools
import random
import tempfile
from types import SimpleNamespace

import pytest
from pysat import formula as pysat
from pysat.card import CardEnc, EncType
from pysat.solvers import Glucose4, Lingeling

from minilcf import *
from minilcf import Block, Cnf, Formula, InputWarning, check, decide_cnf
from tests.sat_replay.solvers import pigeonhole

FALSE_QBF = "c café\np cnf 2 2\ne 2 0\na 1 0\n1 2 0\n-1 -2 0\n"
DECIDERS = pytest.mark.parametrize("prover", [decide, decide_cnf])


@pytest.fixture(autouse=True)
def fresh_context(request):
    pysat.Formula.set_context(request.node.name)
    yield
    pysat.Formula.set_context()


class PCNF(pysat.CNF):
    """As PyQBF has it: the prefix lists the variables, with the universals negative."""

    def __init__(self, prefix, clauses):
        super().__init__(from_clauses=clauses)
        self.prefix = prefix


@DECIDERS
def test_a_pysat_formula_is_stated_as_written(prover):
    a, b = pysat.Atom("a"), pysat.Atom("b")
    assert prover((a | b) & ~a & ~b).conclusion is parse("¬∃a b. (a ∨ b) ∧ ¬a ∧ ¬b")
    assert prover(a ^ b).conclusion is parse("∃a b. ¬(a ⇔ b)")
    with pytest.raises(CertificateError, match="unsatisfiable"):
        prove_satisfiable((a | b) & ~a & ~b)


MEANINGS = {
    pysat.And: (3, lambda *v: all(v)),
    pysat.Or: (2, lambda *v: any(v)),
    pysat.Neg: (1, lambda v: not v),
    pysat.Implies: (2, lambda p, q: q or not p),
    pysat.Equals: (3, lambda *v: len(set(v)) == 1),
    pysat.XOr: (3, lambda *v: sum(v) % 2 == 1),
    pysat.ITE: (3, lambda c, p, q: p if c else q),
}


def random_formula(rng, labels, depth):
    """The formula, and its value in each row of the truth table."""
    if not depth or rng.random() < 0.2:
        k = rng.randrange(3)
        return pysat.Atom(labels[k]), [row[k] for row in itertools.product([False, True], repeat=3)]
    kind = rng.choice(list(MEANINGS))
    parts = [random_formula(rng, labels, depth - 1) for _ in range(MEANINGS[kind][0])]
    formulas, columns = zip(*parts, strict=True)
    return kind(*formulas), list(map(MEANINGS[kind][1], *columns))


@pytest.mark.parametrize("seed", range(24))
def test_random_pysat_formulas_with_the_certificates_of_pysat(seed):
    rng = random.Random(seed)
    labels = rng.choice(["abc", [1, 2, 7], [2.5, "2.5", "x y"]])
    formula, column = random_formula(rng, labels, 3)
    formula, column = (formula & ~formula, [False]) if seed % 3 == 0 else (formula, column)
    assert verdict(formula, decide(formula)) == any(column)
    with Glucose4(bootstrap_with=formula, with_proof=True) as solver:
        if solver.solve():
            assert verdict(formula, prove_satisfiable(formula, solver.get_model()))
        else:
            assert not verdict(formula, prove_invalid(formula, solver.get_proof()))


def test_constants_and_a_cnf_inside_a_formula():
    inner = pysat.CNF(from_clauses=[[1, 2], [-1, 3]])
    formula = pysat.And(pysat.Atom(3), ~inner, pysat.Atom(2) | pysat.PYSAT_FALSE)
    assert not verdict(formula, decide_cnf(formula))
    assert decide(pysat.Atom("a") & pysat.PYSAT_FALSE).conclusion is parse("¬∃a. a ∧ ⊥")


def test_a_pcnf_keeps_its_prefix():
    formula = PCNF([2, -1], [[1, 2], [-1, -2]])
    assert decide(formula).conclusion is parse("¬∃x2. ∀x1. (x1 ∨ x2) ∧ (¬x1 ∨ ¬x2)")
    with pytest.raises(InputError, match="has quantifiers"):
        decide_cnf(formula)


@pytest.mark.parametrize(
    "opened",
    [
        lambda path: open(path, "rb"),  # noqa: SIM115
        lambda path: open(path, encoding="ascii"),  # noqa: SIM115
        lambda path: codecs.open(path, encoding="utf-8"),  # noqa: SIM115
        lambda _: io.StringIO(FALSE_QBF),
        lambda _: io.BytesIO(gzip.compress(FALSE_QBF.encode("utf-16"))),
        lambda _: gzip.open(io.BytesIO(gzip.compress(FALSE_QBF.encode())), "rt"),  # noqa: SIM115
    ],
)
def test_open_files(tmp_path, opened):
    (path := tmp_path / "f").write_bytes(FALSE_QBF.encode())
    with opened(path) as file:
        assert decide(file).conclusion is neg(read_qdimacs(path).term)
        assert not file.closed


def test_a_temporary_file_and_a_lone_cr_under_a_text_file():
    with tempfile.NamedTemporaryFile("w+", newline=None) as file:
        file.write("p cnf 1 1\nc old:\ra 1 0\n1 0\n")
        file.seek(0)
        with pytest.warns(InputWarning, match="lone CR"):
            assert decide(file).conclusion is parse("∃x1. x1")


@pytest.mark.parametrize("solver", [Glucose4, Lingeling])
@pytest.mark.parametrize("prover", [prove_unsatisfiable, prove_invalid])
@pytest.mark.parametrize("clauses", [pigeonhole(4), [[1], [-1, 2], [-2]]])
def test_the_lines_of_get_proof(solver, prover, clauses):
    with solver(bootstrap_with=clauses, with_proof=True) as running:
        assert not running.solve()
        assert not verdict(clauses, prover(clauses, running.get_proof()))


@DECIDERS
def test_the_usual_containers(prover):
    def reused():
        clause = [1, 2]
        yield clause
        clause[:] = [-1]
        yield clause

    expected = parse("∃x1 x2. (x1 ∨ x2) ∧ ¬x1")
    listed = [(range(1, 3), array.array("i", [-1])), {0: {1, 2}, 1: [-1]}.values(), reused()]
    for clauses in *listed, pysat.CNF(from_clauses=[[1, 2], [-1]]), Cnf([[1, 2], [-1]]):
        assert prover(clauses).conclusion is expected
    encoded = CardEnc.atmost([1, 2, 3], bound=1)
    assert verdict(encoded, prover(encoded))


class Iterates:
    def __iter__(self):
        return iter([[1]])


class WithXors(pysat.CNF):
    def __init__(self):
        super().__init__(from_clauses=[[1]])
        self.xors = [[1, 2]]


@DECIDERS
@pytest.mark.parametrize(
    ("given", "message"),
    [
        (CardEnc.atmost([1, 2, 3], encoding=EncType.native), "CNFPlus has cardinality"),
        (pysat.WCNF(), "WCNF has weights"),
        (WithXors(), "WithXors has `xors`"),
        (Iterates(), "class Iterates"),
        (SimpleNamespace(clauses=[[1]]), "class SimpleNamespace"),
        (b"p cnf 1 1\n1 0\n", "class bytes"),
        ([b"1 0"], "class bytes"),
        (["1 0"], "class str"),
        ({(1,): 5}, "class dict"),
        ([{1: False}], "class dict"),
        ([[True]], "True and False"),
        ([[1.0]], "float"),
        ([[[1, 2], 1]], "list of integers"),
        ([1, 2], "class int"),
        ("p | ~p", r"parse\('p \| ~p'\)"),
        ("p cnf 1 1\n1 0\n", "io.StringIO"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_rest_is_refused_by_name(prover, given, message):
    with pytest.raises(InputError, match=message):
        prover(given)


def test_records_refuse_what_they_would_misread():
    for kind in "e", "a", None, 2:
        with pytest.raises(InputError, match="True for ∀ or False for ∃"):
            Block(kind, [1])
    for prefix in [("a", [1])], [-1], {Block(True, [1])}:
        with pytest.raises(InputError, match="list of `Block`s"):
            Formula(prefix, [])
    with pytest.raises(InputError, match="class bytes"):
        Block(True, b"1")


def test_verdict_tells_which_way_a_theorem_goes():
    negation = parse("¬∃x. x ∧ ¬x")
    assert verdict(negation, decide(negation)) is True
    assert verdict(negation.argument, decide(negation)) is False
    with pytest.raises(InputError, match="not a theorem that decides"):
        verdict([[1]], decide(negation))


@pytest.mark.parametrize(
    "spent",
    [
        lambda: check(clause for clause in []),
        lambda: decide_cnf(iter([])),
        lambda: Cnf([[1], iter([])]),
        lambda: Formula(iter([]), [[1]]),
        lambda: Block(True, iter([])),
    ],
)
def test_an_iterator_that_gives_nothing_warns(spent):
    with pytest.warns(InputWarning, match="is it used up"):
        spent()


def test_cnfgen():
    formula = pytest.importorskip("cnfgen").PigeonholePrinciple(2, 1)
    assert decide(formula).conclusion is parse("¬∃x1 x2. x1 ∧ x2 ∧ (¬x1 ∨ ¬x2)")


def test_what_to_pcnf_adds_for_a_formula_of_pysat():
    formula = PCNF([1], [[1]])
    formula.atoms = [1]
    assert decide(formula).conclusion is parse("∃x1. x1")
