"""The command and the API with no fork, Unix signals or fcntl, on a cp1252 console."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.minilcf.batch.workspace import alive, eventually
from tests.qbf.solving.formulas import hopeless
from tests.robustness.certificates import qdimacs
from tests.robustness.command import as_on_a_terminal

pytestmark = pytest.mark.slow
ENVIRONMENT = os.environ | {
    "PYTHONPATH": str(Path(__file__).with_name("without_unix")),
    "PYTHONIOENCODING": "cp1252",
    "PYTHONWARNDEFAULTENCODING": "1",
    "PYTHONWARNINGS": "ignore::EncodingWarning:lazy_loader",  # which reads files of ours in ASCII
    "MINILCF_RUNNER": "",
}


@pytest.fixture
def python(tmp_path):
    """Return a function that runs Python without Unix's features, in a folder of examples."""

    def run(*words, code=0):
        command = [sys.executable, *words]
        done = subprocess.run(
            command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, encoding="cp1252"
        )
        assert done.returncode == code, done.stderr
        assert "Traceback" not in done.stderr
        assert "Warning" not in done.stderr
        return done.stdout + done.stderr

    run("-m", "minilcf", "examples", ".")
    (tmp_path / "hard.qdimacs").write_bytes(qdimacs(hopeless()))
    return run


@pytest.mark.parametrize(
    ("words", "code", "printed"),
    [
        ("check xor.qdimacs xor.qbc --save-proof a.lcf --stats", 0, "s VERIFIED TRUE"),
        ("check pigeons.cnf pigeons.lrat --core core.cnf", 0, "s VERIFIED FALSE"),
        ("prove pigeons.cnf --certificate a.lrat --timeout 600", 0, "s VERIFIED FALSE"),
        ("prove xor.qdimacs --skolem --certificate a.aag", 0, "x2 := \\x1."),
        ("extract xor.qdimacs xor.qbc -o a.aig", 0, "s VERIFIED TRUE"),
        ("preprocess xor.qdimacs -o small --trace steps", 0, "s VERIFIED TRUE"),
        ("explain xor.qdimacs -o a.html --hol-light a.ml", 0, "s VERIFIED TRUE"),
        ("prove hard.qdimacs --timeout 2", 3, "s UNKNOWN"),
        ("check ⊢.cnf xor.qbc", 2, "|-.cnf: cannot be read"),
    ],
)
def test_commands(python, words, code, printed):
    assert printed in python("-m", "minilcf", *words.split(), code=code)


def test_batch(python, tmp_path):
    batch = "-m", "minilcf", "batch", ".", "--save-proof=proofs"
    (tmp_path / "hard.qdimacs").rename(tmp_path / ".later")
    assert "2 of 2 verified" in python(*batch, "--timeout=600")
    (tmp_path / ".later").rename(tmp_path / "hard.qdimacs")
    assert "2 of 3 verified" in python(*batch, "--timeout=2", code=3)
    assert "3 done, 0 to run" in python(*batch, "--timeout=2", code=3)


SCRIPT = """
print("started")  # once only, although there is no __main__ guard
from minilcf import *
print(prove_valid("xor.qdimacs", "xor.qbc").hypotheses)
print(decide(parse("∃y. ∀x. x ⇔ y")))
print(prove("∃y : i. ∀x. P y ⇒ P x", FOL_TAC).hypotheses)
for stuck in (lambda: decide("hard.qdimacs")), (lambda: sum(1 for _ in iter(int, 1))):
    try:
        with time_limit(1):
            stuck()
    except LimitError as error:
        print(error)
"""


def test_a_script(python, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    late = ["the time limit of 1 s was reached"] * 2
    lines = ["started", "frozenset()", "|- ¬?y. !x. x <=> y", "frozenset()", *late]
    assert python("script.py").splitlines() == lines


@pytest.mark.skipif(os.name != "posix", reason="it sends Ctrl-C as a signal")
def test_ctrl_c_ends_the_solvers(python, tmp_path):
    command = [sys.executable, "-m", "minilcf", "prove", "hard.qdimacs"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=ENVIRONMENT, preexec_fn=as_on_a_terminal
    ) as process:
        family = psutil.Process(process.pid).children
        members = eventually(lambda: len(found := family(recursive=True)) > 2 and found)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    eventually(lambda: not any(alive(member.pid) for member in members))


@pytest.mark.parametrize("name", ["kernel", "derived", "sat_replay", "qbf"])
def test_a_file_that_hides_a_package_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("")
    done = subprocess.run(
        [sys.executable, "-c", "import minilcf"], cwd=tmp_path, capture_output=True, text=True
    )
    assert f"{name}.py hides minilcf's own package `{name}`" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize("name", ["kernel", "derived", "sat_replay", "qbf"])
def test_a_folder_of_data_is_passed_over_or_named(tmp_path, name):
    """A folder with a package's name hides it only in an editable install, and is then named."""
    (tmp_path / name).mkdir()
    done = subprocess.run(
        [sys.executable, "-c", "import minilcf"], cwd=tmp_path, capture_output=True, text=True
    )
    assert not done.returncode or f"{tmp_path / name} hides minilcf's own package" in done.stderr
