"""With `all_steps`, right proofs still pass, and the first bad step is named though nothing needs
it.
"""

import pytest
from click.testing import CliRunner

from derived import CertificateError, all_steps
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


def test_the_flag(tmp_path):
    (tmp_path / "f").write_text(CNF)
    for flags, code in ([], 0), (["--all-steps"], 1):
        result = CliRunner().invoke(
            command, ["check", str(tmp_path / "f"), "-", *flags], "-3 0\n2 0\n0\n"
        )
        assert result.exit_code == code
