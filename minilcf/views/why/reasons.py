"""Find what explains a verdict, and have the kernel replay it before anything is shown."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from derived.trusted.errors import CertificateError, InputError
from minilcf.views.why.lemmas import Lemma, from_derivation, from_refutation, key_lemmas
from qbf.calculi.qresolution.checking import check_proof
from qbf.calculi.table import strategy_of
from qbf.certificates.resolution_proof import ResolutionProof
from qbf.certificates.strategy import Strategy
from qbf.formats.table import Certificate
from qbf.solving.decision import solve_formula
from qbf.strategies.decomposition import decomposed
from qbf.strategies.simplification import simplified
from qbf.trusted.proving import prove_invalid, prove_valid
from sat_replay.circuits.gate_clauses import gate_clauses
from sat_replay.proof.faults import raise_first_fault
from sat_replay.proof.record import Model, Trace
from sat_replay.proof.trimming import Refutation, refutation_from
from sat_replay.replay.answers import restricted
from sat_replay.solvers.cadical import solve
from sat_replay.trusted.formula import Formula


class Reasons(NamedTuple):
    """The evidence for a verdict: the winner's strategy, and any core and lemmas."""

    strategy: Strategy
    core: Sequence[int] = ()
    """If the formula is false, the indices of clauses that are enough for that."""
    lemmas: Sequence[Lemma] = ()
    found_anew: bool = False
    """Whether the solvers were run, because the certificate had no strategy to show."""


def reasons(formula: Formula, certificate: Certificate | None) -> Reasons:
    """Return the evidence in a certificate. If it holds none, solve the formula anew."""
    if certificate is not None:
        with suppress(InputError, CertificateError):  # an expansion, or QRAT that looks like DRAT
            return _from_certificate(formula, certificate)
    return _from_certificate(formula, solve_formula(formula, None, True))._replace(found_anew=True)


def _from_certificate(formula: Formula, certificate: Certificate) -> Reasons:
    """Extract and simplify a certificate's strategy and core, and have the kernel replay them."""
    if isinstance(certificate, Trace | Refutation):
        return _from_sat_proof(formula, certificate)
    strategy = strategy_of(formula, certificate)
    if isinstance(certificate, Model):  # the kernel has checked these very values
        return Reasons(strategy.normalised(formula))
    strategy = decomposed(formula, simplified(formula, strategy))
    if strategy.verdict:
        prove_valid(formula, strategy)
        return Reasons(strategy)
    if isinstance(certificate, ResolutionProof):
        proof = from_derivation(check_proof(formula, certificate), formula.clauses)
        found = Reasons(strategy, sorted(set(proof.inputs.values())), key_lemmas(proof))
    else:
        found = Reasons(strategy, _falsified(formula, strategy))
    core = Formula(formula.blocks, [formula.clauses[index] for index in found.core])
    prove_invalid(core, strategy)
    return found


def _from_sat_proof(formula: Formula, proof: Trace | Refutation) -> Reasons:
    refutation = refutation_from(proof, formula.clauses) if isinstance(proof, Trace) else proof
    raise_first_fault(refutation, formula.clauses)  # the replay may pass a wrong lemma
    core, of_the_core = restricted(formula, refutation)
    prove_invalid(core, of_the_core)
    lemmas = key_lemmas(from_refutation(refutation, formula.clauses))
    return Reasons(Strategy(False, {}, {}).normalised(formula), refutation.core, lemmas)


def _falsified(formula: Formula, strategy: Strategy) -> list[int]:
    """Return the indices of clauses of which the Herbrand functions always leave one false."""
    clauses = list(formula.clauses)
    clauses += (c for number, gate in strategy.gates.items() for c in gate_clauses(number, gate))
    clauses += (c for v, w in strategy.witnesses.items() for c in ((v, -w), (-v, w)))
    proof = solve(clauses)
    used = proof.core if isinstance(proof, Refutation) else range(len(formula.clauses))
    return [index for index in used if index < len(formula.clauses)]
