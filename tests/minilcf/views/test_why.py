"""The explorer's first page says what is so."""

import random
import re
from html import unescape
from io import StringIO

import pytest

from minilcf import *
from minilcf.views.why import reasons as module
from minilcf.views.why.explanation import explain_verdict
from tests.minilcf.proofs import pigeonhole
from tests.rounds import rounds


def told(prove):
    with record() as recording:
        prove()
    found = explain_verdict(recording)
    return found and (unescape(re.sub("<[^>]*>", "", found.html.replace("</td>", " "))), found.play)


def test_a_strategy_is_told_in_the_users_names():
    game = parse("∀rain wind. ∃umbrella. umbrella ⇔ rain ∧ ¬wind")
    text, play = told(lambda: decide(game))
    assert "∃ wins whatever ∀ does" in text
    assert re.search("umbrella := (rain ∧ ¬wind|¬wind ∧ rain)", text)
    assert "gate" not in text + str(play)


def test_a_refutation_is_told_by_its_core_and_lemmas():
    text, play = told(lambda: prove_unsatisfiable([[20, 21], *pigeonhole(3)]))
    assert "The core: 22 of the 23 clauses" in text
    assert re.search(r"L\d ⊥ from", text)
    assert "#1" not in dict(play["parts"])


def test_functions_of_higher_order_are_tables():
    text, play = told(lambda: decide(parse("∃f. ∀x. f x ⇔ ¬x")))
    assert "where x = ⊥ ⊤" in text
    assert play is None


def test_a_proof_by_tactics_has_no_such_page():
    assert told(lambda: prove("p ∨ ¬p", SAT_TAC)) is None


def test_a_strategy_that_simplification_spoils_is_not_shown(monkeypatch):
    monkeypatch.setattr(
        module, "simplified", lambda formula, _: Strategy(True, {}, {}).normalised(formula)
    )
    text, play = told(lambda: decide(parse("∀x. ∃y. x ⇔ y")))
    assert ":=" not in text
    assert "stopped" in text
    assert play is None


def test_the_search_for_an_explanation_is_bounded():
    with limits(explaining=0):
        assert "limit `explaining`" in told(lambda: decide(parse("∀x. ∃y. x ⇔ y")))[0]


def value(play, node, moves):
    symbol, *operands = play["nodes"][node]
    if symbol == "name":
        meanings = dict(play["meanings"])
        return value(play, meanings[node], moves) if node in meanings else moves(node)
    values = [value(play, operand, moves) for operand in operands]
    match symbol, values:
        case "∧" | "⊤", _:
            return all(values)
        case "∨" | "⊥", _:
            return any(values)
        case "if", [condition, then, otherwise]:
            return then if condition else otherwise
    return (
        not values[0]
        if symbol == "¬"
        else values[0] <= values[1]
        if symbol == "⇒"
        else values[0] == values[1]
    )


def random_body(rng, depth):
    if not depth:
        return rng.choice(["", "¬"]) + rng.choice("abcde")
    left, right = random_body(rng, depth - 1), random_body(rng, rng.randrange(depth))
    return f"({left} {rng.choice('∧∨∨⇒⇔')} {right})"


@pytest.mark.filterwarnings("ignore:.*nothing gives a type")
def test_the_reader_always_loses():
    rng, verdicts = random.Random(0), set()
    for _ in rounds(30):
        prefix = "".join(f"{rng.choice('∀∃')}{x}. " for x in "abcde")
        formula = parse(prefix + " ∧ ".join(random_body(rng, 3) for _ in range(rng.randint(1, 3))))
        _, play = told(lambda formula=formula: decide(formula))
        verdicts.add(play["verdict"])
        for _ in range(20):
            moves = [rng.random() < 0.5 for _ in play["nodes"]].__getitem__
            assert all(value(play, node, moves) for _, node in play["parts"]) == play["verdict"]
    assert verdicts == {True, False}


def test_the_lemmas_of_q_resolution_are_the_traces_own():
    prefix = [Block(False, [1, 2]), Block(True, [3])]
    formula = Formula(prefix, [[1, 2, 3], [1, -2], [-1, -3]])
    trace = "p qrp 3 3\n4 1 2 0 1 0\n5 1 0 4 2 0\n6 -1 0 3 0\n7 0 5 6 0\nr UNSAT\n"
    text, _ = told(lambda: prove_invalid(formula, StringIO(trace)))
    assert sorted(re.findall(r"L\d (.*?) from", text)) == ["x1", "x1 ∨ x2", "¬x1", "⊥"]
