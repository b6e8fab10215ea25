import pytest

from derived import parse
from derived.syntax.names import Names
from kernel import Var, conjunction
from sat_replay.circuits.tseitin import TseitinEncoding
from sat_replay.circuits.tseitin_proof import FROM_CLAUSES, TO_CLAUSES


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("¬(p ∨ ¬¬(q ⇒ r))", "-1, 2, -3"),
        ("p ∨ ¬(¬q ⇒ ¬¬¬(r ∧ p))", "-4 -2, -4 3, -4 1, 4 2 -3 -1, 1 4"),
        ("(p ∧ q ∨ r) ∧ ¬¬(p ∧ q)", "-4 1, -4 2, 4 -1 -2, 4 3, 4"),
        ("¬(p ∧ q) ⇒ ¬(p ∧ q) ∧ r", "-4 1, -4 2, 4 -1 -2, -5 -4, -5 3, 5 4 -3, 4 5"),
        (
            "(p ⇔ ¬q) ∨ if r then ⊥ else ⊤",
            "-4 -1 -2, -4 1 2, 4 -1 2, 4 1 -2, 5, -6 -3 -5, -6 3 5, 6 -3 5, 6 3 -5, 4 6",
        ),
    ],
)
def test_the_numbering_is_that_of_stored_certificates(text, clauses):
    formula = parse(text)
    encoding = TseitinEncoding(formula, {Var("p"): 1, Var("q"): 2, Var("r"): 3}, Names(formula))
    assert ", ".join(" ".join(map(str, clause)) for clause in encoding.clauses) == clauses
    matrix = conjunction([encoding.literals.disjunction(clause) for clause in encoding.clauses])
    forward, backward = TO_CLAUSES(encoding, matrix), FROM_CLAUSES(encoding, matrix)
    assert set(forward.hypotheses) == {backward.conclusion} == {formula}
    assert set(backward.hypotheses) == {forward.conclusion}
