"""The table of calculi: for each kind of record, its replay and the strategy that it holds."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from derived.trusted.comparison import decided
from derived.trusted.errors import CertificateError, InputError, InternalError
from kernel import Theorem
from qbf.calculi import propositional
from qbf.certificates.expansion import ExpansionProof
from qbf.certificates.qrat import Chain, Qrat
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Countermodel, Strategy
from qbf.formats.saved import SavedProof
from qbf.formats.table import Certificate
from sat_replay.naming import naming
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation
from sat_replay.trusted.formula import Formula


class Calculus(NamedTuple):
    """How to get a theorem from one kind of record, and how to get a strategy.

    Both take the formula, the record, and whether to check its unused steps too.
    """

    replay: Callable[[Formula, Any, bool], Theorem]
    strategy: Callable[[Formula, Any, bool], Strategy]


def _calculus(certificate: Certificate) -> Calculus:
    """Return the record's calculus. It is imported only now, since start-up counts."""
    match certificate:
        case Strategy():
            from qbf.calculi.skolem.replay import replay_strategy

            return Calculus(replay_strategy, lambda formula, strategy, _: strategy)
        case ResolutionProof():
            from qbf.calculi.qresolution import extraction, replay

            return Calculus(replay.replay_resolution, extraction.extracted)
        case Qrat():
            from qbf.calculi.qrat.replay import extracted, replay_qrat

            return Calculus(replay_qrat, extracted)
        case Chain():
            return Calculus(_replay_chain, _no_strategy)
        case ExpansionProof():
            from qbf.calculi.expansion.replay import no_strategy, replay_expansion

            return Calculus(replay_expansion, no_strategy)
        case Trace() | Refutation():
            return Calculus(propositional.replay_refutation, propositional.refutation_strategy)
        case Model() | Countermodel():
            return Calculus(propositional.replay_values, propositional.constant_functions)
        case SavedProof(file=file):
            raise InputError(
                f"{file.name} is a saved proof: it can be checked, but has no strategy"
            )
    raise InternalError(f"{certificate} has not been interpreted for the formula")


def _replay_chain(formula: Formula, chain: Chain, all_steps: bool) -> Theorem:
    """Decide the simplified formula by its certificate, and carry that back to the original."""
    from qbf.calculi.qrat.replay import CARRY_BACK, replay_preprocessing

    simplified, theorem = chain.simplified, chain.certificate
    if not isinstance(theorem, Theorem):
        with about_simplified():
            theorem = replay(simplified, chain.certificate, all_steps)
    verdict = decided(simplified.term, theorem)
    implication = replay_preprocessing(formula, chain.preprocessing, simplified, verdict, all_steps)
    return CARRY_BACK(implication, formula, verdict, theorem)


def _no_strategy(formula: Formula, chain: Chain, all_steps: bool) -> Strategy:
    cause = "is a preprocessor's QRAT proof: it can be checked, but gives no strategy"
    raise InputError(f"{chain.preprocessing.source} {cause}")


@contextmanager
def about_simplified() -> Iterator[None]:
    """Make a rejection in the block say that it concerns the simplified formula."""
    try:
        yield
    except CertificateError as error:
        raise CertificateError(f"for the simplified formula: {error}") from None


def replay(formula: Formula, certificate: Certificate, all_steps: bool = False) -> Theorem:
    """Return `⊢ formula.term` or its negation, whichever the certificate proves."""
    with naming(formula.names):
        return _calculus(certificate).replay(formula, certificate, all_steps)


def strategy_of(formula: Formula, certificate: Certificate, all_steps: bool = False) -> Strategy:
    """Return the winner's functions. A proof's steps are checked, but not by the kernel."""
    with naming(formula.names):
        return _calculus(certificate).strategy(formula, certificate, all_steps)
