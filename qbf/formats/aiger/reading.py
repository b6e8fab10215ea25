"""Read an AIGER file as a certificate."""

import re
from functools import partial

from derived.trusted.files import InputFile
from qbf.certificates.aiger import Aiger
from qbf.formats.aiger.writing import MARK, PORTS_MARK, VERSION, print_aiger
from sat_replay.formats.detection import Format


def read_aiger(file: InputFile) -> Aiger:
    """Return the record for an `aag` or `aig` file, with what minilcf's mark says about it."""
    from sat_replay.trusted.aiger import parse_aiger  # only here, since start-up counts

    graph = parse_aiger(file)
    line, comment = graph.comment
    mark = re.fullmatch(rb"(%s|%s) (\d{1,9})" % (MARK, PORTS_MARK), comment.strip())
    if mark and int(mark[2]) > VERSION:
        cause = f"this is version {int(mark[2])} of minilcf's certificates: upgrade minilcf"
        raise file.error(line, cause)
    return Aiger(
        tuple([(literal, symbol) for literal, symbol in graph.inputs.values()]),
        tuple([(literal, symbol) for literal, symbol in graph.outputs]),
        graph.gates,
        source=file.name,
        binary=graph.binary,
        marked=bool(mark and mark[1] == MARK),
        ports=bool(mark and mark[1] == PORTS_MARK),
    )


AIGER = Format(
    "AIGER",
    (".aag", ".aig"),
    lambda opening: opening.matches(rb"a[ai]g\s+\d"),
    lambda file, _: read_aiger(file),
    {"aag": partial(print_aiger, binary=False), "aig": partial(print_aiger, binary=True)},
)
