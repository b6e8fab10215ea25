"""Run CaDiCaL through python-sat's private functions, which alone give an LRAT proof.

Those functions may change in any release of python-sat. So they are tried on a small formula at
their first use, and if they fail, `fallback` does the solving.
"""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from importlib import import_module
from itertools import chain, count, filterfalse
from typing import IO, cast

from derived.host.phases import Phase
from derived.host.processes.runner import SPAWN, isolated, way_to_run
from derived.host.progress import phase
from derived.host.scratch import check_room, temporary_file
from derived.trusted.errors import InternalError, InternalWarning, SolverError
from derived.trusted.files import InputFile
from sat_replay.formats.lrat import LRAT, parse_lrat
from sat_replay.formats.numbers import BinaryRuns
from sat_replay.proof.packed import Packed
from sat_replay.proof.record import Clauses, Lemma, Trace
from sat_replay.proof.resolution import reaches_conflict
from sat_replay.proof.trimming import Refutation, trimmed
from sat_replay.solvers.failures import reading_the_solvers_proof
from sat_replay.trusted.clauses import Clause

_BINARY = sys.platform != "win32"  # where the solver's stream may turn each LF into CR LF

BOUNDED_VARIABLE_ADDITION = {"factor": 1, "factorcheck": 0}
"""Options that let the solver name what many clauses have in common (bounded variable addition).

Its proof may then be far shorter. It has RAT steps, and variables past those of the clauses.
"""


def solve(
    clauses: Clauses, options: Mapping[str, int] | None = None
) -> Refutation | frozenset[int]:
    """Return a refutation or the literals of a model. Variables should be numbered densely."""
    for index, clause in enumerate(clauses):
        if not clause:
            return Refutation(Packed.of([Lemma(2, (), (1,))]), {1: index})
    if not _private_functions_work():
        from sat_replay.solvers.fallback import solve_with_drat

        return solve_with_drat(clauses)
    way = way_to_run()
    with temporary_file() as trace:
        job = partial(_solve, clauses, options or {}, trace)
        if way == SPAWN:  # a new interpreter cannot be handed an open file
            job = partial(_solve_in_own_file, list(clauses), dict(options or {}))
        with phase(Phase.SAT_SOLVER):
            answer = isolated("the SAT solver", job, way)
        if isinstance(answer, frozenset):
            return answer
        if answer:
            trace.write(answer)
        with reading_the_solvers_proof():
            return _refutation(trace, len(clauses))


@cache
def _private_functions_work() -> bool:
    """Try the private functions, in a process that may crash, and warn if they fail."""
    for module in "ctypes", "pysolvers":  # loaded once here, and not again in each fork
        with suppress(ImportError):  # the trial reports this
            import_module(module)
    try:
        isolated("a trial run", _try_private_functions)
    except (InternalError, SolverError) as error:
        message = (
            "this python-sat gives no LRAT proofs, as version 1.9.dev27 does, so its slower DRAT "
            f"interface is used: {error}"
        )
        warnings.warn(message, InternalWarning, stacklevel=3)
        return False
    return True


def _try_private_functions() -> None:
    """Solve a satisfiable formula and an unsatisfiable one, and check both answers."""
    clauses = [(1, 2), (1, -2), (-1, 2), (-1, -2)]
    if _solve_in_own_file(clauses[:-1], BOUNDED_VARIABLE_ADDITION) != frozenset([1, 2]):
        raise SolverError("the SAT solver's model is wrong")
    with temporary_file() as trace:
        _solve(clauses, BOUNDED_VARIABLE_ADDITION, trace)
        with reading_the_solvers_proof():
            refutation = _refutation(trace, len(clauses))
            known: dict[int, Clause] = {id: clauses[k] for id, k in refutation.inputs.items()}
            for lemma, _ in refutation.with_spent():
                if not reaches_conflict(set(lemma.literals), lemma.hints, known):
                    raise refutation.error(lemma, "its hints lead to no conflict")
                known[lemma.id] = lemma.literals


def _solve_in_own_file(clauses: Clauses, options: Mapping[str, int]) -> frozenset[int] | bytes:
    """Return the literals of a model, or the bytes of an LRAT proof."""
    with temporary_file() as trace:
        answer = _solve(clauses, options, trace)
        trace.seek(0)
        return answer if isinstance(answer, frozenset) else trace.read()


def _solve(
    clauses: Clauses, options: Mapping[str, int], trace: IO[bytes]
) -> frozenset[int] | bytes:
    """Return the literals of a model, or write an LRAT proof to `trace` and return no bytes."""
    import pysolvers

    defaults = {"lrat": 1, "binary": 1 if _BINARY else 0, "factor": 0}
    with _tracing_solver({**defaults, **options}, trace) as solver:
        for clause in clauses:
            pysolvers.cadical300_add_cl(solver, clause)
        if satisfiable := pysolvers.cadical300_solve(solver, [], 0):
            largest = max(map(abs, chain.from_iterable(clauses)), default=0)
            if not options.get("factor") or pysolvers.cadical300_nof_vars(solver) <= largest:
                return frozenset(pysolvers.cadical300_model(solver) or ())
    if satisfiable:  # but asking for a model with added variables would make CaDiCaL abort
        return _solve(clauses, {**options, "factor": 0}, trace)
    check_room(trace)  # the solver says nothing if it could not write all its proof
    return b""


@contextmanager
def _tracing_solver(options: Mapping[str, int], trace: IO[bytes]) -> Iterator[object]:
    """Give a solver that writes its proof to `trace`, and flush that at the end.

    python-sat's own class starts tracing before options can be set, and is slow to import.
    """
    import pysolvers

    solver = pysolvers.cadical300_new()
    for name, value in options.items():
        pysolvers.cadical300_set(solver, name, value)
    with ExitStack() as undo:
        if sys.platform == "win32":
            from derived.host.processes.windows import stream_closed

            trace = undo.enter_context(stream_closed(trace))  # python-sat never closes its own
        stream = pysolvers.cadical300_tracepr(solver, trace)
        if sys.platform != "win32":
            undo.callback(_flush, stream)
        undo.callback(pysolvers.cadical300_del, solver, trace)
        yield solver


def _flush(stream: object) -> None:
    """Flush the C stream that python-sat has opened for a proof, or all if it does not say which.

    To flush all is the last resort. A user's deleted PySAT solver leaves a stream with the end of
    its proof, which would be written into whichever file has taken over its descriptor.
    """
    import pysolvers

    if stream is not None and hasattr(pysolvers, "flushpr"):
        pysolvers.flushpr(stream)
    else:
        import ctypes

        ctypes.CDLL(None).fflush(None)


def _refutation(proof: IO[bytes], inputs: int) -> Refutation:
    """Read and trim the LRAT proof of a formula with `inputs` clauses."""
    file = InputFile("its proof", proof)
    trace = parse_lrat(BinaryRuns(file, parts=2)) if _BINARY else LRAT.read(file, False)
    return trimmed(trace, input_indices(trace, inputs).get)


def input_indices(trace: Trace, inputs: int) -> dict[int, int]:
    """Return each input clause's index by its id, in LRAT from CaDiCaL as a library.

    It derives clauses while the formula is still being added. So the input clauses take, in order,
    the ids that no derived clause takes.
    """
    derived: set[int] = set()
    for step in trace.steps:
        if cast(Lemma, step).id > inputs + len(derived):
            break
        derived.add(cast(Lemma, step).id)
    return dict(zip(filterfalse(derived.__contains__, count(1)), range(inputs), strict=False))
