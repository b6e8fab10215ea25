"""No fault outside the trusted files gives a wrong answer."""

import functools
import inspect
import itertools
import random
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import attrs
import psutil
import pytest
from click.testing import CliRunner
from pysat.formula import Atom

import minilcf
from derived.host.limits import time_limit
from derived.host.processes.runner import isolated
from derived.rules.connectives import TRUTH
from derived.trusted.syntax.parser import parse
from kernel import BOOL, MinilcfError, Term, Theorem, neg
from minilcf.cli import command
from sat_replay.trusted.formula import Block, Formula
from sat_replay.trusted.objects import read_dimacs
from tests import trusted
from tests.oracle import is_true
from tests.systems import needs_fork

PACKAGES = "derived", "sat_replay", "qbf", "minilcf"


@pytest.mark.skipif(not shutil.which("ruff"), reason="needs ruff")
def test_no_trusted_function_is_complex():
    rule = ["--isolated", "--ignore-noqa", "--select", "C901"]
    limit = ["--config", "lint.mccabe.max-complexity = 12"]
    assert len(trusted.FILES) > 30
    subprocess.run(["ruff", "check", "--no-cache", *rule, *limit, *trusted.FILES], check=True)


def test_the_manual_gives_the_size_of_what_the_main_job_trusts():
    main_job = trusted.SECTION.partition("Other uses")[0]
    figures = re.search(r"about ([\d,]+) lines, or ([\d,]+) with the native store", main_job)
    listed = [trusted.ROOT / name for name in re.findall(r"`([\w/]+\.py)`", main_job)]
    common = [*listed, *trusted.ROOT.glob("kernel/*.py")]
    for figure, store in zip(figures.groups(), ["plain/*.py", "native.pyx"], strict=True):
        files = [*common, *trusted.ROOT.glob(f"kernel/{store}")]
        lines = sum(path.read_bytes().count(b"\n") for path in files)
        assert lines == pytest.approx(int(figure.replace(",", "")), rel=0.05)


FILES = {
    "true.qdimacs": "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n",
    "true.qbc": "QBCertificate\nE 3 A -1 0\nCONCLUDE VALID 2 3\n",
    "false.qdimacs": "p cnf 2 2\ne 2 0\na 1 0\n1 2 0\n-1 -2 0\n",
    "false.qrp": "p qrp 2 2\n3 0 1 2 0\nr UNSAT\n",
    "true.cnf": "p cnf 3 3\n1 2 0\n-1 0\n-2 3 0\n",
    "true.model": "v -1 2 3 0\n",
    "false.cnf": "p cnf 3 5\n3 0\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n",
    "false.drat": "1 0\n0\n",
    "true.qcir": "forall(a)\nexists(b)\noutput(g)\ng = xor(a, b)\n",
    "true.aag": "aag 1 1 0 1 0\n2\n3\ni0 a\no0 b\n",
    "false.qcir": "forall(a)\noutput(-h)\ng = xor(a, b)\nh = exists(b; g)\n",
    "false.hosat": "_forall f : bool -> bool. _exists x : bool. f(x)",
    "true.left": "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 a\ni1 b\no0 y\n",
    "true.right": "aag 4 2 0 1 2\n2\n4\n8\n6 4 2\n8 7 4\ni0 b\ni1 a\no0 y\n",
    "false.left": "aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 b\no0 y\n",
    "true.dqdimacs": "p cnf 3 2\na 1 2 0\nd 3 1 0\n1 3 0\n-1 -3 0\n",
}
COMMANDS = [
    "check true.qdimacs true.qbc",
    "check false.qdimacs false.qrp",
    "check true.cnf true.model",
    "check false.cnf false.drat --core out.cnf",
    "check true.qcir true.aag",
    "prove true.cnf --certificate out.txt",
    "prove false.cnf --certificate out.lrat",
    "prove false.qcir",
    "prove false.hosat",
    "prove true.dqdimacs",
    "prove true.qdimacs --skolem --certificate out.aag",
    "extract false.qdimacs false.qrp -o out.aig",
    "prove true.qcir --ports --certificate out.aag",
    "equiv true.left true.right",
    "equiv false.left true.right",
    "preprocess true.qdimacs -o small --trace steps --certificate out.qbc",
]


