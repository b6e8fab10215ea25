"""From Skolem and Herbrand functions to theorems."""

import gc
import itertools
import random
import re
import weakref
from collections import Counter

import pytest

from derived import CertificateError, parse
from derived.trusted.files import from_bytes
from kernel import INST, neg, observing
from qbf import And, Block, Formula, Ite, Strategy, prove_invalid, prove_valid, read_certificate
from tests.oracle import quantifiers, random_formula
from tests.rounds import rounds

XOR = "∀x. ∃y z. (x ∨ y ∨ ¬z) ∧ (x ∨ ¬y ∨ z) ∧ (¬x ∨ y ∨ z) ∧ (¬x ∨ ¬y ∨ ¬z) ∧ (¬y ∨ z)"


def qbc(*lines):
    return read_certificate(from_bytes("\n".join(["QBCertificate", *lines]).encode(), "c.qbc"))


def formula(prefix, *clauses):
    blocks = [Block(word[0] == "a", [int(word[1:])]) for word in prefix.split()]
    return Formula(blocks, clauses)


def test_the_papers_example_sequent_by_sequent():
    certificate = qbc(
        "E 4 A 2 0", "E 5 A 1 -2 0", "E 6 I 4 4 5", "E 7 A 0", "CONCLUDE VALID 2 -7 3 6"
    )
    eliminated = []

    def watch(rule, arguments, theorem):
        if rule is INST and theorem.conclusion.has_binder:
            eliminated.append((*map(repr, arguments[0]), len(arguments[1].hypotheses)))

    with observing(watch):
        theorem = prove_valid(parse(XOR), certificate)
    assert repr(theorem) == f"⊢ {XOR}"
    assert certificate.evaluate(parse(XOR), {1: True}) == {2: False, 3: True}
    assert eliminated == [("z", 6), ("y", 5), ("v6", 4), ("v5", 3), ("v4", 2), ("v7", 1)]


@pytest.mark.parametrize(
    ("given", "lines"),
    [
        (formula("a1 e2", [1, 2]), ["CONCLUDE VALID"]),
        (formula("a1 e2 e3", [1, -2], [-1, 3]), ["E 4 A 3 0", "CONCLUDE VALID 2 4 3 1"]),
        (formula("a1", [1, -2], [-2]), ["E 9 A 0", "CONCLUDE VALID 2 -9"]),
        (formula("e5 a6 e1", [1]), ["E 7 A 6 0", "E 8 I 7 7 -7", "CONCLUDE VALID"]),
        (formula("a1 e2 e3", [-2, 3], [2, -3]), ["E 4 A 1 0", "CONCLUDE VALID 2 4 3 4"]),
        (formula("a1 e2", [1, -2]), ["E 4 A 3 0", "E 3 A 1 0", "CONCLUDE VALID 2 4"]),
        (formula("e1 a2 e3", [-1]), ["E 4 A 0", "CONCLUDE VALID 1 3 3 -4"]),
        (formula("a1", [1, -1, 1]), ["CONCLUDE VALID"]),
        (formula(""), ["CONCLUDE VALID"]),
        (formula("a2000000000 e7", [7, 2000000000]), ["CONCLUDE VALID 7 -2000000000"]),
        (Formula([Block(True, [1])], [[2]], {1: "v3", 2: "v3'"}), ["CONCLUDE VALID"]),
    ],
)
def test_what_certificates_may_leave_out_or_reorder(given, lines):
    theorem = prove_valid(given, qbc(*lines))
    assert (theorem.hypotheses, theorem.conclusion) == (frozenset(), given.term)


