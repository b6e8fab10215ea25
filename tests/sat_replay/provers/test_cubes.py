"""One theorem from a proof for each cube."""

import gc
import lzma
import random
from itertools import cycle, product

import pytest
from pysat.solvers import Solver

from derived import CertificateError, InputError, InputWarning, all_steps, parse
from derived.trusted.files import from_bytes
from kernel import Theorem
from qbf import Block, Formula, check, verdict
from sat_replay import Cnf, Trace, write_dimacs
from tests.robustness.command import run
from tests.sat_replay.solvers import WRITERS, is_satisfiable, pigeonhole, random_cnf, refutes, text

pytestmark = pytest.mark.filterwarnings("error::derived.InputWarning")

PIGEONS = pigeonhole(4)
CUBES = [[1], [-1, 6], [-1, -6, 11], [-1, -6, -11]]
SOME = [[1, 2], [-1]]


def proof_of(cube, format="LRAT", clauses=PIGEONS):
    return WRITERS[format]([*clauses, *([literal] for literal in cube)])


def cube_file(cubes):
    return text(["a", *cube, 0] for cube in cubes)


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "proofs").mkdir()
    for number, cube in enumerate(CUBES, 1):
        (folder / f"cube{number}.lrat").write_bytes(proof_of(cube))
    return folder


def test_agrees_with_brute_force_on_formulas_and_covers():
    rng, outcomes = random.Random(0), set()
    for _ in range(40):
        clauses = random_cnf(rng, variables=4, clauses=14)
        literals = [sign * v for v in [*Cnf(clauses).variables[:2], 500] for sign in (1, -1)]
        cubes = [rng.choices(literals, k=rng.choice([1, 1, 2, 3])) for _ in range(6)]
        has_model = any(is_satisfiable([*clauses, *([a] for a in cube)]) for cube in cubes)
        if has_model or not is_satisfiable([[-a for a in cube] for cube in cubes]):
            assert verdict(clauses, check(clauses, cubes=cubes)) == has_model
            outcomes.add(has_model)
            continue
        with pytest.raises(CertificateError, match="do not cover") as caught:
            check(clauses, cubes=cubes)
        gap = [[literal] for literal in caught.value.values]
        assert is_satisfiable(gap)
        assert not any(is_satisfiable([*gap, *([a] for a in cube)]) for cube in cubes)
        outcomes.add(None)
    assert outcomes == {True, False, None}


@pytest.mark.parametrize("every", [False, True])
def test_each_piece_may_have_another_format(every):
    cubes = [[a, b, c] for a, b, c in product([1, -1], [6, -6], [11, -11])]
    proofs = [from_bytes(proof_of(cube, format)) for cube, format in zip(cubes, cycle(WRITERS))]
    with all_steps(every):
        assert refutes(check(PIGEONS, proofs, cubes=cubes), PIGEONS)


def test_proofs_from_one_pysat_solver_as_they_come():
    with Solver("glucose4", PIGEONS, with_proof=True) as solver:
        proofs = (solver.get_model() if solver.solve(c) else solver.get_proof() for c in CUBES)
        assert refutes(check(PIGEONS, proofs, cubes=CUBES), PIGEONS)


def test_no_proof_outlives_its_piece():
    def proofs():
        for cube in CUBES * 3:
            objects = gc.get_objects()
            alive.append([sum(type(x) is kind for x in objects) for kind in (Trace, Theorem)])
            del objects
            yield from_bytes(proof_of(cube, "DRAT"))

    alive = []
    check(PIGEONS, proofs(), cubes=CUBES * 3)
    (traces, theorems), (later_traces, later_theorems) = alive[4], alive[-1]
    assert later_traces == traces
    assert later_theorems - theorems <= 7


@pytest.mark.parametrize("name", ["{}", "php4_{:03}.lrat", "{}-of-4.drat.xz", "p4.cube{}.v2.bz2"])
def test_names_of_files(tmp_path, name):
    for number, cube in enumerate(CUBES, 1):
        (tmp_path / name.format(number)).write_bytes(lzma.compress(proof_of(cube)))
    for other in "README", "php4.cnf", "cube1.cnf.xz", "php4.cubes", ".cube9.swp":
        (tmp_path / other).write_text("no proof")
    (tmp_path / "run2").mkdir()
    assert refutes(check(PIGEONS, tmp_path, cubes=CUBES), PIGEONS)


def test_a_solvers_output_may_lie_beside_its_proof(folder):
    (folder / "cube2.out").write_text("c a solver\ns UNSATISFIABLE\n")
    assert refutes(check(PIGEONS, folder, cubes=CUBES), PIGEONS)
    (folder / "cube2.other").write_bytes(proof_of(CUBES[2]))
    with pytest.raises(CertificateError, match="cube 2"):
        check(PIGEONS, folder, cubes=CUBES)


