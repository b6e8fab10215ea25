"""Which solvers run, on the formula or on its preprocessed form, and whose certificate is taken."""

from collections.abc import Callable, Collection
from functools import partial

from derived.errors import CertificateError, InputError, LimitError, SolverError
from qbf.formula import Formula
from qbf.resolution_proof import ResolutionProof
from qbf.solving.builtin import Style, solve
from qbf.solving.race import Race
from qbf.strategy import Strategy

Found = Strategy | ResolutionProof


def search(formula: Formula, solver: str | None, techniques: Collection[str]) -> Found:
    race: Race[Found]
    with Race() as race:
        race.enter("the built-in solver", partial(solve, formula, Style()), 1)
        while not (child := race.turn()):
            pass
        return child.result()
