"""Race several solvers on a formula and on its preprocessed forms, and choose a certificate.

Preprocessing decides some formulas that no solver does, and ruins others by dissolving their gates.
So the formula is tried as it stands, as our preprocessor leaves it, and as Bloqqer does.
"""

import math
import time
import warnings
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple

from derived.host.limits import check_time, seconds_left
from derived.host.processes.race import Race
from derived.trusted.errors import (
    DiskFullError,
    InputError,
    InternalError,
    InternalWarning,
    LimitError,
)
from kernel import MinilcfError
from qbf.certificates.expansion import REPLAY_ONLY, ExpansionProof
from qbf.certificates.qrat import Chain, Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.preprocessing import Preprocessed, preprocess
from qbf.preprocessing.reconstruction import carried_back
from qbf.solving.bloqqer import BLOQQER, Simplified, run_bloqqer, solve_remainder
from qbf.solving.builtin.short_game import has_later_rounds, win_early
from qbf.solving.builtin.solver import Style, solve
from qbf.solving.components import solve_apart
from qbf.solving.entries import find_opening
from qbf.solving.expansion import refute_by_expansion
from qbf.solving.outside import DEPQBF, LONG_DISTANCE, QUTE, Outside, run_outside
from sat_replay.trusted.formula import Formula

Found = Strategy | ResolutionProof
Replayable = Found | ExpansionProof | Qrat | Chain
_Result = Replayable | Preprocessed | Simplified | None

_BUILTIN = "the built-in solver"
_CHEAP = 1.5  # a certificate that replays in this many seconds is taken at once
_PATIENCE = 0.5  # otherwise this share of its replay time goes into looking for a cheaper one
_SHRUNK = 0.95  # a preprocessed formula is solved too if it keeps less of the variables than this
_TRACE_BYTES = 1 << 30  # a solver may fill the disk only if it was asked for by name

NEAR = Style(lookahead=0, cadical=True)
# Each solver comes with its `share` of the processor, and the seconds `after` which it starts.
_STYLES = [(Style(), 1.0, 0.0), (NEAR, 0.5, 0.8)]
_OUTSIDE: list[tuple[Outside[Any], float, float]] = [
    (DEPQBF, 0.7, 0.1),
    (LONG_DISTANCE, 0.5, 0.4),
    (QUTE, 0.5, 0.3),
    (BLOQQER, 1.5, 0.2),
]


class _Solver(NamedTuple):
    """A solver in the race. `share` and `after` are the arguments of `Race.enter`."""

    name: str
    run: Callable[[Formula], Any]
    """Returns a `Found` or None. Only Bloqqer's returns a `Qrat` or a `Simplified`."""
    share: float
    after: float


def search(
    formula: Formula, solver: str | None, techniques: Collection[str], format: str | None = None
) -> Replayable:
    """Return a certificate that the format can hold. If all solvers fail, raise the first error."""
    solvers = _solvers(solver, format)
    best: Replayable | None = None
    failures: list[MinilcfError | MemoryError] = []
    deadline = math.inf
    with Race[_Result]() as race:
        _enter_all(race, formula, solvers, techniques)
        solvers = _without(BLOQQER.name, solvers)  # it is run only on the original
        if format == REPLAY_ONLY and solver in (None, "builtin"):
            race.enter(_BUILTIN, partial(refute_by_expansion, formula), 1.0, 0.2)
        while race and time.monotonic() < deadline:
            try:
                result = race.turn()
            except (LimitError, MemoryError) as error:
                check_time()
                failures.append(error)
                continue
            if isinstance(result, Preprocessed):
                _enter_simplified(race, formula, solvers, result)
            elif isinstance(result, Simplified):
                _enter_remainder(race, formula, result, alone=solver is not None)
            elif result is not None and _fits_format(format, result):
                best = min(best or result, result, key=replay_seconds)
                deadline = min(deadline, time.monotonic() + _patience(best))
            elif result is not None:
                solvers = _without(_BUILTIN, solvers)
                race.withdraw(_BUILTIN)
    if best is None:
        failures.sort(key=lambda error: not isinstance(error, DiskFullError))
        raise failures[0] if failures else InputError(needs_depqbf(format))
    for crash in (error for error in failures if isinstance(error, InternalError)):
        warnings.warn(f"another solver has answered, but {crash}", InternalWarning, stacklevel=2)
    return best


def _without(name: str, solvers: list[_Solver]) -> list[_Solver]:
    return [entrant for entrant in solvers if entrant.name != name]