@pytest.mark.parametrize(
    ("given", "lines", "message"),
    [
        (
            formula("a1 e2", [2, -2], [1, 2]),
            ["CONCLUDE VALID 2 1"],
            "clause 2 (1 2 0) is false where the universals are -1",
        ),
        (formula("e1", []), ["CONCLUDE VALID"], "clause 1 (0) is false under the witnesses"),
        (
            formula("e1 e2", [1]),
            ["E 3 A -1 0", "CONCLUDE VALID 1 2 2 3"],
            "cycle: variable 1 → variable 2 → extension 3 → variable 1",
        ),
        (
            formula("e1 a2", [1, 2]),
            ["CONCLUDE VALID 1 -2"],
            "variable 1 reads the universal variable 2, which is quantified later",
        ),
        (
            formula("e1 a2 e3", [1, 2]),
            ["CONCLUDE VALID 1 3 3 -2"],
            "variable 2 (through variable 3)",
        ),
        (
            formula("a1", [1]),
            ["E 2 A 0", "CONCLUDE VALID 1 2"],
            "variable 1 has a witness, but is universal",
        ),
        (formula("a1", [1]), ["CONCLUDE VALID 5 1"], "5 has a witness, but is not in the formula"),
        (
            formula("a1", [1]),
            ["E 1 A 0", "CONCLUDE VALID"],
            "extension 1 is a variable of the formula",
        ),
        (
            formula("e1", [1]),
            ["E 2 A 3 0", "CONCLUDE VALID 1 2"],
            "extension 2 reads 3, which is undefined",
        ),
    ],
)
def test_a_wrong_certificate_is_explained(given, lines, message):
    with pytest.raises(CertificateError, match=re.escape(message)):
        prove_valid(given, qbc(*lines))


def random_strategy(rng, given, verdict):
    """Functions that read only what they may, so that only their values can be wrong."""
    gates, witnesses, readable = {100: And(())}, {}, [100]

    def literals(count):
        return [rng.choice(readable) * rng.choice([1, -1]) for _ in range(count)]

    for variable, universal in quantifiers(given):
        if universal != verdict:
            for _ in range(rng.choice([0, 1, 2, 12])):
                width = rng.choice([1, 1, 2, 2, 3, 6])
                gate = Ite(*literals(3)) if rng.random() < 0.4 else And(tuple(literals(width)))
                readable.append(100 + len(gates))
                gates[readable[-1]] = gate
            witnesses[variable] = rng.choice([readable[-1], *literals(1)])
        readable.append(variable)
    return Strategy(verdict, gates, witnesses)


def wins(given, strategy):
    def value(literal):
        number = abs(literal)
        if number not in values:
            match strategy.gates.get(number) or And((strategy.witnesses[number],)):
                case Ite(condition, then, otherwise):
                    values[number] = value(then if value(condition) else otherwise)
                case And(operands):
                    values[number] = all(map(value, operands))
        return values[number] == (literal > 0)

    theirs = [v for v, _ in quantifiers(given) if v not in strategy.witnesses]
    for row in itertools.product([False, True], repeat=len(theirs)):
        values = dict(zip(theirs, row, strict=True))
        answer = strategy.evaluate(given, values)
        assert answer == {variable: value(variable) for variable in strategy.witnesses}
        if all(any(map(value, clause)) for clause in given.clauses) != strategy.verdict:
            return False
    return True


def test_a_strategy_is_accepted_exactly_if_it_wins():
    rng, outcomes = random.Random(0), Counter()
    for _ in rounds(200):
        verdict = rng.random() < 0.6
        given = random_formula(rng, 5, 6 if verdict else 30)
        strategy = random_strategy(rng, given, verdict)
        prove = prove_valid if verdict else prove_invalid
        outcomes[verdict, won := wins(given, strategy)] += 1
        if won:
            assert prove(given, strategy).conclusion is (given.term if verdict else neg(given.term))
        else:
            with pytest.raises(CertificateError, match="wrong"):
                prove(given, strategy)
    assert min(outcomes.values()) > 8


def chain(length):
    """∀u1 ∃e1 … with ei = ui, as two clauses each and one wide clause."""
    prefix = [Block(v % 2 == 1, [v]) for v in range(1, 2 * length + 1)]
    pairs = [(2 * i - 1, 2 * i) for i in range(1, length + 1)]
    clauses = [clause for u, e in pairs for clause in ([u, -e], [-u, e])]
    clauses += [[*(e for _, e in pairs), -pairs[-1][0]], [1, -1]][: 1 + length % 2]
    return Formula(prefix, clauses), Strategy(True, {}, {e: u for u, e in pairs})


@pytest.mark.parametrize("length", [15, 16, 17, 31, 32, 33, 600])
def test_matrices_of_every_length_and_deep_prefixes(length):
    given, strategy = chain(length)
    assert prove_valid(given, strategy).conclusion is given.term


def test_a_dropped_proof_leaves_nothing_behind():
    given, strategy = chain(20)
    gc.disable()
    try:
        probe = weakref.ref(prove_valid(given, strategy).conclusion)
        del given
        assert probe() is None
    finally:
        gc.enable()
