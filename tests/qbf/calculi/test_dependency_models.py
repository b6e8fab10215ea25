"""Models of dependency QBFs, in the layout of Pedant's AIGER."""

import io
import random

import pytest
from click.testing import CliRunner

from derived.trusted.files import from_bytes
from minilcf import CertificateError, check, read_formula
from minilcf.cli import command
from tests.robustness.mutations import damaged
from tests.robustness.outcomes import NAME, clear_errors


def copying(n):
    """Existential n + 1 copies the first of n universals and sees all but the last, which n + 2
    negates."""
    universals = " ".join(map(str, range(1, n)))
    prefix = f"p cnf {n + 2} 4\na {universals} {n} 0\nd {n + 1} {universals} 0\ne {n + 2} 0\n"
    return prefix + f"1 -{n + 1} 0\n-1 {n + 1} 0\n{n} {n + 2} 0\n-{n} -{n + 2} 0\n"


def circuit(n, first, second):
    """Its inputs are the first and the last universal, and gate 6 is their conjunction."""
    symbols = f"i0 1\ni1 {n}\no0 {n + 1}\no1 {n + 2}\n"
    return f"aag 3 2 0 2 1\n2\n4\n{first}\n{second}\n6 2 4\n{symbols}"


def checked(formula, model):
    return check(io.StringIO(formula), io.StringIO(model))


@pytest.mark.parametrize("n", [2, 60])
def test_no_table_is_built(n):
    theorem = checked(copying(n), circuit(n, 2, 5))
    assert theorem.conclusion is read_formula(io.StringIO(copying(n)))


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (6, 5, "variable 61 reads the universal 60, on which it does not depend"),
        (3, 5, "the model is wrong: a clause is false where the universals are"),
    ],
)
def test_wrong_models(first, second, message):
    with pytest.raises(CertificateError, match=message):
        checked(copying(60), circuit(60, first, second))


def test_no_damaged_model_proves_a_false_formula():
    rng, false = random.Random(0), copying(2).replace("d 3 1 0", "d 3 2 0")
    for _ in range(150):
        with clear_errors():
            model = from_bytes(damaged(rng, circuit(2, 2, 5).encode()), NAME)
            assert repr(check(io.StringIO(false), model)).startswith("⊢ ¬")


def test_the_command_explains_and_saves_one_and_still_checks_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f").write_text(copying(2))
    (tmp_path / "m").write_text(circuit(2, 2, 5))
    for words in (
        "explain f m -o page.html",
        "check f m --save-proof p.lcf",
        "check f p.lcf",
        "prove f --certificate own.aag",
        "check f own.aag",
    ):
        assert CliRunner().invoke(command, words.split()).stdout.endswith("s VERIFIED TRUE\n")
