"""Read values of a false formula's outermost universals, from DepQBF, RAReQS, Qute or QuAbS."""

import re

from qbf.certificates.strategy import Countermodel
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.model import parse_model, says_false


def _is_countermodel(opening: Opening) -> bool:
    return says_false(opening) and any(re.match(rb"[vV](\s|\Z)", s) for s in opening.steps[:2])


QDO = Format("QDO", (), _is_countermodel, lambda file, _: Countermodel(parse_model(file).literals))
