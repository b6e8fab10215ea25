"""The library in Pyodide, under Node, from the wheels that a JupyterLite site would get."""

import shutil
import subprocess
from pathlib import Path

import pytest

from minilcf.browser import PYODIDE, write_wheels
from minilcf.course import write_course

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("npm"), reason="needs Node")]

SCRIPT = """
import sys
from minilcf import *
print(sys.platform)
with record() as proof:
    theorem = prove_valid("xor.qdimacs", "xor.qbc")
print(verdict("xor.qdimacs", theorem), "data-proof" in explore(proof).page())
print(verdict("pigeons.cnf", decide("pigeons.cnf")), decide(parse("∃y. ∀x. x ⇔ y")))
print(decide(parse("∀f x. f (f (f x)) ⇔ f x")))
with saving_proof("drinker.lcf"):
    prove("∃y : i. ∀x. P y ⇒ P x", FOL_TAC)
print(load_proof("drinker.lcf").hypotheses, naturals().add_comm)
chain = [[1], *([-i, i + 1] for i in range(1, 12_000)), [-12_000]]
print(verdict(chain, decide(chain)), decide(Formula([Block(True, [2])], chain)).hypotheses)
deep = Var("p")
for _ in range(2000):
    deep = conj(TRUE, deep)
del deep  # Pyodide has enough stack to free this only if each level takes few C calls
try:
    with time_limit(0.5), limits(steps=10**9):
        REPEATC(REWR_CONV(TAUT("p ∧ q ⇔ q ∧ p")))("p ∧ q")
except LimitError as error:
    print(error)
"""


def test_the_library_works_in_pyodide(tmp_path):
    install = ["install", "--silent", "--no-audit", "--no-package-lock", f"pyodide@{PYODIDE}"]
    subprocess.run([shutil.which("npm"), *install, "--prefix", tmp_path], check=True)
    write_wheels(tmp_path)
    list(write_course(tmp_path))
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    command = ["node", Path(__file__).with_name("pyodide.mjs"), tmp_path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=900)
    assert done.stdout.splitlines() == [
        "emscripten",
        "True True",
        "False ⊢ ¬∃y. ∀x. x ⇔ y",
        "⊢ ∀f : bool → bool. ∀x. f (f (f x)) ⇔ f x",
        "frozenset() Peano ⊢ ∀m n : nat. m + n = n + m",
        "False frozenset()",
        "the time limit of 0.5 s was reached",
    ], [line[:300] for line in done.stderr.splitlines()[-40:]]
