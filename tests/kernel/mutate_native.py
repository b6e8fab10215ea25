"""Breaks each check of the native store in turn, in a copy, and runs the kernel's tests on it.

    ./run python -m tests.kernel.mutate_native

It takes some ten seconds for each mutant, and fails if one survives.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MUTANTS = [
    # Arguments
    ("type(name) is not str or not name", "not isinstance(name, str) or not name"),
    ("type(name) is not str or not name", "type(name) is not str"),
    ("type(value) is not BaseType and type(value) is not FunctionType", "value is None"),
    ("if not (type(value) is App or", "if not (value is None or type(value) is App or"),
    ("if type(_term(value)) is not Var", "if _term(value) is None"),
    ("if type(value) is not Theorem", "if value is None"),
    # Types
    (" or (<Node>arrow).first != argument.term_type", ""),
    ('if name == "=":', "if False:"),
    ('name == "∀" or name == "∃"', 'name == "∀"'),
    ('name == "∀" or name == "∃"', 'name == "∃"'),
    ("name not in _ARITIES or", "True or"),
    # Hash-consing
    ("not _is(node, kind) or (<Node>node).second != second", "(<Node>node).second != second"),
    ("PyUnicode_Compare((<Node>node).first, <PyObject *>first) == 0", "True"),
    ("return (<Node>node).first == <PyObject *>first", "return True"),
    ("had_more_parents = True", "had_more_parents = False"),
    ("        (<Node>second).parent = NULL\n", ""),
    ("PyObject_ClearWeakRefs(node)", "pass"),
    # Binding
    ("function.binds or argument.binds", "argument.binds"),
    ("function.binds or argument.binds", "function.binds"),
    ("if x in capturable:", "if False:"),
    ("                capturable.add(renamed)\n", ""),
    ("[body, *theta.values()]", "[*theta.values()]"),
    ("[body, *theta.values()]", "[body]"),
    ("shadowed = theta.pop(<object>term.first, None)", "shadowed = None"),
    ("if shadowed is not None or x is not <object>term.first", "if shadowed is not None"),
    ("if shadowed is not None or x is not <object>term.first", "if x is not <object>term.first"),
    (" and s.term_type == t.term_type", ""),
    ("(s is t and seen is unrenamed)", "s is t"),
    ("left[s], right[t] = state", "pass"),
    ("left.get(s, s) is not t or right.get(t, t) is not s", "left.get(s, s) is not t"),
    ("left.get(s, s) is not t or right.get(t, t) is not s", "right.get(t, t) is not s"),
    ("left.get(x, x) is not y or right.get(y, y) is not x", "x is not y"),
    ("seen = _memo_under(s, memos, left, right)", "pass"),
    ("(frozenset(first.items()), frozenset(second.items()))", "None"),
    ("term != NULL and _bound_by(term) != <PyObject *>x", "term != NULL"),
    ("if _is_new(seen, (<Node>term).first):", "if False:"),
    ("if term == <PyObject *>x:", "if False:"),
    # Hypotheses
    ("_add_all(members, <tuple>lemma.gamma)", "pass"),
    ("    _add_all(members, delta)\n", ""),
    ("self.members[slot[0] - 1].present = True", "pass"),
    ("not _alpha_equal(gone, _term(h))", "h is not gone and not gone.binds"),
    (" and _alpha_equal(p, _term(<object>self.members[place].term))", ""),
    ("observers[:]", "observers"),
    # The seal
    ("infer, unclaimed = unclaimed, _refuse", "infer = unclaimed"),
    ("PyObject_GC_UnTrack(<PyObject *>unclaimed)", "pass"),
    ("(type->tp_flags & ~Py_TPFLAGS_BASETYPE)", "type->tp_flags"),
    ("close_class(Theorem, _construct, _free_theorem)", "pass"),
]  # fmt: skip
TESTS = [
    "test_terms",
    "test_interning",
    "test_rules",
    "test_sealing",
    "test_native",
    "test_soundness",
]
IS_NATIVE = "from kernel.store import NATIVE; raise SystemExit(not NATIVE)"


def passes(folder, source):
    """Whether the kernel's tests pass in the copy, with this source for the native store."""
    (folder / "kernel/native.pyx").write_text(source, encoding="utf-8")
    build = ["setup.py", "-q", "build_ext", "--inplace"]
    variables = os.environ | {"PYTHONMALLOC": "debug"}
    options = {"cwd": folder, "env": variables, "capture_output": True}
    subprocess.run([sys.executable, *build], check=True, **options)
    subprocess.run([sys.executable, "-c", IS_NATIVE], check=True, **options)
    paths = [f"tests/kernel/{name}.py" for name in TESTS]
    words = [sys.executable, "-m", "pytest", "-x", "-m", "not slow", *paths]
    try:
        return not subprocess.run(words, timeout=90, check=False, **options).returncode
    except subprocess.TimeoutExpired:
        return False


def main():
    source, survivors = (ROOT / "kernel/native.pyx").read_text(encoding="utf-8"), 0
    with tempfile.TemporaryDirectory() as name:
        unwanted = shutil.ignore_patterns("*.pxd", "*.so", "*.pyd")  # only the kernel is compiled
        for part in "kernel", "derived", "sat_replay", "qbf", "minilcf", "examples", "tests":
            shutil.copytree(ROOT / part, Path(name, part), ignore=unwanted)
        unoptimised = (ROOT / "setup.py").read_bytes().replace(b'"-O2"', b'"-O0"')
        Path(name, "setup.py").write_bytes(unoptimised)
        assert passes(Path(name), source), "the tests fail on the original"
        for number, (old, new) in enumerate(MUTANTS):
            assert source.count(old) == 1, old
            if not sys.argv[1:] or str(number) in sys.argv[1:]:
                survived = passes(Path(name), source.replace(old, new))
                survivors += survived
                print(number, "SURVIVED" if survived else "killed", repr(old), flush=True)
    sys.exit(bool(survivors))


if __name__ == "__main__":
    main()
