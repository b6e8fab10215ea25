"""Choose between the SAT solver and the QBF portfolio, when a certificate must be found."""

from collections.abc import Iterable

from derived.host.phases import Phase
from derived.host.progress import phase
from derived.trusted.errors import InputError
from qbf.formats.table import Certificate
from qbf.preprocessing.schedule import ALL, known_techniques
from sat_replay.trusted.formula import Formula

SOLVERS = ("builtin", "depqbf", "qute", "bloqqer")


def solve_formula(
    formula: Formula,
    solver: str | None,
    preprocess: bool | Iterable[str],
    format: str | None = None,
) -> Certificate:
    """Return an unchecked certificate that a file of this `format` can hold.

    Clauses with no universal go to the SAT solver, and anything else to the portfolio. The solvers
    are imported only now, since start-up counts.
    """
    if solver is not None and solver not in SOLVERS:
        raise InputError(f"there is no solver {solver!r}: the solvers are {', '.join(SOLVERS)}")
    techniques = _techniques(preprocess)
    wants_outside = format in ("qbc", "qrp", "bqrp") or (solver in SOLVERS[1:] and formula.prefix)
    if not formula.universals and not wants_outside:
        from sat_replay.solvers.search import find_answer

        return find_answer(formula)
    from qbf.solving.portfolio import search

    with phase(Phase.FIND_CERTIFICATE):
        return search(formula, solver, techniques, format)


def _techniques(preprocess: bool | Iterable[str]) -> set[str]:
    """Return the chosen techniques. Their names are checked even if none will be run."""
    if not isinstance(preprocess, Iterable):
        preprocess = ALL if preprocess else ()
    return known_techniques(preprocess)
