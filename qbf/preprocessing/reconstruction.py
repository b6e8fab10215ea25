"""From a certificate of the simplified formula to one of the original."""

from derived.errors import CertificateError, InputError
from derived.progress import phase
from qbf.certificate import Certificate, read_certificate
from qbf.formula import Formula
from qbf.preprocessing.functions import carry_functions
from qbf.preprocessing.refutation import carry_refutation
from qbf.preprocessing.trace import PreprocessingTrace, digest, unfold
from qbf.preprocessing.trace_file import read_preprocessing_trace
from qbf.problem import FormulaLike, as_problem
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Strategy
from sat_replay.files import Source


def reconstruct(
    formula: FormulaLike,
    trace: PreprocessingTrace | Source,
    certificate: Certificate | Source | None = None,
) -> Strategy | ResolutionProof:
    """A certificate of `formula`, from its preprocessing trace and one of the simplified formula.

    A QU-refutation stays one. Everything else becomes Skolem or Herbrand functions: a proof by
    cubes of the original formula can be exponentially longer. No certificate is needed where
    preprocessing has decided the formula.
    """
    if not isinstance(formula, Formula):
        formula = as_problem(formula).formula
    if not isinstance(trace, PreprocessingTrace):
        trace = read_preprocessing_trace(trace)
    _check_origin(formula, trace)
    unfolded = unfold(formula, trace)
    if certificate is None and (certificate := trivial_certificate(unfolded.simplified)) is None:
        raise InputError("preprocessing did not decide the formula, so a certificate is needed")
    if not isinstance(certificate, Certificate):
        certificate = read_certificate(certificate)
    with phase("reconstruct certificate"):
        if isinstance(certificate, ResolutionProof) and not certificate.verdict:
            return carry_refutation(unfolded, certificate)
        if not isinstance(certificate, Strategy):
            from qbf.extraction import extract_strategy

            certificate = extract_strategy(unfolded.simplified, certificate)
        return carry_functions(unfolded, certificate)


def trivial_certificate(formula: Formula) -> Strategy | ResolutionProof | None:
    """A certificate for a formula that has no clause, or the empty one."""
    if () in formula.clauses:
        return ResolutionProof(False, {}, formula.clauses.index(()) + 1)
    return None if formula.clauses else Strategy(True, {}, {})


def _check_origin(formula: Formula, trace: PreprocessingTrace) -> None:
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
