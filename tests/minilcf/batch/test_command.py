import csv
import gzip
import hashlib
import os
import random
import re
import signal
import sys
import time

import psutil
import pytest
from click.testing import CliRunner

import minilcf
from derived.host.processes.job import KILL
from minilcf.batch.cases import find_cases
from minilcf.batch.results import read_results
from minilcf.commands.batch import batch
from tests.minilcf.batch.workspace import FALSE, MODEL, TRUE, WRONG_MODEL, eventually
from tests.systems import WINDOWS, needs_fork, needs_unix, needs_windows


def test_a_directory_needs_no_other_argument_and_is_not_written_to(space):
    space.add("checked")
    space.add("wrong", certificate=WRONG_MODEL)
    space.add("broken", formula="p cnf x")
    space.add("true", certificate=None)
    space.add("false", formula=FALSE, certificate=None)
    (space.set / "plain.cnf.gz").write_bytes(gzip.compress(b"p cnf 1 3\n1 0\n-1 0\n"))
    before = sorted(space.set.iterdir())
    done = space.run()
    assert space.outcomes() == [
        ("broken", "unreadable"),
        ("checked", "true"),
        ("false", "false"),
        ("plain.cnf.gz", "false"),
        ("true", "true"),
        ("wrong", "rejected"),
    ]
    assert done.returncode == 1
    assert "c 4 of 6 verified, 1 with warnings\n" in done.stdout
    assert all(line.startswith("c ") for line in done.stdout.splitlines())
    assert sorted(space.set.iterdir()) == before
    assert space.is_clear([])
    row = next(row for row in space.rows() if row.formula == "checked.qdimacs")
    assert row.formula_sha256 == hashlib.sha256(TRUE.encode()).hexdigest()
    assert row.certificate_sha256 == hashlib.sha256(MODEL.encode()).hexdigest()
    assert {"read formula", "read certificate"} <= row.phases.keys()
    assert sum(row.phases.values()) == pytest.approx(row.seconds, abs=0.01)
    with open(space.root / "set.results.csv", newline="") as table:
        assert len(list(csv.DictReader(table))) == 6
    assert "4 of 6 verified" in (space.root / "set.results.svg").read_text("utf-8")


def test_a_list_on_standard_input_with_files_that_cannot_be_read(space):
    space.add("a")
    (os.mkdir if WINDOWS else os.mkfifo)(space.set / "pipe.qdimacs")
    done = space.run(
        "--results=set.results.jsonl",
        source="-",
        stdin="set/a.qdimacs set/a.qbc\nset/missing.qdimacs\nset/pipe.qdimacs\n",
    )
    assert done.returncode == 2
    assert space.outcomes() == [
        ("set/a", "true"),
        ("set/missing", "unreadable"),
        ("set/pipe", "unreadable"),
    ]


@pytest.mark.slow
@needs_fork  # only forks share their pages
def test_a_fault_costs_only_its_row(space):
    space.add("bug", "edited", "greedy", "hog", "other", "segfault", "share", "well")
    done = space.run("--memory=130M")
    assert space.outcomes() == [
        ("bug", "crash"),
        ("edited", "lost"),
        ("greedy", "memory"),
        ("hog", "memory"),  # each of its two solvers is within the limit
        ("other", "crash"),  # a theorem, but not the one that was asked for
        ("segfault", "crash"),
        ("share", "true"),  # its processes hold the same pages, or next to none
        ("well", "true"),
    ]
    assert "130 MiB was reached, in the phase `fault`" in done.stdout
    assert "KeyError: 'oops'" in done.stdout
    assert space.is_clear(space.pids("hog") + space.pids("segfault") + space.pids("share"))


def test_the_time_limit_ends_a_row_that_ignores_it_and_raising_it_runs_the_row_again(space):
    space.add("hang")
    seconds = 1.5
    while space.run(f"--timeout={seconds}").returncode == 3 and not space.is_announced("hang"):
        space.results.unlink()  # a slow machine did not get as far as the fault
        seconds *= 2
    assert space.is_clear(space.pids("hang"))
    [row] = space.rows()
    assert row.reason == "timeout"
    assert row.seconds >= seconds
    assert row.phases["fault"] > 0
    space.release("hang")
    assert "1 done, 0 to run" in space.run(f"--timeout={seconds}").stdout
    assert space.run("--timeout=1000").returncode == 0
    assert space.outcomes() == [("hang", "timeout"), ("hang", "true")]


