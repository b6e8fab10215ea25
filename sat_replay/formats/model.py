"""Read a solver's model: `v` or `V` lines, or MiniSat's result file."""

import re

from derived.trusted.errors import CertificateError
from derived.trusted.files import InputFile
from sat_replay.formats.detection import Format, Opening, is_remark
from sat_replay.proof.record import Lemma, Model, Trace, is_tautology
from sat_replay.trusted.formula import Formula

EMPTY_LIST = "the empty list"
"""The name for `[]` as a certificate, which is a proof with no steps or an empty model."""
_ANSWER = re.compile(rb"\s*(r\s+)?(UN)?SAT(ISFIABLE)?\s*")


def parse_model(file: InputFile) -> Model:
    """Read a model. Its closing 0 may be missing: in a cut file, some clause turns out false."""
    literals: set[int] = set()
    for number, line in file.lines():
        words = line.split()
        if is_remark(line) or _ANSWER.fullmatch(line):
            continue
        values = file.integers(number, words[1:] if words[0] in (b"v", b"V") else words)
        file.check_variables(number, values)
        for literal in values:
            if not literal and words[0] == b"V":  # each `V` line has a 0 of its own
                break
            if not literal:
                return Model(frozenset(literals), source=file.name)
            if -literal in literals:
                cause = f"the model makes variable {abs(literal)} both true and false"
                raise CertificateError(f"{file.name}, line {number}: {cause}")
            literals.add(literal)
    return Model(frozenset(literals), source=file.name)


def says_false(opening: Opening) -> bool:
    """Tell whether the file has a solver's answer that the formula is false."""
    return any(re.match(rb"s\s+cnf\s+0\b|([rs]\s+)?UNSAT", line) for line in opening.lines)


def _is_model(opening: Opening) -> bool:
    if says_false(opening) and any(step[:1] in b"vV" for step in opening.steps):
        return False
    said = any(re.match(rb"s\s+(SATISFIABLE|cnf\s+1)\b", line) for line in opening.lines)
    starts = any(re.match(rb"([vV]|SAT|SATISFIABLE)(\s|\Z)", step) for step in opening.steps[:1])
    return opening.is_text and (said or starts)


def _is_answer(opening: Opening) -> bool:
    """Recognise MiniSat's result file for a formula of which it found no model."""
    return opening.steps in ([b"UNSAT"], [b"UNSATISFIABLE"], [b"INDET"])


MODEL_LINES = Format("model", (), _is_model, lambda file, _: parse_model(file))
BARE_ANSWER = Format(
    "answer", (), _is_answer, lambda file, _: Trace("DRAT", [], hinted=False, source=file.name)
)


def model_or_proof(cnf: Formula, trace: Trace) -> Model | Trace:
    """Return the model that the trace really is, if it is one, and otherwise the trace.

    Glucose's result file is one line of literals, and so is a DRAT proof of one lemma.
    """
    if trace.source == EMPTY_LIST and not cnf.clauses:
        return Model(frozenset())
    match [] if trace.hinted or len(trace.steps) != 1 else list(trace.steps):
        case [Lemma(literals=literals)] if not is_tautology(literals):
            true = frozenset(literals)
            if not any(map(true.isdisjoint, cnf.clauses)):
                return Model(true)
    return trace
