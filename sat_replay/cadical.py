"""CaDiCaL from python-sat, with its LRAT proof. All that leans on undocumented parts is here."""

from collections.abc import Mapping
from itertools import count, filterfalse
from typing import IO

from derived.errors import CertificateError, InputError, SolverError
from derived.progress import phase
from sat_replay.files import InputFile
from sat_replay.isolation import isolated
from sat_replay.refutation import Clauses, Refutation, trimmed
from sat_replay.traces.lrat import parse_lrat
from sat_replay.traces.numbers import TextRuns
from sat_replay.traces.record import Lemma


def solve(
    clauses: Clauses, options: Mapping[str, int] | None = None
) -> Refutation | frozenset[int]:
    """A refutation, or the literals of a model. Variables should be numbered densely."""
    for index, clause in enumerate(clauses):
        if not clause:
            return Refutation([Lemma(2, (), (1,))], [(1,)], {1: index})
    import tempfile

    import pysolvers  # noqa: F401 (loaded once here, and not in each child)

    with tempfile.TemporaryFile() as trace:
        with phase("SAT solver"):
            model = isolated("the SAT solver", lambda: _solve(clauses, options or {}, trace))
        if model is not None:
            return model
        try:
            return _refutation(InputFile("its proof", trace), len(clauses))
        except (CertificateError, InputError) as error:
            raise SolverError(f"the SAT solver failed: {error}") from None


def _solve(clauses: Clauses, options: Mapping[str, int], trace: IO[bytes]) -> frozenset[int] | None:
    import ctypes

    import pysolvers

    # `pysat.solvers.Cadical300` starts tracing before options can be set, and is slow to import.
    solver = pysolvers.cadical300_new()
    for name, value in {"lrat": 1, "binary": 0, "factor": 0, **options}.items():
        pysolvers.cadical300_set(solver, name, value)
    pysolvers.cadical300_tracepr(solver, trace)
    for clause in clauses:
        pysolvers.cadical300_add_cl(solver, clause)
    if pysolvers.cadical300_solve(solver, [], 0):
        return frozenset(pysolvers.cadical300_model(solver) or ())
    ctypes.CDLL(None).fflush(None)
    return None


def _refutation(file: InputFile, inputs: int) -> Refutation:
    with phase("read solver's proof"):
        trace = parse_lrat(TextRuns(file))
    # Input clauses take, in order, the ids that no derived clause takes.
    derived = {step.id for step in trace.steps if isinstance(step, Lemma)}
    indices = dict(zip(filterfalse(derived.__contains__, count(1)), range(inputs), strict=False))
    return trimmed(trace, indices.get)