@pytest.mark.slow
def test_size_limits_reach_the_rows_and_retry_repeats_a_row_with_no_verdict(space):
    space.add("a")
    assert space.run("--limit=variable=1").returncode == 3
    space.run("--limit=variable=1", "--retry")
    assert space.outcomes() == [("a", "limit")] * 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, KILL])
@pytest.mark.slow
@needs_unix
def test_a_stopped_run_leaves_nothing_and_the_same_command_goes_on(space, number):
    space.add("a", "hang1", "hang2", "z")
    run = space.start("-j2")
    pids = space.pids("hang1") + space.pids("hang2")
    eventually(space.rows)
    os.killpg(run.pid, number)  # the whole group, as a terminal does
    assert space.finish(run).returncode in (128 + number, -KILL)
    if number == KILL:
        eventually(lambda: space.is_clear(pids))
    assert space.is_clear(pids)
    left = {path.name for path in space.root.iterdir()} - {"set", "temporary", space.results.name}
    assert left == ({".set.results.jsonl.lock"} if number == KILL else set())
    assert space.outcomes() == [("a", "true")]
    space.release("hang1", "hang2")
    assert space.run("-j2").returncode == 0
    assert space.outcomes() == [(stem, "true") for stem in ["a", "hang1", "hang2", "z"]]


@pytest.mark.parametrize(("number", "stem"), [(signal.SIGTERM, "hang"), (KILL, "wait")])
@pytest.mark.slow
@needs_unix
def test_a_row_whose_supervisor_is_stopped_is_not_finished(space, number, stem):
    space.add(stem)
    run = space.start()
    pids = space.pids(stem)
    os.kill(pids[0], number)
    assert space.finish(run).returncode == 3
    eventually(lambda: space.is_clear(pids))
    space.release(stem)
    assert space.run().returncode == 0
    assert space.outcomes() == [(stem, "lost"), (stem, "true")]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux binds processes to cores")
@pytest.mark.slow
def test_rows_that_run_at_once_have_cores_of_their_own(space):
    if len(cores := os.sched_getaffinity(0)) < 2:
        pytest.skip("there is one core")
    space.add("wait1", "wait2")
    run = space.start()
    first, second = (os.sched_getaffinity(space.pids(stem)[1]) for stem in ["wait1", "wait2"])
    assert first == cores - second
    space.release("wait1", "wait2")
    assert space.finish(run).returncode == 0


@pytest.mark.slow
def test_a_second_run_on_the_same_results_is_refused(space):
    space.add("wait")
    first = space.start()
    space.pids("wait")
    second = space.run()
    assert second.returncode == 2
    assert re.search("another (run is writing|program has it open)", second.stderr)
    space.release("wait")
    assert space.finish(first).returncode == 0
    assert space.outcomes() == [("wait", "true")]


@pytest.mark.slow
def test_only_a_torn_row_and_a_changed_input_are_run_again(space):
    space.add("a", "b", "c")
    space.run("-j1")
    space.results.write_bytes(space.results.read_bytes()[:-50])
    space.add("a", certificate=WRONG_MODEL)
    done = space.run()
    assert "1 done, 2 to run" in done.stdout
    assert "2 of 3 verified" in done.stdout
    assert space.outcomes() == [("a", "rejected"), ("a", "true"), ("b", "true"), ("c", "true")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere", "nowhere: cannot be read"),
        ("temporary", "no formulas"),
        ("set/a.qdimacs", "found a formula"),
        ("set --results set/a.qbc", "is an input"),
        ("set --csv set.results.jsonl", "another output"),
        ("set --results notes.txt", "not a results file"),
        ("set --plot nowhere/p.svg", "cannot be written"),
        ("set --csv temporary", "cannot be written"),
        ("set --plot p.png", "must end in .svg"),
        ("set --memory much", "such as 500M"),
        ("set --memory 0", "such as 500M"),
        ("set --timeout nan", "seconds"),
        ("set --limit colour=1", "no limit `colour`"),
        ("set --scheduler=", "needs an address"),
    ],
)
def test_wrong_usage_is_refused_before_any_work(space, monkeypatch, arguments, message):
    space.add("a")
    (space.root / "notes.txt").write_text("keep")
    monkeypatch.chdir(space.root)
    done = CliRunner().invoke(batch, arguments.split())
    assert done.exit_code == 2
    assert message in done.stderr
    assert not space.results.exists()
    assert (space.root / "notes.txt").read_text("utf-8") == "keep"


