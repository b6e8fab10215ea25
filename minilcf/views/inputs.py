"""Read the formula and the certificate that a view is given, in any form that `check` takes."""

from qbf.formats.table import Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.translation.problem import as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.trusted.formula import Formula


def prenex(formula: FormulaLike | None) -> Formula | None:
    """Return the prenex CNF to which a certificate's numbers refer, if there is a formula."""
    return None if formula is None else as_problem(formula).formula


def read_inputs(
    certificate: CertificateLike, formula: FormulaLike | None
) -> tuple[Certificate, Formula | None]:
    """Return the certificate's record and the prenex CNF. Given a formula, AIGER is a strategy."""
    if formula is None:
        return as_certificate(certificate), None
    problem = as_problem(formula)
    return interpreted_for(problem, as_certificate(certificate)), problem.formula
