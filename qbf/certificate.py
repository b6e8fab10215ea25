"""The table of certificate formats, and the one door by which a certificate enters."""

from derived.errors import InputError
from kernel import Term
from qbf.aiger.graph import Aiger
from qbf.aiger.reading import AIGER
from qbf.formula import Formula
from qbf.problem import Problem
from qbf.qbc import QBC
from qbf.qdo import QDO
from qbf.qrp.reading import QRP
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Countermodel, Strategy
from sat_replay.cnf import Cnf
from sat_replay.files import Source, is_source
from sat_replay.refutation import Refutation
from sat_replay.traces.detection import Format, read_by
from sat_replay.traces.formats import SAT_FORMATS, TraceLike, model_or_lines
from sat_replay.traces.model import model_or_proof
from sat_replay.traces.record import Model, Trace

Certificate = Strategy | ResolutionProof | Aiger | Countermodel | Trace | Refutation | Model
CertificateLike = Certificate | TraceLike

CERTIFICATE_FORMATS: list[Format[Certificate]] = [QBC, QRP, AIGER, QDO, *SAT_FORMATS]


def read_certificate(source: Source) -> Certificate:
    """Read a certificate into a plain record. Nothing is checked against a formula yet.

    It may be Squolem's QBC, a QRP trace, AIGER, or a SAT solver's trace or model.
    """
    return read_by(CERTIFICATE_FORMATS, source)


def as_certificate(
    given: CertificateLike, problem: Problem | None = None, expected: bool | None = None
) -> Certificate:
    """The record itself, or the one in a file or a list.

    With the `problem`, what only the formula can tell is settled: whose strategy a circuit is, and
    whether one line of literals is a model.
    """
    if isinstance(given, Formula | Term | Cnf):
        raise InputError("this is a formula, not a certificate: the formula comes first")
    if not isinstance(given, Certificate):
        found = given if is_source(given) else model_or_lines(given, expected)
        given = found if isinstance(found, Model) else read_certificate(found)
    if problem is not None and isinstance(given, Aiger):
        translation = problem.translation
        return given.strategy(problem.formula, translation.gates if translation else None)
    if problem is not None and isinstance(given, Trace):
        return model_or_proof(problem.formula, given)
    return given
