"""Strategies out of proofs, and certificates into files."""

import random
from itertools import product

import pytest

from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import from_bytes
from qbf import (
    And,
    Block,
    Formula,
    Ite,
    ResolutionProof,
    Strategy,
    extract_strategy,
    read_certificate,
    write_certificate,
)
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.derivation import Reduction
from qbf.certificates.resolution_proof import ResolutionStep
from tests.oracle import random_formula
from tests.qbf.resolution_proofs import layered_formula, proved, search_proof
from tests.rounds import rounds


def plays(formula, strategy):
    """The true literals of each game in which the player follows the strategy."""
    theirs = [v for v in formula.level if (v in formula.universals) == strategy.verdict]
    for values in product([False, True], repeat=len(theirs)):
        moves = dict(zip(theirs, values, strict=True))
        game = moves | strategy.evaluate(formula, moves)
        yield {v if value else -v for v, value in game.items()}


def test_the_worked_example_of_qbfcert():
    """From the slides "Scalable Certificate Extraction for QBF", by Niemetz and others."""
    x1, x2, y1, x3, y2, y3, x4, y4, y5 = range(1, 10)
    blocks = [x1, x2], [y1], [x3], [y2, y3], [x4], [y4, y5]
    formula = Formula(
        [Block(k % 2 == 0, variables) for k, variables in enumerate(blocks)],
        [
            [x1, -y1, -y5],
            [y4, y5],
            [x3, y2, -x4, -y4],
            [y3, -x4, -y4],
            [-y2, -y3, x4],
            [-x2, y1, y4],
        ],
    )
    steps = {
        7: ResolutionStep((x1, -y1, y4), (1, 2)),
        8: ResolutionStep((-y2, -x4, -y4), (5, 4)),
        9: ResolutionStep((x3, -x4, -y4), (8, 3)),
        10: ResolutionStep((-x2, y1), (9, 6)),
        11: ResolutionStep((x1, -y1), (9, 7)),
        12: ResolutionStep((), (10, 11)),
    }
    proof = ResolutionProof(False, steps, 12)
    strategy = extract_strategy(formula, proof)
    for a, b, c in product([False, True], repeat=3):
        answer = strategy.evaluate(formula, {y1: a, y2: b, y3: c})
        assert answer == {x1: False, x2: True, x3: False, x4: not b or not c}
    assert set(strategy.gates.values()) == {And(()), And((y2, y3))}
    assert proved(formula, proof, False) is proved(formula, strategy, False) is False


def test_strategies_win_and_follow_the_plain_decision_list():
    rng = random.Random(7)
    for k in rounds(120):
        formula = random_formula(rng) if k % 6 else layered_formula(rng, 4, 2)
        proof = search_proof(formula, rng)
        lines = [line for line in check_proof(formula, proof).lines if isinstance(line, Reduction)]
        strategy = extract_strategy(formula, proof)
        assert len(set(strategy.gates.values())) == len(strategy.gates)
        for game in plays(formula, strategy):
            assert all(game.intersection(clause) for clause in formula.clauses) == proof.verdict
            first = {}
            for line in lines:
                if game.issuperset(line.condition):
                    first = dict(line.moves) | first
            assert all(game.issuperset(moves) for moves in first.values())


@pytest.mark.parametrize("name", ["a.aag", "a.aig", "a.qbc", "a.qrp", "a.bqrp.gz", "a"])
def test_what_is_written_is_accepted(name, tmp_path):
    rng = random.Random(name)
    for k in rounds(40):
        formula = random_formula(rng) if k % 8 else layered_formula(rng, 4, 2)
        proof = search_proof(formula, rng)
        write_certificate(tmp_path / name, formula, proof)
        assert proved(formula, tmp_path / name, proof.verdict) == proof.verdict


@pytest.mark.parametrize("format", ["aag", "aig", "qbc", None])
def test_conditionals_are_written(format, tmp_path):
    clauses = [[1, 2, -3], [1, -2, 3], [-1, 2, 3], [-1, -2, -3]]
    formula = Formula([Block(True, [1, 2]), Block(False, [3])], clauses)
    write_certificate(tmp_path / "a", formula, Strategy(True, {9: Ite(1, -2, 2)}, {3: 9}), format)
    assert proved(formula, tmp_path / "a", True) is True


def test_a_trimmed_proof_has_one_rule_to_a_step(tmp_path):
    formula = Formula([Block(False, [1, 2]), Block(True, [3])], [[2], [1, 2, 3], [-1], [-2]])
    proof = ResolutionProof(
        False, {7: ResolutionStep(None, (1, 4)), 9: ResolutionStep(None, (2, 3, 4))}, 9
    )
    write_certificate(tmp_path / "a.qrp", formula, proof)
    assert (tmp_path / "a.qrp").read_text("utf-8").splitlines() == [
        *("p qrp 3 4", "e 1 2 0", "a 3 0", "2 1 2 3 0 0", "3 -1 0 0", "4 -2 0 0"),
        *("5 1 2 0 2 0", "6 2 0 5 3 0", "7 0 6 4 0", "r UNSAT"),
    ]


def test_a_subsumed_step_leaves_nothing_unused_in_the_file(tmp_path):
    formula = Formula([Block(True, [1])], [[1], [-1]])
    write_certificate(
        tmp_path / "a.qrp", formula, ResolutionProof(False, {3: ResolutionStep((), (1, 2))}, 3)
    )
    assert len(read_certificate(tmp_path / "a.qrp").steps) == 2
    assert proved(formula, tmp_path / "a.qrp", False) is False


@pytest.mark.parametrize(
    ("format", "message"),
    [("qbc", "cannot hold Herbrand"), ("qrp", "only a Q-resolution"), ("x", "no format 'x'")],
)
def test_formats_that_cannot_hold_it(format, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write_certificate(tmp_path / "a", [[1], [-1]], Strategy(False, {}, {}), format)
    assert not list(tmp_path.iterdir())


def test_no_strategy_comes_from_a_bad_proof():
    with pytest.raises(CertificateError, match="step 1, the last"):
        extract_strategy([[1]], from_bytes(b"QBCertificate\nCONCLUDE INVALID 1\n"))
