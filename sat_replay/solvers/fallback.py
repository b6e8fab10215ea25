"""Solve through python-sat's public interface, whose DRAT proofs have to be given hints first."""

from functools import partial

from derived.host.phases import Phase
from derived.host.processes.runner import isolated
from derived.host.progress import phase
from derived.trusted.errors import SolverError
from derived.trusted.files import from_bytes
from sat_replay.formats.drat import DRAT
from sat_replay.proof.record import Clauses
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.solvers.failures import reading_the_solvers_proof


def solve_with_drat(clauses: Clauses) -> Refutation | frozenset[int]:
    """Return a refutation of the clauses, none of which is empty, or the literals of a model."""
    with phase(Phase.SAT_SOLVER):
        answer = isolated("the SAT solver", partial(_model_or_proof, list(clauses)))
    if isinstance(answer, frozenset):
        return answer
    with reading_the_solvers_proof():
        return refutation_from(DRAT.read(from_bytes(answer), False), clauses)


def _model_or_proof(clauses: Clauses) -> frozenset[int] | bytes:
    try:
        from pysat.solvers import Cadical153
    except ImportError as error:
        raise SolverError(f"python-sat cannot be loaded ({error}): install it again") from None
    with Cadical153(bootstrap_with=clauses, with_proof=True) as solver:
        if solver.solve():
            return frozenset(solver.get_model())
        return "\n".join([*solver.get_proof(), "0\n"]).encode()  # it may omit the empty clause