def _enter_all(
    race: Race[_Result],
    formula: Formula,
    solvers: list[_Solver],
    techniques: Collection[str],
) -> None:
    """Start the solvers on the original formula, and the preprocessor."""
    late = len(formula.clauses) / 50_000  # our own code takes seconds to start on a large formula
    for name, run, share, after in solvers:
        race.enter(name, partial(run, formula), share, after + late if name == _BUILTIN else after)
    if any(entrant.name == _BUILTIN for entrant in solvers) and has_later_rounds(formula):
        race.enter(_BUILTIN, partial(win_early, formula), 0.7, 0.5)
    if techniques:
        race.enter("the preprocessor", partial(_simplify, formula, techniques), 1.5, 0.15 + late)


def _enter_simplified(
    race: Race[_Result],
    formula: Formula,
    solvers: list[_Solver],
    simplified: Preprocessed,
) -> None:
    """Start the solvers on the preprocessed formula, unless that is nearly the same."""
    if len(simplified.formula.level) < _SHRUNK * len(formula.level):
        for name, run, share, after in solvers:
            race.enter(name, partial(_solve_simplified, run, formula, simplified), share, after)
    if any(entrant.name == _BUILTIN for entrant in solvers):
        race.enter(_BUILTIN, partial(_solve_simplified, find_opening, formula, simplified), 2, 0.5)


def _enter_remainder(race: Race[_Result], formula: Formula, left: Simplified, alone: bool) -> None:
    """Start all the other solvers on what Bloqqer has left, unless they have that already."""
    if alone or left.proof.steps:
        expansion = _Solver(_BUILTIN, refute_by_expansion, 1.0, 0.2)
        for name, run, share, after in *_without(BLOQQER.name, _solvers(None, None)), expansion:
            race.enter(name, partial(solve_remainder, run, formula, left), share, after)


def _fits_format(format: str | None, found: Replayable) -> bool:
    """Return whether the format can hold `found`. A proof gives functions, but not the converse."""
    if not isinstance(found, Strategy):
        return True
    return format not in ("qrp", "bqrp") and (found.verdict or format != "qbc")


def needs_depqbf(format: str | None) -> str:
    """Return the message for a format that none of the available solvers can fill."""
    what = "a false formula's QBC" if format == "qbc" else "QRP"
    return f"{what} is a resolution proof, which takes DepQBF: use that, or save .aag or .aig"


def _solvers(choice: str | None, format: str | None) -> list[_Solver]:
    """Return the solvers that are installed, agree with the choice, and can fill the format."""
    solvers = []
    if choice in (None, "builtin") and format not in ("qrp", "bqrp"):  # it finds only functions
        for style, share, after in _STYLES:
            solvers.append(_Solver(_BUILTIN, partial(solve, style=style), share, after))
        solvers.append(
            _Solver(_BUILTIN, partial(solve_apart, partial(solve, style=Style())), 0.7, 0.2)
        )
    for outside, share, after in _OUTSIDE:
        if choice not in (None, name := outside.program):
            continue
        if outside.find():
            run = partial(run_outside, outside)
            if outside is BLOQQER:
                run = partial(run_bloqqer, needs_strategy=format != REPLAY_ONLY)
            run = partial(run, trace_bytes=math.inf if choice else _TRACE_BYTES)
            solvers.append(_Solver(outside.name, run, share, after))
        elif choice:
            raise InputError(f"there is no {name} on PATH: install it, or use the solver builtin")
    if format in ("qbc", "qrp", "bqrp") and choice != "qute":  # other checkers take no merges
        return [entrant for entrant in solvers if entrant.name in (_BUILTIN, DEPQBF.name)]
    return solvers


def _simplify(formula: Formula, techniques: Collection[str]) -> Found | Preprocessed:
    """Preprocess the formula. If that decides it, return a certificate of the original."""
    simplified = preprocess(formula, techniques=techniques)
    if simplified.certificate is None:
        return simplified
    return carried_back(formula, simplified.trace, simplified.certificate)


def _solve_simplified(
    run: Callable[[Formula], Found | None], formula: Formula, simplified: Preprocessed
) -> Found | None:
    found = run(simplified.formula)
    return None if found is None else carried_back(formula, simplified.trace, found)


def _patience(certificate: Replayable) -> float:
    """Return for how many seconds to look for a certificate that is cheaper than this one."""
    cost, left = replay_seconds(certificate), seconds_left()
    if cost < _CHEAP:
        return 0
    return _PATIENCE * (cost if left is None else min(cost, left / 2))


def replay_seconds(certificate: Replayable) -> float:
    """Estimate from a certificate's size how long its replay takes."""
    if isinstance(certificate, ExpansionProof):
        return 2e-5 * len(certificate.axioms)
    if isinstance(certificate, Qrat):
        return 1e-4 * len(certificate.steps)
    if isinstance(certificate, Chain):
        return replay_seconds(certificate.preprocessing) + replay_seconds(certificate.certificate)
    if isinstance(certificate, Strategy):
        return sum(5e-5 + 2.5e-5 * len(gate.operands) for gate in certificate.gates.values())
    return sum(4e-5 + 1.2e-6 * len(step.literals or ()) for step in certificate.steps.values())