@pytest.mark.slow
@needs_unix
def test_kills_at_random_moments_lose_and_repeat_no_row(space):
    rng, stems = random.Random(1), [f"case{number:02}" for number in range(30)]
    space.add(*stems)
    for _ in range(12):
        if len(space.rows()) >= len(stems) - 2:
            break
        before = space.results.read_bytes() if space.results.exists() else b""
        run = space.start("-j2")
        run.stdout.readline()
        time.sleep(rng.uniform(0, 2))
        os.killpg(run.pid, rng.choice([signal.SIGINT, signal.SIGTERM, KILL]))
        space.finish(run)
        eventually(lambda: not space.processes())
        assert space.is_clear([])
        assert space.results.read_bytes().startswith(before)
    assert space.run().returncode == 0
    assert space.outcomes() == [(stem, "true") for stem in stems]


@pytest.mark.slow
def test_rows_of_an_earlier_release_run_again_and_stay_in_the_file(space):
    space.add("well")
    space.run()
    (path,) = space.root.rglob("*.results.jsonl")
    path.write_text(path.read_text("utf-8").replace(f'"{minilcf.__version__}"', '"0.1.0"'))
    assert "0 done, 1 to run" in space.run().stdout
    assert "1 done, 0 to run" in space.run().stdout
    assert [row.release for row in read_results(path)] == ["0.1.0", minilcf.__version__]


@pytest.mark.slow
def test_strict_refuses_a_row_that_warns(space):
    space.add("well")
    (formula,) = space.root.rglob("well.qdimacs")
    formula.write_text(formula.read_text("utf-8").replace("p cnf 2 2", "p cnf 2 9"))
    assert [space.run(*flags).returncode for flags in ([], ["--strict"], [])] == [0, 2, 0]


def test_ctrl_c_from_another_thread_ends_a_run_whose_row_hangs(space):
    space.add("hang")
    run = space.start_interruptible("batch", "set", "--timeout=1000")
    pids = space.pids("hang")
    space.press_ctrl_c()
    assert space.finish(run).returncode == 130
    eventually(lambda: space.is_clear(pids))
    assert space.rows() == []


def test_a_run_that_is_killed_leaves_no_solver(space):
    space.add("hang")
    run = space.start("--timeout=1000")
    pids = space.pids("hang")
    psutil.Process(run.pid).kill()
    eventually(lambda: space.is_clear(pids))


def test_a_name_in_a_list_means_that_file(space):
    names = ["a\N{MINUS SIGN}1", "a-1", "b\N{NO-BREAK SPACE}", "c[1]"]
    space.add(*names)
    (space.root / "list").write_bytes("".join(f"set/{n}.qdimacs\n" for n in names).encode())
    found = [os.path.basename(case.formula.path) for case in find_cases(str(space.root / "list"))]
    assert found == [f"{name}.qdimacs" for name in names]


@needs_windows
@pytest.mark.parametrize("encoding", ["mbcs", "oem", "utf-8", "utf-16"])
def test_a_list_may_be_in_a_code_page_of_the_system(space, encoding):
    space.add("müller")
    (space.root / "list").write_bytes("set\\müller.qdimacs\r\n".encode(encoding))
    [case] = find_cases(str(space.root / "list"))
    assert os.path.exists(case.formula.path)
