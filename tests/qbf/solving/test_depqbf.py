"""The driver for DepQBF, with the real program and with stand-ins."""

import random
import shutil

import psutil
import pytest

from derived.host.limits import limits
from derived.trusted.comparison import decided
from derived.trusted.errors import InputError, LimitError, SolverError
from qbf import Block, Formula
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.finding import find_certificate
from qbf.solving.outside import DEPQBF, run_outside
from qbf.trusted.proving import decide
from tests.oracle import is_true, random_formula
from tests.qbf.solving.formulas import equality, random_circuit
from tests.rounds import rounds

FALSE = Formula([Block(True, [1])], [[1]])
REFUTATION = r"printf 'p qrp 1 1\na 1 0\n1 1 0 0\n2 0 1 0\nr UNSAT\n'; exit 20"
ALONE = {"solver": "depqbf", "preprocess": False}

needs_depqbf = pytest.mark.skipif(not shutil.which("depqbf"), reason="there is no depqbf")


@needs_depqbf
@pytest.mark.parametrize("generate", [random_formula, random_circuit])
def test_random_formulas(generate):
    rng = random.Random(5)
    for _ in rounds(50):
        formula = generate(rng)
        assert decided(formula.term, decide(formula, **ALONE)) == is_true(formula)


@needs_depqbf
def test_large_variable_numbers_cost_nothing():
    x, y = 2_000_000_000, 1_000_000_000
    formula = Formula([Block(True, [x]), Block(False, [y])], [[x, y], [-x, -y]])
    assert isinstance(find_certificate(formula, **ALONE), ResolutionProof)
    assert decide(formula, **ALONE).conclusion is formula.term


@pytest.mark.parametrize(("version", "more"), [("5.01", 0), ("6.03", 3)])
def test_the_flags_follow_the_version(version, more, fake_depqbf, tmp_path):
    fake_depqbf(REFUTATION, version)
    assert not decided(FALSE.term, decide(FALSE, **ALONE))
    flags = "--trace=bqrp --dep-man=simple --traditional-qcdcl --no-qbce-dynamic"
    flags += " --no-dynamic-nenofex --no-trivial-falsity --no-trivial-truth"
    runs = (
        (tmp_path / "arguments").read_text("utf-8").splitlines()
    )  # a slow machine starts both entrants
    assert {run.removesuffix(" --long-dist-res") for run in runs} == {
        " ".join(flags.split()[: 4 + more])
    }


@pytest.mark.parametrize(
    ("body", "version", "message"),
    [
        (REFUTATION, "4.0", "is DepQBF 4.0: version 5 or 6"),
        (REFUTATION, "unknown", "is not DepQBF"),
        ("echo out of memory >&2; exit 1", "5.01", r"no answer \(exit code 1\): out of memory"),
        ("kill -SEGV $$", "5.01", r"no answer \(Segmentation fault"),
        ("echo SAT; exit 10", "5.01", "DepQBF gave no proof"),
    ],
)
def test_a_failure_is_named_and_other_solvers_go_on(body, version, message, fake_depqbf):
    fake_depqbf(body, version)
    with pytest.raises(SolverError, match=message):
        decide(FALSE, **ALONE)
    assert not find_certificate(equality(30), preprocess=False).verdict


def test_a_lie_is_no_theorem(fake_depqbf):
    fake_depqbf(r"printf 'p qrp 1 1\na 1 0\n1 0 0\nr SAT\n'; exit 10")
    with pytest.raises(SolverError, match="the solver's certificate is wrong"):
        decide(FALSE, **ALONE)


def test_an_endless_trace_is_cut_off(fake_depqbf):
    fake_depqbf("exec yes 1 0 0")
    with limits(file_bytes=100_000), pytest.raises(LimitError, match="file_bytes"):
        decide(FALSE, **ALONE)
    with pytest.raises(SolverError, match="given up"):
        run_outside(DEPQBF, FALSE, trace_bytes=100_000)


@pytest.mark.slow
def test_a_time_out_leaves_not_even_a_zombie(fake_depqbf, tmp_path):
    fake_depqbf(f'echo $$ >> "{tmp_path}/pids"; exec sleep 600')
    seconds = 1
    while not (tmp_path / "pids").exists():
        with pytest.raises(LimitError, match="time limit"):
            decide(FALSE, timeout=(seconds := 2 * seconds), **ALONE)
    assert not any(
        psutil.pid_exists(int(pid)) for pid in (tmp_path / "pids").read_text("utf-8").split()
    )


def test_with_no_depqbf(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="no depqbf on PATH"):
        decide(FALSE, solver="depqbf")
    assert not decided(FALSE.term, decide(FALSE))
