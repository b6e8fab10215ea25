"""CaDiCaL from python-sat, with its LRAT proof. All that leans on undocumented parts is here."""

from collections.abc import Mapping
from itertools import chain, count, filterfalse
from typing import IO, cast

from derived.runtime.errors import CertificateError, InputError, SolverError
from derived.runtime.files import InputFile
from derived.runtime.limits import all_steps
from derived.runtime.progress import phase
from sat_replay.formats.lrat import parse_lrat
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Clauses, Lemma
from sat_replay.proof.trimming import Refutation, trimmed
from sat_replay.solvers.runner import isolated

BOUNDED_VARIABLE_ADDITION = {"factor": 1, "factorcheck": 0}
"""Options that let the solver name what many clauses have in common (bounded variable addition).

Its proof may then be far shorter. It has RAT steps, and variables past those of the clauses.
"""


def solve(
    clauses: Clauses, options: Mapping[str, int] | None = None
) -> Refutation | frozenset[int]:
    """A refutation, or the literals of a model. Variables should be numbered densely."""
    for index, clause in enumerate(clauses):
        if not clause:
            return Refutation(Packed.of([Lemma(2, (), (1,))]), {1: index})
    import tempfile

    import pysolvers  # noqa: F401 (loaded once here, and not in each child)

    with tempfile.TemporaryFile() as trace:
        with phase("SAT solver"):
            model = isolated("the SAT solver", lambda: _solve(clauses, options or {}, trace))
        if model is not None:
            return model
        try:
            with phase("read solver's proof"), all_steps(False):
                return _refutation(trace, len(clauses))
        except (CertificateError, InputError) as error:
            raise SolverError(f"the SAT solver's proof is wrong: {error}") from None


def _solve(clauses: Clauses, options: Mapping[str, int], trace: IO[bytes]) -> frozenset[int] | None:
    import ctypes

    import pysolvers

    # `pysat.solvers.Cadical300` starts tracing before options can be set, and is slow to import.
    solver = pysolvers.cadical300_new()
    for name, value in {"lrat": 1, "binary": 1, "factor": 0, **options}.items():
        pysolvers.cadical300_set(solver, name, value)
    pysolvers.cadical300_tracepr(solver, trace)
    for clause in clauses:
        pysolvers.cadical300_add_cl(solver, clause)
    if pysolvers.cadical300_solve(solver, [], 0):
        largest = max(map(abs, chain.from_iterable(clauses)), default=0)
        if options.get("factor") and pysolvers.cadical300_nof_vars(solver) > largest:
            # python-sat would ask for the values of the added variables too, and CaDiCaL abort.
            return _solve(clauses, {**options, "factor": 0}, trace)
        return frozenset(pysolvers.cadical300_model(solver) or ())
    ctypes.CDLL(None).fflush(None)
    return None


def _refutation(proof: IO[bytes], inputs: int) -> Refutation:
    trace = parse_lrat(BinaryRuns(InputFile("its proof", proof), parts=2))
    # Input clauses take, in order, the ids that no derived clause takes.
    derived: set[int] = set()
    for step in trace.steps:
        if cast(Lemma, step).id > inputs + len(derived):
            break
        derived.add(cast(Lemma, step).id)
    indices = dict(zip(filterfalse(derived.__contains__, count(1)), range(inputs), strict=False))
    return trimmed(trace, indices.get)