def distorted(value):
    """Something that looks right, and is wrong in the way that would flip a verdict."""
    if isinstance(value, Theorem):
        return TRUTH()
    if isinstance(value, Term):
        return neg(value) if value.type is BOOL else value
    if isinstance(value, Formula):
        opposite = [[]] if is_true(Formula(value.prefix, value.clauses)) else []
        return attrs.evolve(value, clauses=opposite)
    if isinstance(value, Block):
        return Block(not value.universal, value.variables)
    if type(value) in (bool, int):
        return -value if type(value) is int else not value
    if type(value) is str:
        return value.translate(str.maketrans("⊤⊥∀∃", "⊥⊤∃∀"))
    if type(value) in (list, tuple, set, frozenset):
        return type(value)(map(distorted, value))
    if type(value) is dict:
        return {key: distorted(item) for key, item in value.items()}
    if attrs.has(type(value)):
        with suppress(Exception):
            fields = attrs.asdict(value, recurse=False)
            return attrs.evolve(value, **{name: distorted(v) for name, v in fields.items()})
    return value


def controls_processes(module):
    """Such code is left alone: with a wrong number, it would send signals to other programs."""
    return not vars(module).keys().isdisjoint({"signal", "subprocess", "psutil", "ctypes"})


def untrusted_calls(action):
    """The functions and methods outside the trusted base that the action runs in this process."""
    codes = set()
    sys.setprofile(lambda frame, event, _: event == "call" and codes.add(frame.f_code))
    try:
        action()
    finally:
        sys.setprofile(None)
    found = []
    for name, module in sorted(sys.modules.items()):
        if (
            name.split(".")[0] in PACKAGES
            and name not in trusted.MODULES
            and not controls_processes(module)
        ):
            classes = [c for c in vars(module).values() if inspect.isclass(c)]
            for owner in module, *(c for c in classes if c.__module__ == name):
                for function in filter(inspect.isfunction, vars(owner).values()):
                    if function.__module__ == name and inspect.unwrap(function).__code__ in codes:
                        found.append((owner, function))
    return found


def sabotaged(action, most):
    """What the action gives when one function gets wrong arguments, or gives a wrong result.

    Each runs in a process of its own, where it can spoil no cache for the others.
    """
    functions = untrusted_calls(action)
    every = list(itertools.product(functions, ["arguments", "result"]))
    assert len(every) > 20

    def attempt(owner, function, what):
        @functools.wraps(function)
        def saboteur(*arguments, **keywords):
            if what == "arguments":
                return function(*map(distorted, arguments), **keywords)
            result = function(*arguments, **keywords)
            return distorted(result) if what == "result" else result

        import resource

        most_bytes = psutil.Process().memory_info().vms + (1 << 30)
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
        ours = [m for name, m in sys.modules.items() if name.split(".")[0] in PACKAGES]
        for place in owner, *ours:
            for name in [name for name, value in vars(place).items() if value is function]:
                setattr(place, name, saboteur)
        return action()

    def outcome_with(owner, function, what):
        with suppress(MinilcfError, MemoryError), time_limit(None if what == "nothing" else HANG):
            return isolated("saboteur", functools.partial(attempt, owner, function, what), "fork")

    owner, function = functions[0]
    assert outcome_with(owner, function, "nothing") == action(), "the harness itself is broken"
    for (owner, function), what in random.Random(0).sample(every, min(most, len(every))):
        culprit = f"{function.__module__}.{function.__qualname__}, {what}"
        yield culprit, outcome_with(owner, function, what)


HANG = 8  # seconds
FLOOR = 3  # runs that must get as far as a verdict, for the sabotage to have been looked at
MOST = pytest.mark.parametrize(
    "most",
    [pytest.param(20, marks=pytest.mark.slow), pytest.param(10_000, marks=pytest.mark.exhaustive)],
)


