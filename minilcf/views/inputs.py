"""A view takes a formula and a certificate in any form that `prove_valid` takes."""

from qbf.formats.table import Certificate, CertificateLike, as_certificate
from qbf.formulas.formula import Formula
from qbf.frontend.objects import FormulaLike
from qbf.frontend.problem import as_problem


def prenex(formula: FormulaLike | None) -> Formula | None:
    """The prenex CNF whose variables a certificate speaks of."""
    return None if formula is None else as_problem(formula).formula


def certified(
    certificate: CertificateLike, formula: FormulaLike | None
) -> tuple[Certificate, Formula | None]:
    """The certificate's record, and `prenex`. With a formula at hand, AIGER becomes a strategy."""
    problem = None if formula is None else as_problem(formula)
    return as_certificate(certificate, problem), problem.formula if problem else None
