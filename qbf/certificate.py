"""Read a certificate in any of the formats, told from the file's content."""

from derived.progress import phase
from qbf.qbc import parse_qbc
from qbf.resolution_proof import ResolutionProof
from qbf.strategy import Strategy
from sat_replay.files import Source, open_input

Certificate = Strategy | ResolutionProof


def read_certificate(source: Source) -> Certificate:
    """Read a certificate into a plain record. Nothing is checked against a formula yet."""
    with open_input(source) as file, phase("read certificate"):
        return parse_qbc(file)
