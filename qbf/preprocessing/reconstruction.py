"""Turn a certificate of the simplified formula into one of the original."""

from derived.host.limits import checking_all_steps
from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import CertificateError, InputError
from derived.trusted.files import Source
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.qresolution.derivation import Derivation
from qbf.calculi.table import about_simplified, strategy_of
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.table import Certificate, CertificateLike, as_certificate, interpreted_for
from qbf.preprocessing.functions import carry_functions
from qbf.preprocessing.refutation import carry_refutation
from qbf.preprocessing.sat_proofs import as_resolution
from qbf.preprocessing.trace import PreprocessingTrace, digest, unfold
from qbf.preprocessing.trace_file import read_preprocessing_trace
from qbf.translation.problem import Problem, as_problem
from qbf.trusted.reading import FormulaLike
from sat_replay.naming import naming
from sat_replay.proof.record import Trace
from sat_replay.replay.answers import CONTRADICTION, needed_steps
from sat_replay.trusted.formula import Formula


def reconstruct(
    formula: FormulaLike,
    trace: PreprocessingTrace | Source,
    certificate: CertificateLike | None = None,
) -> Strategy | ResolutionProof:
    """Return a certificate of `formula`, from its preprocessing trace and one of the result.

    A QU-refutation, or a SAT trace without RAT steps, gives a QU-refutation. Everything else gives
    Skolem or Herbrand functions: a proof by cubes of the original can be exponentially longer. No
    certificate is needed where preprocessing has decided the formula.
    """
    formula = as_problem(formula).formula
    if not isinstance(trace, PreprocessingTrace):
        trace = read_preprocessing_trace(trace)
    all_steps = checking_all_steps()
    record = None if certificate is None else as_certificate(certificate, None, all_steps)
    return carried_back(formula, trace, record, all_steps)


def carried_back(
    formula: Formula,
    trace: PreprocessingTrace,
    certificate: Certificate | None,
    all_steps: bool = False,
) -> Strategy | ResolutionProof:
    """Do the work of `reconstruct`, for arguments that have been read already."""
    _check_origin(formula, trace)
    unfolded = unfold(formula, trace)
    if certificate is None:
        certificate = required_certificate(unfolded.simplified)
    certificate = interpreted_for(Problem(unfolded.simplified), certificate)
    with phase(Phase.RECONSTRUCT_CERTIFICATE), naming(formula.names):
        with about_simplified():
            found = _proof_or_functions(unfolded.simplified, certificate, all_steps)
        if isinstance(found, Strategy):
            return carry_functions(unfolded, found)
        return carry_refutation(unfolded, found)


def _proof_or_functions(
    formula: Formula, certificate: Certificate, all_steps: bool
) -> Derivation | Strategy:
    """Return the certificate as a checked refutation with pivots, or as a normalised strategy."""
    if isinstance(certificate, ResolutionProof) and not certificate.verdict:
        return check_proof(formula, certificate, all_steps)
    if isinstance(certificate, Trace):
        refutation = needed_steps(formula, certificate, all_steps)
        if (derivation := as_resolution(formula, refutation)) is not None:
            return derivation
        # RAT has no counterpart in QU-resolution. Once such a trace is found right, any functions
        # will do for the universals, and their replay has the SAT solver refute the matrix anew.
        CONTRADICTION(formula, refutation)
    return strategy_of(formula, certificate, all_steps).normalised(formula)


def trivial_certificate(formula: Formula) -> Strategy | ResolutionProof | None:
    """Return a certificate if the formula has no clause or the empty one, and else None."""
    if () in formula.clauses:
        return ResolutionProof(False, {}, formula.clauses.index(()) + 1)
    return None if formula.clauses else Strategy(True, {}, {})


def required_certificate(simplified: Formula) -> Strategy | ResolutionProof:
    """Return the trivial certificate for a user who has given none, or raise `InputError`."""
    if (certificate := trivial_certificate(simplified)) is None:
        raise InputError("preprocessing did not decide the formula, so a certificate is needed")
    return certificate


def _check_origin(formula: Formula, trace: PreprocessingTrace) -> None:
    """Raise `CertificateError` unless the trace was made for this formula."""
    found = digest(formula)
    if found == trace.original and trace.inputs == len(formula.clauses):
        return
    if found == trace.simplified:
        cause = "this is the simplified formula, and the original is needed"
    elif trace.inputs != len(formula.clauses):
        cause = f"that had {trace.inputs:,} clauses, and this has {len(formula.clauses):,}"
    else:
        cause = "the prefix or the clauses differ"
    raise CertificateError(f"the preprocessing trace was made for another formula: {cause}")
