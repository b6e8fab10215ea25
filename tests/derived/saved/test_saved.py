"""Saved proofs give the same theorem back, and a damaged or hostile file gives a clear error."""

import io
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import kernel
from derived.saved.loading import END, OPENING, RECORDS
from derived.saved.saving import Writer
from derived.varints import varint
from minilcf import *
from minilcf.batch import read_results
from minilcf.cli import command
from tests.kernel.test_soundness import RULES, Player
from tests.rounds import rounds

p = Var("p")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "proof.lcf"


def same(first, second):
    return (first.hypotheses, first.conclusion) == (second.hypotheses, second.conclusion)


def test_every_rule_has_a_record():
    assert set(RULES) <= {make.__name__ for make, _ in RECORDS.values()}


def test_random_inferences_come_back(path):
    player, saved = Player(0), set()
    with keep_proofs():
        player.pool = [ASSUME(FALSE), REFL(p)]
        for rule in RULES * len(rounds(20)):
            try:
                theorem = getattr(kernel, rule)(*getattr(player, rule)())
            except RuleError:
                continue
            player.pool = [*player.pool[-30:], theorem] if len(repr(theorem)) < 200 else player.pool
            save_proof(path, theorem)
            assert same(load_proof(path), theorem)
            saved.add(rule)
    assert len(saved) >= len(RULES) - 4


def test_version_1_opens():
    theory = load_theory(Path(__file__).with_name("version-1.lcf"), naturals())
    assert theory.double_add.conclusion is theory.parse("∀n. double n = n + n")
    assert theory.drinker.conclusion is parse("∃x : i. P x ⇒ ∀y. P y")


def test_another_process_checks_it(path):
    with saving_proof(path):
        naturals(laws=False).prove("∃n. n + 0 = 2", FOL_TAC)
    script = "from minilcf import *; N = naturals(); print(load_proof('proof.lcf'))"
    printed = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", script], encoding="utf-8"
    )
    assert printed == "Peano ⊢ ∃n : nat. n + 0 = 2\n"


def test_a_proof_that_was_not_kept(path):
    earlier = TAUT("p ⇒ p")
    with pytest.raises(InputError, match=r"⊢ p ⇒ p was not kept: call keep_proofs"):
        save_proof(path, earlier)
    with pytest.raises(InputError, match="⊢ p ⇒ p was not kept"), saving_proof(path):
        GEN(p, earlier)
    assert not list(path.parent.iterdir())
    with saving_proof(path) as saving:
        saving.proved = REFL(p)
        GEN(p, earlier)
    assert same(load_proof(path), REFL(p))


def test_memory_follows_the_live_theorems():
    with Writer(stream := io.BytesIO(), lambda _: None).watching() as writer, limits(recording=10):
        theorem = REFL(p)
        for k in range(3000):
            theorem = MP(DISCH(Var(f"z{k}") | TRUE, theorem), DISJ2(Var(f"z{k}"), TRUTH()))
        assert len(writer._slots) + len(writer._free) < 200
        writer.end([("", theorem)])
    assert same(load_proof(io.BytesIO(stream.getvalue())), theorem)


def test_a_theory_is_checked_against_its_base(path):
    with keep_proofs():
        N = naturals(laws=False)
        N.prove("even 2", REWRITE_TAC(N.define("even 0 ⇔ ⊤", "even (S n) ⇔ ¬even n")), name="two")
        cheat = N.extended("Peano", axioms={"oops": "⊥"})
    save_proof(path, N)
    loaded = load_theory(path, naturals(laws=False))
    assert same(loaded.two, N.two)
    assert repr(loaded) == repr(N)
    assert loaded.prove("even 0", FOL_TAC)
    with pytest.raises(InputError, match="use load_theory"):
        load_proof(path)
    save_proof(path, cheat)
    with pytest.raises(CertificateError, match="assumes `oops`, which Peano does not"):
        load_theory(path, naturals())


