"""A view takes a formula and a certificate in any form that `check` takes, and may lack either."""

from qbf.formats.table import Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.translation.problem import as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.trusted.formula import Formula


def prenex(formula: FormulaLike | None) -> Formula | None:
    """The prenex CNF whose variables a certificate speaks of."""
    return None if formula is None else as_problem(formula).formula


def certified(
    certificate: CertificateLike, formula: FormulaLike | None
) -> tuple[Certificate, Formula | None]:
    """The certificate's record, and `prenex`. With a formula at hand, AIGER becomes a strategy."""
    if formula is None:
        return as_certificate(certificate), None
    problem = as_problem(formula)
    return interpreted_for(problem, as_certificate(certificate)), problem.formula
