"""Read the proof out of a QRP trace. Its copy of the prefix is ignored."""

import re
from functools import partial

from derived.trusted.errors import CertificateError
from derived.trusted.files import InputFile, from_bytes
from qbf.certificates.resolution_proof import ResolutionProof, ResolutionStep
from qbf.formats.qrp.binary import Binary
from qbf.formats.qrp.index import Index
from qbf.formats.qrp.text import Text
from qbf.formats.qrp.writing import print_qrp
from sat_replay.formats.detection import Format

_ADVICE = (
    "DepQBF can write invalid proofs of right answers unless it is run with --trace=qrp "
    "--dep-man=simple --traditional-qcdcl --no-qbce-dynamic, and from version 6 also with "
    "--no-dynamic-nenofex --no-trivial-falsity --no-trivial-truth"
)


def parse_qrp(file: InputFile, all_steps: bool = False) -> ResolutionProof:
    """Return the trace's last step and all that it depends on, or with `all_steps` every step."""
    binary = re.search(rb"p +bqrp ", file.head) and b"\0" in file.head
    if not binary and file.size == len(file.head) and not file.head.isascii():
        file = from_bytes(file.text().encode(), file.name)  # it may be pasted from a page
    encoding = Binary(file, all_steps) if binary else Text(file, all_steps)
    index = Index(file, encoding)
    if not all_steps:
        index.check_whole()
    if encoding.verdict and (not index.ids or (len(index.ids) == 1 and index.last_empty == 0)):
        # If every clause is a tautology, DepQBF leaves out the initial cube, which is empty.
        id = max(index.ids, default=1)
        return ResolutionProof(True, {id: ResolutionStep((), ())}, id, advice=_ADVICE)
    if not index.ids:
        raise CertificateError(f"{file.name}: the trace has no steps")
    root = len(index.ids) - 1
    if not encoding.verdict and index.last_empty is not None:
        root = index.last_empty  # after an empty input clause, DepQBF still prints the others
    steps = index.load(root, all_steps)
    return ResolutionProof(encoding.verdict, steps, index.ids[root], advice=_ADVICE)


QRP = Format(
    "QRP",
    (".qrp", ".bqrp"),
    lambda opening: opening.matches(rb"p\s+b?qrp\b"),
    parse_qrp,
    {"qrp": partial(print_qrp, binary=False), "bqrp": partial(print_qrp, binary=True)},
)