@pytest.mark.parametrize(
    "parts",
    [
        [("symbol ", p), ("assumed definition of p", equals(p, ~p))],
        [("symbol ", p), ("assumed a", p), ("assumed definition of p", equals(p, FALSE))],
        [("symbol ", p), ("assumed definition of p", equals(p, TRUE)), ("rules p", ASSUME(FALSE))],
        [("theorem false", FALSE)],
    ],
)
def test_a_forged_theory(path, parts):
    with path.open("wb") as stream:
        Writer(stream, lambda _: None).end([("theory T", TRUE), *parts])
    with pytest.raises(CertificateError, match="not what it claims to be"):
        load_theory(path)


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (b"9\n\0", InputError, "has version 9"),
        (b"1\r\n\0", InputError, "first line is damaged"),
        (b"1\n", CertificateError, "is the file cut"),
        (b"1\n\x0b\0\0\0", InputError, "record 1 is damaged: it reads an empty slot"),
        (b"1\n\x7f", InputError, "no record opens with byte 127"),
        (b"1\n\x04\0" + varint(2**62), CertificateError, "record 1: a name must be"),
        (b"1\n\x04\0\x01" + varint(2**40), InputError, "record 1 is damaged"),
        (b"1\n\x04\0\x01a\x0b\0\0\0", CertificateError, "record 2: expected a term"),
        (b"1\n" + b"\x02\0" * 99, InputError, "record 30 is damaged"),
        (b"1\n" + b"\xff" * 200_000, InputError, "record 1 is damaged"),
        (b"1\n\0\0", InputError, "record 1 is damaged"),
    ],
    ids=range(11),
)
def test_damage(content, error, message):
    with pytest.raises(error, match=message):
        load_proof(io.BytesIO(OPENING + content))


def exponential_proof():
    """Each λ hides one variable of the substitution, so the shared body is met in 2ⁿ ways."""
    xs = [Var(f"x{k}") for k in range(60)]
    term = conjunction(xs)
    for x in xs:
        term = term & forall(x, term)
    stream, theorem = io.BytesIO(), ASSUME(term)
    writer = Writer(stream, lambda _: None)
    writer._inferred(kernel.INST, ({x: Var("y") for x in xs}, theorem), forged := REFL(p))
    writer.end([("", forged)])
    assert stream.getvalue()[-1] == END
    return stream.getvalue()


def test_a_file_whose_work_explodes_is_stopped():
    with limits(loading=0.2), pytest.raises(LimitError, match="the limit `loading`"):
        load_proof(io.BytesIO(exponential_proof()))


FILES = {
    "true.qdimacs": "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n",
    "false.qdimacs": "p cnf 2 2\ne 2 0\na 1 0\n1 2 0\n-1 -2 0\n",
    "true.cnf": "p cnf 2 1\n1 2 0\n",
    "false.cnf": "p cnf 1 2\n1 0\n-1 0\n",
    "true.hosat": "_forall f : bool -> bool. _exists x : bool. (f(x) <=> f(tt))",
}


def run(*words):
    result = CliRunner().invoke(command, words)
    return result.exit_code, [line for line in result.stdout.splitlines() if line.startswith("s ")]


@pytest.mark.parametrize("name", FILES)
def test_the_command_saves_and_checks(path, name):
    for other, text in FILES.items():
        Path(other).write_text(text)
    verified = 0, [f"s VERIFIED {name.split('.')[0].upper()}"]
    assert run("prove", name, "--save-proof", "a.lcf.gz") == verified
    assert run("check", name, "a.lcf.gz", "--save-proof", "b.lcf") == verified
    for other in FILES:
        assert run("check", other, "b.lcf") == (
            verified if other == name else (1, ["s NOT VERIFIED"])
        )
    assert run("check", name, "missing", "--save-proof", "c.lcf")[0] == 2
    assert run("extract", name, "b.lcf", "-o", "c.aag")[0] == 2
    assert not list(Path().glob("c.*"))


def test_a_tactic_proof_is_a_certificate(path):
    with saving_proof(path):
        prove("∀x : i. ∃y. x = y", FOL_TAC)
    claim = parse("∀a : i. ∃b. a = b")
    assert prove_valid(claim, path).conclusion is claim
    with pytest.raises(CertificateError, match="call prove_valid"):
        prove_invalid(claim, path)
    with saving_proof(path):
        ASSUME(claim)
    with pytest.raises(CertificateError, match="does not decide this formula"):
        prove_valid(claim, path)


@pytest.mark.slow
def test_batch_saves_a_folder(path):
    Path("set").mkdir()
    Path("set/a.qdimacs").write_text(FILES["true.qdimacs"])
    batch = [sys.executable, "-m", "minilcf", "batch", "set", "--save-proof", "proofs"]
    for _ in range(2):  # the row runs again, since its proof is gone
        assert b"1 to run" in subprocess.check_output(batch)
        (saved,) = Path("proofs").iterdir()
        assert read_results("set.results.jsonl")[-1].proof == saved.name
        assert prove_valid("set/a.qdimacs", saved)
        saved.unlink()
