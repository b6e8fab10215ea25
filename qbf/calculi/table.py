"""The table of calculi: for each kind of record, its replay and the strategy that it holds."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, cast

from derived.runtime.errors import InputError
from derived.runtime.progress import collector_paused
from kernel import Theorem
from qbf.certificates.expansion import ExpansionProof
from qbf.certificates.qrat import Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Countermodel, Strategy
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate, CertificateLike, as_certificate
from qbf.formulas.formula import Formula
from qbf.frontend.objects import FormulaLike
from qbf.frontend.problem import as_problem
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation


class Calculus(NamedTuple):
    """Two functions of a formula and a record, as `module:name` within this package.

    They are imported when they are needed, since start-up is much of the time on a small proof.
    """

    replay: str
    strategy: str


_SAT = Calculus("propositional:replay_refutation", "propositional:any_functions")
_VALUES = Calculus("propositional:replay_values", "propositional:constant_functions")
CALCULI: dict[type, Calculus] = {
    Strategy: Calculus("skolem.replay:replay_strategy", "skolem.replay:as_given"),
    ResolutionProof: Calculus(
        "qresolution.replay:replay_resolution", "qresolution.extraction:extracted"
    ),
    Qrat: Calculus("qrat.replay:replay_qrat", "qrat.replay:extracted"),
    ExpansionProof: Calculus("expansion.replay:replay_expansion", "expansion.replay:no_strategy"),
    Trace: _SAT,
    Refutation: _SAT,
    Model: _VALUES,
    Countermodel: _VALUES,
}


def replay(formula: Formula, cert: Certificate) -> Theorem:
    """`⊢ formula.term` or its negation."""
    return cast(Theorem, _function(_calculus(cert).replay)(formula, cert))


@collector_paused()
def extract_strategy(qbf: FormulaLike, cert: CertificateLike) -> Strategy:
    """The winner's functions, from a certificate of any kind.

    A proof's steps are checked, but not by the kernel: pass the result to `prove_valid` or
    `prove_invalid` for a theorem.

    >>> from qbf import Block, Formula
    >>> from qbf.certificates.resolution_proof import ResolutionStep
    >>> formula = Formula([Block(False, [1]), Block(True, [2])], [[1, 2], [-1, -2]])
    >>> proof = ResolutionProof(False, {3: ResolutionStep((), (1, 2))}, 3)
    >>> strategy = extract_strategy(formula, proof)
    >>> strategy.evaluate(formula, {1: True}), strategy.evaluate(formula, {1: False})
    ({2: True}, {2: False})
    """
    problem = as_problem(qbf)
    record = as_certificate(cert, problem)
    return cast(Strategy, _function(_calculus(record).strategy)(problem.formula, record))


def _calculus(cert: Certificate) -> Calculus:
    if isinstance(cert, SavedProof):
        raise InputError(
            f"{cert.file.name} is a saved proof: it can be checked, but has no strategy"
        )
    return next(calculus for kind, calculus in CALCULI.items() if isinstance(cert, kind))


def _function(place: str) -> Callable[[Formula, Certificate], object]:
    module, name = place.split(":")
    return getattr(import_module(f"{__package__}.{module}"), name)  # type: ignore[no-any-return]
