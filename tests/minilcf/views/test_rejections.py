"""`explore` shows a rejection and the run's warnings, as the command does."""

import re
from contextlib import suppress
from io import StringIO

import pytest

from minilcf import *

SQUARE = [[1, 2], [-1, 2], [1, -2], [-1, -2]]
COPYING = Formula([Block(True, [1]), Block(False, [2])], [[1, -2], [-1, 2]])
WRONG = Strategy(True, {}, {2: -1})


def shown(explorer):
    return re.sub("<[^>]*>", "", explorer._data()["rejection"] or "")


@pytest.mark.parametrize("caught_inside", [False, True])
@pytest.mark.parametrize(
    ("attempt", "wanted"),
    [
        (lambda: prove_valid(COPYING, WRONG), "The clause that fails"),
        (lambda: check(SQUARE, StringIO("5 2 0 1 4 0\n6 0 5 3 4 0\n")), "Its hints"),
        (lambda: check(SQUARE, StringIO("5 2 0 1 2 0\n")), "cut"),
        (lambda: prove_unsatisfiable(SQUARE, StringIO("5 2 0 1 4 0\n6 0 5 3 4 0\n")), "Its hints"),
        (lambda: prove_satisfiable(SQUARE, [1, 2]), "clause #4"),
    ],
)
def test_the_recordings_rejection(attempt, wanted, caught_inside):
    with suppress(CertificateError), record() as recording:
        TAUT("p ⇒ p")
        with suppress(*[CertificateError] if caught_inside else []):
            attempt()
    assert wanted in shown(explore(recording))
    assert repr(explore(recording)).startswith("The certificate is rejected")


def test_a_given_certificate_is_judged_whatever_was_recorded():
    with record() as recording:
        prove_valid(COPYING, right := Strategy(True, {}, {2: 1}))
    assert "The clause that fails" in shown(explore(recording, COPYING, WRONG))
    assert not shown(explore(recording, COPYING, right))


def test_a_later_proof_is_shown_and_not_an_earlier_rejection():
    with record() as recording:
        with suppress(CertificateError):
            prove_valid(COPYING, WRONG)
        decide(COPYING)
    assert not shown(explore(recording))


def test_a_right_certificate_does_not_dress_up_a_failed_run():
    with suppress(CertificateError), record() as recording:
        TAUT("p ⇒ p")
        prove_valid(COPYING, WRONG)
    assert "clause that fails" in shown(explore(recording, COPYING, Strategy(True, {}, {2: 1})))


def test_the_cases_of_a_rat_step():
    proof = StringIO("4 -2 0 -1 2 -2 0\n5 0 4 1 2 0\n")
    with suppress(CertificateError), record() as recording:
        check([[1, 2], [-1, 2], [1, 3]], proof)
    assert "The case of clause #1" in shown(explore(recording))


def test_a_message_calls_a_lemma_what_the_tables_call_it():
    with suppress(CertificateError), record() as recording:
        check(SQUARE, StringIO("5 2 0 1 2 0\n6 -2 0 5 0\n7 0 5 6 0\n"))
    assert "step 5" in shown(explore(recording))
    assert "clause 5" not in shown(explore(recording))


def test_the_first_fault_of_a_long_step_is_in_view():
    clauses = [[1], *([-v, v + 1] for v in range(1, 200)), [-200]]
    hints = " ".join(str(id) for id in range(1, 202) if id != 150)
    with suppress(CertificateError), record() as recording:
        check(clauses, StringIO(f"202 0 {hints} 0\n"))
    last_table = explore(recording)._data()["rejection"].rpartition("<b>")[2]
    assert "clause #151" in last_table.partition("<details>")[0]


def test_the_runs_warnings_are_on_the_page(tmp_path):
    (path := tmp_path / "f.cnf").write_text("p cnf 1 2\n2 0\n-2 0\n")
    with pytest.warns(InputWarning) as warned, record() as recording:
        check(path)
    for explorer in explore(recording), explore(recording, path):
        assert explorer._data()["warnings"] == [f"Warning: {warned[0].message}"]