@needs_fork
@MOST
@pytest.mark.parametrize("words", COMMANDS)
def test_sabotage_never_makes_the_command_lie(words, most, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sabotage_command(words, most)


def sabotage_command(words, most):
    for name, text in FILES.items():
        Path(name).write_text(text)
    words = words.split()
    options = ["--solver", "builtin", "--no-preprocess"] * (words[0] == "prove")

    def check(path):
        return CliRunner().invoke(command, ["check", words[1], str(path)]).stdout

    def run():
        for path in Path().glob("out.*"):
            path.unlink()
        printed = CliRunner().invoke(command, [*words, *options]).stdout
        return printed + "".join(f"c {check(path)}" for path in Path().glob("out.*"))

    honest, written, verdicts = run(), {}, 0
    verdict = f"s VERIFIED {words[1].split('.')[0].upper()}"
    assert verdict in honest.splitlines()
    for culprit, printed in sabotaged(run, most):
        lines = (printed or "").splitlines()
        assert {line for line in lines if line.startswith("s VERIFIED")} <= {verdict}, (
            f"a lie: {culprit}"
        )
        verdicts += verdict in lines
        for line in (line for line in lines if line.startswith("v ") or " | " in line):
            assert line in honest.splitlines(), culprit  # there is only one model, and one table
        written |= {
            path.read_bytes(): (path, culprit, lines)
            for path in Path().glob("out.*")
            if "part" not in path.suffix
        }
    assert verdicts >= FLOOR
    for content, (path, culprit, lines) in written.items():
        path.write_bytes(content)
        if path.suffix == ".cnf":
            assert not is_true(Formula((), read_dimacs(path).clauses)), culprit
        else:  # a fault in code that both writes and replays can hide itself, but only there
            assert verdict in check(path) or f"c {verdict}" in lines, culprit


@needs_fork
@MOST
@pytest.mark.parametrize(
    ("function", "given", "expected"),
    [
        ("decide", "∀f. ∃x. f x ⇔ f ⊤", "∀f. ∃x. f x ⇔ f ⊤"),
        ("decide", "(∀x. x ∨ y) ⇒ y", "(∀x. x ∨ y) ⇒ y"),
        ("decide", "∃y. ∀x. x ⇔ y", "¬∃y. ∀x. x ⇔ y"),
        ("check", [[1, 2], [-1]], "∃x1 x2. (x1 ∨ x2) ∧ ¬x1"),
        ("decide_cnf", [[1], [-1]], "¬∃x1. x1 ∧ ¬x1"),
        ("prove_satisfiable", Atom("a") >> Atom("b"), "∃a b. a ⇒ b"),
        ("prove_tautology", "p ⇒ p ∨ q", "p ⇒ p ∨ q"),
    ],
    ids=range(7),
)
def test_sabotage_never_makes_a_function_answer_another_question(function, given, expected, most):
    sabotage_function(function, given, expected, most)


def sabotage_function(function, given, expected, most):
    options = {"solver": "builtin", "preprocess": False} if function == "decide" else {}
    given, expected = parse(given) if isinstance(given, str) else given, parse(expected)

    def is_as_asked():
        theorem = getattr(minilcf, function)(given, **options)
        return theorem.conclusion is expected and not theorem.hypotheses

    assert is_as_asked()
    answers = 0
    for culprit, right in sabotaged(is_as_asked, most):
        assert right is not False, f"a lie: {culprit}"
        answers += right is True
    assert answers >= FLOOR


@needs_fork
@pytest.mark.slow
def test_the_sabotage_is_seen_once_the_final_comparison_is_gone(tmp_path, monkeypatch):
    def trusting(term, theorem, expected=None):
        return theorem.conclusion is not neg(term)

    monkeypatch.setattr("sat_replay.trusted.question.decided", trusting)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AssertionError, match="a lie"):
        sabotage_command("check false.cnf false.drat", 10_000)
    with pytest.raises(AssertionError, match="a lie"):
        sabotage_function("decide_cnf", [[1], [-1]], "¬∃x1. x1 ∧ ¬x1", 10_000)
