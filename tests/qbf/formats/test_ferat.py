"""Rejections of expansion proofs."""

from io import StringIO

import pytest

from derived import CertificateError
from qbf import Block, Formula, check


def test_a_wrong_resolution_of_ferp_is_named_by_its_line():
    formula = Formula([Block(False, [1, 2]), Block(True, [3])], [[1, 2, 3], [-1, -3], [-2]])
    axioms = "x 1 2 0 1 2 0 0\n1 1 2 0 1 0\n2 -1 0 2 0\n3 -2 0 3 0\n"
    assert check(formula, StringIO(axioms + "4 2 0 1 2 0\n5 0 4 3 0\n"))
    with pytest.raises(CertificateError, match="line 5: step 4"):
        check(formula, StringIO(axioms + "4 0 1 2 0\n"))
