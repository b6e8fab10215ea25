"""The one front door, and the user's names behind it."""

import io
import sys

import pytest
from click.testing import CliRunner

from derived import CertificateError, InputError, InputWarning, LimitError, all_steps
from derived.trusted.files import from_bytes
from minilcf.cli import command
from qbf import (
    Block,
    Formula,
    ResolutionProof,
    Strategy,
    check,
    extract_strategy,
    find_certificate,
    read_formula,
    verdict,
)
from qbf.certificates.resolution_proof import ResolutionStep
from sat_replay import Cnf, decide_cnf
from tests.trusted import ROOT

NAMES = {1: "rain", 2: "umbrella"}
FOLLOWS = Formula([Block(True, [1]), Block(False, [2])], [[-1, 2], [1, -2]], NAMES)
GUESSES = Formula([Block(False, [2]), Block(True, [1])], FOLLOWS.clauses, NAMES)
CLAUSES = Formula([], FOLLOWS.clauses, NAMES)
GAME = """exists(first) forall(rain) exists(umbrella) output(g)
h = xor(rain, umbrella)
g = and(-h, first)
"""


def functions_run(action):
    names = set()
    sys.setprofile(
        lambda frame, *_: names.add((frame.f_globals.get("__name__", ""), frame.f_code.co_name))
    )
    try:
        action()
    finally:
        sys.setprofile(None)
    return {name for name in names if name[0].startswith(("qbf.", "sat_replay.trusted.question"))}


def test_the_command_and_the_function_run_the_same_code():
    files = [str(ROOT / "examples" / name) for name in ("xor.qdimacs", "xor.qbc")]
    check(*files)  # which imports, and proves the lemmas
    by_function = functions_run(lambda: check(*files))
    by_command = functions_run(lambda: CliRunner().invoke(command, ["check", *files]))
    assert {
        ("qbf.prover", "replay"),
        ("sat_replay.trusted.question", "answer"),
    } <= by_function
    only_in_python = {module for module, _ in by_function - by_command}
    assert only_in_python == {"qbf.trusted.proving", "qbf.trusted.reading"}  # as_formula


@pytest.mark.parametrize(("formula", "true"), [(FOLLOWS, True), (GUESSES, False), (CLAUSES, True)])
def test_check_needs_no_verdict_beforehand(formula, true):
    assert verdict(formula, check(formula)) is true
    assert verdict(formula, check(formula, find_certificate(formula))) is true


@pytest.mark.parametrize(
    ("formula", "certificate", "message"),
    [
        (FOLLOWS, Strategy(True, {}, {}), r"\(rain -umbrella 0\) is false where .* -rain"),
        (FOLLOWS, Strategy(True, {}, {1: 2}), "variable rain has a witness"),
        (
            GUESSES,
            Strategy(True, {}, {2: 1}),
            "variable umbrella reads the universal variable rain",
        ),
        (FOLLOWS, ResolutionProof(False, {3: ResolutionStep((2,), (1,))}, 3), "literal -rain"),
        (FOLLOWS, ["u 1 -2 0", "0"], r"\(rain -umbrella\) cannot lose rain"),
        (CLAUSES, [1], r"\(-rain umbrella\) false"),
        (CLAUSES, ["3 0 1 2 0"], r"\(-rain umbrella\) is left"),
        (Formula([], [[1]], {1: "2"}), [-1], r"\('2'\) false"),
    ],
)
def test_a_rejection_has_the_users_names(formula, certificate, message):
    with pytest.raises(CertificateError, match=message):
        check(formula, certificate)


def test_a_qcir_game_is_played_and_rejected_by_name():
    game = read_formula(io.StringIO(GAME))
    strategy = extract_strategy(game, find_certificate(game))
    assert strategy.evaluate(game, {"rain": False}) == {"first": True, "umbrella": False}
    assert strategy.evaluate(game, {}, names=True) == {"first": True}
    with pytest.raises(InputError, match="'umbrella' is not one of the opponent's"):
        strategy.evaluate(game, {"umbrella": True})
    with pytest.raises(CertificateError, match=r"universals are -?rain"):
        check(game, from_bytes(b"aag 1 1 0 2 0\n2\n3\n1\ni0 rain\no0 umbrella\no1 first\n"))


def test_wrong_pr_lemmas_are_dropped_with_a_warning():
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2], [-3, 4], [-3, -4]]
    proof = ["3 3 0", "1 0", "0"]
    with pytest.warns(InputWarning, match=r"only without its wrong lemmas: 1$"):
        assert not verdict(clauses, check(clauses, proof))
    with all_steps(), pytest.raises(CertificateError, match=r"lemma 1"):
        check(clauses, proof)


def test_a_subclass_of_the_record_is_a_formula_to_both_packages():
    class Labelled(Formula):
        pass

    clauses = [[1, 2], [-1]]
    assert decide_cnf(Labelled((), clauses)).conclusion is Cnf(clauses).term
    assert check(Labelled((), clauses)).conclusion is Cnf(clauses).term
    with pytest.raises(InputError, match="the formula has quantifiers"):
        decide_cnf(Labelled([Block(True, [1])], clauses))


@pytest.mark.parametrize("certificate", [None, [-1, 2]])
def test_check_stops_at_its_timeout(certificate):
    assert check([[1, 2], [-1]], certificate, timeout=600)
    with pytest.raises(LimitError, match="time limit"):
        check([[1, 2], [-1]], certificate, timeout=0)
