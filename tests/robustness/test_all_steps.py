"""With `all_steps`, right proofs pass, and the first bad step is named even if it is unused."""

import pytest
from click.testing import CliRunner

from derived import CertificateError, InputWarning, all_steps
from derived.trusted.files import from_bytes
from minilcf.cli import command
from qbf import check, read_formula
from tests.oracle import is_true
from tests.robustness.certificates import MAKERS, cases
from tests.robustness.outcomes import checked

CNF = "p cnf 4 5\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n3 4 0\n"
OPEN = "p cnf 4 3\n1 2 0\n-1 2 0\n3 4 0\n"
QBF = "p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 0\n-1 -2 0\n2 3 0\n"
QRP = "p qrp 3 3\n1 1 2 0 0\n2 -1 -2 0 0\n3 2 3 0 0\n"


def proved(formula, proof):
    return check(read_formula(from_bytes(formula.encode())), from_bytes(proof.encode()))


@pytest.mark.parametrize("format", MAKERS)
def test_right_proofs_pass(format):
    with all_steps():
        assert all(checked(*case) == is_true(case.formula) for case in cases(format))


@pytest.mark.parametrize(
    ("formula", "proof", "message"),
    [
        (CNF, "6 -3 0 5 0\n7 2 0 1 2 0\n8 0 7 3 4 0\n", "step 6: hint 5 is not unit"),
        (
            CNF,
            "5 d 2 0\n7 2 0 1 2 0\n8 0 7 3 4 0\n",
            "step 7: it uses clause 2, which has been deleted",
        ),
        (CNF, "-3 0\n-4 -2 1 0\n2 0\n0\n", "lemma 1: "),
        (CNF, "o 1 1 2 0\na 9 -3 0\na 10 2 0\na 11 0\n", "lemma 9: "),
        (
            CNF,
            "1 1 2 0 0\n2 -1 2 0 0\n3 1 -2 0 0\n4 -1 -2 0 0\n5 3 0 1 0\n6 * 1 2 0\n7 * 6 3 4 0\n",
            "step 5: ",
        ),
        (CNF, "CL: 5 <= 0 4\nCL: 6 <= 0 1\nCL: 7 <= 2 3\nCL: 8 <= 6 7\nCONF: 8 ==\n", "step 5: "),
        (QBF, QRP + "4 3 0 3 0\n5 0 1 2 0\nr UNSAT\n", "step 4 is an illegal reduction"),
        (
            QBF.replace("2 3 0", "4 3 0").replace("cnf 3", "cnf 4"),
            "-3 0\nu 2 1 0\nu -2 -1 0\n",
            r"line 1: \(-3\) is neither",
        ),
        (QBF, "x 1 0 1 0 0\ne -1 0\ne 1 0\ne 1 -1 0\n0\n", "line 4: the axiom"),
    ],
)
def test_a_bad_step_that_is_not_needed(formula, proof, message):
    assert not proved(formula, proof).hypotheses
    with all_steps(), pytest.raises(CertificateError, match=message):
        proved(formula, proof)


@pytest.mark.parametrize(
    ("formula", "proof", "message"),
    [
        (OPEN, "4 2 0 1 2 0\n5 -3 0 3 0\n6 -4 0", "step 5: "),
        (OPEN, "4 2 0 1 2 0\n", "every step is right, but step 4 is the last"),
        (OPEN, "2 0\n-3 0\n-4 3 0\n1", "lemma 2: "),
        (OPEN, "2 0\n", "lemma 1 is the last"),
        (QBF, QRP + "4 3 0 3 0\n5 1 0 1", "step 4 is an illegal reduction"),
        (QBF, QRP + "4 1 0 1 0\n", "step 4, the last, is not the empty clause"),
    ],
)
def test_a_proof_with_no_end(formula, proof, message):
    with all_steps(), pytest.raises(CertificateError, match=message):
        proved(formula, proof)


FRAT = "o 1 1 2 0\no 2 -1 2 0\no 3 1 -2 0\no 4 -1 -2 0\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("proof", "message"),
    [
        ("6 2 0 1 2 0\n6 d 1 0\n6 d 1 0\n8 0 6 3 4 0\n", "line 3: clause 1 is deleted, but is not"),
        ("2 0\nd 2 1 0\nd 1 2 0\n0\n", r"line 3: \(1 2\) is deleted, but is not"),
        (FRAT + "d 9 1 3 0\na 5 2 0\na 6 0\n", r"line 5: \(1 3\) is deleted, but is not"),
        (FRAT + "a 5 2 0 l 1 0\na 6 0 l 4 5 3 0\n", "line 5: lemma 5: its hints are wrong"),
        (FRAT + "a 5 2 0 l 0\na 6 0 l 5 3 9 0\n", "line 6: lemma 6: its hints"),
        (FRAT + "a 5 2 0\nd 3 1 -2 0\na 6 0 l 5 3 4 0\n", "line 7: lemma 6: its hints"),
    ],
)
def test_a_flaw_that_the_format_forgives_is_warned_of(proof, message):
    assert not proved(CNF, proof).hypotheses
    with all_steps(), pytest.warns(InputWarning, match=message):
        assert not proved(CNF, proof).hypotheses


def test_the_flag(tmp_path):
    (tmp_path / "f").write_text(CNF)
    for flags, code in ([], 0), (["--all-steps"], 1):
        result = CliRunner().invoke(
            command, ["check", str(tmp_path / "f"), "-", *flags], "-3 0\n2 0\n0\n"
        )
        assert result.exit_code == code
