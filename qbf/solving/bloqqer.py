"""Run the preprocessor Bloqqer, and join its QRAT proof to a certificate for what it leaves.

Its proofs are checked outside the kernel before they are offered, so that a wrong one only takes
Bloqqer out of the race.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from derived.trusted.errors import CertificateError, InputError, SolverError
from qbf.calculi.qrat.plan import deciding_plan, simplifying_plan
from qbf.calculi.qrat.replay import extracted
from qbf.certificates.expansion import ExpansionProof
from qbf.certificates.qrat import Chain, Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.qrat import parse_qrat
from qbf.solving.outside import ANSWERS, STDERR, Outputs, Outside, renumbered, run_outside
from qbf.trusted.qdimacs import read_qdimacs
from sat_replay.trusted.formula import Formula

_UNDECIDED = 0  # Bloqqer's exit code if it has only simplified the formula


class Simplified(NamedTuple):
    """The formula that Bloqqer leaves, and its proof of the way there."""

    proof: Qrat
    formula: Formula


def _read(outputs: Outputs) -> Qrat | Simplified:
    back, steps = outputs.dense.back, parse_qrat(outputs.trace).steps
    if outputs.dense.changes:
        steps = [step._replace(literals=back(step.literals)) for step in steps]
    proof = Qrat(steps, "Bloqqer's proof")
    if outputs.code != _UNDECIDED:
        return proof
    left = read_qdimacs(outputs.printed)
    return Simplified(proof, renumbered(left, back) if outputs.dense.changes else left)


# With --qrat it reads the formula twice, and crashes unless it is given a name for it.
BLOQQER = Outside(
    "Bloqqer", lambda _: (f"--qrat={STDERR}", "/dev/stdin"), _read, (*ANSWERS, _UNDECIDED)
)


def run_bloqqer(formula: Formula, trace_bytes: float, needs_strategy: bool) -> Qrat | Simplified:
    """Return Bloqqer's proof if that decides the formula, and else what it leaves.

    Only a proof that decides the formula without extended reduction holds a strategy.
    """
    result = run_outside(BLOQQER, formula, trace_bytes)
    if isinstance(result, Qrat):
        with _checking():
            (extracted if needs_strategy else deciding_plan)(formula, result)
    elif needs_strategy:
        raise SolverError("Bloqqer has not decided the formula, so its proof gives no strategy")
    return result


def solve_remainder(
    run: Callable[[Formula], Strategy | ResolutionProof | ExpansionProof | None],
    formula: Formula,
    simplified: Simplified,
) -> Chain | None:
    """Run a solver on what Bloqqer has left of the formula, and return the two proofs as one."""
    if (found := run(simplified.formula)) is None:
        return None
    with _checking():
        simplifying_plan(formula, *simplified, found.verdict)
    return Chain(*simplified, found)


@contextmanager
def _checking() -> Iterator[None]:
    try:
        yield
    except (CertificateError, InputError) as error:
        raise SolverError(f"Bloqqer gave no proof: {error}") from None
