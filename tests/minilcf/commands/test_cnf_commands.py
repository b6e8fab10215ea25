import pytest
from click.testing import CliRunner

from minilcf.cli import command
from sat_replay import read_dimacs, read_trace, write_dimacs
from tests.sat_replay.solvers import WRITERS, pigeonhole


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(*words):
        result = CliRunner().invoke(command, words, catch_exceptions=False)
        lines = [line for line in result.stdout.splitlines() if not line.startswith("c ")]
        return result.exit_code, lines

    return invoke


@pytest.mark.parametrize("format", WRITERS)
def test_check_writes_the_core(run, tmp_path, format):
    clauses = [[20, 21], *pigeonhole(3)]
    write_dimacs(clauses, "f.cnf")
    (tmp_path / "trace").write_bytes(WRITERS[format](clauses))
    assert run("check", "f.cnf", "trace", "--core", "core.cnf") == (0, ["s VERIFIED FALSE"])
    assert read_dimacs("core.cnf").clauses == tuple(map(tuple, clauses[1:]))


def test_a_rejected_trace_leaves_no_core(run, tmp_path):
    write_dimacs([[1, 2], [-1]], "f.cnf")
    (tmp_path / "trace").write_text("3 0 2 1 0\n")
    assert run("check", "f.cnf", "trace", "--core", "core.cnf") == (1, ["s NOT VERIFIED"])
    assert not (tmp_path / "core.cnf").exists()


@pytest.mark.parametrize(
    "clauses",
    [
        [[1], [1], [2, -2], [-1, 30], *pigeonhole(4)],
        [[literal * 10**6 for literal in clause] for clause in pigeonhole(7)],
        [[1], []],
        [[1], [-1]],
    ],
)
def test_prove_saves_lrat_that_check_accepts(run, clauses):
    write_dimacs(clauses, "f.cnf")
    false = (0, ["s VERIFIED FALSE"])
    assert run("prove", "f.cnf", "--certificate", "out.gz", "--core", "core.cnf") == false
    assert read_trace("out.gz").format == "LRAT"
    assert run("check", "f.cnf", "out.gz") == run("prove", "core.cnf") == false


@pytest.mark.parametrize(("clauses", "values"), [([[1, 3], [-1]], "v -1 3 0"), ([], "v 0")])
def test_prove_prints_and_saves_a_model_that_check_accepts(run, tmp_path, clauses, values):
    write_dimacs(clauses, "f.cnf")
    true = (0, ["s VERIFIED TRUE", values])
    assert run("prove", "f.cnf", "--certificate", "out", "--core", "core.cnf") == true
    assert run("check", "f.cnf", "out") == true
    assert not (tmp_path / "core.cnf").exists()


def test_a_wrong_model_is_not_verified(run, tmp_path):
    write_dimacs([[1, 3], [-1]], "f.cnf")
    (tmp_path / "out").write_text("s SATISFIABLE\nv 1 3 0\n")
    assert run("check", "f.cnf", "out") == (1, ["s NOT VERIFIED"])