def test_a_gap_in_the_cover_is_named():
    with pytest.raises(CertificateError, match=r"none covers the assignment \(-1 6\)"):
        check(PIGEONS, [], cubes=[CUBES[0], *CUBES[2:]])
    with pytest.raises(CertificateError, match="there are no cubes"):
        check(PIGEONS, [], cubes=[])


def test_a_missing_or_wrong_piece_is_named(folder):
    (folder / "cube3.lrat").write_bytes(proof_of(CUBES[3]))
    with pytest.raises(CertificateError, match=r"cube 3 \(-1 -6 11\): .*cube3.lrat, line"):
        check(PIGEONS, folder, cubes=CUBES)
    (folder / "cube2.lrat").write_text("hello")
    with pytest.raises(InputError, match=r"cube 2 \(-1 6\): .*cube2.lrat"):
        check(PIGEONS, folder, cubes=CUBES)
    (folder / "cube4.lrat").rename(folder / "cube0.lrat")
    with (
        pytest.warns(InputWarning, match="cube0.lrat belongs to no cube"),
        pytest.raises(CertificateError, match=r"cube 4 \(-1 -6 -11\) has no proof"),
    ):
        check(PIGEONS, folder, cubes=CUBES)
    with pytest.raises(CertificateError, match=r"cube 2 \(-1 6\) has no proof"):
        check(PIGEONS, iter([from_bytes(proof_of([1]))]), cubes=CUBES)


def test_one_model_is_enough():
    assert verdict(SOME, check(SOME, [["0"], [-1, 2]], cubes=[[1], [-1]]))
    assert verdict(SOME, check(SOME, [None, [-1, 2]], cubes=[[1], [-1]]))
    assert verdict(SOME, check(SOME, [[-1, 2]], cubes=[[-1]]))
    with pytest.warns(InputWarning, match="cube 1 .* A model makes that piece needless"):
        assert verdict(SOME, check(SOME, [["9 0 1 0"], [-1, 2]], cubes=[[1], [-1]]))
    with pytest.warns(InputWarning, match="lies outside cube 1"):
        assert verdict(SOME, check(SOME, [[-1, 2], None], cubes=[[1], [-1]]))
    with pytest.raises(CertificateError, match=r"cube 2 .* makes clause 1 \(1 2\) false"):
        check(SOME, [["0"], [-1, -2]], cubes=[[1], [-1]])


def test_icnf(folder):
    def icnf(clauses):
        return from_bytes(b"p inccnf\n" + text([*c, 0] for c in clauses) + cube_file(CUBES))

    assert refutes(check(PIGEONS, folder, cubes=icnf(PIGEONS)), PIGEONS)
    with pytest.warns(InputWarning, match="other clauses than the formula"):
        assert refutes(check(PIGEONS, folder, cubes=icnf(PIGEONS[1:])), PIGEONS)


@pytest.mark.parametrize(
    "content",
    [
        "a 1 0\na -1",
        "a 1 0\na -1 0 2 0",
        "c\na x 0",
        "c\n1 2 0",
        "c\np cnf 1 1",
        "p inccnf\n1 x 0",
        "a 1 0\np inccnf",
    ],
)
def test_a_bad_line_among_the_cubes(content):
    with pytest.raises(InputError, match="the cubes, line 2"):
        check(SOME, [], cubes=from_bytes(content.encode(), "the cubes"))


def test_wrong_arguments(folder):
    for formula in parse("∃x. x"), Formula([Block(True, [1])], SOME):
        with pytest.raises(InputError, match="cubes need a CNF"):
            check(formula, folder, cubes=CUBES)
    for proofs in folder / "cube1.lrat", folder / "absent", 3, {1: ["0"]}:
        with pytest.raises(InputError, match="folder"):
            check(PIGEONS, proofs, cubes=CUBES)
    for cubes in 3, [1, -1], [[1, 0]]:
        with pytest.raises(InputError, match="cubes are given like clauses"):
            check(PIGEONS, folder, cubes=cubes)


def test_the_command(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    write_dimacs(PIGEONS, "f.cnf")
    (folder.parent / "f.cubes").write_bytes(cube_file(CUBES))
    words = "check", "f.cnf", "proofs", "--cubes", "f.cubes"
    assert run(*words, "--save-proof", "f.lcf") == (0, "s VERIFIED FALSE\n", "")
    assert refutes(check(PIGEONS, "f.lcf"), PIGEONS)
    assert run(*words, "--core", "core.cnf")[0] == 2
    assert run("explain", *words[1:], "-o", "f.html")[1].endswith("s VERIFIED FALSE\n")
    assert "check cubes" in (folder.parent / "f.html").read_text(encoding="utf-8")
    write_dimacs(SOME, "f.cnf")
    (folder / "cube1.lrat").unlink()
    (folder / "cube4.out").write_text("s SATISFIABLE\nv -1 2 0\n")
    assert run(*words) == (0, "s VERIFIED TRUE\nv -1 2 0\n", "")
