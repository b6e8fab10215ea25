"""CaDiCaL from python-sat, with its LRAT proof. All that leans on undocumented parts is here."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain, count, filterfalse
from typing import IO

from derived.runtime.errors import CertificateError, SolverError
from derived.runtime.progress import phase
from sat_replay.formats.lrat import lrat_lemma
from sat_replay.proof.record import Lemma, Trace
from sat_replay.proof.trimming import Clauses, Refutation, trimmed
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
            return Refutation([Lemma(2, (), (1,))], [(1,)], {1: index})
    import tempfile

    import pysolvers  # noqa: F401 (loaded once here, and not in each child)

    with tempfile.TemporaryFile() as trace:
        with phase("SAT solver"):
            model = isolated("the SAT solver", lambda: _solve(clauses, options or {}, trace))
        if model is not None:
            return model
        trace.seek(0)
        try:
            with phase("read solver's proof"):
                return _refutation(trace, len(clauses))
        except (CertificateError, ValueError) as error:
            raise SolverError(f"the SAT solver's proof is wrong: {error}") from None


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
        largest = max(map(abs, chain.from_iterable(clauses)), default=0)
        if options.get("factor") and pysolvers.cadical300_nof_vars(solver) > largest:
            # python-sat would ask for the values of the added variables too, and CaDiCaL abort.
            return _solve(clauses, {**options, "factor": 0}, trace)
        return frozenset(pysolvers.cadical300_model(solver) or ())
    ctypes.CDLL(None).fflush(None)
    return None


def _refutation(proof: Iterable[bytes], inputs: int) -> Refutation:
    """Most of such a proof is often not needed. As its layout is known, that is never decoded."""
    lines = {}
    for line in proof:
        id, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            lines[int(id)] = rest
    if not lines or not lines[root := next(reversed(lines))].startswith(b"0"):
        raise CertificateError("it does not end in the empty clause")
    # Input clauses take, in order, the ids that no derived clause takes.
    indices = dict(zip(filterfalse(lines.__contains__, count(1)), range(inputs), strict=False))
    needed, steps, number = {root}, [], cache(int)
    while lines:
        step, rest = lines.popitem()
        if step in needed:
            numbers = tuple(map(number, rest.split()))
            end = numbers.index(0)
            steps.append(lrat_lemma(step, numbers[:end], hints := numbers[end + 1 : -1]))
            needed.update(hints)
    return trimmed(Trace("LRAT", steps[::-1]), indices.get)
