"""A view takes a formula and a certificate in any form that `prove_valid` takes."""

from qbf.aiger.graph import Aiger
from qbf.certificate import Certificate, as_certificate
from qbf.formula import Formula
from qbf.problem import FormulaLike, as_problem
from sat_replay.files import Source


def prenex(formula: FormulaLike | None) -> Formula | None:
    """The prenex CNF whose variables a certificate speaks of."""
    if formula is None or isinstance(formula, Formula):
        return formula
    return as_problem(formula).formula


def certified(certificate: Certificate | Source, formula: Formula | None) -> Certificate:
    """The certificate's record. With the formula at hand, AIGER becomes a strategy."""
    found = as_certificate(certificate)
    return found.strategy(formula) if isinstance(found, Aiger) and formula is not None else found
