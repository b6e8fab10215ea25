"""A compiled module is used only while its source is unchanged, and only where it is safe."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kernel.store import NATIVE

ROOT = Path(__file__).resolve().parents[2]
pytestmark = pytest.mark.skipif(not NATIVE, reason="nothing is compiled")
WHICH_STORE = "import kernel; print(kernel.Theorem.__module__.split('.')[1])"


def copy(folder, *packages):
    for package in packages:
        shutil.copytree(ROOT / package, folder / package, copy_function=shutil.copy2)


def python(folder, *words, **variables):
    environment = os.environ | {"PYTHONUTF8": "1", **variables}
    words = [sys.executable, *words]
    run = subprocess.run(words, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    return run.stdout, run.stderr


def append_comment(path):
    """Change a file's content, but not its time."""
    before = path.stat()
    path.write_bytes(path.read_bytes() + b"# edited\n")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_an_edited_rule_is_the_one_that_runs(tmp_path):
    copy(tmp_path, "kernel")
    rules = tmp_path / "kernel/rules.py"
    rules.write_bytes(rules.read_bytes().replace(b"equals(t, t), REFL", b"TRUE, REFL"))
    script = "from kernel import *; print(REFL(FALSE).conclusion is TRUE)"
    out, err = python(tmp_path, "-c", script)
    assert out == "True\n"
    assert "pip install -e ." in err
    assert python(tmp_path, "-c", script, MINILCF_PLAIN="1") == ("True\n", "")


@pytest.mark.parametrize("name", ["rules.py", "logic.py", "polymorphism.py", "native.pyx"])
def test_a_changed_source_of_the_kernel_gives_the_plain_store_and_one_warning(name, tmp_path):
    copy(tmp_path, "kernel")
    append_comment(tmp_path / "kernel" / name)
    out, err = python(tmp_path, "-W", "always", "-c", WHICH_STORE)
    assert out == "plain\n"
    assert err.count("RuntimeWarning") == err.count(f"{name} has changed") == 1


def test_a_new_time_or_a_missing_source_is_no_change(tmp_path):
    copy(tmp_path, "kernel")
    (tmp_path / "kernel/rules.py").touch()
    (tmp_path / "kernel/native.pyx").unlink()
    assert python(tmp_path, "-c", WHICH_STORE) == ("native\n", "")


def test_a_module_without_hashes_is_not_used(tmp_path):
    copy(tmp_path, "kernel")
    (tmp_path / "old.py").touch()
    out, err = python(tmp_path, "-c", "import kernel; print(kernel.load_compiled('old'))")
    assert (out, "has changed" in err) == ("None\n", True)


@pytest.mark.skipif(not any(ROOT.glob("sat_replay/**/*.pxd")), reason="this copy has no hot loops")
@pytest.mark.parametrize("suffix", [".py", ".pxd"])
def test_a_changed_hot_loop_runs_as_python_and_the_version_says_so(suffix, tmp_path):
    copy(tmp_path, "kernel", "derived", "sat_replay", "qbf", "minilcf")
    edited = min(tmp_path.glob("sat_replay/**/*.pxd")).with_suffix(suffix)
    module = ".".join(edited.relative_to(tmp_path).with_suffix("").parts)
    append_comment(edited)
    out, err = python(tmp_path, "-W", "always", "-m", "minilcf", "--version")
    _, store, loops = out.splitlines()
    assert store == "store: native"
    assert module in loops.partition(" compiled, not ")[2].split(", ")
    assert err.count("has changed") == err.count(f"{edited.name} has changed") == 1


@pytest.mark.parametrize("main_has_loaded_it", [False, True])
def test_a_subinterpreter_gets_a_working_store(main_has_loaded_it):
    pytest.importorskip("_testcapi")
    inside = "from kernel import *; print(REFL(TRUE).conclusion is equals(TRUE, TRUE), flush=True)"
    inside = f"import sys; sys.path.insert(0, ''); {inside}"
    script = f"import _testcapi; _testcapi.run_in_subinterp({inside!r}); {inside}"
    if main_has_loaded_it:
        script = f"import kernel; {script}"
    assert python(ROOT, "-c", script) == ("True\nTrue\n", "")


def test_free_threaded_python_gets_the_plain_store():
    script = f"import sys; sys.version += ' free-threading build'; {WHICH_STORE}"
    assert python(ROOT, "-c", script) == ("plain\n", "")
