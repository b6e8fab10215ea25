"""DepQBF's `--qdo` output for a false formula: values for the outermost universals."""

from qbf.certificates.strategy import Countermodel
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.model import parse_model


def _is_countermodel(opening: Opening) -> bool:
    return opening.matches(rb"s\s+cnf\s+0\b") and any(s[:1] == b"V" for s in opening.steps[:1])


QDO = Format("QDO", (), _is_countermodel, lambda file: Countermodel(parse_model(file).literals))
