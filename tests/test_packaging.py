"""Installing from a wheel and from a git URL, and using the result outside the checkout."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
pytestmark = pytest.mark.slow  # it installs the dependencies

USE = """
from qbf import prove_valid, read_certificate, read_qdimacs
import minilcf
formula = read_qdimacs("xor.qdimacs")
with minilcf.record() as proof:
    theorem = prove_valid(formula, read_certificate("xor.qbc"))
print(theorem.conclusion == formula.term, len(minilcf.hol_light_script(proof)) > 1000)
"""


def run(*words, cwd):
    return subprocess.run(words, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def wheel(folder):
    """Build a wheel from the source archive, and return its path."""
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    [built] = folder.glob("*.whl")
    typed = {name for name in zipfile.ZipFile(built).namelist() if name.endswith("/py.typed")}
    assert len(typed) == 5
    return built


def no_compiler(folder):
    """Build the source archive, which the test installs with no C compiler."""
    run(sys.executable, "-m", "build", "--sdist", "--outdir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.tar.gz"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url, no_compiler])
def test_a_clean_install_does_the_main_job(tmp_path, source, monkeypatch):
    if source is no_compiler:
        monkeypatch.setenv("CC", "there-is-none")
    run(sys.executable, "-m", "venv", "clean", cwd=tmp_path)
    run("clean/bin/pip", "install", "--quiet", source(tmp_path), cwd=tmp_path)
    run("clean/bin/minilcf", "examples", ".", cwd=tmp_path)
    assert len(list(tmp_path.glob("*.ipynb"))) == len(list(ROOT.glob("examples/*.ipynb")))
    version = run("clean/bin/minilcf", "--version", cwd=tmp_path)
    if source is no_compiler:
        assert version.endswith("store: plain\nhot loops: plain Python\n")
    else:
        assert version.endswith("store: native\nhot loops: compiled\n")
    assert run("clean/bin/python", "-c", USE, cwd=tmp_path) == "True True\n"
    for words in (
        ["check", "xor.qdimacs", "xor.qbc"],
        ["prove", "xor.qdimacs"],
        ["explain", "xor.qdimacs", "-o", "proof.html"],
    ):
        assert run("clean/bin/minilcf", *words, cwd=tmp_path).endswith("s VERIFIED TRUE\n")
