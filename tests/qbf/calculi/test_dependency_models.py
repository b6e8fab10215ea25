"""Models of dependency QBFs, in the layout of Pedant's AIGER."""

import io
import random
import warnings
from itertools import product

import pytest
from click.testing import CliRunner

from derived.trusted.files import from_bytes
from minilcf import (
    CertificateError,
    InputError,
    InputWarning,
    check,
    extract_strategy,
    find_certificate,
    read_formula,
    verdict,
    write_certificate,
)
from minilcf.cli import command
from tests.robustness.mutations import damaged
from tests.robustness.outcomes import NAME, clear_errors
from tests.rounds import rounds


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


def random_case(rng):
    """A small DQBF, a model whose functions are literals or constants, and whether it is right."""
    order = rng.sample(range(1, 5), 4)
    universals, existentials = sorted(order[:2]), sorted(order[2:])[: rng.randint(1, 2)]
    reads = {y: rng.sample(universals, rng.randint(1, 2)) for y in existentials}
    clauses = [
        [v * rng.choice([1, -1]) for v in rng.sample(universals + existentials, rng.randint(1, 3))]
        for _ in range(rng.randint(1, 3))
    ]
    rows = [["a", *universals], *(["d", y, *xs] for y, xs in reads.items()), *clauses]
    formula = f"p cnf 4 {len(clauses)}\n" + "".join(f"{' '.join(map(str, r))} 0\n" for r in rows)
    outputs = {y: rng.randrange(6) for y in existentials}
    lines = [f"aag 2 2 0 {len(outputs)} 0", 2, 4, *outputs.values()]
    lines += [f"i{k} {x}" for k, x in enumerate(universals)]
    lines += [f"o{k} {y}" for k, y in enumerate(outputs)]

    def satisfied(bits):
        values = dict(zip(universals, bits, strict=True))
        values |= {y: (0, *bits)[a // 2] ^ a % 2 for y, a in outputs.items()}
        return all(any(values[abs(a)] == (a > 0) for a in clause) for clause in clauses)

    used = {abs(a) for clause in clauses for a in clause}  # no other function is needed
    needed = {y: a for y, a in outputs.items() if y in used}
    allowed = all(a < 2 or universals[a // 2 - 1] in reads[y] for y, a in needed.items())
    right = allowed and all(map(satisfied, product([0, 1], repeat=2)))
    return formula, "".join(f"{line}\n" for line in lines), right


def test_a_random_model_is_accepted_just_if_it_is_right():
    rng = random.Random(0)
    for _ in rounds(300):
        formula, model, right = random_case(rng)
        if right:
            assert verdict(io.StringIO(formula), checked(formula, model))
        else:
            with pytest.raises(CertificateError):
                checked(formula, model)


# Its prenex CNF has ∀1 ∃2, so Herbrand functions for that have the ports of a model.
COINCIDING = "p cnf 4 2\na 2 4 0\nd 1 4 2 0\nd 3 4 2 0\n2 0\n-1 -2 0\n"


@pytest.mark.parametrize("name", ["own.aag", "own.aig"])
def test_our_own_certificate_is_told_by_its_mark_or_else_by_its_layout(name, tmp_path):
    formula, path = read_formula(io.StringIO(COINCIDING)), tmp_path / name
    write_certificate(path, formula, find_certificate(formula, solver="builtin"))
    with warnings.catch_warnings(action="error"):
        assert not verdict(formula, check(formula, path))
    unmarked = path.read_bytes().removesuffix(b"c\nminilcf certificate 1\n")
    with pytest.warns(InputWarning, match="not as a model .the model is wrong"):
        assert not verdict(formula, check(formula, from_bytes(unmarked)))
    with pytest.raises(InputError, match="version 2"):
        check(formula, from_bytes(unmarked + b"c\nminilcf certificate 2\n"))


def test_a_wrong_model_is_not_taken_for_herbrand_functions():
    with pytest.raises(CertificateError, match="the model is wrong"):
        checked(COINCIDING, "aag 1 1 0 1 0\n2\n0\ni0 2\no0 1\n")


def test_a_model_is_not_converted_as_if_it_were_about_tables():
    with pytest.raises(InputError, match="is a model of a dependency QBF"):
        extract_strategy(io.StringIO(copying(2)), io.StringIO(circuit(2, 2, 5)))


def test_two_functions_for_one_variable():
    with pytest.raises(CertificateError, match="two functions for variable 3"):
        checked(copying(2), "aag 2 2 0 3 0\n2\n4\n3\n2\n5\ni0 1\ni1 2\no0 3\no1 3\no2 4\n")
