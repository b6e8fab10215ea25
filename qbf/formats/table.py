"""The table of certificate formats, and how whatever a user passes as one becomes a record."""

import re
import warnings

from derived.host.limits import checking_all_steps
from derived.trusted.errors import InputError, InputWarning
from derived.trusted.files import InputFile, Source, is_source
from kernel import Term
from qbf.certificates.aiger import Aiger
from qbf.certificates.expansion import ExpansionProof
from qbf.certificates.qrat import Chain, Qrat, as_qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Countermodel, Strategy
from qbf.formats.aiger.reading import AIGER
from qbf.formats.ferat import EXPANSION
from qbf.formats.qbc import QBC
from qbf.formats.qdo import QDO
from qbf.formats.qrat import QRAT
from qbf.formats.qrp.reading import QRP
from qbf.formats.qute import QUTE, QUTE_ON_QCIR
from qbf.formats.saved import SAVED, SavedProof
from qbf.strategies.from_aiger import has_own_layout, modelled_dqbf, strategy_from_aiger
from qbf.translation.problem import Problem
from sat_replay.formats.detection import Format, read_by, refused
from sat_replay.formats.model import model_or_proof
from sat_replay.formats.table import SAT_FORMATS, TraceLike, model_or_lines
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation
from sat_replay.trusted.formula import Formula

FileCertificate = (
    Strategy
    | ResolutionProof
    | Qrat
    | ExpansionProof
    | Aiger
    | Countermodel
    | Trace
    | Model
    | SavedProof
)
"""The records that a file can hold."""
Certificate = FileCertificate | Refutation | Chain
"""Those, the built-in SAT solver's trimmed proof, and a preprocessor's proof with its sequel."""
CertificateLike = Certificate | TraceLike

CERTIFICATE_FORMATS: list[Format[FileCertificate]] = [
    SAVED,
    AIGER,
    QBC,
    QRP,
    QDO,
    EXPANSION,
    QUTE,
    QUTE_ON_QCIR,
    QRAT,
    refused(
        "Verilog",
        rb"module\s+(\w+|\\\S+)\s*[(;]",
        "Verilog is not read: have ABC turn it into AIGER, with `write_aiger -s`",
    ),
    refused(
        "Pedant's clauses",
        lambda opening: b"\nc Model for variable " in opening.file.head,
        "a model from Pedant's --cnf is not read: have it write --aag or --aig",
    ),
    *SAT_FORMATS,
]
WRITERS = {name: write for row in CERTIFICATE_FORMATS for name, write in row.writers.items()}


def read_certificate(source: Source) -> FileCertificate:
    """Read a certificate into a plain record. Nothing is checked against a formula yet.

    It may be QBC, AIGER, a trace of DepQBF or Qute, QRAT, FERAT, FERP, a SAT solver's trace or
    model, or a saved proof.
    """
    return read_by(CERTIFICATE_FORMATS, source, checking_all_steps())


def as_certificate(
    given: CertificateLike, expected: bool | None = None, all_steps: bool = False
) -> Certificate:
    """Return `given` if it is a record, and else read the record in the file or the list."""
    if isinstance(given, Formula | Term):
        raise InputError("this is a formula, not a certificate: the formula comes first")
    if isinstance(given, Certificate):
        return given
    found = given if is_source(given) else model_or_lines(given, expected)
    return found if isinstance(found, Model) else read_by(CERTIFICATE_FORMATS, found, all_steps)


def interpreted_for(problem: Problem, record: Certificate) -> Certificate:
    """Return the record that an ambiguous one stands for, given the formula.

    A circuit becomes one player's strategy. DRAT that deletes every clause becomes a QRAT
    satisfaction proof, and DRAT of one line that satisfies the clauses becomes a model.
    """
    formula = problem.formula
    if isinstance(record, Aiger):
        return _strategy_in(record, problem)
    if not isinstance(record, Trace):
        return record
    long_enough = record.format == "DRAT" and len(record.steps) >= len(formula.clauses) // 2
    if formula.prefix and long_enough and not (qrat := as_qrat(record)).left(formula.clauses):
        return qrat
    answer = model_or_proof(formula, record)
    if isinstance(answer, Model) and formula.universals.isdisjoint(map(abs, answer.literals)):
        return answer
    return record


def _strategy_in(circuit: Aiger, problem: Problem) -> Strategy:
    """Return the circuit as a strategy for the problem's clauses, which a DQBF's model is not."""
    if circuit.ports:
        from qbf.strategies.ports import with_numbers  # only here, since start-up counts

        circuit = with_numbers(circuit, problem)
    if (translation := problem.translation) is None:
        return strategy_from_aiger(circuit, problem.formula)
    if (dqbf := modelled_dqbf(circuit, translation.term)) and dqbf.arguments:
        if not has_own_layout(circuit, problem.formula):
            cause = "it can be checked, but is no strategy for a prenex CNF"
            raise InputError(f"{circuit.source} is a model of a dependency QBF: {cause}")
        cause = "could be a model, but is taken for a certificate that minilcf wrote"
        warnings.warn(f"{circuit.source} {cause}", InputWarning, stacklevel=2)
    return strategy_from_aiger(circuit, problem.formula, translation.gates)


def has_formula_header(file: InputFile) -> bool:
    """Return whether the file opens with the header of DIMACS or QCIR, after any comments."""
    for line in file.head.splitlines():
        if re.match(rb"[ \t]*(p[ \t]+cnf[ \t]+\d|#QCIR)", line):
            return True
        if line.lstrip()[:1] not in b"c#":
            break
    return False
