"""Read values of a false formula's outermost universals, from DepQBF, RAReQS, Qute or QuAbS."""

import re

from derived.trusted.files import InputFile
from qbf.certificates.strategy import Countermodel
from sat_replay.formats.detection import Format, Opening
from sat_replay.formats.model import parse_model, says_false


def _is_countermodel(opening: Opening) -> bool:
    return says_false(opening) and any(re.match(rb"[vV](\s|\Z)", s) for s in opening.steps[:2])


def _parse_countermodel(file: InputFile, all_steps: bool) -> Countermodel:
    return Countermodel(parse_model(file).literals, source=file.name)


QDO = Format("QDO", (), _is_countermodel, _parse_countermodel)
