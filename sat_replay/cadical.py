"""CaDiCaL from python-sat, with its LRAT proof. All that leans on undocumented parts is here."""

from collections.abc import Mapping, Sequence
from itertools import count

import attrs

from derived.errors import SolverError
from derived.progress import phase
from sat_replay.isolation import isolated


@attrs.frozen
class HintedProof:
    """The needed steps of a refutation. Input clause i has the id ~i, step k the id k."""

    steps: list[tuple[list[int], list[int]]]
    """Literals and hints. The last step is the empty clause."""


def solve(
    clauses: Sequence[Sequence[int]], options: Mapping[str, int] | None = None
) -> HintedProof | frozenset[int]:
    """A refutation, or the literals of a model. Variables should be numbered densely."""
    for index, clause in enumerate(clauses):
        if not clause:
            return HintedProof([([], [~index])])
    import pysolvers  # noqa: F401 (loaded once here, and not in each child)

    with phase("SAT solver"):
        return isolated("the SAT solver", lambda: _solve(clauses, options or {}))


def _solve(
    clauses: Sequence[Sequence[int]], options: Mapping[str, int]
) -> HintedProof | frozenset[int]:
    import ctypes
    import tempfile

    import pysolvers

    # `pysat.solvers.Cadical300` starts tracing before options can be set, and is slow to import.
    solver = pysolvers.cadical300_new()
    for name, value in {"lrat": 1, "binary": 0, "factor": 0, **options}.items():
        pysolvers.cadical300_set(solver, name, value)
    with tempfile.TemporaryFile() as trace:
        pysolvers.cadical300_tracepr(solver, trace)
        for clause in clauses:
            pysolvers.cadical300_add_cl(solver, clause)
        if pysolvers.cadical300_solve(solver, [], 0):
            return frozenset(pysolvers.cadical300_model(solver) or ())
        ctypes.CDLL(None).fflush(None)
        trace.seek(0)
        return _needed(trace.read(), len(clauses))


def _needed(trace: bytes, inputs: int) -> HintedProof:
    lines = {}
    for line in trace.splitlines():
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            lines[int(number)] = rest
    if not lines or not lines[root := next(reversed(lines))].startswith(b"0"):
        raise SolverError("the SAT solver's proof does not end in the empty clause")
    # Input clauses take, in order, the ids that no derived clause takes.
    ids = dict(zip((n for n in count(1) if n not in lines), range(-1, ~inputs, -1), strict=False))
    needed, steps = {root}, []
    for n in reversed(lines):
        if n in needed:
            numbers = list(map(int, lines[n].split()))
            end = numbers.index(0)
            steps.append((n, numbers[:end], numbers[end + 1 : -1]))
            needed.update(steps[-1][2])
    steps.reverse()
    ids.update((n, k) for k, (n, _, _) in enumerate(steps))
    return HintedProof([(literals, [ids[h] for h in hints]) for _, literals, hints in steps])
