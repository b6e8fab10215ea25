"""Run the preprocessor Bloqqer, which decides some formulas by itself, and read its QRAT proof."""

from shutil import which
from subprocess import DEVNULL

from derived.host.processes.job import ending
from derived.host.processes.runner import program_started
from derived.trusted.errors import SolverError
from derived.trusted.files import InputFile
from qbf.calculi.qrat.replay import extracted
from qbf.certificates.qrat import Qrat
from qbf.formats.qrat import parse_qrat
from qbf.solving.outside import ANSWERS, solver_files
from sat_replay.trusted.formula import Formula

PROGRAM = "bloqqer"
# Bloqqer takes memory for every number up to the largest, whether or not it is a variable.
_MOST_NUMBERS_PER_VARIABLE = 1000


def run_bloqqer(formula: Formula) -> Qrat:
    """Return Bloqqer's proof, after a check outside the kernel, since many of them are wrong."""
    if max(formula.level, default=0) > _MOST_NUMBERS_PER_VARIABLE * (len(formula.level) + 1):
        raise SolverError("Bloqqer is not run on variables with such large numbers")
    # With --qrat it reads the formula twice, and crashes unless it is given a name for it.
    command = [which(PROGRAM) or PROGRAM, "-n", "--qrat=/dev/stderr", "/dev/stdin"]
    with solver_files("Bloqqer", PROGRAM, formula) as (given, trace):
        with program_started(command, given, DEVNULL, trace) as process:
            code = process.wait()
        if code not in ANSWERS:
            how = "has not decided the formula" if code == 0 else f"failed ({ending(code)})"
            raise SolverError(f"Bloqqer {how}")
        extracted(formula, proof := parse_qrat(InputFile("its proof", trace)))
    return proof
