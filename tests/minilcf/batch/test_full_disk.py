"""No room for a file is named as that, and is no fault of the input or of a solver.

A limit on the size of files stands in for the full disk.
"""

import gzip
import shutil
import subprocess
import sys

import pytest

from qbf import Formula
from tests.minilcf.batch.workspace import TRUE
from tests.qbf.solving.formulas import equality
from tests.robustness.certificates import qdimacs
from tests.sat_replay.solvers import pigeonhole

resource = pytest.importorskip("resource")


def with_room_for(size, space, *words):
    return subprocess.run(
        [sys.executable, "-B", "-m", "minilcf", *words],
        cwd=space.root,
        env=space.environment | {"PYTHONDONTWRITEBYTECODE": "1", "PYTHONPYCACHEPREFIX": ""},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        capture_output=True,
        text=True,
    )


@pytest.fixture
def large(space):
    space.add("a")
    (space.set / "packed.qdimacs.gz").write_bytes(gzip.compress(b"c\n" * 50_000 + TRUE.encode()))
    (space.set / "proof.cnf").write_bytes(qdimacs(Formula([], pigeonhole(7))))


def test_a_row_with_no_room_is_done_by_a_later_run(space, large):
    assert with_room_for(12_000, space, "batch", "set").returncode == 3
    assert space.outcomes() == [("a", "true"), ("packed.qdimacs.gz", "lost"), ("proof.cnf", "lost")]
    assert all("the disk is full" in row.message for row in space.rows() if row.reason)
    done = space.run()
    assert ("1 done, 2 to run" in done.stdout, done.returncode) == (True, 0)


def test_results_that_have_no_room_stay_whole(space):
    space.add("a", "b", "c", "d", "e")
    done = with_room_for(2500, space, "batch", "set")
    assert (done.returncode, "cannot be written: File too large" in done.stderr) == (2, True)
    assert space.results.read_bytes().endswith(b"}\n")
    assert space.run().returncode == 0
    assert [outcome for outcome in space.outcomes() if "lost" not in outcome] == [
        (stem, "true") for stem in "abcde"
    ]


@pytest.mark.parametrize(
    "words",
    [
        "prove set/packed.qdimacs.gz",
        "prove set/proof.cnf",
        "check set/a.qdimacs set/a.qbc --save-proof a.lcf",
        "prove trace.qdimacs --solver depqbf --no-preprocess",
    ],
)
def test_the_command_names_the_cause(space, large, words):
    if "depqbf" in words and not shutil.which("depqbf"):
        pytest.skip("there is no depqbf")
    (space.root / "trace.qdimacs").write_bytes(qdimacs(equality(40)))
    done = with_room_for(500, space, *words.split())
    assert (done.returncode, done.stdout) == (3, "s UNKNOWN\n")
    assert done.stderr.startswith("minilcf: the disk is full: ")
